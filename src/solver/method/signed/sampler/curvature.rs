//! A block's part of the Hessian, which stays the same through a pass.

use super::Expansion;
use super::block::Block;
use crate::solver::kernels::column;
use crate::solver::kernels::dense::{mirror, subtract_lower};
use crate::solver::kernels::simd::{add_combination, add_scaled, dot};

/// With more pairs than this, a call of the matrix product pays.
const FEW_PAIRS: usize = 12;

/// With the block's diagonal entries integrated out. All of it is for all signals.
pub struct Curvature {
    nodes: usize,
    size: usize,
    /// The rows of the Cholesky factor `L` of the diagonal entries' Hessian.
    lower: Vec<f64>,
    /// Pairs x nodes, by columns: each pair's Hessian entries with the diagonal, times `L⁻ᵀ`.
    coupling: Vec<f64>,
    /// The pairs' Hessian.
    pairs: Vec<f64>,
}

impl Curvature {
    #[inline(always)]
    pub fn new(expansion: &Expansion, block: &Block) -> Self {
        let nodes = block.nodes.len();
        let size = block.pairs.len();
        let root_dof = expansion.dof.sqrt();
        // `V` times the root of the signals, for the block's nodes, and for each pair's two ends.
        let mut information = vec![0.0; nodes * nodes];
        let (mut firsts, mut seconds) = (vec![0.0; nodes * size], vec![0.0; nodes * size]);
        for (j, &node) in block.nodes.iter().enumerate() {
            let (all, own) = (column(&expansion.information, node), &mut information[j * nodes..][..nodes]);
            for k in 0..nodes {
                own[k] = root_dof * all[block.nodes[k]];
            }
            for (k, pair) in block.pairs.iter().enumerate() {
                (firsts[j * size + k], seconds[j * size + k]) = (own[pair.ends.0], own[pair.ends.1]);
            }
        }
        let ends = |node: usize| (&firsts[node * size..][..size], &seconds[node * size..][..size]);

        let lower = diagonal_factor(&information, nodes, expansion.dof * expansion.diagonal_prior / 2.0);
        let mut coupling = vec![0.0; nodes * size];
        for j in 0..nodes {
            let (earlier, own) = coupling.split_at_mut(j * size);
            let (own, (first, second), row) = (&mut own[..size], ends(j), &lower[j * nodes..][..=j]);
            let inverse = row[j].recip();
            for k in 0..size {
                own[k] = -inverse * first[k] * second[k];
            }
            add_combination(own, earlier, |k| -inverse * row[k]);
        }
        let mut pairs = vec![0.0; size * size];
        for (j, pair) in block.pairs.iter().enumerate() {
            let (own, (a, b), (c, d)) = (&mut pairs[j * size..][..size], ends(pair.ends.0), ends(pair.ends.1));
            for k in 0..size {
                own[k] = a[k] * d[k] + b[k] * c[k];
            }
            if size <= FEW_PAIRS {
                add_combination(own, &coupling, |node| -coupling[node * size + j]);
            }
        }
        if size > FEW_PAIRS {
            subtract_lower(&mut pairs, size, &coupling, &coupling);
            mirror(&mut pairs, size);
        }
        Self { nodes, size, lower, coupling, pairs }
    }

    #[inline(always)]
    pub fn pairs(&self) -> &[f64] {
        &self.pairs
    }

    #[inline(always)]
    pub fn row(&self, pair: usize) -> &[f64] {
        &self.pairs[pair * self.size..][..self.size]
    }

    /// Makes the pairs' `slopes` those with the diagonal integrated out, and whitens the `diagonal`'s own by `L⁻¹`.
    #[inline(always)]
    pub fn integrate_out(&self, diagonal: &mut [f64], slopes: &mut [f64]) {
        for (j, row) in self.lower.chunks_exact(self.nodes).enumerate() {
            diagonal[j] = (diagonal[j] - dot(&row[..j], &diagonal[..j])) / row[j];
        }
        add_combination(slopes, &self.coupling, |node| -diagonal[node]);
    }

    /// From the `diagonal`'s whitened slopes, its best moves once the pairs have made theirs.
    #[inline(always)]
    pub fn follow(&self, diagonal: &mut [f64], moves: &[f64]) {
        for (j, entry) in diagonal.iter_mut().enumerate() {
            *entry -= dot(&self.coupling[j * self.size..][..self.size], moves);
        }
        for j in (0..self.nodes).rev() {
            let row = &self.lower[j * self.nodes..][..=j];
            let value = diagonal[j] / row[j];
            diagonal[j] = value;
            add_scaled(&mut diagonal[..j], -value, &row[..j]);
        }
    }
}

/// The rows of the Cholesky factor of `V∘V / 2 + prior I`.
#[inline(always)]
fn diagonal_factor(information: &[f64], nodes: usize, prior: f64) -> Vec<f64> {
    let mut lower = vec![0.0; nodes * nodes];
    for j in 0..nodes {
        for k in 0..=j {
            let explained = dot(&lower[j * nodes..][..k], &lower[k * nodes..][..k]);
            let rest = information[j * nodes + k].powi(2) / 2.0 - explained;
            // The prior alone gives this much, whatever the rounding.
            lower[j * nodes + k] = if k < j { rest / lower[k * nodes + k] } else { (rest.max(0.0) + prior).sqrt() };
        }
    }
    lower
}

//! One group's state through a pass, and the slopes there.
//!
//! With `D` the state's change since the pass began, the slopes have changed by `V D V`. Only its diagonal is kept.
//! A node's other entries are products with `D v`, which is cheap to make afresh as `D` is sparse.

use super::Expansion;
use super::block::Block;
use super::conditional::BlockConditional;
use super::screen::Candidate;
use crate::solver::kernels::column;
use crate::solver::kernels::simd::dot;

pub struct Position<'a> {
    expansion: &'a Expansion,
    pub diagonal: Vec<f64>,
    /// One for each candidate.
    pub weights: Vec<f64>,
    /// The candidates' entries of the expansion, side by side.
    slopes: Vec<f64>,
    likelihood_powers: Vec<f64>,
    /// The entries of `D` for the pairs that have moved.
    changes: Vec<(u32, u32, f64)>,
    /// Each candidate's place in `changes`.
    places: Vec<Option<u32>>,
    diagonal_changes: Vec<f64>,
    /// The diagonal of `V D V`.
    hessian_product: Vec<f64>,
    /// `D v`, for the node whose pairs are being read.
    change_times_column: Vec<f64>,
}

impl<'a> Position<'a> {
    pub fn new(expansion: &'a Expansion, candidates: &[Candidate]) -> Self {
        let zeros = vec![0.0; expansion.state.diagonal.len()];
        let of_candidates = |values: &[f64]| candidates.iter().map(|candidate| values[candidate.pair]).collect();
        Self {
            expansion,
            diagonal: expansion.state.diagonal.clone(),
            weights: candidates.iter().map(|candidate| expansion.state.weight(candidate.pair)).collect(),
            slopes: of_candidates(&expansion.pair_slopes),
            likelihood_powers: of_candidates(&expansion.likelihood_powers),
            changes: Vec::new(),
            places: vec![None; candidates.len()],
            diagonal_changes: zeros.clone(),
            hessian_product: zeros.clone(),
            change_times_column: zeros,
        }
    }

    /// The signals that it rests on.
    pub fn dof(&self) -> f64 {
        self.expansion.dof
    }

    /// Gives `conditional` the block's values and slopes.
    #[inline(always)]
    pub fn read(&mut self, block: &Block, conditional: &mut BlockConditional) {
        let (expansion, dof) = (self.expansion, self.expansion.dof);
        let v = |end: usize| column(&expansion.information, block.nodes[end]);
        conditional.diagonal.clear();
        let slope_change =
            |k: usize| (self.hessian_product[k] + expansion.diagonal_prior * self.diagonal_changes[k]) / 2.0;
        conditional
            .diagonal
            .extend(block.nodes.iter().map(|&k| dof * (expansion.diagonal_slopes[k] - slope_change(k))));
        conditional.weights.clear();
        conditional.likelihood_powers.clear();
        conditional.slopes.clear();
        for run in block.pairs.chunk_by(|a, b| a.ends.0 == b.ends.0) {
            let own = v(run[0].ends.0);
            let product = self.change_times_column.as_mut_slice();
            for ((product, change), v) in product.iter_mut().zip(&self.diagonal_changes).zip(own) {
                *product = change * v;
            }
            for &(i, j, change) in &self.changes {
                product[i as usize] += change * own[j as usize];
                product[j as usize] += change * own[i as usize];
            }
            for pair in run {
                conditional.weights.push(self.weights[pair.candidate]);
                conditional.likelihood_powers.push(self.likelihood_powers[pair.candidate]);
                conditional.slopes.push(dof * (self.slopes[pair.candidate] + dot(product, v(pair.ends.1))));
            }
        }
    }

    /// Takes on the moves of a closed `conditional`.
    #[inline(always)]
    pub fn write(&mut self, block: &Block, candidates: &[Candidate], conditional: &BlockConditional) {
        let v = |node: usize| column(&self.expansion.information, node);
        for ((pair, &weight), &moved) in block.pairs.iter().zip(&conditional.weights).zip(&conditional.moves) {
            if moved != 0.0 {
                let (i, j) = candidates[pair.candidate].nodes;
                self.weights[pair.candidate] = weight;
                let place = *self.places[pair.candidate].get_or_insert_with(|| {
                    self.changes.push((i as u32, j as u32, 0.0));
                    self.changes.len() as u32 - 1
                });
                // An entry of the precision has the opposite sign of its partial correlation.
                let change = -moved;
                self.changes[place as usize].2 += change;
                add_products(&mut self.hessian_product, 2.0 * change, v(i), v(j));
            }
        }
        for (&node, &change) in block.nodes.iter().zip(&conditional.diagonal) {
            self.diagonal[node] += change;
            self.diagonal_changes[node] += change;
            add_products(&mut self.hessian_product, change, v(node), v(node));
        }
    }
}

/// `out += scale * a * b`.
#[inline(always)]
fn add_products(out: &mut [f64], scale: f64, a: &[f64], b: &[f64]) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out += scale * a * b;
    }
}

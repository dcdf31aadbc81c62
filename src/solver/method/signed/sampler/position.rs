//! One group's state through a pass, and the slopes there.
//!
//! With `D` the state's change since the pass began, the slopes have changed by `V D V`. Only its diagonal is kept.
//! A node's other entries are products with `D v`, which is cheap to make afresh as `D` is sparse.

use super::block::Block;
use super::conditional::BlockConditional;
use super::screen::Candidate;
use super::{Expansion, State};
use crate::solver::kernels::column;
use crate::solver::kernels::simd::dot;

pub struct Position<'a> {
    pub expansion: &'a Expansion,
    pub state: &'a mut State,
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
    pub fn new(expansion: &'a Expansion, state: &'a mut State, candidates: usize) -> Self {
        let zeros = vec![0.0; state.diagonal.len()];
        Self {
            expansion,
            state,
            changes: Vec::new(),
            places: vec![None; candidates],
            diagonal_changes: zeros.clone(),
            hessian_product: zeros.clone(),
            change_times_column: zeros,
        }
    }

    /// Gives `conditional` the block's values and slopes.
    #[inline(always)]
    pub fn read(&mut self, block: &Block, candidates: &[Candidate], conditional: &mut BlockConditional) {
        let expansion = self.expansion;
        let v = |end: usize| column(&expansion.information, block.nodes[end]);
        conditional.diagonal.clear();
        let slope_change =
            |k: usize| (self.hessian_product[k] + expansion.diagonal_prior * self.diagonal_changes[k]) / 2.0;
        conditional.diagonal.extend(block.nodes.iter().map(|&k| expansion.diagonal_slopes[k] - slope_change(k)));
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
                let e = candidates[pair.candidate].pair;
                conditional.weights.push(self.state.weights[e]);
                conditional.likelihood_powers.push(expansion.likelihood_powers[e]);
                conditional.slopes.push(expansion.pair_slopes[e] + dot(product, v(pair.ends.1)));
            }
        }
    }

    /// Takes on the moves of a closed `conditional`.
    #[inline(always)]
    pub fn write(&mut self, block: &Block, candidates: &[Candidate], conditional: &BlockConditional) {
        let v = |node: usize| column(&self.expansion.information, node);
        for ((pair, &weight), &opening) in block.pairs.iter().zip(&conditional.weights).zip(&conditional.opening) {
            if weight != opening {
                let Candidate { pair: e, nodes: (i, j), .. } = candidates[pair.candidate];
                self.state.weights[e] = weight;
                let place = *self.places[pair.candidate].get_or_insert_with(|| {
                    self.changes.push((i as u32, j as u32, 0.0));
                    self.changes.len() as u32 - 1
                });
                // An entry of the precision has the opposite sign of its partial correlation.
                let change = opening - weight;
                self.changes[place as usize].2 += change;
                add_products(&mut self.hessian_product, 2.0 * change, v(i), v(j));
            }
        }
        for (&node, &change) in block.nodes.iter().zip(&conditional.diagonal) {
            self.state.diagonal[node] += change;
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

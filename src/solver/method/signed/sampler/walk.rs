//! One group's state through a pass, and the slopes there.
//!
//! With `D` the state's change since the pass began, the slopes have changed by `V D V`. Only its diagonal is kept.
//! A node's other entries are products with `D v`, which is cheap to make afresh as `D` is sparse.

use super::screen::Candidate;
use super::star::Visit;
use super::{Expansion, State};
use crate::solver::kernels::column;
use crate::solver::kernels::simd::{dot, vectorised};

/// A node with some of its candidate pairs.
pub struct Star {
    /// The partners, and then the node itself.
    pub nodes: Vec<usize>,
    /// For each partner, the pair's place among the candidates.
    pub candidates: Vec<usize>,
}

pub struct Walk<'a> {
    pub expansion: &'a Expansion,
    pub state: &'a mut State,
    /// The entries of `D` for the pairs that have moved.
    changes: Vec<(u32, u32, f64)>,
    /// Each candidate's place in `changes`.
    places: Vec<Option<u32>>,
    diagonal_changes: Vec<f64>,
    /// The diagonal of `V D V`.
    bends: Vec<f64>,
    /// `D v`, for the node that is being visited.
    pushed: Vec<f64>,
}

impl<'a> Walk<'a> {
    pub fn new(expansion: &'a Expansion, state: &'a mut State, candidates: usize) -> Self {
        let zeros = vec![0.0; state.diagonal.len()];
        Self {
            expansion,
            state,
            changes: Vec::new(),
            places: vec![None; candidates],
            diagonal_changes: zeros.clone(),
            bends: zeros.clone(),
            pushed: zeros,
        }
    }

    /// Gives `visit` the star's values and slopes.
    pub fn read(&mut self, star: &Star, candidates: &[Candidate], visit: &mut Visit) {
        let expansion = self.expansion;
        let pairs = star.candidates.iter().map(|&candidate| candidates[candidate].pair);
        visit.weights.clear();
        visit.weights.extend(pairs.clone().map(|e| self.state.weights[e]));
        visit.worth.clear();
        visit.worth.extend(pairs.clone().map(|e| expansion.worth[e]));
        visit.diagonal.clear();
        let bend = |k: usize| (self.bends[k] + expansion.diagonal_prior * self.diagonal_changes[k]) / 2.0;
        visit.diagonal.extend(star.nodes.iter().map(|&k| expansion.diagonal_slopes[k] - bend(k)));
        visit.slopes.clear();
        if star.candidates.is_empty() {
            return;
        }
        let own = column(&expansion.information, star.nodes[star.candidates.len()]);
        vectorised!({
            for ((pushed, change), v) in self.pushed.iter_mut().zip(&self.diagonal_changes).zip(own) {
                *pushed = change * v;
            }
            for &(i, j, change) in &self.changes {
                self.pushed[i as usize] += change * own[j as usize];
                self.pushed[j as usize] += change * own[i as usize];
            }
            for (e, &partner) in pairs.zip(&star.nodes) {
                visit
                    .slopes
                    .push(expansion.pair_slopes[e] + dot(&self.pushed, column(&expansion.information, partner)));
            }
        });
    }

    /// Takes on the moves of a closed `visit`.
    pub fn write(&mut self, star: &Star, candidates: &[Candidate], visit: &Visit) {
        for ((&candidate, &step), &weight) in star.candidates.iter().zip(&visit.moves).zip(&visit.weights) {
            if step != 0.0 {
                let Candidate { pair, nodes: (i, j), .. } = candidates[candidate];
                self.state.weights[pair] = weight;
                let place = *self.places[candidate].get_or_insert_with(|| {
                    self.changes.push((i as u32, j as u32, 0.0));
                    self.changes.len() as u32 - 1
                });
                // An entry of the precision has the opposite sign of its partial correlation.
                self.changes[place as usize].2 -= step;
            }
        }
        let information = &self.expansion.information;
        let own = column(information, star.nodes[star.candidates.len()]);
        vectorised!({
            for (place, (&node, &step)) in star.nodes.iter().zip(&visit.diagonal).enumerate() {
                self.state.diagonal[node] += step;
                self.diagonal_changes[node] += step;
                let pair_step = -2.0 * visit.moves.get(place).copied().unwrap_or(0.0);
                for ((bend, v), own) in self.bends.iter_mut().zip(column(information, node)).zip(own) {
                    *bend += v * (step * v + pair_step * own);
                }
            }
        });
    }
}

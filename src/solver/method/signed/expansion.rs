//! One group's log-likelihood to second order, as the sampler sees it.

use super::precision::Precision;
use super::tuning::TUNING;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;

/// For each signal, and in units where the diagonal of the precision that it was made at is 1.
#[derive(Clone)]
pub struct Expansion {
    /// `V`. A change `D` of the precision has the second-order term `-tr V D V D / 4`.
    pub information: Matrix,
    /// The precision that the slopes are taken at.
    pub state: Precision,
    pub pair_slopes: Vec<f64>,
    pub diagonal_slopes: Vec<f64>,
    /// A diagonal entry's prior adds `-diagonal_prior D_ii² / 4`.
    pub diagonal_prior: f64,
    /// The power that each pair's likelihood is raised to: 1 over its dispersion, and 0 if the group lacks one of its nodes.
    pub likelihood_powers: Vec<f64>,
    /// The number of signals that all this is multiplied by.
    pub dof: f64,
}

impl Expansion {
    /// Takes the slopes at another state. They change by `V D V`.
    pub fn move_to(&mut self, state: Precision, pairs: &Pairs) {
        let change = state.minus(&self.state);
        self.state = state;
        if change.weights.is_empty() && change.diagonal.iter().all(|&k| k == 0.0) {
            return;
        }
        let product = change.matrix(pairs).sandwiched(&self.information);
        pairs.iter().zip(&mut self.pair_slopes).for_each(|((i, j), slope)| *slope += product[(j, i)]);
        for (i, (slope, k)) in self.diagonal_slopes.iter_mut().zip(&change.diagonal).enumerate() {
            *slope -= (product[(i, i)] + self.diagonal_prior * k) / 2.0;
        }
    }

    /// Whether the other nodes explain most of the variance of many nodes. A star's pairs are then tied to those around it.
    pub fn is_tightly_tied(&self) -> bool {
        let tied = self.information.diagonal().iter().filter(|&&inflation| inflation > TUNING.patch_inflation).count();
        4 * tied >= self.information.nrows()
    }
}

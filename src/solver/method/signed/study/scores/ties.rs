//! How ties bend the covariance of two nodes' scores, and how to straighten it.
//!
//! A cell's surprise is a step function of its latent value. By Mehler's formula, two such functions have the covariance
//! `Σ a_m b_m ρ^m`, where `a` and `b` are their Hermite coefficients. With no ties only the first term is left. With many,
//! two skewed ratings covary more than a straight line says, and so do two genes that are seen well in the same cells.
//! With thousands of signals that error would be an edge.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::Node;
use super::thresholds::MISSING;
use crate::solver::kernels::dense::{Factor, gram};
use crate::solver::kernels::distributions::{normal_tail, truncated_normal};
use crate::solver::kernels::order::spaced;
use crate::solver::kernels::{Matrix, column};

/// The terms of the series.
const ORDERS: usize = 4;

/// The coefficients are worked out at this many predicted means, and their products averaged over this many signals.
const GRID: usize = 17;
const SIGNALS: usize = 1024;

/// A tie of a smaller share of a node's cells hides nothing that matters.
const LEAST_TIE: f64 = 0.005;

/// Beyond this factor the data say too little of a pair for the series to be trusted.
const MOST_STRETCH: f64 = 2.0;

/// With fewer signals in common, a pair is left as it is.
const LEAST_SHARED: f64 = 10.0;

type Coefficients = [f64; ORDERS];

/// For each pair of nodes.
pub struct Straightening {
    /// What to add to the covariance of their scores.
    change: Matrix,
    /// The factor that this makes.
    stretches: Matrix,
}

impl Straightening {
    /// `units` takes each node's surprise to the scale of its scores.
    pub(super) fn new(nodes: &[Node], units: &[f64], dof: f64) -> Self {
        let signals = nodes[0].surprise.len();
        let products = |rows: &[usize], of: &dyn Fn(usize, usize, usize) -> f64| {
            gram(&[&Matrix::from_fn(rows.len(), nodes.len(), |row, i| of(i, row, rows[row]))], 1.0, &|| false)
        };
        let is_seen = |i: usize, _: usize, j: usize| f64::from(nodes[i].ranks.codes[j] != MISSING);
        let is_complete = nodes.iter().all(|node| node.ranks.seen() == signals);
        let shared = |rows: &[usize]| (!is_complete).then(|| products(rows, &is_seen));

        let all: Vec<usize> = (0..signals).collect();
        let mut change = products(&all, &|i, _, j| nodes[i].surprise[j]);
        let shared_of_all = shared(&all);
        let some = spaced(signals, SIGNALS);
        let coefficients: Vec<Vec<Coefficients>> = nodes.par_iter().map(|node| of_cells(node, &some)).collect();
        let series: [Matrix; ORDERS] = std::array::from_fn(|m| products(&some, &|i, row, _| coefficients[i][row][m]));
        let shared_of_some = shared(&some);
        let count =
            |shared: &Option<Matrix>, pair, all: usize| shared.as_ref().map_or(all as f64, |shared| shared[pair]);
        let reliability = |i: usize| {
            coefficients[i].iter().map(|cell| cell[0]).sum::<f64>()
                / count(&shared_of_some, (i, i), some.len()).max(1.0)
        };
        let reliabilities: Vec<f64> = (0..nodes.len()).map(reliability).collect();

        let mut stretches = Matrix::from_element(nodes.len(), nodes.len(), 1.0);
        let columns = change.as_mut_slice().par_chunks_mut(nodes.len());
        let columns = columns.zip(stretches.as_mut_slice().par_chunks_mut(nodes.len())).enumerate();
        columns.for_each(|(k, (change, stretches))| {
            for i in 0..nodes.len() {
                let sampled = count(&shared_of_some, (i, k), some.len());
                if i == k || nodes[i].is_as_recorded || nodes[k].is_as_recorded || sampled < LEAST_SHARED {
                    change[i] = 0.0;
                    continue;
                }
                let covariance = change[i] / count(&shared_of_all, (i, k), signals) * signals as f64 / dof;
                let terms = std::array::from_fn(|m| column(&series[m], k)[i] / sampled);
                let stretch = stretch(covariance, terms, reliabilities[i] * reliabilities[k]);
                change[i] = (stretch - 1.0) * covariance * (units[i] * units[k]);
                stretches[i] = stretch;
            }
        });
        Self { change, stretches }
    }

    /// Adds as much of the change as leaves half of the variance in every direction. Stretching chance covariances
    /// would give negative variances, which a fit takes for sure edges.
    ///
    /// Gives what that multiplies each covariance's sampling variance by.
    pub fn apply(self, moments: &mut Matrix) -> Option<Matrix> {
        let half = moments.map_with_location(|i, j, moment| if i == j { 0.51 * moment } else { 0.5 * moment });
        let share = [1.0, 0.6, 0.3].into_iter().find(|&share| Factor::new(&half + &self.change * share).is_some())?;
        *moments += self.change * share;
        Some(self.stretches.map(|stretch| (1.0 + share * (stretch - 1.0)).powi(2)))
    }
}

/// The factor that takes `covariance = Σ terms[m] ρ^(m + 1)` to `linear ρ`.
fn stretch(covariance: f64, terms: Coefficients, linear: f64) -> f64 {
    if linear < 1e-12 {
        return 1.0;
    }
    let mut stretch = 1.0;
    for _ in 0..12 {
        let rho = (stretch * covariance / linear).clamp(-1.0, 1.0);
        let secant = terms.iter().rev().fold(0.0, |sum, term| sum * rho + term);
        let wanted = (linear / secant.max(linear / MOST_STRETCH)).max(MOST_STRETCH.recip());
        stretch += 0.6 * (wanted - stretch);
    }
    stretch
}

/// The coefficients of these cells of a node, and zeros for a missing one.
fn of_cells(node: &Node, signals: &[usize]) -> Vec<Coefficients> {
    let least = (LEAST_TIE * node.ranks.seen() as f64).max(2.0);
    let tied = node.ranks.sizes.iter().zip(node.bounds.windows(2)).filter(|&(&size, _)| size as f64 >= least);
    let ties: Vec<(f64, f64)> = tied.map(|(_, bounds)| (bounds[0], bounds[1])).collect();
    let low = node.predicted.iter().copied().fold(f64::INFINITY, f64::min);
    let step = (node.predicted.iter().copied().fold(low, f64::max) - low) / (GRID - 1) as f64;
    let grid: Vec<Coefficients> = (0..GRID).map(|k| hermite(&ties, low + step * k as f64)).collect();
    let of_cell = |&j: &usize| {
        let place = (node.predicted[j] - low) / step.max(1e-12);
        let below = (place as usize).min(GRID - 2);
        let share = place - below as f64;
        let seen = f64::from(node.ranks.codes[j] != MISSING);
        std::array::from_fn(|m| seen * ((1.0 - share) * grid[below][m] + share * grid[below + 1][m]))
    };
    signals.iter().map(of_cell).collect()
}

/// The normalised Hermite coefficients of the surprise of a cell with this predicted `mean`. They are those of the
/// identity, less what each tie hides.
fn hermite(ties: &[(f64, f64)], mean: f64) -> Coefficients {
    let mut coefficients: Coefficients = std::array::from_fn(|m| f64::from(m == 0));
    // A tie mostly starts where the last one ended.
    let mut last = (f64::NAN, [0.0; ORDERS + 2]);
    for &(low, high) in ties {
        let from = if low == last.0 { last.1 } else { tail_integrals(low - mean) };
        let to = tail_integrals(high - mean);
        last = (high, to);
        let within: [f64; ORDERS + 2] = std::array::from_fn(|m| from[m] - to[m]);
        let surprise = truncated_normal(low - mean, high - mean).0;
        let mut factorial = 1.0;
        for m in 1..=ORDERS {
            factorial *= m as f64;
            // z He_m = He_(m+1) + m He_(m-1).
            coefficients[m - 1] -= (within[m + 1] + m as f64 * within[m - 1] - surprise * within[m]) / factorial.sqrt();
        }
    }
    coefficients
}

/// The integral of `He_m φ` from `z` on, which for `m` above 0 is `He_(m-1)(z) φ(z)`.
fn tail_integrals(z: f64) -> [f64; ORDERS + 2] {
    let mut integrals = [0.0; ORDERS + 2];
    integrals[0] = normal_tail(z);
    integrals[1] = (-z * z / 2.0).exp() / TAU.sqrt();
    for m in 2..ORDERS + 2 {
        integrals[m] = z * integrals[m - 1] - (m - 2) as f64 * integrals[m - 2];
    }
    integrals
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_2_PI;

    use super::super::thresholds::FAR;
    use super::*;

    /// Sheppard (1899): two normals that are cut at their medians have signs whose covariance is `2 asin(ρ) / π`.
    #[test]
    fn a_median_split_is_straightened_by_sheppards_formula() {
        let coefficients = hermite(&[(-FAR, 0.0), (0.0, FAR)], 0.0);
        assert!((coefficients[0] - FRAC_2_PI).abs() < 1e-7);
        for rho in [-0.6f64, 0.1, 0.5] {
            let covariance = FRAC_2_PI * FRAC_2_PI * rho.asin();
            let factor = stretch(covariance, coefficients.map(|a| a * a), FRAC_2_PI * FRAC_2_PI);
            assert!((factor * rho.asin() - rho).abs() < 0.01, "{rho}: {factor}");
        }
    }
}

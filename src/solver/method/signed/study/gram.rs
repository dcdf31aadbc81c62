//! Gaussian signals with a known noise, of which a pass needs only the second moments.

use rayon::prelude::*;

use crate::solver::kernels::dense::gram;
use crate::solver::kernels::{Matrix, blocks};
use crate::solver::method::signed::tuning::NEGLIGIBLE_NOISE;
use crate::solver::{Monitor, Stopped, check};

/// Each variance gains at least this share, so that nodes that are copies have a finite precision.
const LEAST_NOISE: f64 = 1e-6;

/// With more nodes than signals, a few edges explain any node exactly, and the likelihood has no bound. So the moments
/// gain this many signals of independent nodes, as under a Wishart prior, and fewer where the signals are more.
const RIDGE_SIGNALS: f64 = 2.0;

/// The largest share of a node's variance that its noise may be.
const MOST_SHARE: f64 = 0.9;

pub struct Gram {
    /// In blocks. They are complete, and free of the design.
    pub signals: Vec<Matrix>,
    pub moments: Matrix,
    /// Each node's noise variance. `None` if all are negligible, so that the signals are their own latent values.
    pub noise: Option<Vec<f64>>,
}

impl Gram {
    /// `signals` is signals x nodes, and worth `dof` independent ones.
    pub fn new(signals: &Matrix, mut moments: Matrix, noise: Vec<f64>, dof: f64) -> Self {
        let ridge = RIDGE_SIGNALS / dof * (noise.len() as f64 / dof).min(1.0);
        let is_noisy = noise.iter().enumerate().any(|(i, &noise)| noise > NEGLIGIBLE_NOISE * moments[(i, i)]);
        for (i, noise) in noise.iter().enumerate() {
            // Nodes that sum to a constant must be left with some variance, beyond the noise that is allowed for.
            let added = if is_noisy { noise.min(NEGLIGIBLE_NOISE / 5.0 * moments[(i, i)]) } else { *noise };
            moments[(i, i)] += added.max(ridge.max(LEAST_NOISE) * moments[(i, i)]);
            // The design may leave nothing of a node.
            moments[(i, i)] = moments[(i, i)].max(noise / MOST_SHARE);
        }
        let least = |(i, noise): (usize, &f64)| noise.max(LEAST_NOISE * moments[(i, i)]);
        let noise = is_noisy.then(|| noise.iter().enumerate().map(least).collect());
        Self { signals: blocks::split(signals), moments, noise }
    }

    pub fn select(&self, nodes: &[usize]) -> Self {
        Self {
            signals: self.signals.iter().map(|block| block.select_columns(nodes)).collect(),
            moments: self.moments.select_columns(nodes).select_rows(nodes),
            noise: self.noise.as_ref().map(|noise| nodes.iter().map(|&i| noise[i]).collect()),
        }
    }
}

/// For each pair, the mean product of its nodes' squares, in what `own` leaves of each block of signals.
pub fn fourth_moments(
    signals: &[Matrix],
    own: impl Fn(&Matrix) -> Matrix + Sync,
    dof: f64,
    monitor: &dyn Monitor,
) -> Result<Matrix, Stopped> {
    let squares: Vec<Matrix> = signals.par_iter().map(|block| own(block).apply_into(|y| *y *= *y)).collect();
    let moments = gram(&squares.iter().collect::<Vec<_>>(), 1.0 / dof, &|| monitor.cancelled());
    check(monitor).map(|()| moments)
}

//! Signals that are near copies of one another, as replicates and one subject's repeats are.
//!
//! How alike two signals can be by chance depends on the nodes' correlations and margins. So the table is held against
//! a Gaussian imitation that has both, and independent signals.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::solver::graph_step::Forest;
use crate::solver::kernels::dense::{Factor, add_outer, cross_product, gram, product};
use crate::solver::kernels::distributions::normal_cdf;
use crate::solver::kernels::order::{median, quantile, spaced};
use crate::solver::kernels::simd::vectorised;
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::method::signed::sampler::Random;
use crate::solver::{Monitor, Stopped, check};

/// The signals whose neighbours are looked up, and how many at a time.
const ASKED: usize = 128;
const STRIP: usize = 64;

/// The values that stand for a node's distribution.
const MARGIN_VALUES: usize = 2000;

/// A signal's background is its neighbour this share of the way down the list, and at least this far.
const BACKGROUND: (f64, usize) = (0.05, 8);

pub struct Likeness {
    /// Nodes x signals, each of length 1.
    signals: Matrix,
    real: Vec<Neighbours>,
    imitated: Vec<Neighbours>,
}

/// Of one signal. Each likeness is Fisher's z of a correlation over the nodes.
#[derive(Clone, Copy)]
struct Neighbours {
    signal: usize,
    nearest: usize,
    likeness: f64,
    background: f64,
}

impl Likeness {
    /// The nodes that are worth looking at.
    pub const NODES: usize = 200;

    /// `own` is signals x nodes, standardised. `None` if there are too few signals to have a background.
    pub fn new(own: &Matrix) -> Option<Self> {
        if own.nrows() < 3 * BACKGROUND.1 {
            return None;
        }
        let signals = directions(own);
        let (real, imitated) = rayon::join(|| neighbours(&signals), || Some(neighbours(&directions(&imitation(own)?))));
        Some(Self { signals, real, imitated: imitated? })
    }

    /// How many times as near a signal's nearest is as in the imitation, at this quantile of the signals. Clusters
    /// bring a signal's background nearer too, so that is allowed for.
    pub fn excess(&self, share: f64) -> f64 {
        let ratio = |of: &dyn Fn(&Neighbours) -> f64| {
            let [real, imitated] =
                [&self.real, &self.imitated].map(|all| quantile(all.iter().map(of), share).unwrap_or(1.0));
            real / imitated.max(1e-9)
        };
        ratio(&|found| found.likeness).min(ratio(&|found| found.likeness / found.background.max(1e-9)))
    }

    /// The usual correlation of a signal with its nearest, in the imitation.
    pub fn by_chance(&self) -> f64 {
        median(self.imitated.iter().map(|found| found.likeness)).unwrap_or(0.0).tanh()
    }

    /// Signals with their nearest, the most alike first.
    pub fn pairs(&self) -> Vec<(usize, usize)> {
        let mut found = self.real.clone();
        found.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
        let mut pairs: Vec<_> =
            found.iter().map(|found| (found.signal.min(found.nearest), found.signal.max(found.nearest))).collect();
        pairs.dedup();
        pairs
    }

    /// A number for each signal, which it shares with those that are nearer than chance brings any.
    pub fn clusters(&self, monitor: &dyn Monitor) -> Result<Vec<usize>, Stopped> {
        let least = quantile(self.imitated.iter().map(|found| found.likeness), 0.95).unwrap_or(f64::MAX).tanh();
        let count = self.signals.ncols();
        let mut forest = Forest::new(count);
        for first in (0..count).step_by(STRIP) {
            check(monitor)?;
            let strip = self.signals.columns_range(first..count.min(first + STRIP)).into_owned();
            let correlations = cross_product(&self.signals, &strip);
            for (cell, _) in correlations.iter().enumerate().filter(|&(_, &correlation)| correlation > least) {
                forest.join(cell % count, first + cell / count);
            }
        }
        Ok((0..count).map(|signal| forest.root(signal)).collect())
    }
}

fn directions(own: &Matrix) -> Matrix {
    let mut signals = own.transpose();
    signals.column_iter_mut().for_each(|mut signal| signal /= signal.norm().max(1e-9));
    signals
}

fn neighbours(signals: &Matrix) -> Vec<Neighbours> {
    let count = signals.ncols();
    let far = ((BACKGROUND.0 * count as f64) as usize).max(BACKGROUND.1);
    let fisher = |correlation: f64| correlation.min(0.9999).atanh();
    let mut found = Vec::new();
    for asked in spaced(count, ASKED).chunks(STRIP) {
        let mut correlations = cross_product(signals, &signals.select_columns(asked));
        for (k, &signal) in asked.iter().enumerate() {
            let others = column_mut(&mut correlations, k);
            others[signal] = -1.0;
            let nearest = (0..count).fold(0, |best, other| if others[other] > others[best] { other } else { best });
            let likeness = fisher(others[nearest]);
            let background = fisher(*others.select_nth_unstable_by(far, |a, b| b.total_cmp(a)).1);
            found.push(Neighbours { signal, nearest, likeness, background });
        }
    }
    found
}

/// Independent signals with nearly the same correlations, whose values are drawn from each node's own.
fn imitation(own: &Matrix) -> Option<Matrix> {
    let (signals, nodes) = own.shape();
    let correlations = gram(&[own], 1.0 / signals as f64, &|| false) + Matrix::identity(nodes, nodes) * 1e-6;
    // With RᵀR the inverse of C, C Rᵀ is a root of C.
    let root = product(&correlations, &Factor::new(correlations.clone())?.root().transpose());
    let mut random = Random::seed_from_u64(0);
    let white = Matrix::from_fn(signals, nodes, |_, _| random.sample(StandardNormal));
    let mut imitation = Matrix::zeros(signals, nodes);
    add_outer(&mut imitation, 1.0, &white, &root);
    imitation.as_mut_slice().par_chunks_mut(signals).enumerate().for_each(|(node, drawn)| {
        let mut values: Vec<f64> = spaced(signals, MARGIN_VALUES).into_iter().map(|j| column(own, node)[j]).collect();
        values.sort_unstable_by(f64::total_cmp);
        vectorised!({ drawn.iter_mut().for_each(|z| *z = normal_cdf(*z) * values.len() as f64) });
        drawn.iter_mut().for_each(|place| *place = values[(*place as usize).min(values.len() - 1)]);
    });
    Some(imitation)
}

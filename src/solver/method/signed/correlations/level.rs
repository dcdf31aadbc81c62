//! The part of each covariance that the levels make.
//!
//! A level `t` moves node `i` by `u_i t`, and may go with any node, as a total goes with its largest parts. So it adds
//! `u_i a_j + a_i u_j` to a covariance, for some unknown `a`. Taking each signal's mean out, as log-ratios do, is the
//! least-squares fit of `a`, by which a guild of related nodes makes all others look related too. Here `a` is fitted to
//! the pairs that turn out unrelated, which have to be most of each node's.

use crate::solver::kernels::dense::{add_outer, cross_product, product};
use crate::solver::kernels::order::{median, spaced};
use crate::solver::kernels::{Matrix, column, zeros};
use crate::solver::{Monitor, Stopped, check};

/// The rounds of reweighting: first by Huber's weights, which have one optimum, and then by Tukey's, which drop outliers.
const HUBER_ROUNDS: usize = 8;
const TUKEY_ROUNDS: usize = 10;

/// In standard errors, where Huber's weights begin to fall, and where Tukey's have fallen to their least.
const HUBER_BEND: f64 = 0.5;
const TUKEY_REACH: f64 = 3.0;
const LEAST_WEIGHT: f64 = 1e-6;

/// The scale of the residuals is taken from the pairs of this many nodes.
const NODES_FOR_SCALE: usize = 200;

/// The standard deviation of a normal value, over the median of its size.
const SD_OF_MEDIAN: f64 = 1.4826;

/// A node's own variance is held within these multiples of that of its contrast, for a small assay hardly determines it.
const VARIANCE_RANGE: (f64, f64) = (0.5, 3.0);

pub struct Levels {
    /// Nodes x levels, each of length 1. No two have a node in common.
    directions: Matrix,
    /// Each node's level and `u`, if it has one.
    own: Vec<Option<(usize, f64)>>,
}

/// The second moments of signals that have lost their projections on the levels.
pub struct Contrasts<'a> {
    moments: &'a Matrix,
    projection: Shared<'a>,
}

/// What the levels add to the second moments.
pub struct Shared<'a> {
    levels: &'a Levels,
    /// `a`, as nodes x levels, and the sampling variance of each entry.
    with_levels: Matrix,
    errors: Matrix,
}

impl Levels {
    /// From each assay's nodes, and how far its level moves each of all `nodes`.
    pub fn new<'a>(nodes: usize, assays: impl Iterator<Item = (&'a [usize], Vec<f64>)>) -> Self {
        let mut own = vec![None; nodes];
        let mut directions = Vec::new();
        for (level, (members, loadings)) in assays.enumerate() {
            let length = loadings.iter().map(|u| u * u).sum::<f64>().sqrt();
            members.iter().for_each(|&i| own[i] = Some((level, loadings[i] / length)));
            directions.extend(loadings.iter().map(|u| u / length));
        }
        Self { directions: Matrix::from_vec(nodes, directions.len() / nodes, directions), own }
    }

    /// Signals x nodes, less their projections.
    pub fn without(&self, signals: &Matrix) -> Matrix {
        let mut rest = signals.clone();
        add_outer(&mut rest, -1.0, &product(signals, &self.directions), &self.directions);
        rest
    }

    pub fn contrasts<'a>(&'a self, moments: &'a Matrix) -> Contrasts<'a> {
        Contrasts { moments, projection: self.least_squares(moments) }
    }

    fn least_squares(&self, moments: &Matrix) -> Shared<'_> {
        let with_projections = product(moments, &self.directions);
        let among_them = cross_product(&self.directions, &with_projections);
        let with_levels = with_projections - product(&self.directions, &among_them) / 2.0;
        Shared { levels: self, errors: zeros(with_levels.nrows(), with_levels.ncols()), with_levels }
    }

    /// `errors` has the sampling variance of each of the `moments`.
    pub fn fit(&self, moments: &Matrix, errors: &Matrix, monitor: &dyn Monitor) -> Result<Shared<'_>, Stopped> {
        let mut shared = self.least_squares(moments);
        let rounds = if self.directions.is_empty() { 0 } else { HUBER_ROUNDS + TUKEY_ROUNDS };
        for round in 0..rounds {
            check(monitor)?;
            let weight = if round < HUBER_ROUNDS { huber } else { tukey };
            shared.refit(moments, errors, weight);
        }
        Ok(shared)
    }
}

/// Of a residual's square, in standard errors.
fn huber(square: f64) -> f64 {
    (HUBER_BEND / square.sqrt()).min(1.0)
}

fn tukey(square: f64) -> f64 {
    (1.0 - square / TUKEY_REACH.powi(2)).max(0.0).powi(2).max(LEAST_WEIGHT)
}

impl Contrasts<'_> {
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        self.moments[(j, i)] - self.projection.covariance(i, j)
    }

    pub fn variance(&self, i: usize) -> f64 {
        self.covariance(i, i).max(1e-9 * self.moments[(i, i)])
    }
}

impl Shared<'_> {
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        let of = |i: usize, j: usize| self.levels.own[i].map_or(0.0, |(level, u)| u * self.with_levels[(j, level)]);
        of(i, j) + of(j, i)
    }

    /// The sampling variance of [`Self::covariance`].
    pub fn error(&self, i: usize, j: usize) -> f64 {
        let of = |i: usize, j: usize| self.levels.own[i].map_or(0.0, |(level, u)| u * u * self.errors[(j, level)]);
        of(i, j) + of(j, i)
    }

    /// What is left of a node's `variance`, given that of its `contrast`.
    pub fn own_variance(&self, i: usize, variance: f64, contrast: f64) -> f64 {
        (variance - self.covariance(i, i)).clamp(VARIANCE_RANGE.0 * contrast, VARIANCE_RANGE.1 * contrast)
    }

    /// How many times their sampling variance the usual residual has, and at least 1.
    fn excess(&self, moments: &Matrix, errors: &Matrix) -> f64 {
        let nodes = spaced(moments.nrows(), NODES_FOR_SCALE);
        let pairs = nodes.iter().flat_map(|&i| nodes.iter().filter(move |&&j| j > i).map(move |&j| (i, j)));
        let with_level = pairs.filter(|&(i, j)| self.levels.own[i].is_some() || self.levels.own[j].is_some());
        let squares = with_level.map(|(i, j)| (moments[(j, i)] - self.covariance(i, j)).powi(2) / errors[(j, i)]);
        (SD_OF_MEDIAN.powi(2) * median(squares).unwrap_or(0.0)).max(1.0)
    }

    /// One round of reweighted least squares, a node at a time.
    fn refit(&mut self, moments: &Matrix, errors: &Matrix, weight: fn(f64) -> f64) {
        let excess = self.excess(moments, errors);
        let (nodes, levels) = self.with_levels.shape();
        for i in 0..nodes {
            let (mut slopes, mut precisions) = (vec![0.0; levels], vec![0.0; levels]);
            for (j, (moment, error)) in column(moments, i).iter().zip(column(errors, i)).enumerate() {
                let Some((level, u)) = self.levels.own[j].filter(|_| j != i) else { continue };
                let residual = moment - self.covariance(i, j);
                let precision = weight(residual * residual / (error * excess)) / error;
                slopes[level] += precision * u * residual;
                precisions[level] += precision * u * u;
            }
            for level in (0..levels).filter(|&level| precisions[level] > 0.0) {
                self.with_levels[(i, level)] += slopes[level] / precisions[level];
                self.errors[(i, level)] = excess / precisions[level];
            }
        }
    }
}

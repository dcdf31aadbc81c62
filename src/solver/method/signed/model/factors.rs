//! The common factors, which move many nodes at once and are no edge: each assay's level, and hidden factors.
//!
//! With `U = [levels, F]`, a signal's covariance is `P⁻¹ = K⁻¹ + U Uᵀ`. Everything here follows from
//! Woodbury's identity, and costs `N²` for each factor.

use super::levels::LevelStart;
use crate::solver::kernels::dense::{Factor, add_outer, cross_product, leading_eigenvectors, product};
use crate::solver::kernels::order::quantile;
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::signed::study::fourth_moments;
use crate::solver::method::signed::tuning::TUNING;
use crate::solver::method::sites::Prior;
use crate::solver::{Monitor, Stopped};

/// A level that is learned is not let shrink below this share of its nodes' variance, from where it could not grow back.
const LEAST_LEVEL: f64 = 1e-6;

/// At the start, the factors are taken to explain at most this share of a node's variance.
const MOST_SHARED: f64 = 0.7;

/// The quantile of the correlations' sizes that they are cut at, for the hidden factors' first directions.
const CUT_CORRELATIONS: f64 = 0.7;

#[derive(Clone)]
pub struct CommonFactors {
    /// `U`, as nodes x factors. The levels come first.
    loadings: Matrix,
    levels: Vec<LevelVariance>,
}

#[derive(Clone, Copy)]
enum LevelVariance {
    /// Its column's squared norm is kept above this.
    Learned { least: f64 },
    /// Its column is this many times the measured one.
    Flat { gain: f64 },
}

impl CommonFactors {
    /// A start from the signals' second moments.
    pub fn new(moments: &Matrix, levels: &[LevelStart], hidden: usize) -> Result<Self, Stopped> {
        let n = moments.nrows();
        let mut columns: Vec<f64> = levels.iter().flat_map(|level| &level.loadings).copied().collect();
        let hidden = hidden.min(n - 1);
        if hidden > 0 {
            let sds = moments.diagonal().map(f64::sqrt);
            let directions = normalised(Matrix::from_vec(n, levels.len(), columns.clone()));
            let rest =
                without(moments.clone(), &directions, &directions).map_with_location(|i, j, s| s / (sds[i] * sds[j]));
            // A few strong edges can outweigh a factor that moves all nodes a little, unless their correlations are cut.
            let most = quantile(rest.iter().map(|r| r.abs()), CUT_CORRELATIONS).unwrap_or(1.0);
            let cut = rest.map_with_location(|i, j, r| if i == j { r } else { r.max(-most).min(most) });
            let (_, vectors) = leading_eigenvectors(&cut, hidden).ok_or_else(Stopped::singular)?;
            let values: Vec<f64> = cross_product(&vectors, &product(&rest, &vectors)).diagonal().data.into();
            let noise = (rest.trace() - values.iter().sum::<f64>()) / (n - hidden) as f64;
            for (k, value) in values.iter().enumerate() {
                columns.extend(
                    column(&vectors, k).iter().zip(&sds).map(|(v, sd)| v * sd * (value - noise).max(1e-3).sqrt()),
                );
            }
        }
        let variance = |level: &LevelStart| match level.is_flat {
            true => LevelVariance::Flat { gain: (TUNING.flat_level * level.relative_variance).sqrt() },
            false => LevelVariance::Learned {
                least: LEAST_LEVEL * level.relative_variance * level.loadings.iter().map(|u| u * u).sum::<f64>(),
            },
        };
        Ok(Self {
            loadings: Matrix::from_vec(n, columns.len() / n, columns),
            levels: levels.iter().map(variance).collect(),
        })
    }

    /// With each flat level as large as the graph must take it to be.
    pub fn flattened(self) -> Self {
        self.with_gains(1)
    }

    /// With each flat level back at its measured size, which is what coefficients and predictions go by.
    pub fn as_measured(&self) -> Self {
        self.clone().with_gains(-1)
    }

    /// With each node times its entry of `turns`.
    pub fn turn(&mut self, turns: &[f64]) {
        self.loadings.row_iter_mut().zip(turns).for_each(|(mut loadings, &turn)| loadings *= turn);
    }

    fn with_gains(mut self, power: i32) -> Self {
        for (k, level) in self.levels.iter().enumerate() {
            if let LevelVariance::Flat { gain } = level {
                self.loadings.column_mut(k).scale_mut(gain.powi(power));
            }
        }
        self
    }

    pub fn has_flat_level(&self) -> bool {
        self.levels.iter().any(|level| matches!(level, LevelVariance::Flat { .. }))
    }

    pub fn is_empty(&self) -> bool {
        self.loadings.is_empty()
    }

    /// From the signals' second moments, roughly what the nodes' own are. The factors are as measured.
    pub fn own_moments(&self, moments: Matrix) -> Matrix {
        let is_flat = |k: &usize| matches!(self.levels.get(*k), Some(LevelVariance::Flat { .. }));
        let (flat, others): (Vec<usize>, Vec<usize>) = (0..self.loadings.ncols()).partition(is_flat);
        let directions = normalised(self.loadings.select_columns(&flat));
        let mut own = without(moments, &directions, &directions);
        // The data say nothing along a flat level, so the nodes are given the same variance there as elsewhere.
        let mut filled = directions.clone();
        for mut direction in filled.column_iter_mut() {
            let weighed =
                |of: &dyn Fn(usize) -> f64| direction.iter().enumerate().map(|(i, u)| u * u * of(i)).sum::<f64>();
            direction *= weighed(&|i| own[(i, i)]) / weighed(&|i| 1.0 - direction[i].powi(2)).max(1e-9);
        }
        add_outer(&mut own, 1.0, &filled, &directions);
        let variances = own.diagonal();
        let loadings = self.loadings.select_columns(&others);
        add_outer(&mut own, -1.0, &loadings, &loadings);
        variances
            .iter()
            .enumerate()
            .for_each(|(i, variance)| own[(i, i)] = own[(i, i)].max((1.0 - MOST_SHARED) * variance));
        own
    }

    fn hidden(&self) -> std::ops::Range<usize> {
        self.levels.len()..self.loadings.ncols()
    }

    /// Nodes x hidden factors, strongest first, each with the sign that makes its largest loading positive.
    pub fn hidden_loadings(&self) -> Option<Matrix> {
        let mut hidden_loadings = self.loadings.columns_range(self.hidden()).into_owned();
        for mut factor in hidden_loadings.column_iter_mut() {
            factor *= factor[factor.iamax()].signum();
        }
        let mut order: Vec<usize> = (0..hidden_loadings.ncols()).collect();
        order.sort_by(|&a, &b| hidden_loadings.column(b).norm().total_cmp(&hidden_loadings.column(a).norm()));
        (!order.is_empty()).then(|| hidden_loadings.select_columns(&order))
    }

    pub fn has_hidden(&self) -> bool {
        !self.hidden().is_empty()
    }

    /// Moved this share of the way to another chain's. Chains start alike, so their factors correspond.
    pub fn toward(&self, other: &Self, share: f64) -> Self {
        Self { loadings: &self.loadings * (1.0 - share) + &other.loadings * share, levels: self.levels.clone() }
    }

    /// A step of EM for the hidden factors, and a fixed-point step for each learned level's variance.
    pub fn update(&mut self, marginal: &Marginal, expected: &Matrix, observed: &Matrix, unknown: Option<&Matrix>) {
        let hidden = self.hidden();
        if !hidden.is_empty() {
            let score_weights = marginal.score_weights.columns_range(hidden.clone()).into_owned();
            let mut with_nodes = product(observed, &score_weights);
            if let Some(unknown) = unknown {
                with_nodes += product(unknown, &score_weights);
            }
            let unexplained = &with_nodes - self.loadings.columns_range(hidden.clone());
            let with_each_other =
                cross_product(&score_weights, &unexplained) + Matrix::identity(hidden.len(), hidden.len());
            if let Some(factor) = Factor::new(with_each_other) {
                self.loadings.columns_range_mut(hidden).copy_from(&product(&with_nodes, &factor.inverse()));
            }
        }
        for (k, level) in self.levels.iter().enumerate() {
            let LevelVariance::Learned { least } = level else { continue };
            let score_weights = marginal.score_weights.columns(k, 1).into_owned();
            let variance = |moments: &Matrix| product(moments, &score_weights).dot(&score_weights);
            let ratio = Some(variance(observed) / variance(expected)).filter(|ratio| *ratio >= 0.0).unwrap_or(1.0);
            let mut level = self.loadings.column_mut(k);
            level *= ratio.clamp(0.5, 2.0).max(least / level.norm_squared()).sqrt();
        }
    }
}

fn normalised(mut columns: Matrix) -> Matrix {
    columns.column_iter_mut().for_each(|mut column| column /= column.norm());
    columns
}

/// From the second moments of signals `y`, those of `y - loadings weightsᵀ y`.
fn without(mut moments: Matrix, loadings: &Matrix, weights: &Matrix) -> Matrix {
    let with_factors = product(&moments, weights);
    let half = &with_factors - product(loadings, &cross_product(weights, &with_factors)) / 2.0;
    add_outer(&mut moments, -1.0, loadings, &half);
    add_outer(&mut moments, -1.0, &half, loadings);
    moments
}

/// The distribution of a signal's latent values, with its factors integrated out.
pub struct Marginal<'a> {
    own: &'a SparseSymmetric,
    factor: &'a Factor,
    /// `U`.
    loadings: Matrix,
    /// `K U`.
    weighted_loadings: Matrix,
    /// `H = P U`. `Hᵀ y` is the posterior mean of a signal's factors.
    score_weights: Matrix,
    log_det: f64,
}

impl<'a> Marginal<'a> {
    /// `factor` is that of `own`, the precision `K`.
    pub fn new(own: &'a SparseSymmetric, factor: &'a Factor, factors: &CommonFactors) -> Result<Self, Stopped> {
        let loadings = factors.loadings.clone();
        let (n, count) = loadings.shape();
        let weighted_loadings =
            Matrix::from_iterator(n, count, (0..count).flat_map(|k| own.times(column(&loadings, k))));
        let inner = Factor::new(cross_product(&loadings, &weighted_loadings) + Matrix::identity(count, count))
            .ok_or_else(Stopped::singular)?;
        let score_weights = product(&weighted_loadings, &inner.inverse());
        Ok(Self {
            own,
            factor,
            loadings,
            weighted_loadings,
            score_weights,
            log_det: factor.log_det() - inner.log_det(),
        })
    }

    /// `P⁻¹`, less the part that the data leave `unknown`.
    pub fn expected(&self, unknown: Option<&Matrix>) -> Matrix {
        let mut covariance = self.factor.inverse();
        add_outer(&mut covariance, 1.0, &self.loadings, &self.loadings);
        unknown.into_iter().fold(covariance, |covariance, unknown| covariance - unknown)
    }

    /// The negative log density of a signal, less a constant, for signals with these second moments.
    pub fn objective(&self, moments: &Matrix) -> f64 {
        (self.own.trace_with(moments)
            - product(moments, &self.score_weights).dot(&self.weighted_loadings)
            - self.log_det)
            / 2.0
    }

    /// From the second moments of signals `y`, those of `y - U Hᵀ y`.
    pub fn without_factors(&self, moments: Matrix) -> Matrix {
        without(moments, &self.loadings, &self.score_weights)
    }

    /// Of signals x nodes, `y - U Hᵀ y`.
    pub fn signals_without_factors(&self, signals: &Matrix) -> Matrix {
        let mut own = signals.clone();
        add_outer(&mut own, -1.0, &product(signals, &self.score_weights), &self.loadings);
        own
    }

    /// For signals in blocks, the mean products of the squares of `y - U Hᵀ y`.
    pub fn fourth_moments(&self, signals: &[Matrix], dof: f64, monitor: &dyn Monitor) -> Result<Matrix, Stopped> {
        fourth_moments(signals, |block| self.signals_without_factors(block), dof, monitor)
    }
}

impl Prior for Marginal<'_> {
    fn precision(&self) -> Matrix {
        let mut precision = self.own.dense();
        add_outer(&mut precision, -1.0, &self.score_weights, &self.weighted_loadings);
        precision
    }

    fn log_det(&self) -> f64 {
        self.log_det
    }

    fn variances(&self) -> Result<Vec<f64>, Stopped> {
        let variance = |i: usize| self.factor.root().column(i).norm_squared() + self.loadings.row(i).norm_squared();
        Ok((0..self.own.size()).map(variance).collect())
    }
}

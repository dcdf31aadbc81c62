//! What moves many nodes at once and is no edge: each signal's common level, and hidden factors.
//!
//! With `U = [√level s, F]`, a signal's covariance is `P⁻¹ = K⁻¹ + U Uᵀ`. Everything here follows from
//! Woodbury's identity, and costs `N²` for each cause.

use rayon::prelude::*;

use crate::solver::kernels::dense::{Factor, add_outer, cross_product, gram, leading_eigenvectors, product};
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::sites::Prior;
use crate::solver::{Monitor, Stopped, check};

/// How a signal's common level moves each node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    None,
    /// Alike, as depth moves log rates.
    Equal,
    /// Each by its own slope on the signal's mean, as depth moves normal scores.
    Regressed,
}

#[derive(Clone)]
pub struct Causes {
    /// `U`, as nodes x causes. The level comes first, if there is one.
    effects: Matrix,
    has_level: bool,
    /// The level's column is not let shrink below this squared norm, from where it could not grow back.
    least_level: f64,
}

impl Causes {
    /// A start from the signals' second moments.
    pub fn new(moments: &Matrix, level: Level, factors: usize) -> Result<Self, Stopped> {
        let n = moments.nrows();
        let variance = moments.trace() / n as f64;
        let with_mean = moments.column_mean();
        let of_mean = with_mean.mean();
        let mut columns = Vec::new();
        if level != Level::None {
            // Nodes that sum to a constant leave their mean with less variance than independent ones would, and no slopes.
            let regressed = level == Level::Regressed && of_mean > 0.25 * variance / n as f64;
            let sd = of_mean.max(0.01 * variance).sqrt();
            columns.extend(with_mean.iter().map(|covariance| if regressed { sd * covariance / of_mean } else { sd }));
        }
        let factors = factors.min(n - 1);
        if factors > 0 {
            let centred = |i: usize, j: usize, s: f64| s - with_mean[i] - with_mean[j] + of_mean;
            let sds = moments.diagonal().map(f64::sqrt);
            let rest = moments.map_with_location(
                |i, j, s| if level == Level::None { s } else { centred(i, j, s) } / (sds[i] * sds[j]),
            );
            let (values, vectors) = leading_eigenvectors(&rest, factors).ok_or_else(Stopped::singular)?;
            let noise = (rest.trace() - values.iter().sum::<f64>()) / (n - factors) as f64;
            for (k, value) in values.iter().enumerate() {
                columns.extend(
                    column(&vectors, k).iter().zip(&sds).map(|(v, sd)| v * sd * (value - noise).max(1e-3).sqrt()),
                );
            }
        }
        let effects = Matrix::from_vec(n, columns.len() / n, columns);
        Ok(Self { effects, has_level: level != Level::None, least_level: 1e-6 * variance * n as f64 })
    }

    pub fn is_empty(&self) -> bool {
        self.effects.is_empty()
    }

    /// The covariance of two nodes that comes from the causes.
    pub fn covariance(&self, i: usize, j: usize) -> f64 {
        (0..self.effects.ncols()).map(|k| self.effects[(i, k)] * self.effects[(j, k)]).sum()
    }

    fn factors(&self) -> std::ops::Range<usize> {
        usize::from(self.has_level)..self.effects.ncols()
    }

    /// Nodes x hidden factors, strongest first, each with the sign that makes its largest loading positive.
    pub fn loadings(&self) -> Option<Matrix> {
        let mut loadings = self.effects.columns_range(self.factors()).into_owned();
        for mut factor in loadings.column_iter_mut() {
            factor *= factor[factor.iamax()].signum();
        }
        let mut order: Vec<usize> = (0..loadings.ncols()).collect();
        order.sort_by(|&a, &b| loadings.column(b).norm().total_cmp(&loadings.column(a).norm()));
        (!order.is_empty()).then(|| loadings.select_columns(&order))
    }

    /// Two chains start alike, so their factors correspond.
    pub fn pooled_with(self, other: &Self) -> Self {
        Self { effects: (self.effects + &other.effects) / 2.0, ..self }
    }

    /// A step of EM for the loadings, and a fixed-point step for the level's variance.
    pub fn update(&mut self, marginal: &Marginal, expected: &Matrix, observed: &Matrix, unknown: Option<&Matrix>) {
        let factors = self.factors();
        if !factors.is_empty() {
            let readout = marginal.readout.columns_range(factors.clone()).into_owned();
            let mut with_nodes = product(observed, &readout);
            if let Some(unknown) = unknown {
                with_nodes += product(unknown, &readout);
            }
            let unexplained = &with_nodes - self.effects.columns_range(factors.clone());
            let with_each_other =
                cross_product(&readout, &unexplained) + Matrix::identity(factors.len(), factors.len());
            if let Some(factor) = Factor::new(with_each_other) {
                self.effects.columns_range_mut(factors).copy_from(&product(&with_nodes, &factor.inverse()));
            }
        }
        if self.has_level {
            let readout = marginal.readout.columns(0, 1).into_owned();
            let variance = |moments: &Matrix| product(moments, &readout).dot(&readout);
            let ratio = Some(variance(observed) / variance(expected)).filter(|ratio| *ratio >= 0.0).unwrap_or(1.0);
            let mut level = self.effects.column_mut(0);
            level *= ratio.clamp(0.5, 2.0).max(self.least_level / level.norm_squared()).sqrt();
        }
    }
}

/// The distribution of a signal's latent values, with its causes integrated out.
pub struct Marginal<'a> {
    own: &'a SparseSymmetric,
    factor: &'a Factor,
    /// `U`.
    effects: Matrix,
    /// `K U`.
    pulls: Matrix,
    /// `H = P U`. `Hᵀ y` is the posterior mean of a signal's causes.
    readout: Matrix,
    log_det: f64,
}

impl<'a> Marginal<'a> {
    /// `factor` is that of `own`, the precision `K`.
    pub fn new(own: &'a SparseSymmetric, factor: &'a Factor, causes: &Causes) -> Result<Self, Stopped> {
        let effects = causes.effects.clone();
        let (n, count) = effects.shape();
        let pulls = Matrix::from_iterator(n, count, (0..count).flat_map(|k| own.times(column(&effects, k))));
        let inner = Factor::new(cross_product(&effects, &pulls) + Matrix::identity(count, count))
            .ok_or_else(Stopped::singular)?;
        let readout = product(&pulls, &inner.inverse());
        Ok(Self { own, factor, effects, pulls, readout, log_det: factor.log_det() - inner.log_det() })
    }

    /// `P⁻¹`, less the part that the data leave `unknown`.
    pub fn expected(&self, unknown: Option<&Matrix>) -> Matrix {
        let mut covariance = self.factor.inverse();
        add_outer(&mut covariance, 1.0, &self.effects, &self.effects);
        unknown.into_iter().fold(covariance, |covariance, unknown| covariance - unknown)
    }

    /// The negative log density of a signal, less a constant, for signals with these second moments.
    pub fn objective(&self, moments: &Matrix) -> f64 {
        (self.own.trace_with(moments) - product(moments, &self.readout).dot(&self.pulls) - self.log_det) / 2.0
    }

    /// From the second moments of signals `y`, those of `y - U Hᵀ y`.
    pub fn without_causes(&self, mut moments: Matrix) -> Matrix {
        let with_causes = product(&moments, &self.readout);
        let half = &with_causes - product(&self.effects, &cross_product(&self.readout, &with_causes)) / 2.0;
        add_outer(&mut moments, -1.0, &self.effects, &half);
        add_outer(&mut moments, -1.0, &half, &self.effects);
        moments
    }

    /// For signals in blocks, the mean products of the squares of `y - U Hᵀ y`.
    pub fn fourth_moments(&self, signals: &[Matrix], dof: f64, monitor: &dyn Monitor) -> Result<Matrix, Stopped> {
        let squares = |block: &Matrix| {
            let mut own = block.clone();
            add_outer(&mut own, -1.0, &product(block, &self.readout), &self.effects);
            own.apply(|y| *y *= *y);
            own
        };
        let squares: Vec<Matrix> = signals.par_iter().map(squares).collect();
        let moments = gram(&squares.iter().collect::<Vec<_>>(), 1.0 / dof, &|| monitor.cancelled());
        check(monitor).map(|()| moments)
    }
}

impl Prior for Marginal<'_> {
    fn precision(&self) -> Matrix {
        let mut precision = self.own.dense();
        add_outer(&mut precision, -1.0, &self.readout, &self.pulls);
        precision
    }

    fn log_det(&self) -> f64 {
        self.log_det
    }

    fn variances(&self) -> Result<Vec<f64>, Stopped> {
        let variance = |i: usize| self.factor.root().column(i).norm_squared() + self.effects.row(i).norm_squared();
        Ok((0..self.own.size()).map(variance).collect())
    }
}

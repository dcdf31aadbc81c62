//! The M-step: the prior precision `P = L + level 11ᵀ`, from the signals' second moments `S`.
//!
//! The second term lets each signal have a common level, such as depth or arousal, of learned variance.

use super::momentum::Momentum;
use crate::solver::data::FitData;
use crate::solver::graph_step::cgl::{Likelihood, Warm};
use crate::solver::graph_step::{Effort, Pairs};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::simd::dot;
use crate::solver::method::sites::Prior;
use crate::solver::method::{Structure, relative_change};
use crate::solver::{Monitor, Stopped};

/// The distances are shrunk toward those of independent nodes with the weight of this many signals.
const PRIOR_SIGNALS: f64 = 4.0;

/// A ridge helps on dense graphs when there are this many signals a node. With fewer, it does harm on real data.
const RIDGE_SIGNALS: usize = 20;

pub struct LaplacianPrior<'a> {
    data: &'a FitData<'a>,
    structure: Structure,
    /// The weights before their scale is set.
    shape: Option<Warm>,
    ridge: Option<Vec<f64>>,
    momentum: Momentum,
    weights: Vec<f64>,
    laplacian: Matrix,
    log_pdet: f64,
    level: f64,
}

impl<'a> LaplacianPrior<'a> {
    /// Unusable until its first update.
    pub fn new(data: &'a FitData, structure: Structure) -> Self {
        let laplacian = Matrix::default();
        Self {
            data,
            structure,
            shape: None,
            ridge: None,
            momentum: Momentum::default(),
            weights: Vec::new(),
            laplacian,
            log_pdet: 0.0,
            level: 0.0,
        }
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn into_weights(self) -> Vec<f64> {
        self.weights
    }

    /// Gives the Laplacian's relative change for each plain pass, after the first update.
    pub fn update(&mut self, s: &Matrix, monitor: &dyn Monitor) -> Result<Option<f64>, Stopped> {
        let private = private_variances(s);
        let gaussian = self.data.family.quadratic();
        // On the log and logit scales the variance is held near 1, or binary data would drive it to infinity.
        let least = 1e-3 * private.iter().sum::<f64>() / private.len() as f64 + 1e-10 * s.diagonal().mean();
        let target: Vec<f64> =
            private.iter().map(|&v| if gaussian { v.max(least) } else { v.clamp(0.1, 1.0) }).collect();
        // Signals that always sum to the same, as proportions do, have no level at all.
        self.level = 1.0 / s.sum().max(1e-6 * s.trace());

        let previous = std::mem::take(&mut self.laplacian);
        match self.structure {
            Structure::Graph => self.update_graph(s, &target, monitor)?,
            Structure::Independent if gaussian => self.update_background(target.iter().copied()),
            Structure::Independent => self.update_background(private.iter().map(|v| v.max(0.01))),
        }
        Ok((!previous.is_empty()).then(|| relative_change(&self.laplacian, previous) / self.momentum.stride()))
    }

    fn update_graph(&mut self, s: &Matrix, target: &[f64], monitor: &dyn Monitor) -> Result<(), Stopped> {
        let pairs = &self.data.pairs;
        let signals = self.data.divisor();
        let mut costs = pairs.distances(s);
        for ((i, j), h) in pairs.iter().zip(&mut costs) {
            *h = (signals * *h + PRIOR_SIGNALS * (target[i] + target[j])) / (signals + PRIOR_SIGNALS);
        }
        // The level's variance is carried on with the distances.
        costs.push(self.level.recip());
        self.momentum.extrapolate(&mut costs);
        self.level = costs.pop().map_or(self.level, f64::recip);
        // The distances move in every pass, so a rough step toward their optimum does as well as an exact one.
        let (shape, steps) = match &mut self.shape {
            Some(shape) => (shape, 2),
            cold => (cold.insert(Warm::new(pairs, &costs)?), 10),
        };
        let objective = Likelihood { pairs, costs: &costs, ridge: self.ridge.as_deref() };
        shape.improve(&objective, Effort { steps, tolerance: 1e-7, products: 12 }, monitor)?;

        // At the likelihood's optimum `sum H w = N - 1`. This undoes the ridge's pull on the scale.
        let rank = (pairs.nodes() - 1) as f64;
        let scale = rank / dot(&costs, &shape.weights);
        self.weights.clear();
        self.weights.extend(shape.weights.iter().map(|w| w * scale));
        self.laplacian = pairs.laplacian(&self.weights);
        self.log_pdet = shape.point.log_det + rank * scale.ln();
        if signals >= (RIDGE_SIGNALS * pairs.nodes()) as f64 {
            self.ridge = Some(ridge(pairs, &shape.weights, signals));
        }
        Ok(())
    }

    fn update_background(&mut self, variances: impl Iterator<Item = f64>) {
        let k = nalgebra::DVector::from_vec(variances.map(|variance| 1.0 / variance).collect());
        self.laplacian = Matrix::from_diagonal(&k) - &k * k.transpose() / k.sum();
        self.log_pdet = k.map(f64::ln).sum() + (k.len() as f64 / k.sum()).ln();
    }
}

impl Prior for LaplacianPrior<'_> {
    fn precision(&self) -> Matrix {
        self.laplacian.add_scalar(self.level)
    }

    fn log_det(&self) -> f64 {
        self.log_pdet + (self.data.nodes() as f64 * self.level).ln()
    }

    fn variances(&self) -> Result<Vec<f64>, Stopped> {
        let factor = Factor::new(self.precision()).ok_or_else(Stopped::singular)?;
        Ok(factor.root().column_iter().map(|column| column.norm_squared()).collect())
    }
}

/// The `v` that best fits `dist(S)_ij = v_i + v_j`: the variances that the nodes would have if they were independent.
fn private_variances(s: &Matrix) -> Vec<f64> {
    let n = s.nrows() as f64;
    let trace = s.trace();
    let sums: Vec<f64> =
        s.column_iter().enumerate().map(|(i, column)| (n * s[(i, i)] + trace - 2.0 * column.sum()).max(0.0)).collect();
    if s.nrows() == 2 {
        return vec![sums[0] / 2.0; 2];
    }
    let total: f64 = sums.iter().sum();
    sums.iter().map(|sum| sum / (n - 2.0) - total / (2.0 * (n - 1.0) * (n - 2.0))).collect()
}

/// A Gaussian prior on each normalised weight `w_ij / sqrt(degree_i degree_j)`, with the spread that the present
/// edges have. Dividing by the whole product of the degrees would feed back: a node that gains weight is
/// penalised less and gains more, until a few hubs hold a dense graph's whole weight.
fn ridge(pairs: &Pairs, weights: &[f64], signals: f64) -> Vec<f64> {
    let inverse: Vec<f64> = pairs.degrees(weights).iter().map(|degree| degree.recip()).collect();
    let present = pairs.iter().zip(weights).filter(|(_, w)| **w > 0.0);
    let (squares, count) = present
        .fold((0.0, 0.0), |(squares, count), ((i, j), w)| (squares + w * inverse[i] * w * inverse[j], count + 1.0));
    pairs.iter().map(|(i, j)| count / (signals * squares) * inverse[i] * inverse[j]).collect()
}

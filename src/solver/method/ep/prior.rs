//! The M-step: the prior precision `P = L + level 11ᵀ`, from the signals' second moments `S`.
//!
//! The second term lets each signal have a common level, such as depth or arousal, of learned variance.

use super::momentum::Momentum;
use crate::solver::data::FitData;
use crate::solver::graph_step::cgl::{Likelihood, Warm};
use crate::solver::graph_step::{Effort, Pairs, distance};
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::shape::is_wide;
use crate::solver::kernels::simd::{dot, sum};
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::Structure;
use crate::solver::method::sites::Prior;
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
    /// The distances that the graph is fitted to, and then the level's variance, which momentum carries on with them.
    costs: Vec<f64>,
    weights: Vec<f64>,
    laplacian: SparseSymmetric,
    log_pdet: f64,
    level: f64,
}

impl<'a> LaplacianPrior<'a> {
    /// Unusable until its first update.
    pub fn new(data: &'a FitData, structure: Structure) -> Self {
        Self {
            data,
            structure,
            shape: None,
            ridge: None,
            momentum: Momentum::default(),
            costs: vec![0.0; data.pairs.len() + 1],
            weights: Vec::new(),
            laplacian: SparseSymmetric::default(),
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
    pub fn update(&mut self, s: Matrix, monitor: &dyn Monitor) -> Result<Option<f64>, Stopped> {
        let sums: Vec<f64> = (0..s.ncols()).map(|i| sum(column(&s, i))).collect();
        let private = private_variances(&s, &sums);
        let gaussian = self.data.family.quadratic();
        // On the log and logit scales the variance is held near 1, or binary data would drive it to infinity.
        let least = 1e-3 * private.iter().sum::<f64>() / private.len() as f64 + 1e-10 * s.diagonal().mean();
        let target: Vec<f64> =
            private.iter().map(|&v| if gaussian { v.max(least) } else { v.clamp(0.1, 1.0) }).collect();
        // Signals that always sum to the same, as proportions do, have no level at all.
        self.level = 1.0 / sum(&sums).max(1e-6 * s.trace());

        let previous = std::mem::take(&mut self.laplacian);
        match self.structure {
            Structure::Graph => self.update_graph(s, &target, monitor)?,
            Structure::Independent if gaussian => self.update_background(target.iter().copied()),
            Structure::Independent => self.update_background(private.iter().map(|v| v.max(0.01))),
        }
        Ok((previous.size() > 0).then(|| self.laplacian.relative_change(&previous) / self.momentum.stride()))
    }

    fn update_graph(&mut self, s: Matrix, target: &[f64], monitor: &dyn Monitor) -> Result<(), Stopped> {
        let pairs = &self.data.pairs;
        let signals = self.data.divisor();
        let distance = distance(&s);
        let shrunk =
            |i, j| (signals * distance(i, j) + PRIOR_SIGNALS * (target[i] + target[j])) / (signals + PRIOR_SIGNALS);
        pairs.fill(&mut self.costs[..pairs.len()], shrunk);
        drop(distance);
        drop(s);
        self.costs[pairs.len()] = self.level.recip();
        self.momentum.extrapolate(&mut self.costs);
        self.level = self.costs[pairs.len()].recip();
        let costs = &self.costs[..pairs.len()];

        let effort = effort(self.data, self.shape.is_none());
        let shape = match &mut self.shape {
            Some(shape) => shape,
            cold => cold.insert(Warm::new(pairs, costs)?),
        };
        shape.improve(&Likelihood { pairs, costs, ridge: self.ridge.as_deref() }, effort, monitor)?;

        // At the likelihood's optimum `sum H w = N - 1`. This undoes the ridge's pull on the scale.
        let rank = (pairs.nodes() - 1) as f64;
        let scale = rank / dot(costs, &shape.weights);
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
        let k: Vec<f64> = variances.map(|variance| 1.0 / variance).collect();
        let total = sum(&k);
        let pairs = (0..k.len()).flat_map(|i| (i + 1..k.len()).map(move |j| (i, j)));
        self.laplacian = SparseSymmetric {
            diagonal: k.iter().map(|k| k - k * k / total).collect(),
            entries: pairs.map(|(i, j)| (i, j, -k[i] * k[j] / total)).collect(),
        };
        self.log_pdet = k.iter().map(|k| k.ln()).sum::<f64>() + (k.len() as f64 / total).ln();
    }
}

impl Prior for LaplacianPrior<'_> {
    fn precision(&self) -> Matrix {
        let mut precision = self.laplacian.dense();
        precision.add_scalar_mut(self.level);
        precision
    }

    fn sparse(&self) -> Option<(&SparseSymmetric, f64)> {
        Some((&self.laplacian, self.level))
    }

    fn log_det(&self) -> f64 {
        self.log_pdet + (self.data.nodes() as f64 * self.level).ln()
    }

    fn variances(&self) -> Result<Vec<f64>, Stopped> {
        let factor = Factor::new(self.precision()).ok_or_else(Stopped::singular)?;
        Ok(factor.root().column_iter().map(|column| column.norm_squared()).collect())
    }
}

/// The distances move in every pass, so a rough step toward their optimum does as well as an exact one.
/// It must not lag far, though, or momentum sets the fit swinging.
fn effort(data: &FitData, is_first: bool) -> Effort {
    let nodes = data.nodes();
    let tolerance = 1e-7;
    if !is_wide(nodes) {
        let steps = if is_first { 10 } else { 2 };
        return Effort { steps, full_steps: steps, tolerance, products: 12 };
    }
    if is_first {
        return Effort { steps: 7, full_steps: 7, tolerance, products: 8 };
    }
    // A second step saves passes, which pays where they are dear. The wider the table, the less a product costs beside them.
    let full_steps = if data.signals >= nodes { 2 } else { 1 };
    Effort { steps: 7, full_steps, tolerance, products: (nodes / 100).clamp(12, 40) }
}

/// The `v` that best fits `dist(S)_ij = v_i + v_j`: the variances that the nodes would have if they were independent.
fn private_variances(s: &Matrix, column_sums: &[f64]) -> Vec<f64> {
    let n = s.nrows() as f64;
    let trace = s.trace();
    let sums: Vec<f64> =
        column_sums.iter().enumerate().map(|(i, sum)| (n * s[(i, i)] + trace - 2.0 * sum).max(0.0)).collect();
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

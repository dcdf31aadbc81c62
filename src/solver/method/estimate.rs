//! A method's result, in its data's own nodes, pairs and blocks.

use super::Diagnostic;
use super::signed::OrdinalScale;
use crate::solver::Iteration;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;
use crate::solver::result::{Details, DifferenceDetails};

#[derive(Default)]
pub struct Estimate {
    /// For `glen-signed`, every pair's posterior mean.
    pub weights: Vec<f64>,
    pub z: Option<Vec<f64>>,
    pub edges: Option<PairEstimates>,
    pub offsets: Vec<f64>,
    pub history: Vec<Iteration>,
    pub converged: bool,
    /// Each of the three is empty for a method that lacks it.
    pub latent: Vec<Matrix>,
    pub denoised: Vec<Matrix>,
    pub uncertainty: Vec<Matrix>,
    pub loadings: Option<Matrix>,
    pub coefficients: Option<CoefficientEstimates>,
    pub inflation: Option<Vec<f64>>,
    pub persistence: Option<f64>,
    pub diagnostics: Vec<Diagnostic>,
    pub associations: Associations,
    pub details: Details,
    pub has_flat_level: bool,
    /// One for each node, where `latent` has scores and the cells' own values are predicted too.
    pub scales: Vec<OrdinalScale>,
}

/// The dependence between nodes, direct or not, that the design and the level leave.
#[derive(Clone, Copy, Default)]
pub struct Associations {
    /// The pairs that show it, at the false discovery rate.
    pub pairs: usize,
    /// Whether all pairs together show more than chance would.
    pub are_widespread: bool,
}

/// Each pair's posterior probability of being an edge, or a difference, and its `q`.
pub struct PairEstimates {
    pub probability: Vec<f64>,
    pub q: Vec<f64>,
}

/// Nodes x coefficients, with NaN for one that is aliased.
pub struct CoefficientEstimates {
    pub estimate: Matrix,
    pub se: Matrix,
    /// The degrees of freedom that `se` rests on.
    pub dof: f64,
}

/// The result for sets of signals that were fitted together.
#[derive(Default)]
pub struct JointEstimate {
    /// One for each set.
    pub estimates: Vec<Estimate>,
    pub differences: Option<DifferenceEstimates>,
    pub overlap: Option<Overlap>,
    /// The most chains that a graph took.
    pub chains: Option<usize>,
}

pub struct DifferenceEstimates {
    /// The table's nodes that are in any of the sets.
    pub nodes: Vec<usize>,
    pub pairs: Pairs,
    pub estimates: PairEstimates,
    pub details: DifferenceDetails,
}

/// How many edges two sets of chains have in common, and how many either has.
#[derive(Clone, Copy, Default)]
pub struct Overlap {
    pub both: usize,
    pub either: usize,
}

impl Overlap {
    /// Below this agreement, a fit has not settled.
    pub const SETTLED: f64 = 0.7;

    /// The Jaccard index, or 1 where neither chain has an edge.
    pub fn agreement(self) -> f64 {
        if self.either == 0 { 1.0 } else { self.both as f64 / self.either as f64 }
    }
}

impl std::ops::Add for Overlap {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { both: self.both + other.both, either: self.either + other.either }
    }
}

impl Estimate {
    pub fn is_finite(&self) -> bool {
        let finite = |values: &[f64]| values.iter().fold(true, |all, value| all & value.is_finite());
        let probability = self.edges.iter().map(|edges| &edges.probability);
        let vectors =
            [&self.weights, &self.offsets].into_iter().chain(&self.z).chain(&self.inflation).chain(probability);
        let vectors = vectors.chain([&self.details.correlations.weights, &self.details.correlations.q]);
        let matrices = [&self.latent, &self.denoised, &self.uncertainty].into_iter().flatten().chain(&self.loadings);
        vectors.map(Vec::as_slice).chain(matrices.map(Matrix::as_slice)).all(finite)
            && self.history.iter().all(|step| finite(&[step.objective, step.change.unwrap_or(0.0)]))
    }
}

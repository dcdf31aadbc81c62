//! The methods. Each takes a [`FitData`] to an [`Estimate`].

mod alternating;
mod baseline;
pub mod config;
mod ep;
mod estimate;
mod remaining;
pub mod signed;
mod sites;

use super::data::FitData;
use super::graph_step::Request;
use super::kernels::{Matrix, dense};
use super::{Monitor, Stopped, check};
pub use estimate::{
    Associations, CoefficientEstimates, DifferenceEstimates, Estimate, JointEstimate, Overlap, PairEstimates,
};

/// When an iterative method stops.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub max_iterations: usize,
    /// Of the Laplacian's relative change.
    pub tolerance: f64,
}

/// What the graph may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    Graph,
    /// Held to what independent nodes give, for comparison.
    Independent,
}

/// What can go wrong in a fit that still has a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Diagnostic {
    /// The iterations ran out while the Laplacian still changed this much.
    Unconverged { change: f64 },
    /// The last graph step stopped short of its tolerance.
    GraphStepUnsolved,
    /// The signals of these many nodes all but merged with another's.
    Collapsed { nodes: usize },
    /// The graph step's penalty drowned the data.
    Flat,
    /// In these many passes of its chains, the centre of `glen-signed` could not move and stay positive definite.
    Stalled { passes: usize },
}

/// `S = Y Yᵀ / M`.
fn second_moments<'a>(
    data: &FitData,
    signals: impl IntoIterator<Item = &'a Matrix>,
    monitor: &dyn Monitor,
) -> Result<Matrix, Stopped> {
    let blocks: Vec<&Matrix> = signals.into_iter().collect();
    let moments = dense::gram(&blocks, 1.0 / data.divisor(), &|| monitor.cancelled());
    check(monitor).map(|()| moments)
}

/// What a graph step sees of the signals.
struct Distances {
    distances: Vec<f64>,
    trace: f64,
}

impl Distances {
    /// The distance that identical nodes are held apart by, so that their weight is finite.
    fn floor(s: &Matrix) -> f64 {
        1e-9 * Some(s.trace() / s.nrows() as f64).filter(|&variance| variance > 1e-100).unwrap_or(1.0)
    }

    /// Of `s + lambda I`.
    fn new(data: &FitData, s: &Matrix, lambda: f64, floor: f64) -> Self {
        let n = s.nrows() as f64;
        let mut distances = data.pairs.distances(s);
        distances.iter_mut().for_each(|h| *h = (*h + 2.0 * lambda).max(floor));
        Self { distances, trace: (s.trace() + n * lambda).max(n * floor) }
    }

    fn request<'a>(&'a self, data: &'a FitData, alpha: f64, tolerance: f64) -> Request<'a> {
        Request { pairs: &data.pairs, distances: &self.distances, trace: self.trace, alpha, tolerance }
    }
}

/// Whether the weights are so alike, or so absent, that the graph says nothing.
fn is_flat(weights: &[f64]) -> bool {
    let (low, high) = weights.iter().fold((f64::INFINITY, 0.0), |(low, high), &w| (w.min(low), w.max(high)));
    high == 0.0 || (weights.len() > 3 && high < 1.25 * low)
}

//! The result of a fit. Every matrix keeps every input node and signal, in the input's order.

mod communities;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::{Labels, Warning};

/// A learned graph and the signals that go with it.
///
/// The signal matrices are laid out like [`Table::values`](super::Table::values). A NaN in them stands
/// for "no value", and appears only in the rows of nodes that were left out of the fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The input's names.
    pub labels: Labels,
    /// Whether `graphs` has one entry a trial. Otherwise it has one in all.
    pub per_trial: bool,
    /// The learned graphs.
    pub graphs: Vec<Graph>,
    /// The expected value of each cell, in the data's units. The baselines have none.
    pub denoised: Option<DMatrix<f64>>,
    /// The smooth signals, on the scale of the link and less each node's offset. The baselines have none.
    pub latent: Option<DMatrix<f64>>,
    /// The posterior standard deviation of each latent value. Only `glen-ep` has it.
    pub uncertainty: Option<DMatrix<f64>>,
    /// The fit in a few numbers.
    pub summary: Summary,
    /// The warnings of [`Problem::warnings`](super::Problem::warnings), then those that the fit raised.
    pub warnings: Vec<Warning>,
}

/// One learned graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// Symmetric, non-negative weights with a zero diagonal.
    pub adjacency: DMatrix<f64>,
    /// The evidence for each pair, where the method has it. NaN for a pair with a node that was left out.
    pub z: Option<DMatrix<f64>>,
    /// Each node's level on the scale of the link. NaN for a node that was left out.
    pub offsets: Vec<f64>,
    /// One entry an iteration.
    pub history: Vec<Iteration>,
}

impl Graph {
    /// A graph that has weights and nothing else yet.
    pub(crate) fn of(adjacency: DMatrix<f64>) -> Self {
        Self { offsets: vec![f64::NAN; adjacency.nrows()], adjacency, z: None, history: Vec::new() }
    }

    /// The sum of each node's weights.
    pub fn degrees(&self) -> Vec<f64> {
        self.adjacency.column_iter().map(|weights| weights.sum()).collect()
    }

    /// The combinatorial Laplacian: degrees on the diagonal, less the adjacency.
    pub fn laplacian(&self) -> DMatrix<f64> {
        // `0.0 - w` and not `-w`, which would show absent edges as -0.
        let mut laplacian = self.adjacency.map(|w| 0.0 - w);
        laplacian.set_diagonal(&self.degrees().into());
        laplacian
    }
}

/// The state after one iteration.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Iteration {
    /// Counts from 1.
    pub iteration: usize,
    /// The relative change of the Laplacian, in Frobenius norm. For `glen-ep` it is divided by the gain of momentum. The first iteration has none.
    pub change: Option<f64>,
    /// The method's objective for each signal. Lower is better.
    pub objective: f64,
}

/// A fit in a few numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Summary {
    /// The nodes in the input.
    pub nodes: usize,
    /// The signals in each trial.
    pub signals: usize,
    /// The trials, 1 for data with no trial axis.
    pub trials: usize,
    /// The pairs with a positive weight, summed over the graphs.
    pub edges: usize,
    /// The most iterations that a graph took.
    pub iterations: usize,
    /// Whether every graph met its tolerance. False when `tolerance` is 0, which runs every iteration.
    pub converged: bool,
    /// The solver's own time.
    pub seconds: f64,
    /// The scores on hidden cells, when `holdout` was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Holdout>,
}

/// The mean log probability of cells that were hidden from a second fit. Higher is better.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Holdout {
    /// As predicted by the learned graph.
    pub graph: f64,
    /// As predicted by a model of independent nodes.
    pub independent: f64,
    /// The number of cells scored.
    pub cells: usize,
}

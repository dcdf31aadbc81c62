//! A fit, and each of its iterations, in a few numbers.

use serde::{Deserialize, Serialize};

use super::{Decisions, Fitted};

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
    /// The nodes in the input, or with `aggregate` their sums.
    pub nodes: usize,
    /// The signals in each trial.
    pub signals: usize,
    /// The trials, 1 for data with no trial axis.
    pub trials: usize,
    /// The pairs with an edge of either sign, summed over the graphs.
    pub edges: usize,
    /// The most iterations that a graph took.
    pub iterations: usize,
    /// Whether every graph met its tolerance. False when `tolerance` is 0, which runs every iteration. For `glen-signed`, whether its chains agree.
    pub converged: bool,
    /// The solver's own time.
    pub seconds: f64,
    /// The scores on hidden cells, when `holdout` was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Holdout>,
    /// How many of the edges are negative. Only `glen-signed` has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub negative_edges: Option<usize>,
    /// The Jaccard index of the edges that the two halves of the chains give, 1 if both have none. Only `glen-signed` has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agreement: Option<f64>,
    /// The most chains that a graph took. Only `glen-signed` has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chains: Option<usize>,
    /// With `time`, how much of a latent value carries on to the next bin, from 0 to 1. It is the mean over the graphs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub persistence: Option<f64>,
    /// With `group` and `glen-signed`, the pairs whose edge differs between groups.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub differences: Option<usize>,
    /// What was decided about the study. Only `glen-signed` has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decisions: Option<Decisions>,
    /// What of the input was fitted. A job of an earlier release does not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) fitted: Option<Fitted>,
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

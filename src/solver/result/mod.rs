//! The result of a fit. Every matrix keeps every input node and signal, in the input's order. With
//! `aggregate`, the nodes are the sums.

mod decisions;
mod details;
mod fitted;
mod graph;
mod summary;

pub use decisions::{Decisions, GroupSize, Subjects, ValueKind};
pub(crate) use details::{
    Correlations, Details, DifferenceDetails, DrawnGraph, NodePosterior, PairIntervals, Strength,
};
pub(crate) use fitted::{Coding, Fitted, Step, StepKind, Steps, Unassigned};
pub use graph::{Coefficients, EdgePosterior, Graph};
use nalgebra::DMatrix;
pub use summary::{Holdout, Iteration, Summary};

use super::{Column, Labels, Warning};

/// A learned graph and the signals that go with it.
///
/// The signal matrices are laid out like [`Table::values`](super::Table::values). A NaN in them stands
/// for "no value", and appears only for nodes and signals that were left out of the fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The input's names.
    pub labels: Labels,
    /// Whether `graphs` has one entry a trial. Otherwise it has one a group, or one in all.
    pub per_trial: bool,
    /// The learned graphs.
    pub graphs: Vec<Graph>,
    /// The expected value of each cell, in the data's units. The baselines have none, nor has a fit with a `transform`, but for
    /// ranks of whole numbers with `time`.
    pub denoised: Option<DMatrix<f64>>,
    /// The smooth signals, on the scale of the link and less each node's offset. The baselines have none.
    pub latent: Option<DMatrix<f64>>,
    /// The posterior standard deviation of each latent value. Only `glen-ep` and `glen-signed` have it.
    pub uncertainty: Option<DMatrix<f64>>,
    /// The fit in a few numbers.
    pub summary: Summary,
    /// The warnings of [`Problem::warnings`](super::Problem::warnings), then those that the fit raised.
    pub warnings: Vec<Warning>,
    /// With `group`, the name of each graph's group.
    pub groups: Option<Vec<String>>,
    /// With `group`, the place in `groups` of each column of the table, or `None` for one that was left out.
    pub signal_groups: Option<Vec<Option<usize>>>,
    /// Which edges differ between the groups. Only `glen-signed` has it.
    pub differences: Option<Differences>,
    /// Those of the [`Inputs`](super::Inputs).
    pub node_attributes: Vec<Column>,
}

/// Two symmetric matrices over the nodes. A pair that fewer than two groups can speak of has probability 0 and `q` 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Differences {
    /// The posterior probability that the pair's edge is not the same in all groups.
    pub probability: DMatrix<f64>,
    /// The least false discovery rate at which the pair counts as a difference.
    pub q: DMatrix<f64>,
    /// `None` where fewer than two groups could be compared.
    pub(crate) details: Option<DifferenceDetails>,
}

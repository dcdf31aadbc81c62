//! The mathematics: families, graph steps and methods. No I/O and no async.

mod data;
mod error;
mod family;
mod graph_step;
pub(crate) mod kernels;
mod method;
mod problem;
mod progress;
pub(crate) mod result;
mod settings;
mod warnings;
mod words;

pub use data::{Cells, Column, ColumnValues, Exposure, Inputs, Labels, Table};
pub(crate) use data::{NEAR_COPIES, RANKS, are_a_taxonomy, factor_of, group_columns, numbered};
pub use error::{Invalid, Stopped};
pub(crate) use graph_step::Forest;
pub use problem::Problem;
pub(crate) use problem::{Entries, NodeSelection, Preparation, Prepared, Rows};
use progress::check;
pub use progress::{Monitor, Progress};
pub(crate) use result::{Coding, Fitted, Step, StepKind, Steps, Unassigned};
pub use result::{
    Coefficients, Decisions, Differences, EdgePosterior, Fit, Graph, GroupSize, Holdout, Iteration, Subjects, Summary,
    ValueKind,
};
pub use settings::{Family, GraphStep, Method, Settings, Transform};
pub use warnings::{Suggestion, Warning};
pub(crate) use words::{first_few, first_few_with};

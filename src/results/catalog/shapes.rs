//! The forms that several results share. The types are for the contract, and `test_exports.py` holds the answers to it.

#![expect(dead_code, reason = "these types are described, and never built")]

use serde::Serialize;
use utoipa::ToSchema;

use crate::formats::write::Format;

/// The formats of records that can also be plotted.
pub const TABLES_AND_FIGURES: &[Format] =
    &[Format::Json, Format::Csv, Format::Tsv, Format::Svg, Format::Pdf, Format::Png];

/// Nodes x columns, with a first axis more where `trials` or `groups` is present. A null stands for no value.
#[derive(ToSchema, Serialize)]
#[serde(untagged)]
pub enum MatrixValues {
    Plain(Vec<Vec<Option<f64>>>),
    WithTrials(Vec<Vec<Vec<Option<f64>>>>),
}

/// One a node, with a first axis more where `trials` or `groups` is present. A null stands for no value.
#[derive(ToSchema, Serialize)]
#[serde(untagged)]
enum VectorValues {
    Plain(Vec<Option<f64>>),
    WithTrials(Vec<Vec<Option<f64>>>),
}

/// A trial's name: a number, unless the input gave it another.
#[derive(ToSchema, Serialize)]
#[serde(untagged)]
pub enum TrialName {
    Number(u32),
    Text(String),
}

/// A symmetric matrix of nodes x nodes.
#[derive(ToSchema)]
pub struct NodeMatrix {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    groups: Option<Vec<String>>,
    nodes: Vec<String>,
    values: MatrixValues,
}

/// A number for each node.
#[derive(ToSchema)]
pub struct NodeVector {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    groups: Option<Vec<String>>,
    nodes: Vec<String>,
    values: VectorValues,
}

/// A matrix of nodes x signals.
#[derive(ToSchema)]
pub struct SignalMatrix {
    /// Present for data with trials, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
    nodes: Vec<String>,
    signals: Vec<String>,
    values: MatrixValues,
}

/// A pair of nodes with a weight.
#[derive(ToSchema)]
pub struct Edge {
    /// Present in `/edges` of a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    group: Option<String>,
    /// The node that comes first in the input.
    source: String,
    target: String,
    /// Positive, but for `glen-signed`, where it is a partial correlation.
    weight: f64,
    /// The evidence that the weight differs from what independent nodes would give. Only `glen-ep` has it.
    #[schema(required)]
    z: Option<f64>,
    /// The posterior probability of the edge. Only `glen-signed` has it.
    #[schema(nullable = false)]
    probability: Option<f64>,
    /// The least false discovery rate at which the pair is an edge. Only `glen-signed` has it.
    #[schema(nullable = false)]
    q: Option<f64>,
    /// The ends of the weight's 95% posterior interval. Only `glen-signed` has them, and they are null if a release before 0.3.0 ran the job.
    low: Option<f64>,
    high: Option<f64>,
}

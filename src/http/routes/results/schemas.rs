//! The shapes of the JSON that `formats::write` streams, for the contract. `test_exports.py` compares the two.

#![expect(dead_code, reason = "these types are described, and never built")]

use utoipa::ToSchema;

/// A file's bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct Binary(Vec<u8>);

/// Nodes x columns, or trials x nodes x columns where `trials` is present. A null stands for no value.
#[derive(ToSchema, serde::Serialize)]
#[serde(untagged)]
enum MatrixValues {
    Plain(Vec<Vec<Option<f64>>>),
    WithTrials(Vec<Vec<Vec<Option<f64>>>>),
}

/// One a node, or trials x nodes where `trials` is present. A null stands for no value.
#[derive(ToSchema, serde::Serialize)]
#[serde(untagged)]
enum VectorValues {
    Plain(Vec<Option<f64>>),
    WithTrials(Vec<Vec<Option<f64>>>),
}

/// A trial's name: a number, unless the input gave it another.
#[derive(ToSchema, serde::Serialize)]
#[serde(untagged)]
enum TrialName {
    Number(u32),
    Text(String),
}

/// A symmetric matrix of nodes x nodes.
#[derive(ToSchema)]
pub struct NodeMatrix {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
    nodes: Vec<String>,
    values: MatrixValues,
}

/// A number for each node.
#[derive(ToSchema)]
pub struct NodeVector {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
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

/// A pair of nodes with a positive weight.
#[derive(ToSchema)]
struct Edge {
    /// Present in `/edges` of a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// The node that comes first in the input.
    source: String,
    target: String,
    weight: f64,
    /// The evidence that the weight differs from what independent nodes would give. Only `glen-ep` has it.
    #[schema(required)]
    z: Option<f64>,
}

/// Edges, heaviest first.
#[derive(ToSchema)]
pub struct Edges {
    edges: Vec<Edge>,
}

/// The state after one iteration.
#[derive(ToSchema)]
struct HistoryEntry {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Counts from 1.
    iteration: usize,
    /// The relative change of the Laplacian. The first iteration has none.
    #[schema(required)]
    change: Option<f64>,
    /// The method's objective for each signal. Lower is better.
    #[schema(required)]
    objective: Option<f64>,
}

/// The course of a fit.
#[derive(ToSchema)]
pub struct History {
    history: Vec<HistoryEntry>,
}

/// A graph as Cytoscape JSON.
#[derive(ToSchema)]
pub struct Cytoscape {
    data: CytoscapeData,
    directed: bool,
    multigraph: bool,
    elements: CytoscapeElements,
}

#[derive(ToSchema)]
struct CytoscapeData {
    name: String,
    /// Of the picture in which the nodes have their positions.
    width: f64,
    height: f64,
    /// The number of edges before any filter.
    total_edges: usize,
    /// How many of the heaviest edges the SVG shows when it is given no filter.
    legible_edges: usize,
}

#[derive(ToSchema)]
struct CytoscapeElements {
    nodes: Vec<CytoscapeNode>,
    /// Heaviest first.
    edges: Vec<CytoscapeEdge>,
}

#[derive(ToSchema)]
struct CytoscapeNode {
    data: NodeData,
    position: Position,
}

#[derive(ToSchema)]
struct CytoscapeEdge {
    data: Edge,
}

/// `id`, `name` and `value` all hold the node's name, since each tool looks in its own place.
#[derive(ToSchema)]
struct NodeData {
    id: String,
    name: String,
    value: String,
    degree: f64,
    #[schema(required)]
    offset: Option<f64>,
    community: usize,
    /// The community's colour, as `#rrggbb`.
    color: String,
    /// The community's shape: `ellipse`, `rectangle`, `diamond` or `triangle`.
    shape: String,
    radius: f64,
}

/// From the top left corner.
#[derive(ToSchema)]
struct Position {
    x: f64,
    y: f64,
}

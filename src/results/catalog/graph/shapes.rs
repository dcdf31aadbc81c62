//! The shape of Cytoscape JSON, for the contract.

#![expect(dead_code, reason = "these types are described, and never built")]

use utoipa::ToSchema;

use crate::formats::write::figure::style::Key;

/// A graph as Cytoscape JSON.
#[derive(ToSchema)]
pub struct Cytoscape {
    data: CytoscapeData,
    directed: bool,
    /// True where the edges of several groups are given together.
    multigraph: bool,
    key: Key,
    /// With several groups, how the nodes look in each.
    #[schema(nullable = false)]
    panels: Option<Vec<CytoscapePanel>>,
    elements: CytoscapeElements,
}

#[derive(ToSchema)]
struct CytoscapeData {
    name: String,
    /// Of the picture in which the nodes have their positions.
    width: f64,
    height: f64,
    /// The number of edges at this `fdr`, before any other filter.
    total_edges: usize,
    /// How many of the heaviest edges a figure shows, for each group, when it is given no filter.
    legible_edges: usize,
    /// Whether the method is `glen-signed`.
    signed: bool,
    /// `spring`, `circle`, or `given` for the positions of `x_by` and `y_by`.
    layout: String,
    /// Whether the labels are short, and each node is large enough to hold its own.
    labels_inside: bool,
    /// With `layout=circle`, the point that the edges bend towards.
    #[schema(nullable = false)]
    centre: Option<Position>,
    /// All the job's groups, if it has any.
    #[schema(nullable = false)]
    groups: Option<Vec<String>>,
}

#[derive(ToSchema)]
struct CytoscapePanel {
    /// Of the group.
    name: String,
    /// In the order of `elements.nodes`.
    nodes: Vec<NodeLook>,
}

#[derive(ToSchema)]
struct CytoscapeElements {
    nodes: Vec<CytoscapeNode>,
    /// By falling absolute weight.
    edges: Vec<CytoscapeEdge>,
}

#[derive(ToSchema)]
struct CytoscapeNode {
    data: NodeData,
    position: Position,
}

#[derive(ToSchema)]
struct CytoscapeEdge {
    data: EdgeData,
}

/// It has the fields of an entry of `/edges`, or with `of=differences` of `/differences`, as a table heads them.
#[derive(ToSchema)]
struct EdgeData {
    source: String,
    target: String,
    /// Of a difference, the largest weight in any group less the smallest.
    weight: f64,
    z: Option<f64>,
    probability: Option<f64>,
    q: Option<f64>,
    group: Option<String>,
    /// Of a difference, the group in which the weight is furthest from 0.
    stronger_in: Option<String>,
    /// As `#rrggbb`.
    color: String,
    dashed: bool,
}

/// `id`, `name` and `value` all hold the node's name, since each tool looks in its own place. It also has a field for
/// each of the node's attributes.
#[derive(ToSchema, serde::Serialize)]
struct NodeData {
    id: String,
    name: String,
    value: String,
    #[schema(required)]
    offset: Option<f64>,
    community: usize,
    /// The number of its edges.
    edges: usize,
    #[serde(flatten)]
    #[schema(inline)]
    look: NodeLook,
}

#[derive(ToSchema, serde::Serialize)]
struct NodeLook {
    degree: f64,
    /// By `color_by`, as `#rrggbb`.
    color: String,
    /// By `color_by`: `ellipse`, `rectangle`, `diamond` or `triangle`.
    shape: String,
    /// By `size_by`.
    radius: f64,
    /// Its entry in the key of colours. Null for a number.
    #[schema(required)]
    color_label: Option<String>,
}

/// From the top left corner.
#[derive(ToSchema)]
struct Position {
    x: f64,
    y: f64,
}

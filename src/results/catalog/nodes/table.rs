//! The table of nodes.

use std::io::Write;

use utoipa::ToSchema;

use crate::formats::write::records::{self, Records};
use crate::formats::write::{Attribute, Format};
use crate::results::catalog::shapes::TrialName;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Matrices, Stored};
use crate::results::view::{INFLATION, NodeTable, View};

pub static NODES: Declaration = Declaration {
    name: "nodes",
    title: "Nodes",
    description: "Each node's measures and attributes\n\n\
        Centralities go by absolute weight, and an edge's length is 1 over that. An attribute that has a measure's \
        name gets the prefix `attribute_`.",
    formats: records::FORMATS,
    options: &[WHICH_GRAPH, &["fdr", "nodes", "escape"]],
    schemas: schemas::<NodeList>,
    also_stores: &[Stored {
        name: INFLATION,
        part: stored::GRAPHS,
        take: |fit| Matrices::of_each_graph(fit, |graph| Some(graph.inflation.as_deref()?.into())),
    }],
    archived: &[Format::Csv],
    writer: write,
    ..Declaration::DEFAULT
};

/// The nodes, in the input's order.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct NodeList {
    /// The fields that each node has.
    columns: Vec<NodeField>,
    nodes: Vec<Node>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct NodeField {
    name: String,
    /// `number` or `category`.
    r#type: String,
}

/// It also has a field for each attribute.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Node {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    group: Option<serde_json::Value>,
    node: String,
    /// The sum of its absolute weights.
    degree: f64,
    #[schema(required)]
    offset: Option<f64>,
    community: usize,
    /// The number of its edges.
    edges: usize,
    /// The share of the shortest paths between other nodes that pass through it. Null in a very large, dense graph.
    #[schema(required)]
    betweenness: Option<f64>,
    /// 1 over its mean distance to the nodes that it reaches, times their share of all. Null where `betweenness` is.
    #[schema(required)]
    closeness: Option<f64>,
    /// Its entry in the leading eigenvector of the absolute weights, which has length 1.
    eigenvector: f64,
    /// With `zero_inflated`, the share of its cells that is lost to zero.
    inflation: Option<f64>,
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let columns = view.records_of_each_graph(|layer| {
        let graph = view.graph(layer);
        let names = Attribute::text("node", (0..graph.node_count).map(|node| view.nodes.name(node)));
        [names].into_iter().chain(NodeTable::new(view, &graph, layer..layer + 1).with_centralities(view)).collect()
    });
    view.write_records(&Records { lists_columns: true, ..Records::new("nodes", columns) }, out)
}

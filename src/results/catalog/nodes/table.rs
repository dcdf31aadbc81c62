//! The table of nodes.

use std::io::Write;

use utoipa::ToSchema;

use super::plot;
use crate::formats::write::records::Records;
use crate::formats::write::{Attribute, Format, figure};
use crate::results::catalog::shapes::{TABLES_AND_FIGURES, TrialName};
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::{PAGE, WHICH_GRAPH};
use crate::results::stored::{self, Matrices, Stored, posterior};
use crate::results::view::{INFLATION, NodeTable, View};

pub static NODES: Declaration = Declaration {
    name: "nodes",
    title: "Nodes",
    description: "Each node's measures and attributes, as a table or a plot\n\n\
        Centralities go by absolute weight, and an edge's length is 1 over that. An attribute that has the name of \
        a measure before it gets the prefix `attribute_`. The measures of `glen-signed` come after the attributes, and \
        get the prefix `measure_` where one has their name. The plot has the `top` nodes by degree, and a table \
        always has all.",
    formats: TABLES_AND_FIGURES,
    options: &[WHICH_GRAPH, &["fdr", "communities", "top", "nodes", "escape"], PAGE],
    schemas: schemas::<NodeList>,
    also_stores: &[
        Stored {
            name: INFLATION,
            part: stored::GRAPHS,
            take: |fit| Matrices::of_each_graph(fit, |graph| Some(graph.inflation.as_deref()?.into())),
        },
        posterior::NODE_POSTERIORS,
    ],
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
    /// The sum of its weights, with their signs. Only `glen-signed` has this measure and the next seven.
    expected_influence: Option<serde_json::Value>,
    /// The share of its latent variance that the other nodes explain.
    predictability: Option<serde_json::Value>,
    /// The sum of its absolute weights to other communities.
    bridge_strength: Option<serde_json::Value>,
    /// How evenly its absolute weights are spread over the communities: 0 for all in one, and up to 1.
    participation: Option<serde_json::Value>,
    /// The sum of its absolute weights within its community, as a standard score among that community's nodes.
    within_community_z: Option<serde_json::Value>,
    /// The ends of a 95% interval of its `degree`, with the edges that are too weak to be listed.
    degree_low: Option<serde_json::Value>,
    degree_high: Option<serde_json::Value>,
    /// The posterior probability that it is in the top tenth of the fitted nodes by degree.
    hub_probability: Option<serde_json::Value>,
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    if figure::FORMATS.contains(&view.format) {
        return view.write_page(plot::draw(view)?, view.graph_memory(), out);
    }
    let columns = view.records_of_each_graph(|layer| {
        let graph = view.graph(layer);
        let names = Attribute::text("node", (0..graph.node_count).map(|node| view.nodes.name(node)));
        [names].into_iter().chain(NodeTable::new(view, &graph, layer..layer + 1).with_centralities(view)).collect()
    });
    view.write_records(&Records { lists_columns: true, ..Records::new("nodes", columns) }, out)
}

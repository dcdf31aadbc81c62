//! The list of edges.

use std::io::Write;

use utoipa::ToSchema;

use crate::formats::write::Format;
use crate::formats::write::records::{self, Records};
use crate::results::catalog::shapes::Edge;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::Graph;
use crate::results::options::{EDGE_FILTERS, WHICH_GRAPH};
use crate::results::stored::{self, Matrices, Pairs, Stored, posterior};
use crate::results::view::View;
use crate::solver;

pub static EDGES: Declaration = Declaration {
    name: "edges",
    title: "Edges",
    description: "The edges, by falling absolute weight\n\n\
        Every pair with a positive weight, or for `glen-signed` with a `q` up to `fdr`, unless filtered. Tables have a \
        last column `type`, which tells Gephi that the edges are undirected.",
    formats: records::FORMATS,
    options: &[WHICH_GRAPH, EDGE_FILTERS, &["escape"]],
    schemas: schemas::<Edges>,
    stores: Some(Stored {
        name: stored::EDGES,
        part: stored::GRAPHS,
        take: |fit| Some(Matrices::Pairs(fit.graphs.iter().map(pairs).collect())),
    }),
    also_stores: &[posterior::INTERVALS],
    archived: &[Format::Csv],
    writer: write,
    ..Declaration::DEFAULT
};

/// Edges, by falling absolute weight.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Edges {
    edges: Vec<Edge>,
}

/// Each matrix that is named here becomes an attribute of the edges, in every format.
fn pairs(graph: &solver::Graph) -> Pairs {
    if let Some(solver::EdgePosterior { weight, probability, q, .. }) = &graph.posterior {
        return Pairs::likely(&[("weight", weight), ("probability", probability), ("q", q)], q);
    }
    let z = graph.z.as_ref().map(|z| ("z", z));
    let matrices: Vec<_> = [("weight", &graph.adjacency)].into_iter().chain(z).collect();
    Pairs::of(&matrices, |at| graph.adjacency[at] != 0.0)
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let mut graph = view.filter(&Graph::stack(view.graphs()))?;
    view.keep_edges_of_chosen_node(&mut graph)?;
    graph.ensure_attribute(0, "z");
    view.write_records(&Records::of_edges("edges", view.edge_columns(graph)), out)
}

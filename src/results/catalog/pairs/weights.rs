//! A graph's weights as arrays.

use std::io::Write;

use crate::formats::write::Format;
use crate::formats::write::array::{self, Cells, SparseRows};
use crate::results::catalog::shapes::{NodeMatrix, NodeVector};
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::Graph;
use crate::results::options::{Normalize, WHICH_GRAPH};
use crate::results::view::View;

const WEIGHTS: Declaration = Declaration {
    formats: array::FORMATS,
    options: &[WHICH_GRAPH, &["fdr", "normalize", "nodes", "escape"]],
    schemas: schemas::<NodeMatrix>,
    archived: &[Format::Csv],
    ..Declaration::DEFAULT
};

pub static LAPLACIAN: Declaration = Declaration {
    name: "laplacian",
    title: "Laplacian",
    description: "The graph Laplacian\n\nDegrees on the diagonal, less the adjacency.",
    writer: |view, out| write_matrices(view, "laplacian", laplacian, out),
    ..WEIGHTS
};

pub static ADJACENCY: Declaration = Declaration {
    name: "adjacency",
    title: "Adjacency",
    description: "The weights, as a matrix\n\n\
        Only `glen-signed` has negative ones. With `fdr=1` it gives every pair's posterior mean.",
    writer: |view, out| write_matrices(view, "adjacency", adjacency, out),
    ..WEIGHTS
};

pub static DEGREES: Declaration = Declaration {
    name: "degrees",
    title: "Degrees",
    description: "The sum of each node's absolute weights",
    schemas: schemas::<NodeVector>,
    archived: &[],
    writer: |view, out| {
        let layers = view.graphs().map(|graph| degrees(&graph, scale(view, &graph))).collect();
        view.write_layers("degrees", Cells::Vector { heading: "degree", layers }, out)
    },
    ..WEIGHTS
};

fn write_matrices(
    view: &View,
    name: &'static str,
    matrix: fn(&Graph, f64) -> SparseRows,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let layers = view.graphs().map(|graph| matrix(&graph, scale(view, &graph))).collect();
    view.write_layers(name, Cells::Symmetric(layers), out)
}

/// What `normalize` multiplies the weights by.
fn scale(view: &View, graph: &Graph) -> f64 {
    let trace: f64 = graph.degrees().iter().sum();
    if view.options.normalize == Some(Normalize::Trace) && trace > 0.0 { graph.node_count as f64 / trace } else { 1.0 }
}

fn adjacency(graph: &Graph, scale: f64) -> SparseRows {
    graph.rows(|place| scale * graph.edges[place].weight)
}

fn degrees(graph: &Graph, scale: f64) -> Vec<f64> {
    graph.degrees().into_iter().map(|degree| scale * degree).collect()
}

fn laplacian(graph: &Graph, scale: f64) -> SparseRows {
    let mut rows = adjacency(graph, -scale);
    for (node, (row, degree)) in rows.iter_mut().zip(degrees(graph, scale)).enumerate() {
        row.insert(row.partition_point(|&(column, _)| column < node), (node, degree));
    }
    rows
}

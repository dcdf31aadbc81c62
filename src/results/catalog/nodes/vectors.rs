//! Arrays with a number for each node.

use crate::formats::write::array::{self, Cells};
use crate::results::catalog::shapes::NodeVector;
use crate::results::declaration::{Declaration, schemas};
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Matrices, Stored};

pub static OFFSETS: Declaration = Declaration {
    name: "offsets",
    title: "Offsets",
    description: "Each node's level, on the scale of the link\n\nNull for a node that was left out of the fit.",
    formats: array::FORMATS,
    options: &[WHICH_GRAPH, &["nodes", "escape"]],
    schemas: schemas::<NodeVector>,
    stores: Some(Stored {
        name: stored::OFFSETS,
        part: stored::GRAPHS,
        take: |fit| Matrices::of_each_graph(fit, |graph| Some(graph.offsets.as_slice().into())),
    }),
    writer: |view, out| {
        let offsets = &view.fit.dense(stored::OFFSETS)[view.layers.clone()];
        let layers = offsets.iter().map(|offsets| view.column(offsets, 0)).collect();
        view.write_layers("offsets", Cells::Vector { heading: "offset", layers }, out)
    },
    ..Declaration::DEFAULT
};

pub static COMMUNITIES: Declaration = Declaration {
    name: "communities",
    title: "Communities",
    description: "Each node's community\n\n\
        Found by the weighted modularity of the positive edges. Ratings, and yes/no answers and measurements with no \
        common level, are first turned so that the weights have the greatest sum, as reverse-keyed items are recoded. \
        They count from 0, largest first, and a node with no positive edge has one of its own.",
    formats: array::FORMATS,
    options: &[WHICH_GRAPH, &["fdr", "nodes", "escape"]],
    schemas: schemas::<NodeVector>,
    writer: |view, out| {
        let layers = view
            .graphs()
            .map(|graph| graph.communities(view.signs()).into_iter().map(|number| number as f64).collect());
        view.write_layers("communities", Cells::Vector { heading: "community", layers: layers.collect() }, out)
    },
    ..Declaration::DEFAULT
};

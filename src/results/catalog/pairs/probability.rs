//! Each pair's probability of an edge.

use crate::formats::write::Format;
use crate::formats::write::array::{self, Cells};
use crate::results::catalog::shapes::NodeMatrix;
use crate::results::declaration::{Declaration, schemas};
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Matrices, Pairs, Stored};
use crate::solver::{EdgePosterior, Graph};

pub static PROBABILITY: Declaration = Declaration {
    name: "probability",
    title: "Probabilities",
    description: "The posterior probability of each edge, as a matrix\n\n\
        Only `glen-signed` has it. Past 2,000 fitted nodes, pairs below the prior's rate read 0.",
    formats: array::FORMATS,
    options: &[WHICH_GRAPH, &["nodes", "escape"]],
    schemas: schemas::<NodeMatrix>,
    // The likely pairs are stored with the edges.
    stores: Some(Stored {
        name: stored::UNLIKELY_EDGES,
        part: stored::UNLIKELY_PAIRS,
        take: |fit| fit.graphs.iter().map(unlikely_pairs).collect::<Option<_>>().map(Matrices::Pairs),
    }),
    way_out: |provenance| format!("Method `{}` gives none. Run the job with `glen-signed`.", provenance.method()),
    archived: &[Format::Csv],
    writer: |view, out| {
        let matrix = |layer| {
            let pairs = view.pairs([stored::EDGES, stored::UNLIKELY_EDGES], layer, None);
            let probability = pairs.numbers("probability").unwrap_or_default();
            pairs.rows(|place| probability[place])
        };
        view.write_layers("probability", Cells::Symmetric(view.layers.clone().map(matrix).collect()), out)
    },
    ..Declaration::DEFAULT
};

fn unlikely_pairs(graph: &Graph) -> Option<Pairs> {
    let EdgePosterior { weight, probability, q } = graph.posterior.as_ref()?;
    let matrices = [("weight", weight), ("probability", probability), ("q", q)];
    Some(Pairs::unlikely(&matrices, probability, q, |at| graph.adjacency[at] != 0.0))
}

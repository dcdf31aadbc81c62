//! The pairs that go together, directly or not.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::Write;

use nalgebra::DMatrix;
use utoipa::ToSchema;

use crate::formats::write::figure::Edge;
use crate::formats::write::records::{self, Records};
use crate::formats::write::{Attribute, Format};
use crate::results::catalog::shapes::TrialName;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::{EdgeFilter, Graph};
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{Dense, Matrices, Stored, posterior};
use crate::results::view::View;
use crate::solver::Fit;
use crate::solver::result::Details;

/// The part that has them. For each graph, it has a column with the stored rows of its nodes, and two with a value for
/// each pair of those, in order.
pub const PART: &str = "correlations";
const NODES: &str = "correlated_nodes";
const WEIGHTS: &str = "correlations";
const Q: &str = "correlation_q";

pub static CORRELATIONS: Declaration = Declaration {
    name: "correlations",
    title: "Correlations",
    description: "The pairs that go together, directly or not, the strongest first\n\n\
        For `glen-signed`: the latent correlations with a `q` up to `fdr`, once the covariates and any level, such as \
        sequencing depth, are out. Tables have a last column `type`, as those of `edges` have.",
    formats: records::FORMATS,
    options: &[WHICH_GRAPH, &["fdr", "min_weight", "sign", "top", "node", "escape"]],
    schemas: schemas::<Correlations>,
    stores: Some(Stored {
        name: WEIGHTS,
        part: PART,
        take: |fit| columns(fit, |details| std::mem::take(&mut details.correlations.weights)),
    }),
    way_out: |_| "Run the job with `method=glen-signed`, in release 0.3.0 or later.".to_owned(),
    also_stores: &[
        Stored { name: Q, part: PART, take: |fit| columns(fit, |details| std::mem::take(&mut details.correlations.q)) },
        Stored {
            name: NODES,
            part: PART,
            take: |fit| columns(fit, |details| details.nodes.iter().map(|&node| node as f64).collect()),
        },
    ],
    archived: &[Format::Csv],
    memory: |view| memory_with(view, EdgeFilter::new(view.options)),
    writer: write,
    ..Declaration::DEFAULT
};

/// Pairs that go together, by falling absolute weight.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Correlations {
    correlations: Vec<Correlation>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Correlation {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    group: Option<String>,
    /// The node that comes first in the input.
    source: String,
    target: String,
    /// The correlation of the two nodes' latent values, from -1 to 1.
    weight: f64,
    /// The least false discovery rate at which the pair goes together, by Benjamini and Hochberg's rule.
    q: f64,
}

fn columns(fit: &mut Fit, values: fn(&mut Details) -> Vec<f64>) -> Option<Matrices> {
    let column = |details: &mut Details| {
        let values = values(details);
        Dense::from(DMatrix::from_vec(values.len(), 1, values))
    };
    posterior::of_signed(fit, column).map(Matrices::Dense)
}

/// The pairs of one graph with a `q` up to the view's `fdr`, in order, each with that `q`.
pub fn pairs<'v>(view: &'v View, layer: usize) -> impl Iterator<Item = (Edge, f64)> + Clone + 'v {
    let [nodes, weights, q] = [NODES, WEIGHTS, Q]
        .map(|name| view.fit.dense(name).get(layer).map_or(&[][..], |stored| stored.values.as_slice()));
    let ends = (0..nodes.len()).flat_map(move |i| nodes[i + 1..].iter().map(move |&other| [nodes[i], other]));
    let listed = ends.zip(weights).zip(q).filter(|&(_, &q)| view.fdr.is_none_or(|fdr| q <= fdr));
    listed.filter_map(|((ends, &weight), &q)| {
        let [source, target] = ends.map(|row| view.nodes.place_of_row(row as usize));
        Some((Edge { layer: 0, source: source?, target: target?, weight }, q))
    })
}

/// Those of [`pairs`] that can pass the `filter`. Nearly all pairs may go together, so the others are never held.
fn passing<'v>(view: &'v View, layer: usize, filter: EdgeFilter) -> impl Iterator<Item = (Edge, f64)> + 'v {
    let passing = pairs(view, layer).filter(move |(edge, _)| filter.lets_weight_pass(edge.weight));
    let least = filter.top.and_then(|top| {
        // The bits of non-negative floats sort as the floats do.
        let mut strongest = BinaryHeap::new();
        for bits in passing.clone().map(|(edge, _)| edge.weight.abs().to_bits()) {
            if strongest.len() <= top {
                strongest.push(Reverse(bits));
            } else if let Some(mut least) = strongest.peek_mut().filter(|least| least.0 < bits) {
                *least = Reverse(bits);
            }
        }
        strongest.peek().map(|least| f64::from_bits(least.0))
    });
    passing.filter(move |(edge, _)| least.is_none_or(|least| edge.weight.abs() >= least))
}

/// One graph's correlations, without most of those that the `filter` would drop.
pub fn graph<'a>(view: &View<'a>, layer: usize, filter: EdgeFilter) -> Graph<'a> {
    let (edges, q): (Vec<Edge>, Vec<f64>) = passing(view, layer, filter).unzip();
    Graph { node_count: view.nodes.names.len(), edges, attributes: vec![Attribute::numbers("q", q)] }
}

/// For the [`graph`] of each layer that is meant.
pub fn memory_with(view: &View, filter: EdgeFilter) -> u64 {
    View::listing_memory(view.layers.clone().map(|layer| passing(view, layer, filter).count()).sum())
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let graphs = view.layers.clone().map(|layer| graph(view, layer, EdgeFilter::new(view.options)));
    let mut graph = view.filter(&Graph::stack(graphs))?;
    view.keep_edges_of_chosen_node(&mut graph)?;
    view.write_records(&Records::of_edges("correlations", view.edge_columns(graph)), out)
}

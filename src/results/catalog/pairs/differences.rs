//! The pairs whose edge is not the same in all groups.

use std::collections::BTreeMap;
use std::io::Write;

use nalgebra::DMatrix;
use utoipa::ToSchema;

use crate::formats::write::records::{self, Records};
use crate::formats::write::{Attribute, Format};
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::{EdgeFilter, Graph};
use crate::results::stored::{self, Matrices, Pairs, Stored, posterior};
use crate::results::view::View;
use crate::solver::{self, Fit};

const LIKELY: &str = "differences";
const UNLIKELY: &str = "unlikely_differences";
/// Before a group's name, that of its weights.
pub const WEIGHTS_PREFIX: &str = "weights.";

pub static DIFFERENCES: Declaration = Declaration {
    name: "differences",
    title: "Differences",
    description: "The pairs whose edge differs between groups, the largest difference first\n\n\
        Those with a `q` up to `fdr`, for `glen-signed` with `group`. `min_weight` and `top` go by the largest weight \
        less the smallest. Tables have a column `weights.GROUP` for each group.",
    formats: records::FORMATS,
    options: &[&["fdr", "min_weight", "top", "node", "escape"]],
    schemas: schemas::<Differences>,
    stores: Some(Stored {
        name: LIKELY,
        part: stored::GRAPHS,
        take: |fit| pairs(fit, |matrices, differences| Pairs::likely(matrices, &differences.q)),
    }),
    way_out: |_| "Run the job with `method=glen-signed` and a `group`.".to_owned(),
    also_stores: &[
        Stored {
            name: UNLIKELY,
            part: stored::UNLIKELY_PAIRS,
            take: |fit| pairs(fit, |matrices, all| Pairs::unlikely(matrices, &all.probability, &all.q, |_| false)),
        },
        posterior::DIFFERENCE_INTERVALS,
    ],
    archived: &[Format::Csv],
    writer: write,
    ..Declaration::DEFAULT
};

/// Pairs that differ between groups.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Differences {
    differences: Vec<Difference>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Difference {
    /// The node that comes first in the input.
    source: String,
    target: String,
    /// The posterior probability that the edge is not the same in all groups.
    probability: f64,
    /// The least false discovery rate at which the pair counts as a difference.
    q: f64,
    /// The posterior mean of the weight in each group, whether or not it is an edge there.
    weights: BTreeMap<String, f64>,
    /// The largest of those less the smallest.
    difference: f64,
    /// The ends of that difference's 95% posterior interval. Null if a release before 0.3.0 ran the job.
    #[schema(required)]
    low: Option<f64>,
    #[schema(required)]
    high: Option<f64>,
}

type NamedMatrix<'a> = (&'a str, &'a DMatrix<f64>);

fn pairs(fit: &Fit, choose: fn(&[NamedMatrix], &solver::Differences) -> Pairs) -> Option<Matrices> {
    let differences = fit.differences.as_ref()?;
    let names: Vec<String> = fit.groups.iter().flatten().map(|group| format!("{WEIGHTS_PREFIX}{group}")).collect();
    let mut matrices = vec![("probability", &differences.probability), ("q", &differences.q)];
    for (name, graph) in names.iter().zip(&fit.graphs) {
        matrices.push((name, &graph.posterior.as_ref()?.weight));
    }
    Some(Matrices::Pairs(vec![choose(&matrices, differences)]))
}

/// The differences as a graph, in which a pair's weight is its largest in any group less its smallest.
pub fn graph<'a>(view: &View<'a>) -> Graph<'a> {
    let mut graph = view.pairs([LIKELY, UNLIKELY], 0, view.fdr);
    let spread = |place| {
        let weights = group_weights(&graph, place);
        weights.iter().fold(f64::MIN, |a, &b| a.max(b)) - weights.iter().fold(f64::MAX, |a, &b| a.min(b))
    };
    let spreads: Vec<f64> = (0..graph.edges.len()).map(spread).collect();
    graph.edges.iter_mut().zip(spreads).for_each(|(edge, spread)| edge.weight = spread);
    view.add_intervals(&mut graph, &posterior::DIFFERENCE_INTERVALS, 0);
    graph
}

/// The weight that one edge of [`graph`] has in each group.
pub fn group_weights(graph: &Graph, place: usize) -> Vec<f64> {
    let columns = graph.attributes.iter().filter(|attribute| attribute.name.starts_with(WEIGHTS_PREFIX));
    columns.filter_map(|column| Some(column.as_numbers()?[place])).collect()
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    // `glen fit` gives every file the filters of the edges, and a difference has no sign.
    let mut graph = EdgeFilter { sign: None, ..EdgeFilter::new(view.options) }.apply(&graph(view), false)?;
    view.keep_edges_of_chosen_node(&mut graph)?;
    let mut columns = Vec::from(view.end_columns(&graph));
    let mut weights = Vec::new();
    let mut later_columns = vec![Attribute { name: "difference".to_owned(), ..graph.weights() }];
    for mut attribute in graph.attributes {
        if let Some(group) = attribute.name.strip_prefix(WEIGHTS_PREFIX) {
            attribute.name = group.to_owned();
            weights.push(attribute);
        } else if weights.is_empty() {
            columns.push(attribute);
        } else {
            later_columns.push(attribute);
        }
    }
    let nested = Some(("weights", weights));
    view.write_records(&Records { nested, later_columns, ..Records::new("differences", columns) }, out)
}

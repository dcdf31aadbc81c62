//! Which pairs a graph's file or figure is of, and those of them that pass the filters.

use std::collections::HashSet;

use crate::formats::write::figure::{self, Edge};
use crate::results::catalog::pairs::correlations::CORRELATIONS;
use crate::results::catalog::pairs::differences::DIFFERENCES;
use crate::results::error::Error;
use crate::results::graph::{EdgeFilter, Graph};
use crate::results::options::Options;
use crate::results::view::View;
use crate::solver::Invalid;

/// What the option `of` names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Edges,
    Differences,
    Correlations,
}

impl Subject {
    pub const NAMES: &[&str] = &["edges", "differences", "correlations"];

    pub fn of(options: &Options) -> Self {
        match options.of.as_deref() {
            Some("differences") => Self::Differences,
            Some("correlations") => Self::Correlations,
            _ => Self::Edges,
        }
    }

    /// For one of its pairs.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Edges => "edge",
            Self::Differences => "difference",
            Self::Correlations => "correlation",
        }
    }

    /// Whether the fit has it, and the other options suit it.
    pub fn check(self, view: &View) -> Result<(), Error> {
        match self {
            Self::Edges => Ok(()),
            Self::Differences => check_differences(view),
            Self::Correlations => CORRELATIONS.require(&view.source),
        }
    }
}

fn check_differences(view: &View) -> Result<(), Error> {
    DIFFERENCES.require(&view.source)?;
    for (name, is_given) in [("group", view.options.group.is_some()), ("sign", view.options.sign.is_some())] {
        if is_given {
            let detail = format!("A difference has no `{name}`. Leave out either `{name}` or `of=differences`.");
            return Err(Invalid::new("invalid_parameter", detail).about(name).into());
        }
    }
    Ok(())
}

pub struct Selection<'a> {
    /// The pairs that pass the filters, strongest first. An edge's layer is its panel.
    pub graph: Graph<'a>,
    /// The number of pairs before the filters.
    pub total_edges: usize,
    /// How many of the heaviest a panel shows when it is given no filter.
    pub legible_edges: usize,
}

impl<'a> Selection<'a> {
    /// With a graph for each panel.
    pub fn of_graphs(view: &View, graphs: Vec<Graph<'a>>) -> Result<Self, Invalid> {
        let legible_edges = graphs.iter().map(|graph| legible_edges(view, graph)).max().unwrap_or(0);
        let all = Graph::stack(graphs.into_iter());
        Ok(Self { graph: filter(view, legible_edges).apply(&all, true)?, total_edges: all.edges.len(), legible_edges })
    }
}

/// That of the options. A figure that is given none shows the `legible` edges of each panel.
pub fn filter(view: &View, legible: usize) -> EdgeFilter {
    match EdgeFilter::new(view.options) {
        none if none == EdgeFilter::default() && figure::FORMATS.contains(&view.format) => {
            EdgeFilter { top: Some(legible), ..none }
        }
        given => given,
    }
}

/// How many of a graph's edges, heaviest first, make a picture that can be read. Edges that passed an `fdr` all do.
///
/// A Laplacian has many light edges under a few heavy ones. This takes those that carry most of the weight, goes
/// on until nearly every node has one, and stops at a few edges a node.
fn legible_edges(view: &View, graph: &Graph) -> usize {
    let degrees = graph.degrees();
    let nodes = degrees.iter().filter(|&&degree| degree > 0.0).count();
    if view.is_signed() || graph.edges.len() <= 3 * nodes {
        return graph.edges.len();
    }
    let mut edges: Vec<&Edge> = graph.edges.iter().collect();
    edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut weight_left = 0.9 * degrees.iter().sum::<f64>() / 2.0;
    let mut reached = HashSet::new();
    let wanted = edges.into_iter().take(3 * nodes).take_while(|edge| {
        let is_wanted = weight_left > 0.0 || reached.len() < nodes - nodes / 50;
        weight_left -= edge.weight;
        reached.extend(edge.ends());
        is_wanted
    });
    wanted.count().max(2 * nodes)
}

//! The correlations as a graph. Nearly all pairs may have one, so only those that are needed are held.

use super::selection::{self, Selection};
use crate::formats::write::figure::Edge;
use crate::results::catalog::pairs::correlations::{graph, memory_with, pairs};
use crate::results::graph::{EdgeFilter, Graph};
use crate::results::view::View;
use crate::solver::Invalid;

/// With no filter, a figure shows this many for each fitted node.
const SHOWN_A_NODE: usize = 3;
/// This many of each node's strongest shape the communities and the layout.
const SHAPING_A_NODE: usize = 4;

/// The mean of several trials' correlations cannot be filtered before it is taken.
fn is_mean(view: &View) -> bool {
    view.fit.groups.is_none() && view.layers.len() > 1
}

fn legible(view: &View) -> usize {
    SHOWN_A_NODE * view.fit.labels.nodes.len()
}

fn early_filter(view: &View) -> EdgeFilter {
    if is_mean(view) { EdgeFilter::default() } else { selection::filter(view, legible(view)) }
}

pub fn select<'a>(view: &View<'a>) -> Result<Selection<'a>, Invalid> {
    let graphs = view.layers.clone().map(|layer| graph(view, layer, early_filter(view)));
    let held = if is_mean(view) { Graph::mean(graphs) } else { Graph::stack(graphs) };
    let of_layers = || view.layers.clone().map(|layer| pairs(view, layer).count()).sum();
    let total_edges = if is_mean(view) { held.edges.len() } else { of_layers() };
    let graph = selection::filter(view, legible(view)).apply(&held, true)?;
    Ok(Selection { graph, total_edges, legible_edges: legible(view).min(total_edges) })
}

/// Each node's strongest correlations in one of the fit's graphs.
pub fn strongest_of_each_node<'a>(view: &View<'a>, layer: usize) -> Graph<'a> {
    let node_count = view.nodes.names.len();
    let mut strongest: Vec<Vec<Edge>> = vec![Vec::new(); node_count];
    for (edge, _) in pairs(view, layer) {
        for node in edge.ends() {
            let own = &mut strongest[node];
            let rank = own.iter().rposition(|other| other.weight.abs() >= edge.weight.abs()).map_or(0, |last| last + 1);
            if rank < SHAPING_A_NODE {
                own.truncate(SHAPING_A_NODE - 1);
                own.insert(rank, edge);
            }
        }
    }
    let mut edges = strongest.concat();
    edges.sort_by_key(Edge::ends);
    edges.dedup_by_key(|edge| edge.ends());
    Graph { node_count, edges, attributes: Vec::new() }
}

/// What is shown is listed and then styled.
pub fn memory(view: &View) -> u64 {
    let shaping = SHAPING_A_NODE * view.fit.labels.nodes.len() * view.fit.graph_count();
    View::listing_memory(shaping) + 3 * memory_with(view, early_filter(view))
}

//! What the network formats and the figures share: the edges that are shown, one layout, and a look for everything.

use std::collections::HashSet;

use super::edge_style;
use super::node_style::NodeStyle;
use crate::formats::write::figure::layout::Layout;
use crate::formats::write::figure::style::{Key, Stroke};
use crate::formats::write::figure::{self, Edge};
use crate::results::catalog::pairs::differences::{self, DIFFERENCES};
use crate::results::error::Error;
use crate::results::graph::{EdgeFilter, Graph};
use crate::results::view::View;
use crate::solver::Invalid;

pub struct Scene<'a> {
    /// One for each panel.
    pub titles: Vec<String>,
    pub is_side_by_side: bool,
    pub is_of_differences: bool,
    /// The edges that pass the filters, strongest first. An edge's layer is its panel.
    pub graph: Graph<'a>,
    pub strokes: Vec<Stroke>,
    /// The number of edges before the filters.
    pub total_edges: usize,
    /// How many of the heaviest edges a panel shows when it is given no filter.
    pub legible_edges: usize,
    /// Its nodes have no positions until [`Self::laid_out`].
    pub layout: Layout,
    /// The edges that shape the layout, and the communities by them.
    pooled: (Vec<Edge>, Vec<usize>),
    pub nodes: NodeStyle<'a>,
    /// Whether each node is shown.
    pub shown: Vec<bool>,
    pub key: Key,
}

impl<'a> Scene<'a> {
    pub fn new(view: &View<'a>) -> Result<Self, Error> {
        let is_of_differences = view.options.of.as_deref() == Some("differences");
        let groups = view.fit.groups.as_ref().filter(|_| view.options.group.is_none() && !is_of_differences);
        let is_side_by_side = groups.is_some();
        let graphs = if is_of_differences {
            check_differences(view)?;
            vec![differences::graph(view)]
        } else if is_side_by_side {
            view.graphs().collect()
        } else {
            vec![Graph::mean(view.graphs())]
        };
        let pooled = Graph::mean((0..view.fit.graph_count()).map(|layer| view.graph(layer)));
        let communities = pooled.communities(view.signs());
        // Where a figure compares groups, a community has one colour in all of them.
        let shared = (is_side_by_side || is_of_differences).then_some(&pooled);
        let nodes = NodeStyle::new(view, &graphs, shared)?;
        view.source.allowance.go_on()?;
        let pooled_edges = edges_to_lay_out(view, pooled);
        let layout = Layout::unplaced(&nodes.labels, &pooled_edges, view.fit.groups.is_some());
        let nodes = nodes.sized(view, layout.radius)?;

        let legible_edges = graphs.iter().map(|graph| legible_edges(view, graph)).max().unwrap_or(0);
        let all = Graph::stack(graphs.into_iter());
        let is_figure = figure::FORMATS.contains(&view.format);
        let mut filter = EdgeFilter::new(view.options);
        if is_figure && filter == EdgeFilter::default() {
            filter.top = Some(legible_edges);
        }
        let mut graph = filter.apply(&all, true)?;
        if !is_figure {
            view.keep_edges_of_chosen_node(&mut graph)?;
        }
        let mut shown = vec![view.options.hide_isolated != Some(true); graph.node_count];
        graph.edges.iter().flat_map(Edge::ends).chain(view.chosen_node()?).for_each(|node| shown[node] = true);

        let (strokes, kinds) = match (is_of_differences, view.is_signed()) {
            (true, _) => edge_style::by_stronger_group(view, &mut graph),
            (false, true) => edge_style::by_sign(&graph),
            (false, false) => edge_style::by_community(&graph, &nodes),
        };
        if !is_of_differences {
            graph.ensure_attribute(0, "z");
        }
        if is_side_by_side {
            graph.attributes.extend(view.layer_column(graph.edges.iter().map(|edge| edge.layer)));
        }
        Ok(Self {
            titles: groups.cloned().unwrap_or_else(|| vec![String::new()]),
            is_side_by_side,
            is_of_differences,
            key: Key { edges: kinds, ..nodes.key(&shown) },
            graph,
            strokes,
            total_edges: all.edges.len(),
            legible_edges,
            layout,
            pooled: (pooled_edges, communities),
            nodes,
            shown,
        })
    }

    pub fn laid_out(mut self, view: &View) -> Result<Self, Error> {
        view.source.allowance.go_on()?;
        let (edges, communities) = std::mem::take(&mut self.pooled);
        self.layout.place(&self.nodes.labels, &edges, &communities);
        Ok(self)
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

/// The edges of all the fit's graphs together, strongest first, so that every trial and group has the one layout.
fn edges_to_lay_out(view: &View, pooled: Graph) -> Vec<Edge> {
    let mut edges = pooled.edges;
    edges.sort_by(|a, b| b.weight.abs().total_cmp(&a.weight.abs()));
    // A pair can differ and be an edge in no group. With no weight it gets a place, and pulls nothing.
    edges.extend(differences::graph(view).edges.into_iter().map(|edge| Edge { weight: 0.0, ..edge }));
    edges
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

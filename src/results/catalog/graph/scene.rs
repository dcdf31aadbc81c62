//! What the network formats and the figures share: the edges that are shown, one layout, and a look for everything.

use super::arrangement::arrangement;
use super::node_style::NodeStyle;
use super::print::Print;
use super::selection::{Selection, Subject};
use super::{correlations, edge_style};
use crate::formats::write::figure::graph::List;
use crate::formats::write::figure::layout::{Kind, Layout};
use crate::formats::write::figure::style::{Key, Stroke};
use crate::formats::write::figure::{self, Edge};
use crate::results::catalog::pairs::differences;
use crate::results::error::Error;
use crate::results::graph::{Graph, Signs};
use crate::results::view::View;

pub struct Scene<'a> {
    /// One for each panel.
    pub titles: Vec<String>,
    pub is_side_by_side: bool,
    pub subject: Subject,
    /// The edges that pass the filters, strongest first. An edge's layer is its panel.
    pub graph: Graph<'a>,
    pub strokes: Vec<Stroke>,
    /// The number of edges before the filters.
    pub total_edges: usize,
    /// How many of the heaviest edges a panel shows when it is given no filter.
    pub legible_edges: usize,
    /// Its nodes have no positions until [`Self::laid_out`].
    pub layout: Layout,
    /// The number of panels in a row of a figure.
    pub columns: usize,
    /// What a figure says of each label.
    pub list: List,
    /// The isolated nodes that a figure draws.
    pub foot: Vec<usize>,
    /// The edges that shape the layout, and the communities by them.
    pooled: (Vec<Edge>, Vec<usize>),
    pub nodes: NodeStyle<'a>,
    /// Whether each node is shown.
    pub shown: Vec<bool>,
    pub key: Key,
}

impl<'a> Scene<'a> {
    pub fn new(view: &View<'a>) -> Result<Self, Error> {
        let subject = Subject::of(view.options);
        subject.check(view)?;
        let groups =
            view.fit.groups.as_ref().filter(|_| view.options.group.is_none() && subject != Subject::Differences);
        let is_side_by_side = groups.is_some();
        // The nodes are measured in these. Beside correlations they keep the measures of their edges.
        let graphs = match subject {
            Subject::Differences => vec![differences::graph(view)],
            _ if is_side_by_side => view.graphs().collect(),
            _ => vec![Graph::mean(view.graphs())],
        };
        let pooled = Graph::mean((0..view.fit.graph_count()).map(|layer| match subject {
            Subject::Correlations => correlations::strongest_of_each_node(view, layer),
            _ => view.graph(layer),
        }));
        let communities = view.communities(&pooled);
        // Where a figure compares groups, a community has one colour in all of them.
        let coloured = if is_side_by_side || subject != Subject::Edges { &pooled } else { &graphs[0] };
        let nodes = NodeStyle::new(view, &graphs, coloured)?;
        view.source.allowance.go_on()?;
        let pooled_edges = edges_to_lay_out(view, pooled);
        let arrangement = arrangement(view, &nodes, &pooled_edges, &communities)?;
        let kind = Kind { is_panel: view.fit.groups.is_some(), is_signed: view.is_signed() };
        let lay_out = |labels| Layout::unplaced(labels, &pooled_edges, arrangement.clone(), kind);
        let layout = lay_out(nodes.labels.clone());

        let Selection { mut graph, total_edges, legible_edges } = match subject {
            Subject::Correlations => correlations::select(view)?,
            _ => Selection::of_graphs(view, graphs)?,
        };
        let is_figure = figure::FORMATS.contains(&view.format);
        if !is_figure {
            view.keep_edges_of_chosen_node(&mut graph)?;
        }
        let mut shown = vec![view.options.hide_isolated != Some(true); graph.node_count];
        graph.edges.iter().flat_map(Edge::ends).chain(view.chosen_node()?).for_each(|node| shown[node] = true);
        let (layout, columns, list, foot) = if is_figure {
            let Print { fitted, list, foot } = Print::new(view, &nodes, &layout, &shown, lay_out)?;
            (fitted.layout, fitted.columns, list, foot)
        } else {
            (layout, 1, List::default(), Vec::new())
        };
        let nodes = nodes.sized(view, layout.radii)?;

        let (strokes, kinds) = match (subject, view.is_signed()) {
            (Subject::Differences, _) => edge_style::by_stronger_group(view, &mut graph),
            (_, true) => edge_style::by_sign(&graph),
            (_, false) => edge_style::by_community(&graph, &nodes),
        };
        if subject == Subject::Edges {
            graph.ensure_attribute(0, "z");
        }
        if is_side_by_side {
            graph.attributes.extend(view.layer_column(graph.edges.iter().map(|edge| edge.layer)));
        }
        Ok(Self {
            titles: groups.cloned().unwrap_or_else(|| vec![String::new()]),
            is_side_by_side,
            subject,
            key: Key { edges: kinds, ..nodes.key(&shown) },
            graph,
            strokes,
            total_edges,
            legible_edges,
            layout,
            columns,
            list,
            foot,
            pooled: (pooled_edges, communities),
            nodes,
            shown,
        })
    }

    /// The degrees by which a panel's nodes are named. With correlations they are sums of those that are shown.
    pub fn prominence(&self, layer: usize) -> Vec<f64> {
        if self.subject != Subject::Correlations {
            return self.nodes.degrees(layer);
        }
        let edges = self.graph.edges.iter().filter(|edge| edge.layer == layer).copied().collect();
        Graph { node_count: self.graph.node_count, edges, attributes: Vec::new() }.degrees()
    }

    pub fn laid_out(mut self, view: &View) -> Result<Self, Error> {
        view.source.allowance.go_on()?;
        let (edges, communities) = std::mem::take(&mut self.pooled);
        self.layout.place(&edges, &communities);
        Ok(self)
    }
}

/// The edges of all the fit's graphs together, strongest first, so that every trial and group has the one layout.
fn edges_to_lay_out(view: &View, pooled: Graph) -> Vec<Edge> {
    let mut edges = pooled.edges;
    if view.signs() == Signs::Arbitrary {
        edges.iter_mut().for_each(|edge| edge.weight = edge.weight.abs());
    }
    edges.sort_by(|a, b| b.weight.abs().total_cmp(&a.weight.abs()));
    if Subject::of(view.options) == Subject::Correlations {
        return edges;
    }
    // A pair can differ and be an edge in no group. With no weight it gets a place, and pulls nothing.
    edges.extend(differences::graph(view).edges.into_iter().map(|edge| Edge { weight: 0.0, ..edge }));
    edges
}

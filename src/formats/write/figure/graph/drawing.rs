//! All that a figure of a graph shows.

use super::list::List;
use crate::formats::write::figure::IsAbandoned;
use crate::formats::write::figure::edge::Edge;
use crate::formats::write::figure::layout::Layout;
use crate::formats::write::figure::style::{Key, Marker, Stroke};

/// One or more graphs on the same nodes, laid out and styled.
pub struct Drawing<'a> {
    pub names: Vec<&'a str>,
    pub naming: Naming,
    pub layout: &'a Layout,
    /// Whether each node is drawn.
    pub shown: &'a [bool],
    /// The isolated nodes that are drawn in rows under the graph.
    pub foot: &'a [usize],
    pub panels: Vec<Panel>,
    /// The number of panels in a row.
    pub columns: usize,
    pub list: &'a List,
    /// By falling absolute weight. `layer` is the place of an edge's panel.
    pub edges: &'a [Edge],
    pub strokes: &'a [Stroke],
    /// Whether the weights are partial correlations, or else a Laplacian's, which span orders of magnitude.
    pub is_signed: bool,
    /// What an edge's width shows, for the key.
    pub weight_title: &'static str,
    pub key: Key,
    pub caption: String,
    pub shows_caption: bool,
    pub is_abandoned: IsAbandoned<'a>,
}

/// Which nodes are named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Naming {
    /// All in a small graph, by numbers if a page has no room for the names, and the hubs of a large one.
    Auto,
    /// All for which there is room.
    All,
    /// All by a number, with a list of their names.
    Numbers,
    None,
}

/// One graph's view of the nodes.
pub struct Panel {
    pub title: String,
    /// A line under the title.
    pub subtitle: Option<String>,
    pub degrees: Vec<f64>,
    pub markers: Vec<Marker>,
    pub emphasis: Option<Emphasis>,
}

/// The nodes that stand out. The rest are faded.
pub struct Emphasis {
    pub nodes: Vec<bool>,
    /// If there is one, only its edges stand out. Otherwise all among `nodes` do.
    pub centre: Option<usize>,
}

impl Panel {
    pub(super) fn is_lit(&self, node: usize) -> bool {
        self.emphasis.as_ref().is_none_or(|emphasis| emphasis.nodes[node])
    }
}

impl Drawing<'_> {
    pub(super) fn is_edge_lit(&self, layer: usize, place: usize) -> bool {
        let panel = &self.panels[layer];
        let ends = self.edges[place].ends();
        let centre = panel.emphasis.as_ref().and_then(|emphasis| emphasis.centre);
        ends.iter().all(|&node| panel.is_lit(node)) && centre.is_none_or(|centre| ends.contains(&centre))
    }

    /// Among many nodes with no name, a ring shows which one a name belongs to.
    pub(super) fn rings_hubs(&self) -> bool {
        !self.layout.has_room_for_names && self.naming == Naming::Auto && !self.edges.is_empty()
    }

    pub(super) fn linked_shown(&self) -> Vec<usize> {
        self.layout.linked.iter().copied().filter(|&node| self.shown[node]).collect()
    }
}

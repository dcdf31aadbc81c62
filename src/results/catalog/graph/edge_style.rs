//! Each edge's colour and dash, with the kinds that the key lists.

use super::caption;
use super::node_style::NodeStyle;
use crate::formats::write::Attribute;
use crate::formats::write::figure::shorten;
use crate::formats::write::figure::style::{Colour, EdgeKind, Palette, Stroke};
use crate::results::catalog::pairs::differences::group_weights;
use crate::results::graph::Graph;
use crate::results::view::View;

/// A pair has opposite signs if its weight of the other sign is at least this share of its strongest.
const OPPOSITE_SHARE: f64 = 1.0 / 3.0;
const OPPOSITE: Stroke = Stroke::solid(Colour(0x1c2430));

pub fn by_sign(graph: &Graph) -> (Vec<Stroke>, Vec<EdgeKind>) {
    let strokes = graph.edges.iter().map(|edge| if edge.weight < 0.0 { Stroke::NEGATIVE } else { Stroke::POSITIVE });
    let kinds = [("Positive", Stroke::POSITIVE), ("Negative", Stroke::NEGATIVE)];
    let kinds = kinds.into_iter().map(|(label, stroke)| EdgeKind { label: label.to_owned(), stroke });
    (strokes.collect(), kinds.filter(|_| !graph.edges.is_empty()).collect())
}

/// An edge inside a community has its colour, if that is what the nodes' colours show.
pub fn by_community(graph: &Graph, nodes: &NodeStyle) -> (Vec<Stroke>, Vec<EdgeKind>) {
    let strokes =
        graph.edges.iter().map(|edge| nodes.community_colour(edge.ends()).map_or(Stroke::PLAIN, Stroke::solid));
    (strokes.collect(), Vec::new())
}

/// A difference has the colour of the group in which the edge is strongest, and is dashed if it is negative there.
///
/// It also gives the edges the attribute `stronger_in`.
pub fn by_stronger_group<'a>(view: &View<'a>, graph: &mut Graph<'a>) -> (Vec<Stroke>, Vec<EdgeKind>) {
    let groups = view.fit.groups.as_deref().unwrap_or_default();
    let mut strokes = Vec::new();
    let mut stronger_in = Vec::new();
    // By the place of the group, with opposite signs last, and then by the dash.
    let mut kinds = std::collections::BTreeMap::new();
    for place in 0..graph.edges.len() {
        let weights = group_weights(graph, place);
        let group = (0..weights.len()).max_by(|&a, &b| weights[a].abs().total_cmp(&weights[b].abs())).unwrap_or(0);
        let dashed = weights[group] < 0.0;
        let (order, kind) = if weights.iter().any(|weight| weight / weights[group] <= -OPPOSITE_SHARE) {
            ((groups.len(), false), EdgeKind { label: "Opposite signs".to_owned(), stroke: OPPOSITE })
        } else {
            let name = &groups[group];
            let name = if name.parse::<f64>().is_ok() { caption::group_title(view, name) } else { name.clone() };
            let label = format!("More {} in {}", if dashed { "negative" } else { "positive" }, shorten(&name));
            ((group, dashed), EdgeKind { label, stroke: Stroke { color: Palette::Strong.fill(group).color, dashed } })
        };
        strokes.push(kind.stroke);
        stronger_in.push(groups[group].as_str());
        kinds.insert(order, kind);
    }
    graph.attributes.push(Attribute::text("stronger_in", stronger_in));
    (strokes, kinds.into_values().collect())
}

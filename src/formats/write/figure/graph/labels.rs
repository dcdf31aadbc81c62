//! Where the labels go: inside their nodes, around a circle, or beside their nodes, where they keep clear of each other,
//! of the nodes and, if they can, of the edges.

use std::collections::HashSet;

use super::drawing::{Drawing, Naming, Panel};
use crate::formats::write::figure::edge::Edge;
use crate::formats::write::figure::layout::{Layout, Rows, circle};
use crate::formats::write::figure::page::font::text_width;
use crate::formats::write::figure::page::words::shorten;

/// In a large graph only this many nodes are named, those of highest degree.
const HUBS_NAMED: usize = 30;
/// How often the names that found no place get to choose first.
const RETRIES: usize = 6;
/// Names keep clear of this many edges, the strongest.
const EDGES_AVOIDED: usize = 2000;
/// Where a name may go, and what that costs: under, over, right, left, a little off the middle, and the corners.
const SIDES: [([f64; 2], f64); 12] = [
    ([0.0, 1.0], 0.0),
    ([0.0, -1.0], 1.0),
    ([1.0, 0.0], 2.0),
    ([-1.0, 0.0], 3.0),
    ([0.5, 1.0], 5.0),
    ([-0.5, 1.0], 5.0),
    ([0.5, -1.0], 6.0),
    ([-0.5, -1.0], 6.0),
    ([1.0, 1.0], 8.0),
    ([-1.0, 1.0], 8.0),
    ([1.0, -1.0], 9.0),
    ([-1.0, -1.0], 9.0),
];
/// A name that is close to another node could be taken for that node's, and one close to a name for its rest.
const NEAR_NODE: f64 = 12.0;
const NEAR_NAME: f64 = 6.0;
/// What an edge through a name costs: the lightest, and the heaviest.
const CROSSED: [f64; 2] = [4.0, 30.0];

pub struct Label {
    pub node: usize,
    /// The end or the middle of the text, as `anchor` says, at half its height.
    pub position: [f64; 2],
    /// SVG's `text-anchor`.
    pub anchor: &'static str,
    /// How far it is turned, clockwise.
    pub degrees: f64,
}

impl Label {
    fn centred(node: usize, position: [f64; 2]) -> Self {
        Self { node, position, anchor: "middle", degrees: 0.0 }
    }
}

#[derive(Clone, Copy)]
struct Rect {
    centre: [f64; 2],
    half: [f64; 2],
}

impl Rect {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis])
    }

    fn is_crossed_by(&self, from: [f64; 2], to: [f64; 2]) -> bool {
        let span = Self {
            centre: [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0),
            half: [0, 1].map(|axis| (from[axis] - to[axis]).abs() / 2.0),
        };
        let normal = [from[1] - to[1], to[0] - from[0]];
        let offset = normal[0] * (self.centre[0] - from[0]) + normal[1] * (self.centre[1] - from[1]);
        self.overlaps(&span) && offset.abs() < normal[0].abs() * self.half[0] + normal[1].abs() * self.half[1]
    }
}

/// The most linked nodes that a panel names.
pub fn most(drawing: &Drawing) -> usize {
    let layout = drawing.layout;
    // The shortest name, with its node, takes about this much of the page.
    let room = (layout.frame[0] * layout.frame[1] / (3.0 * layout.font * layout.font)) as usize;
    match drawing.naming {
        Naming::None => 0,
        Naming::Auto if !layout.has_room_for_names => HUBS_NAMED,
        Naming::Auto | Naming::All | Naming::Numbers => room,
    }
    .min(drawing.linked_shown().len())
}

/// Names a panel's linked nodes in order of degree, and counts those that have no free side and go unnamed.
pub fn place(drawing: &Drawing, layer: usize) -> (Vec<Label>, usize) {
    let layout = drawing.layout;
    let panel = &drawing.panels[layer];
    let mut order = drawing.linked_shown();
    // Degrees, radii and edges are those of all panels, so that a name has one place in each.
    let degree = |node: usize| drawing.panels.iter().map(|panel| panel.degrees[node]).sum::<f64>();
    order.sort_by(|&a, &b| panel.is_lit(b).cmp(&panel.is_lit(a)).then(degree(b).total_cmp(&degree(a))));
    match drawing.naming {
        Naming::None => order.clear(),
        Naming::Auto if !layout.has_room_for_names => {
            order.retain(|&node| panel.is_lit(node));
            order.truncate(HUBS_NAMED);
        }
        Naming::Auto | Naming::All | Naming::Numbers => {}
    }
    if layout.has_labels_inside {
        return (order.into_iter().map(|node| Label::centred(node, layout.positions[node])).collect(), 0);
    }
    if layout.is_circle() && layout.has_room_for_names {
        return (order.into_iter().map(|node| outside_circle(layout, node)).collect(), 0);
    }
    let mut best = place_in_order(drawing, &order);
    let mut named: HashSet<usize> = best.iter().map(|label| label.node).collect();
    for _ in 0..RETRIES {
        if best.len() == order.len() || !layout.has_room_for_names {
            break;
        }
        order.sort_by_key(|node| named.contains(node));
        let labels = place_in_order(drawing, &order);
        named = labels.iter().map(|label| label.node).collect();
        if labels.len() > best.len() {
            best = labels;
        }
    }
    let unnamed = order.len() - best.len();
    (best, unnamed)
}

fn outside_circle(layout: &Layout, node: usize) -> Label {
    let (at, centre) = (layout.positions[node], layout.centre());
    let angle = libm::atan2(at[1] - centre[1], at[0] - centre[0]);
    let (sin, cos) = libm::sincos(angle);
    let gap = layout.radii[1] + 4.0;
    let position = [at[0] + gap * cos, at[1] + gap * sin];
    let anchor = if cos < 0.0 { "end" } else { "start" };
    if layout.linked.len() <= circle::LEVEL_NAMES {
        return Label { node, position: [position[0], position[1] + 0.5 * layout.font * sin], anchor, degrees: 0.0 };
    }
    Label { node, position, anchor, degrees: angle.to_degrees() + if cos < 0.0 { 180.0 } else { 0.0 } }
}

fn place_in_order(drawing: &Drawing, order: &[usize]) -> Vec<Label> {
    let layout = drawing.layout;
    let radius = |node: usize| drawing.panels.iter().map(|panel| panel.markers[node].radius).fold(0.0, f64::max);
    let mark = |&node: &usize| Rect { centre: layout.positions[node], half: [radius(node); 2] };
    let marks: Vec<Rect> = order.iter().map(mark).collect();
    let ring = if layout.has_room_for_names { 0.0 } else { 2.0 };
    let mut names: Vec<Rect> = Vec::new();
    let mut labels = Vec::new();
    for &node in order.iter().take_while(|_| !(drawing.is_abandoned)()) {
        let half = [text_width(&shorten(&layout.labels[node]), layout.font) / 2.0 + 1.0, 0.55 * layout.font];
        let places = SIDES.iter().map(|&(side, cost)| {
            let is_corner = (side[0] * side[1]).abs() == 1.0;
            let gap = (radius(node) + ring) * if is_corner { 0.75 } else { 1.0 } + 2.0;
            let centre = [0, 1].map(|axis| layout.positions[node][axis] + side[axis] * (gap + half[axis]));
            (side, Rect { centre, half }, cost)
        });
        let others = || marks.iter().filter(|mark| mark.centre != layout.positions[node]);
        let free = places.filter(|(_, rect, _)| {
            (0..2).all(|axis| (half[axis] + 4.0..layout.frame[axis] - half[axis] - 4.0).contains(&rect.centre[axis]))
                && !others().chain(&names).any(|other| rect.overlaps(other))
        });
        let costed = free.map(|(side, rect, cost)| {
            let around = Rect { half: half.map(|half| half + 0.6 * layout.font), ..rect };
            let near_nodes = others().filter(|other| around.overlaps(other)).count() as f64;
            let near_names = names.iter().filter(|other| around.overlaps(other)).count() as f64;
            (side, rect, cost + NEAR_NODE * near_nodes + NEAR_NAME * near_names + crossing_cost(drawing, &rect))
        });
        if let Some((side, rect, _)) = costed.min_by(|a, b| a.2.total_cmp(&b.2)) {
            names.push(rect);
            // Anchored at the end that touches the node, a name stays beside it in any font.
            let end = side[0].trunc();
            let anchor = ["end", "middle", "start"][(end + 1.0) as usize];
            let position = [rect.centre[0] - end * (half[0] - 1.0), rect.centre[1]];
            labels.push(Label { node, position, anchor, degrees: 0.0 });
        }
    }
    labels
}

/// For the edges through a name, in the mean over the panels. Past two heavy ones, more make it no worse.
fn crossing_cost(drawing: &Drawing, name: &Rect) -> f64 {
    let Drawing { edges, layout, panels, .. } = drawing;
    let crosses = |edge: &&Edge| name.is_crossed_by(layout.positions[edge.source], layout.positions[edge.target]);
    let [lightest, heaviest] = CROSSED;
    let cost = |edge: &Edge| lightest + (heaviest - lightest) * (edge.weight / edges[0].weight).abs().sqrt();
    let total: f64 = edges.iter().take(EDGES_AVOIDED).filter(crosses).map(cost).sum();
    (total / panels.len() as f64).min(2.0 * heaviest)
}

/// Names the isolated nodes, if their rows have room for that.
pub fn of_rows(drawing: &Drawing, panel: &Panel, rows: &Rows) -> Vec<Label> {
    let label = |&(node, [x, y]): &(usize, [f64; 2])| {
        let under = panel.markers[node].radius + 0.65 * drawing.layout.font + 1.0;
        Label::centred(node, [x, if drawing.layout.has_labels_inside { y } else { y + under }])
    };
    rows.places.iter().filter(|_| rows.has_room_for_names && drawing.naming != Naming::None).map(label).collect()
}

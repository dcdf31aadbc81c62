//! Names beside their nodes, clear of each other, of the nodes and, where they can be, of the edges.

use super::drawing::{Drawing, Naming, Panel};
use crate::formats::write::figure::edge::Edge;
use crate::formats::write::figure::layout::Rows;
use crate::formats::write::figure::page::font::{shorten, text_width};

/// In a large graph only this many nodes are named, those of highest degree.
const HUBS_NAMED: usize = 30;
/// Names keep clear of this many edges, the strongest.
const EDGES_AVOIDED: usize = 2000;
/// Where a name may go, best first: under, over, right, left, and then the corners.
const SIDES: [[f64; 2]; 8] =
    [[0.0, 1.0], [0.0, -1.0], [1.0, 0.0], [-1.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]];

pub struct Label {
    pub node: usize,
    /// The end or the middle of the baseline, as `anchor` says.
    pub position: [f64; 2],
    /// SVG's `text-anchor`.
    pub anchor: &'static str,
    pub is_lit: bool,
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

/// Names a panel's linked nodes in order of degree. One with no free side goes unnamed.
pub fn place(drawing: &Drawing, layer: usize) -> Vec<Label> {
    let layout = drawing.layout;
    let panel = &drawing.panels[layer];
    let mut order = drawing.linked_shown();
    // Degrees, radii and edges are those of all panels, so that a name has one place in each.
    let degree = |node: usize| drawing.panels.iter().map(|panel| panel.degrees[node]).sum::<f64>();
    let radius = |node: usize| drawing.panels.iter().map(|panel| panel.markers[node].radius).fold(0.0, f64::max);
    order.sort_by(|&a, &b| panel.is_lit(b).cmp(&panel.is_lit(a)).then(degree(b).total_cmp(&degree(a))));
    match drawing.naming {
        Naming::None => order.clear(),
        Naming::Auto if !layout.has_room_for_names => {
            order.retain(|&node| panel.is_lit(node));
            order.truncate(HUBS_NAMED);
        }
        Naming::Auto | Naming::All => {}
    }
    let edges: Vec<&Edge> = drawing.edges.iter().take(EDGES_AVOIDED).collect();
    let mark = |&node: &usize| Rect { centre: layout.positions[node], half: [radius(node); 2] };
    let marks: Vec<Rect> = order.iter().map(mark).collect();
    let ring = if layout.has_room_for_names { 0.0 } else { 2.0 };
    let mut names: Vec<Rect> = Vec::new();
    let mut labels = Vec::new();
    for node in order {
        let half = [text_width(&shorten(&drawing.labels[node]), layout.font) / 2.0 + 1.0, 0.55 * layout.font];
        let places = SIDES.iter().enumerate().map(|(rank, side)| {
            let gap = (radius(node) + ring) * if side[0] * side[1] == 0.0 { 1.0 } else { 0.75 } + 2.0;
            let centre = [0, 1].map(|axis| layout.positions[node][axis] + side[axis] * (gap + half[axis]));
            (rank, side, Rect { centre, half })
        });
        let others = || marks.iter().filter(|mark| mark.centre != layout.positions[node]);
        let free = places.filter(|(.., rect)| {
            (0..2).all(|axis| (half[axis] + 4.0..layout.frame[axis] - half[axis] - 4.0).contains(&rect.centre[axis]))
                && !others().chain(&names).any(|other| rect.overlaps(other))
        });
        let best = free.min_by_key(|(rank, _, rect)| {
            let crosses =
                |edge: &&&Edge| rect.is_crossed_by(layout.positions[edge.source], layout.positions[edge.target]);
            // A name that is close to another node could be taken for that node's, and one close to a name for its rest.
            let around = Rect { half: half.map(|half| half + 0.6 * layout.font), ..*rect };
            let neighbours = others().chain(&names).filter(|other| around.overlaps(other)).count();
            let cost = |edge: &&Edge| 2.0 + 14.0 * (edge.weight / edges[0].weight).abs().sqrt();
            let crossings: f64 = edges.iter().filter(crosses).map(cost).sum();
            rank + 6 * (rank / 4) + 12 * neighbours + (crossings / drawing.panels.len() as f64).min(30.0) as usize
        });
        if let Some((_, side, rect)) = best {
            names.push(rect);
            // Anchored at the end that touches the node, a name stays beside it in any font.
            let anchor = ["end", "middle", "start"][(side[0] + 1.0) as usize];
            let position = [rect.centre[0] - side[0] * (half[0] - 1.0), rect.centre[1] + 0.34 * layout.font];
            labels.push(Label { node, position, anchor, is_lit: panel.is_lit(node) });
        }
    }
    labels
}

/// Names the isolated nodes, if their rows have room for that.
pub fn under(drawing: &Drawing, panel: &Panel, rows: &Rows) -> Vec<Label> {
    let label = |&(node, [x, y]): &(usize, [f64; 2])| {
        let position = [x, y + panel.markers[node].radius + drawing.layout.font + 1.0];
        Label { node, position, anchor: "middle", is_lit: panel.is_lit(node) }
    };
    rows.places.iter().filter(|_| rows.has_room_for_names && drawing.naming != Naming::None).map(label).collect()
}

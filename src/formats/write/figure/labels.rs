//! Names beside their nodes, clear of each other, of the nodes and, where they can be, of the edges.

use std::borrow::Cow;

use crate::formats::write::edges::Edge;
use crate::formats::write::network::Node;

/// In a larger graph only the nodes of highest degree are named.
pub const ALL_NAMED_UP_TO: usize = 200;
const HUBS_NAMED: usize = 60;
const MAX_CHARACTERS: usize = 28;
/// Where a name may go, best first: under, over, right, left, and then the corners.
const SIDES: [[f64; 2]; 8] =
    [[0.0, 1.0], [0.0, -1.0], [1.0, 0.0], [-1.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]];

pub struct Label<'a> {
    pub text: Cow<'a, str>,
    /// The end or the middle of the baseline, as `anchor` says.
    pub position: [f64; 2],
    /// SVG's `text-anchor`.
    pub anchor: &'static str,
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

pub fn font_size(nodes: usize) -> f64 {
    match nodes {
        ..=50 => 14.0,
        51..=80 => 13.0,
        _ => 12.0,
    }
}

pub fn shorten(name: &str) -> Cow<'_, str> {
    if name.chars().count() <= MAX_CHARACTERS {
        return name.into();
    }
    // Lineages and accession numbers tend to differ at their ends.
    let characters: Vec<char> = name.chars().collect();
    let (head, tail) = (&characters[..MAX_CHARACTERS / 3], &characters[characters.len() - 2 * MAX_CHARACTERS / 3..]);
    head.iter().chain(&['…']).chain(tail).collect::<String>().into()
}

/// An estimate for Helvetica and its like.
pub fn text_width(text: &str, font: f64) -> f64 {
    let em = |c: char| match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '-' | '(' | ')' => 0.3,
        'm' | 'w' | 'M' | 'W' => 0.86,
        '…' | '\u{2e80}'.. => 1.0,
        _ if c.is_uppercase() => 0.7,
        _ => 0.56,
    };
    font * text.chars().map(em).sum::<f64>()
}

/// Names the nodes in order of degree. One with no free side goes unnamed.
pub fn place_labels<'a>(nodes: &[Node<'a>], edges: &[Edge], size: [f64; 2]) -> Vec<Label<'a>> {
    let font = font_size(nodes.len());
    let names_all = nodes.len() <= ALL_NAMED_UP_TO;
    let mut order: Vec<&Node> = nodes.iter().collect();
    order.sort_by(|a, b| b.degree.total_cmp(&a.degree));
    order.truncate(if names_all { nodes.len() } else { HUBS_NAMED });
    let mut taken: Vec<Rect> =
        order.iter().map(|node| Rect { centre: node.position, half: [node.marker.radius; 2] }).collect();
    let marks = taken.len();
    let mut labels = Vec::new();
    for node in order {
        let text = shorten(node.name);
        let half = [text_width(&text, font) / 2.0 + 1.0, 0.55 * font];
        let places = SIDES.iter().enumerate().map(|(rank, side)| {
            let gap = node.marker.radius + if side[0] * side[1] == 0.0 { 2.0 } else { 0.1 };
            let centre = [0, 1].map(|axis| node.position[axis] + side[axis] * (gap + half[axis]));
            (rank, side, Rect { centre, half })
        });
        let free = places.filter(|(.., rect)| {
            (0..2).all(|axis| (half[axis]..size[axis] - half[axis]).contains(&rect.centre[axis]))
                && !taken.iter().any(|other| rect.overlaps(other))
        });
        let best = free.min_by_key(|(rank, _, rect)| {
            let crosses = |edge: &&Edge| rect.is_crossed_by(nodes[edge.source].position, nodes[edge.target].position);
            // A name that is close to another node could be taken for that node's.
            let around = Rect { half: half.map(|half| half + 0.6 * font), ..*rect };
            let neighbours = taken[..marks].iter().filter(|mark| around.overlaps(mark)).count();
            let crossings: f64 =
                edges.iter().filter(crosses).map(|edge| 2.0 + 14.0 * (edge.weight / edges[0].weight).sqrt()).sum();
            rank + 6 * (rank / 4) + 12 * neighbours + crossings.min(24.0) as usize
        });
        if let Some((_, side, rect)) = best {
            taken.push(rect);
            // Anchored at the end that touches the node, a name stays beside it in any font.
            let anchor = ["end", "middle", "start"][(side[0] + 1.0) as usize];
            let position = [rect.centre[0] - side[0] * (half[0] - 1.0), rect.centre[1] + 0.34 * font];
            labels.push(Label { text, position, anchor });
        }
    }
    labels
}

//! The frame of a graph, and the position of each node in it.
//!
//! A [`Layout`] first gets its size, from the number of nodes and the [`room`] that their labels need. Placing the nodes is
//! the slow part, and comes later: by [`springs`], on a [`circle`], or at [`given`] coordinates, over the [`rows`] of the rest.

mod backbone;
pub(super) mod circle;
mod dense;
mod given;
mod packing;
mod points;
mod room;
mod rows;
mod springs;
mod stress;
mod untangle;

use std::sync::Arc;

pub(super) use rows::Rows;

use super::edge::Edge;
use super::page::PRINTED;

/// A larger graph has no room for all its names.
pub const ALL_NAMED_UP_TO: usize = 200;
/// Enough for the key.
const LEAST_WIDTH: f64 = 640.0;
/// From this many edges a node, a signed graph is dense.
const DENSE: usize = 2;

/// What decides where the nodes are.
#[derive(Clone)]
pub enum Arrangement {
    Springs,
    /// With each node's category. Those of one are together.
    Circle(Vec<usize>),
    /// With each node's x and y. Every node that has an edge has them.
    Given(Vec<Option<[f64; 2]>>),
}

impl Arrangement {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Springs => "spring",
            Self::Circle(_) => "circle",
            Self::Given(_) => "given",
        }
    }
}

/// What a layout is for.
#[derive(Clone, Copy, Default)]
pub struct Kind {
    /// It is narrow, to stand beside its like.
    pub is_panel: bool,
    /// Its edges passed a test, where a Laplacian has many light ones that mean nothing.
    pub is_signed: bool,
}

#[derive(Clone)]
pub struct Layout {
    pub arrangement: Arrangement,
    /// What is written at each node.
    pub labels: Arc<[String]>,
    /// Empty until it is placed.
    pub positions: Vec<[f64; 2]>,
    /// The nodes that have edges or given coordinates. Their positions do not depend on the others.
    pub linked: Vec<usize>,
    /// The others, which are in rows at the foot.
    pub isolated: Vec<usize>,
    /// The width and the height that the linked nodes take.
    pub frame: [f64; 2],
    /// The least and the greatest radius of a node.
    pub radii: [f64; 2],
    pub font: f64,
    pub has_room_for_names: bool,
    pub has_labels_inside: bool,
    /// Whether it is small, and has so many edges that names beside the nodes would lie across them.
    pub is_dense: bool,
    /// The layout whose picture this one has, in another frame.
    original: Option<Box<Self>>,
}

impl Layout {
    /// `edges` are all of the graph's, strongest first. It has its size, and no positions until [`Self::place`].
    pub fn unplaced(labels: Vec<String>, edges: &[Edge], arrangement: Arrangement, kind: Kind) -> Self {
        let mut is_placed = match &arrangement {
            Arrangement::Given(coordinates) => coordinates.iter().map(Option::is_some).collect(),
            _ => vec![false; labels.len()],
        };
        edges.iter().flat_map(Edge::ends).for_each(|node| is_placed[node] = true);
        let (linked, isolated): (Vec<usize>, Vec<usize>) = (0..labels.len()).partition(|&node| is_placed[node]);
        let count = if linked.is_empty() { labels.len() } else { linked.len() };
        let has_room_for_names = count <= ALL_NAMED_UP_TO;
        let mut layout = Self {
            positions: Vec::new(),
            frame: [0.0; 2],
            radii: [0.0; 2],
            font: if count <= 50 { 14.0 } else { 13.0 - f64::from(count > 80) },
            has_room_for_names,
            has_labels_inside: false,
            is_dense: kind.is_signed && has_room_for_names && edges.len() >= DENSE * count,
            original: None,
            arrangement,
            labels: labels.into(),
            linked,
            isolated,
        };
        layout.frame = layout.usual_frame(count, kind.is_panel);
        layout.choose_marks(true);
        layout.frame = layout.frame_with_labels(kind.is_panel).map(f64::round);
        layout.choose_marks(layout.has_labels_inside);
        layout
    }

    /// The same graph in a smaller frame, with the smallest text, and perhaps with other labels.
    pub(super) fn reframed(&self, frame: [f64; 2], labels: &Arc<[String]>) -> Self {
        let original = self.can_stretch().then(|| Box::new(self.clone()));
        let mut layout =
            Self { frame: frame.map(f64::floor), labels: labels.clone(), font: 12.0, original, ..self.clone() };
        layout.choose_marks(true);
        layout
    }

    /// With the `edges` that it was made for.
    pub fn place(&mut self, edges: &[Edge], communities: &[usize]) {
        let points = match (self.original.take(), &self.arrangement) {
            (Some(mut original), _) => {
                original.place(edges, communities);
                springs::copy(self, &original, edges)
            }
            (None, Arrangement::Springs) => springs::place(self, edges, communities),
            (None, Arrangement::Circle(categories)) => circle::place(self, categories),
            (None, Arrangement::Given(coordinates)) => given::place(self, coordinates),
        };
        self.positions = vec![[0.0; 2]; self.labels.len()];
        for (node, point) in self.linked.iter().copied().zip(points).chain(self.foot().places) {
            self.positions[node] = point.map(|x| (x * 10.0).round() / 10.0);
        }
    }

    /// The width and the height with the isolated nodes.
    pub fn size(&self) -> [f64; 2] {
        [self.frame[0], self.foot().bottom]
    }

    pub fn centre(&self) -> [f64; 2] {
        self.frame.map(|length| length / 2.0)
    }

    /// Whether the picture means the same if it is stretched along one axis.
    pub fn can_stretch(&self) -> bool {
        matches!(self.arrangement, Arrangement::Springs)
    }

    pub fn is_circle(&self) -> bool {
        matches!(self.arrangement, Arrangement::Circle(_))
    }

    fn foot(&self) -> Rows {
        Rows::new(&self.isolated, self, self.frame[0], self.frame[1])
    }

    /// For this many nodes with short labels.
    fn usual_frame(&self, count: usize, is_panel: bool) -> [f64; 2] {
        let is_large = !self.has_room_for_names;
        let width = if is_large { 1100.0 } else { (360.0 + 72.0 * (count as f64).sqrt()).max(LEAST_WIDTH) };
        match self.arrangement {
            Arrangement::Given(_) => [(1.25 * width).min(PRINTED[0]); 2],
            _ if is_panel && self.is_dense => [0.8 * width; 2],
            _ if is_panel => [0.7 * width, 0.8 * width],
            _ if is_large || self.is_dense => [width, width / 1.2],
            _ => [width, width / 1.4],
        }
    }

    fn frame_with_labels(&self, is_panel: bool) -> [f64; 2] {
        let least_width = if is_panel { 0.7 * LEAST_WIDTH } else { LEAST_WIDTH };
        let [width, height] = match &self.arrangement {
            _ if self.linked.is_empty() => [self.frame[0], 0.0],
            Arrangement::Springs => {
                let [width, height] = self.frame.map(|length| length * self.shortage().max(1.0));
                // A page is higher than it is wide.
                let narrowing = if is_panel { 1.0 } else { (PRINTED[0] / width).clamp(0.7, 1.0) };
                if self.has_room_for_names { [width * narrowing, height / narrowing] } else { [width, height] }
            }
            Arrangement::Circle(categories) => {
                let usual = if self.has_room_for_names { circle::USUAL_RADIUS } else { 1.75 * circle::USUAL_RADIUS };
                let radius = circle::least_radius(self, categories).max(usual);
                circle::rim(self).map(|rim| 2.0 * (radius + rim).ceil())
            }
            Arrangement::Given(coordinates) => {
                let room = self.half_span().map(|half| 2.0 * half);
                let span = given::span(coordinates, room);
                [0, 1].map(|axis| span[axis] + self.frame[axis] - room[axis])
            }
        };
        [width.max(least_width), height]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;
    use crate::solver::Labels;

    /// Rings of `ring` nodes that are not joined to each other, and then `isolated` nodes.
    fn rings(linked: usize, ring: usize, isolated: usize, scale: f64) -> (Vec<String>, Vec<Edge>, Vec<usize>) {
        let mut rng = StdRng::seed_from_u64(linked as u64);
        let edge = |source: usize| {
            let target = source / ring * ring + (source + 1) % ring;
            Edge { layer: 0, source, target, weight: scale * rng.random_range(0.01..1.0) }
        };
        let mut edges: Vec<Edge> = (0..linked).map(edge).collect();
        edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let communities = (0..linked).map(|i| i / ring).chain(linked / ring..linked / ring + isolated);
        (Labels::numbered(linked + isolated, 0).nodes, edges, communities.collect())
    }

    fn placed(names: &[String], edges: &[Edge], communities: &[usize]) -> Layout {
        let mut layout = Layout::unplaced(names.to_vec(), edges, Arrangement::Springs, Kind::default());
        layout.place(edges, communities);
        layout
    }

    fn distance(layout: &Layout, a: usize, b: usize) -> f64 {
        let ([ax, ay], [bx, by]) = (layout.positions[a], layout.positions[b]);
        (ax - bx).hypot(ay - by)
    }

    #[test]
    fn nodes_are_on_the_page_apart_and_in_the_same_place_each_time() {
        let shapes =
            [(0, 2, 1), (0, 2, 30), (2, 2, 0), (3, 3, 1), (40, 2, 0), (60, 20, 40), (300, 300, 0), (400, 40, 9)];
        for ((linked, ring, isolated), scale) in shapes.into_iter().zip([1e-200, 1.0, 1e200].into_iter().cycle()) {
            let (names, edges, communities) = rings(linked, ring, isolated, scale);
            let layout = placed(&names, &edges, &communities);
            assert_eq!(layout.positions, placed(&names, &edges, &communities).positions);
            for (a, position) in layout.positions.iter().enumerate() {
                assert!(
                    (0..2).all(|axis| (0.0..layout.size()[axis]).contains(&position[axis])),
                    "{linked}: {position:?}"
                );
                assert!((0..a).all(|b| distance(&layout, a, b) > 2.0 * layout.radius()), "{linked}: node {a}");
            }
        }
    }

    #[test]
    fn neighbours_are_much_closer_than_other_pairs() {
        for (linked, ring) in [(40, 40), (600, 30)] {
            let (names, edges, communities) = rings(linked, ring, 0, 1.0);
            let layout = placed(&names, &edges, &communities);
            let neighbours: f64 = edges.iter().map(|edge| distance(&layout, edge.source, edge.target)).sum();
            let others: f64 = (0..linked).map(|i| distance(&layout, i, (7 * i + 3) % linked)).sum();
            assert!(neighbours < others / 4.0, "{linked}: {neighbours} against {others}");
        }
    }

    #[test]
    fn negative_edges_do_not_pull() {
        let (names, ring, communities) = rings(40, 40, 0, 1.0);
        let across = (0..20).map(|source| Edge { layer: 0, source, target: source + 20, weight: -5.0 });
        let signed: Vec<Edge> = across.chain(ring.iter().copied()).collect();
        let layout = placed(&names, &signed, &communities);
        let shortest_negative = (0..20).map(|node| distance(&layout, node, node + 20)).fold(f64::MAX, f64::min);
        let longest_positive = ring.iter().map(|edge| distance(&layout, edge.source, edge.target)).fold(0.0, f64::max);
        assert!(2.0 * longest_positive < shortest_negative, "{longest_positive} against {shortest_negative}");
    }
}

//! The position of each node: near its strong neighbours, with room for its name.

mod backbone;
mod packing;
mod points;
mod stress;
mod untangle;

use std::collections::BTreeMap;

use self::backbone::backbone;
use self::points::{align, centre, fill, separate};
use self::untangle::{Line, untangle};
use super::edge::Edge;
use super::page::font::{shorten, text_width};

/// A larger graph has no room for all its names.
const ALL_NAMED_UP_TO: usize = 200;
/// Likewise for the isolated nodes under a graph.
const ISOLATED_NAMED_UP_TO: usize = 60;
/// Enough for the key.
const LEAST_WIDTH: f64 = 640.0;
const MARGIN: [f64; 2] = [56.0, 34.0];
/// The share of the page that the communities of a large graph take.
const PATCH_COVER: f64 = 0.62;
/// The most of the page that nodes and their names take. Long names get a larger page.
const NAME_COVER: f64 = 0.45;

pub struct Layout {
    pub positions: Vec<[f64; 2]>,
    /// The nodes that have edges. Their positions do not depend on the others.
    pub linked: Vec<usize>,
    /// The others, which are in rows at the foot.
    pub isolated: Vec<usize>,
    /// The width and the height that the linked nodes take.
    pub frame: [f64; 2],
    /// Likewise with the isolated ones.
    pub size: [f64; 2],
    /// That of a usual node.
    pub radius: f64,
    pub font: f64,
    pub has_room_for_names: bool,
}

impl Layout {
    /// `edges` are all of the graph's, strongest first. A layout that `is_panel` is narrow, to stand beside its like.
    ///
    /// It has its size, and no positions until [`Self::place`], which is the slow part.
    pub fn unplaced(labels: &[String], edges: &[Edge], is_panel: bool) -> Self {
        let mut has_edge = vec![false; labels.len()];
        edges.iter().flat_map(Edge::ends).for_each(|node| has_edge[node] = true);
        let (linked, isolated): (Vec<usize>, Vec<usize>) = (0..labels.len()).partition(|&node| has_edge[node]);
        let count = if linked.is_empty() { labels.len() } else { linked.len() };
        let has_room_for_names = count <= ALL_NAMED_UP_TO;
        let mut layout = Self {
            positions: vec![[0.0; 2]; labels.len()],
            frame: frame(count, is_panel),
            size: [0.0; 2],
            radius: (30.0 / (count as f64).powf(0.3)).clamp(2.5, 10.0) * if has_room_for_names { 1.0 } else { 0.9 },
            font: if count <= 50 { 14.0 } else { 13.0 - f64::from(count > 80) },
            has_room_for_names,
            linked,
            isolated,
        };
        layout.frame = layout.frame_with_names(labels);
        Self { size: [layout.frame[0], layout.foot(labels).bottom], ..layout }
    }

    /// With the `labels` and `edges` that it was made for.
    pub fn place(&mut self, labels: &[String], edges: &[Edge], communities: &[usize]) {
        let points = self.place_linked(labels, edges, communities);
        for (node, point) in self.linked.iter().copied().zip(points).chain(self.foot(labels).places) {
            self.positions[node] = point.map(|x| (x * 10.0).round() / 10.0);
        }
    }

    fn foot(&self, labels: &[String]) -> Rows {
        Rows::new(labels, &self.isolated, self, self.frame[0], self.frame[1])
    }

    fn frame_with_names(&self, labels: &[String]) -> [f64; 2] {
        let [width, height] = self.frame;
        if self.linked.is_empty() {
            return [width, 0.0];
        }
        let rooms = self.linked.iter().map(|&node| self.room(&labels[node], self.has_room_for_names));
        let taken: f64 = rooms.map(|[x, y]| 4.0 * x * y).sum();
        let growth = if self.has_room_for_names { (taken / (NAME_COVER * width * height)).sqrt() } else { 1.0 };
        self.frame.map(|length| (length * growth.max(1.0)).round())
    }

    fn place_linked(&self, labels: &[String], edges: &[Edge], communities: &[usize]) -> Vec<[f64; 2]> {
        let Self { linked, frame, .. } = self;
        let mut points = packing::embed_parts(edges, communities, linked, *frame);
        fill(&mut points, frame.map(|length| length / 2.0), [0, 1].map(|axis| frame[axis] / 2.0 - MARGIN[axis]));
        if self.has_room_for_names {
            // The stress crowds the middle and leaves the corners empty.
            let cover = (0.3 + linked.len() as f64 / 500.0).min(0.55);
            let share = 0.5 * (cover * frame[0] * frame[1] / linked.len() as f64).sqrt();
            separate(&mut points, &vec![[1.15 * share, share / 1.15]; linked.len()], *frame);
        } else {
            gather_communities(&mut points, edges, communities, linked, *frame);
        }
        let rooms: Vec<_> = linked.iter().map(|&node| self.room(&labels[node], self.has_room_for_names)).collect();
        separate(&mut points, &rooms, *frame);
        if self.has_room_for_names {
            let place = |node| linked.partition_point(|&other| other < node);
            let lines = edges.iter().map(|edge| Line { ends: edge.ends().map(place), weight: edge.weight });
            untangle(&mut points, &rooms, lines, *frame, 1.5 * self.radius + 9.0);
        }
        points
    }

    /// Half the width and half the height that a node needs, with its name under it if it `is_named`.
    fn room(&self, label: &str, is_named: bool) -> [f64; 2] {
        if is_named {
            [(text_width(&shorten(label), self.font) / 2.0).max(self.radius) + 5.0, self.radius + 0.6 * self.font + 5.0]
        } else {
            [1.5 * self.radius; 2]
        }
    }
}

/// The width and the height for this many linked nodes.
fn frame(count: usize, is_panel: bool) -> [f64; 2] {
    let width = if count > ALL_NAMED_UP_TO { 1100.0 } else { (360.0 + 72.0 * (count as f64).sqrt()).max(LEAST_WIDTH) };
    let aspect = if count > ALL_NAMED_UP_TO { 1.2 } else { 1.4 };
    if is_panel { [0.7 * width, 0.8 * width] } else { [width, width / aspect] }.map(f64::round)
}

/// Nodes in rows, under a graph.
pub(super) struct Rows {
    pub places: Vec<(usize, [f64; 2])>,
    /// Present if the rows need a title to set them apart from the graph.
    pub title_baseline: Option<f64>,
    pub bottom: f64,
    pub has_room_for_names: bool,
}

impl Rows {
    pub fn new(labels: &[String], nodes: &[usize], layout: &Layout, width: f64, top: f64) -> Self {
        let has_room_for_names = layout.has_room_for_names
            && layout.isolated.len() <= if layout.linked.is_empty() { ALL_NAMED_UP_TO } else { ISOLATED_NAMED_UP_TO };
        if nodes.is_empty() {
            return Self { places: Vec::new(), title_baseline: None, bottom: top.max(8.0), has_room_for_names };
        }
        let title_baseline = (!layout.linked.is_empty()).then_some(top + 12.0);
        let rooms = nodes.iter().map(|&node| layout.room(&labels[node], has_room_for_names));
        let cell = rooms.fold([0.0_f64; 2], |cell, room| [0, 1].map(|axis| cell[axis].max(2.15 * room[axis])));
        let most_a_row = (((width - 32.0) / cell[0]) as usize).max(1);
        let row_count = nodes.len().div_ceil(most_a_row);
        let columns = nodes.len().div_ceil(row_count);
        let step = if row_count > 1 { (width - 32.0) / columns as f64 } else { cell[0] };
        let first = top + 22.0 + 1.5 * layout.radius;
        let place = |(index, &node): (usize, &usize)| {
            (node, [16.0 + ((index % columns) as f64 + 0.5) * step, first + (index / columns) as f64 * cell[1]])
        };
        let places = nodes.iter().enumerate().map(place).collect();
        let bottom = (first + row_count as f64 * cell[1] + if has_room_for_names { 0.0 } else { 4.0 }).ceil();
        Self { places, title_baseline, bottom, has_room_for_names }
    }
}

/// Gives each community a patch of its own, near the place that it has among `points`.
///
/// In a large graph a few edges between communities bring all nodes close, and the stress alone makes a tangle.
fn gather_communities(
    points: &mut [[f64; 2]],
    edges: &[Edge],
    communities: &[usize],
    linked: &[usize],
    size: [f64; 2],
) {
    let mut groups = BTreeMap::<usize, (Vec<usize>, Vec<Edge>)>::new();
    linked.iter().enumerate().for_each(|(k, &i)| groups.entry(communities[i]).or_default().0.push(k));
    for edge in edges.iter().filter(|edge| communities[edge.source] == communities[edge.target]) {
        groups.entry(communities[edge.source]).or_default().1.push(*edge);
    }
    let (mut centres, patches): (Vec<_>, Vec<_>) = groups
        .values()
        .map(|(members, _)| {
            let share = members.len() as f64 / linked.len() as f64;
            (centre(members.iter().map(|&k| points[k])), size.map(|length| 0.5 * length * (PATCH_COVER * share).sqrt()))
        })
        .unzip();
    separate(&mut centres, &patches, size);
    for (((members, edges), centre), patch) in groups.values().zip(centres).zip(patches) {
        let nodes: Vec<usize> = members.iter().map(|&k| linked[k]).collect();
        let mut inside = stress::embed(&backbone(edges, communities, &nodes), 1);
        align(&mut inside, patch);
        fill(&mut inside, centre, patch.map(|half| 0.88 * half));
        members.iter().zip(inside).for_each(|(&k, point)| points[k] = point);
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
        let mut layout = Layout::unplaced(names, edges, false);
        layout.place(names, edges, communities);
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
                    (0..2).all(|axis| (0.0..layout.size[axis]).contains(&position[axis])),
                    "{linked}: {position:?}"
                );
                assert!((0..a).all(|b| distance(&layout, a, b) > 2.0 * layout.radius), "{linked}: node {a}");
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

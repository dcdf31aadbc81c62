//! Lays out each connected part of a graph on its own, and packs the parts around the largest.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::backbone::backbone;
use super::points::{align, centre};
use super::stress;
use crate::formats::write::figure::edge::Edge;
use crate::solver::Forest;

/// The side of a square of the grid that parts are packed on, where the shortest edge is 1 long.
const SQUARE: f64 = 0.5;
/// The squares that are kept free around a part.
const GAP: i32 = 2;

type Square = [i32; 2];

/// A point for each of the `linked` nodes, in a region that has about the shape of `frame`.
pub fn embed_parts(edges: &[Edge], communities: &[usize], linked: &[usize], frame: [f64; 2]) -> Vec<[f64; 2]> {
    let mut points = vec![[0.0; 2]; linked.len()];
    let mut taken = HashSet::new();
    let mut last_size = 0;
    let mut first_ring = 0;
    for (nodes, edges) in split(edges, communities.len(), linked) {
        let graph = backbone(&edges, communities, &nodes);
        let mut part = stress::embed(&graph, (100_000 / nodes.len().pow(2)).clamp(1, 12));
        align(&mut part, frame);
        let middle = centre(part.iter().copied());
        part.iter_mut().for_each(|point| *point = [0, 1].map(|axis| point[axis] - middle[axis]));

        let squares = covered(&part, &graph);
        let is_free =
            |shift: &Square| squares.iter().all(|square| !taken.contains(&[0, 1].map(|a| square[a] + shift[a])));
        // Where the last part of this size found no room, this one is unlikely to.
        let rings = if nodes.len() == last_size { first_ring.. } else { 0.. };
        let mut places = rings.filter_map(|number| Some((number, ring(number, frame).find(is_free)?)));
        let (number, shift) = places.next().unwrap_or_default();
        first_ring = number;
        last_size = nodes.len();

        for [x, y] in squares {
            let around = (-GAP..=GAP).flat_map(|dx| (-GAP..=GAP).map(move |dy| [x + dx, y + dy]));
            taken.extend(around.map(|square| [0, 1].map(|axis| square[axis] + shift[axis])));
        }
        for (node, point) in nodes.into_iter().zip(part) {
            let place = linked.partition_point(|&other| other < node);
            points[place] = [0, 1].map(|axis| point[axis] + SQUARE * f64::from(shift[axis]));
        }
    }
    points
}

/// The nodes and the edges of each connected part, largest first.
fn split(edges: &[Edge], node_count: usize, linked: &[usize]) -> Vec<(Vec<usize>, Vec<Edge>)> {
    let mut parts = Forest::new(node_count);
    for edge in edges {
        parts.join(edge.source, edge.target);
    }
    let mut by_root = BTreeMap::<usize, (Vec<usize>, Vec<Edge>)>::new();
    linked.iter().for_each(|&node| by_root.entry(parts.root(node)).or_default().0.push(node));
    edges.iter().for_each(|edge| by_root.entry(parts.root(edge.source)).or_default().1.push(*edge));
    let mut parts: Vec<_> = by_root.into_values().collect();
    parts.sort_by_key(|(nodes, _)| (Reverse(nodes.len()), nodes[0]));
    parts
}

/// The squares that a part's edges pass through.
fn covered(points: &[[f64; 2]], graph: &stress::Lengths) -> Vec<Square> {
    let mut squares = Vec::new();
    for (from, neighbours) in points.iter().zip(graph) {
        for to in neighbours.iter().map(|&(other, _)| points[other]) {
            let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / SQUARE).ceil().max(1.0);
            let along = (0..=steps as usize).map(|step| step as f64 / steps);
            squares.extend(along.map(|t| [0, 1].map(|a| ((from[a] + t * (to[a] - from[a])) / SQUARE).round() as i32)));
        }
    }
    squares.sort_unstable();
    squares.dedup();
    squares
}

/// The squares on the rim of a box around the origin that has the shape of `frame`, the middles of its sides first.
fn ring(number: i32, frame: [f64; 2]) -> impl Iterator<Item = Square> {
    let longest = frame[0].max(frame[1]);
    let [right, bottom] = frame.map(|side| (f64::from(number) * side / longest).round() as i32);
    let level = (-right..=right).flat_map(move |x| [[x, -bottom], [x, bottom]]);
    let upright = (-bottom..=bottom).flat_map(move |y| [[-right, y], [right, y]]);
    let mut squares: Vec<Square> = level.chain(upright).collect();
    squares.sort_by_key(|&[x, y]| (i64::from(x) * i64::from(bottom)).pow(2) + (i64::from(y) * i64::from(right)).pow(2));
    squares.into_iter()
}

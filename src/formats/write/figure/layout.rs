//! The position of each node: near its strong neighbours, with room for its name.

use std::collections::BTreeMap;

use super::backbone::backbone;
use super::labels::{ALL_NAMED_UP_TO, font_size, shorten, text_width};
use super::marker::typical_radius;
use super::stress;
use crate::formats::write::edges::Edge;

const ASPECT: f64 = 1.5;
const MARGIN: [f64; 2] = [64.0, 40.0];
/// A round graph may be stretched this much to fill the page.
const MAX_STRETCH: f64 = 1.5;
/// The share of the page that the communities of a large graph take.
const PATCH_COVER: f64 = 0.62;

pub struct Layout {
    pub positions: Vec<[f64; 2]>,
    /// The width and the height of the picture.
    pub size: [f64; 2],
}

impl Layout {
    /// `edges` are all of the graph's, heaviest first. Nodes that have none go in rows at the foot.
    pub fn new(names: &[String], edges: &[Edge], communities: &[usize]) -> Self {
        let n = names.len();
        let mut has_edge = vec![false; n];
        edges.iter().flat_map(|edge| [edge.source, edge.target]).for_each(|i| has_edge[i] = true);
        let (linked, isolated): (Vec<usize>, Vec<usize>) = (0..n).partition(|&i| has_edge[i]);
        let width = (360.0 + 85.0 * (n as f64).sqrt()).min(1500.0).round();
        let mut height = if linked.is_empty() { MARGIN[1] } else { (width / ASPECT).round() };

        // Half the width and half the height that each node needs, with its name under it.
        let (radius, font) = (typical_radius(n), font_size(n));
        let room = |&i: &usize| match n {
            ..=ALL_NAMED_UP_TO => {
                [(text_width(&shorten(&names[i]), font) / 2.0).max(radius) + 5.0, radius + 0.6 * font + 4.0]
            }
            _ => [1.5 * radius; 2],
        };
        let size = [width, height];
        let mut points = stress::embed(&backbone(edges, communities, &linked), (100_000 / (n * n)).clamp(1, 12));
        fill(&mut points, size.map(|length| length / 2.0), [0, 1].map(|axis| size[axis] / 2.0 - MARGIN[axis]));
        if linked.len() > ALL_NAMED_UP_TO {
            gather_communities(&mut points, edges, communities, &linked, size);
        } else {
            // The stress crowds the middle and leaves the corners empty.
            let cover = (0.3 + n as f64 / 500.0).min(0.55);
            let share = 0.5 * (cover * width * height / linked.len() as f64).sqrt();
            separate(&mut points, &vec![[1.15 * share, share / 1.15]; linked.len()], size);
        }
        separate(&mut points, &linked.iter().map(room).collect::<Vec<_>>(), size);
        let mut positions = vec![[0.0; 2]; n];
        linked.iter().zip(points).for_each(|(&i, point)| positions[i] = point);

        let cell = isolated.iter().map(room).fold([0.0f64; 2], |a, b| [a[0].max(2.2 * b[0]), a[1].max(2.2 * b[1])]);
        for row in isolated.chunks((((width - MARGIN[0]) / cell[0]) as usize).max(1)) {
            for (column, &i) in row.iter().enumerate() {
                let x = width / 2.0 + (column as f64 - (row.len() - 1) as f64 / 2.0) * cell[0];
                positions[i] = [x, height + radius];
            }
            height += cell[1].ceil();
        }
        let positions = positions.into_iter().map(|point| point.map(|x| (x * 10.0).round() / 10.0)).collect();
        Self { positions, size: [width, height] }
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
        fill(&mut inside, centre, patch.map(|half| 0.88 * half));
        members.iter().zip(inside).for_each(|(&k, point)| points[k] = point);
    }
}

fn centre(points: impl ExactSizeIterator<Item = [f64; 2]>) -> [f64; 2] {
    let count = points.len() as f64;
    points.fold([0.0; 2], |sum, point| [sum[0] + point[0] / count, sum[1] + point[1] / count])
}

/// Turns the points so that their long axis is level.
fn lay_flat(points: &mut [[f64; 2]]) {
    let centre = centre(points.iter().copied());
    let moment = |a: usize, b: usize| points.iter().map(|p| (p[a] - centre[a]) * (p[b] - centre[b])).sum::<f64>();
    let (sin, cos) = libm::sincos(0.5 * libm::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)));
    for point in points {
        *point = [cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]];
    }
}

/// Turns, scales and moves the points to fill a box of this half-width and half-height.
fn fill(points: &mut [[f64; 2]], centre: [f64; 2], half: [f64; 2]) {
    lay_flat(points);
    let ends = [0, 1].map(|axis| {
        points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point[axis]), high.max(point[axis])])
    });
    let fits = [0, 1].map(|axis| 2.0 * half[axis] / (ends[axis][1] - ends[axis][0]).max(1e-9));
    for point in points {
        *point = [0, 1].map(|axis| {
            let scale = fits[axis].min(MAX_STRETCH * fits[1 - axis]);
            centre[axis] + scale * (point[axis] - (ends[axis][0] + ends[axis][1]) / 2.0)
        });
    }
}

/// Pushes apart the nodes whose rooms overlap.
fn separate(points: &mut [[f64; 2]], rooms: &[[f64; 2]], size: [f64; 2]) {
    let widest = rooms.iter().fold(0.0, |widest, room| room[0].max(widest));
    let mut order: Vec<usize> = (0..points.len()).collect();
    for _ in 0..(200_000 / points.len().max(1)).clamp(20, 300) {
        order.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
        for (rank, &a) in order.iter().enumerate() {
            for &b in &order[rank + 1..] {
                if points[b][0] - points[a][0] > rooms[a][0] + widest {
                    break;
                }
                let need = [0, 1].map(|axis| rooms[a][axis] + rooms[b][axis]);
                let gap = [0, 1].map(|axis| (points[b][axis] - points[a][axis]) / need[axis] + 1e-6);
                // The 4-norm makes a room a box with round corners, which slides past another.
                let apart = (gap[0].powi(4) + gap[1].powi(4)).sqrt().sqrt();
                for axis in (0..2).filter(|_| apart < 1.0) {
                    let push = 0.4 * (1.0 - apart) / apart * gap[axis] * need[1];
                    points[a][axis] -= push;
                    points[b][axis] += push;
                }
            }
        }
        for (point, room) in points.iter_mut().zip(rooms) {
            *point = [0, 1].map(|axis| point[axis].max(room[axis] + 8.0).min(size[axis] - room[axis] - 12.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::StdRng};

    use super::*;
    use crate::solver::numbered;

    /// Rings of `ring` nodes that are not joined to each other, and then `isolated` nodes.
    fn rings(linked: usize, ring: usize, isolated: usize, scale: f64) -> (Vec<String>, Vec<Edge>, Vec<usize>) {
        let mut rng = StdRng::seed_from_u64(linked as u64);
        let edge = |source: usize| {
            let target = source / ring * ring + (source + 1) % ring;
            Edge { graph: 0, source, target, weight: scale * rng.random_range(0.01..1.0), z: f64::NAN }
        };
        let mut edges: Vec<Edge> = (0..linked).map(edge).collect();
        edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let communities = (0..linked).map(|i| i / ring).chain(linked / ring..linked / ring + isolated);
        (numbered(linked + isolated), edges, communities.collect())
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
            let layout = Layout::new(&names, &edges, &communities);
            assert_eq!(layout.positions, Layout::new(&names, &edges, &communities).positions);
            for (a, position) in layout.positions.iter().enumerate() {
                assert!(
                    (0..2).all(|axis| (0.0..layout.size[axis]).contains(&position[axis])),
                    "{linked}: {position:?}"
                );
                assert!(
                    (0..a).all(|b| distance(&layout, a, b) > 2.0 * typical_radius(names.len())),
                    "{linked}: node {a}"
                );
            }
        }
    }

    #[test]
    fn neighbours_are_much_closer_than_other_pairs() {
        for (linked, ring) in [(40, 40), (600, 30)] {
            let (names, edges, communities) = rings(linked, ring, 0, 1.0);
            let layout = Layout::new(&names, &edges, &communities);
            let neighbours: f64 = edges.iter().map(|edge| distance(&layout, edge.source, edge.target)).sum();
            let others: f64 = (0..linked).map(|i| distance(&layout, i, (7 * i + 3) % linked)).sum();
            assert!(neighbours < others / 4.0, "{linked}: {neighbours} against {others}");
        }
    }
}

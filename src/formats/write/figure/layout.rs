//! The position of each node: near its strong neighbours, with room for its name.

use super::labels::{ALL_NAMED_UP_TO, font_size, shorten, text_width};
use super::marker::typical_radius;
use super::stress;
use crate::formats::write::edges::Edge;

const ASPECT: f64 = 1.5;
const MARGIN: [f64; 2] = [64.0, 40.0];
/// A round graph may be stretched this much to fill the page.
const MAX_STRETCH: f64 = 1.5;
/// Each node's heaviest edges shape the picture. With the many light ones, every node would be near every other.
const EDGES_A_NODE: usize = 3;

pub struct Layout {
    pub positions: Vec<[f64; 2]>,
    /// The width and the height of the picture.
    pub size: [f64; 2],
}

impl Layout {
    /// `edges` are all of the graph's, heaviest first. Nodes that have none go in rows at the foot.
    pub fn new(names: &[String], edges: &[Edge], communities: &[usize]) -> Self {
        let n = names.len();
        let mut degrees = vec![0.0; n];
        for edge in edges {
            degrees[edge.source] += edge.weight;
            degrees[edge.target] += edge.weight;
        }
        let (linked, isolated): (Vec<usize>, Vec<usize>) = (0..n).partition(|&i| degrees[i] > 0.0);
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
        let mut points = stress::embed(&backbone(edges, &degrees, communities, &linked));
        lay_flat(&mut points);
        fill(&mut points, [width, height]);
        separate(&mut points, &linked.iter().map(room).collect::<Vec<_>>(), [width, height]);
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

/// A sparse, connected graph on the `linked` nodes, in which heavy edges are short and those between communities long.
fn backbone(edges: &[Edge], degrees: &[f64], communities: &[usize], linked: &[usize]) -> Vec<Vec<(usize, f64)>> {
    let mut index = vec![0; degrees.len()];
    linked.iter().enumerate().for_each(|(position, &i)| index[i] = position);
    let mut graph = vec![Vec::new(); linked.len()];
    let mut link = |a: usize, b: usize, length: f64| {
        graph[index[a]].push((index[b], length));
        graph[index[b]].push((index[a], length));
    };
    let across = 1.0 + (linked.len() as f64).sqrt() / 15.0;
    let mut seen = vec![0; degrees.len()];
    let mut heaviest = vec![0.0f64; degrees.len()];
    let mut parts = Parts((0..degrees.len()).collect());
    for &Edge { source, target, weight, .. } in edges {
        let mut is_kept = parts.join(source, target);
        for node in [source, target] {
            heaviest[node] = heaviest[node].max(weight);
            seen[node] += 1;
            is_kept |= weight >= heaviest[node] * if seen[node] <= EDGES_A_NODE { 0.15 } else { 0.5 }
                && seen[node] <= 2 * EDGES_A_NODE;
        }
        if is_kept {
            let strength = weight / heaviest[source].sqrt() / heaviest[target].sqrt();
            let length = (1.0 / strength.sqrt()).min(2.5);
            link(source, target, if communities[source] == communities[target] { length } else { length * across });
        }
    }
    for &node in linked {
        if parts.join(linked[0], node) {
            link(linked[0], node, 2.5 * across);
        }
    }
    graph
}

/// Union-find.
struct Parts(Vec<usize>);

impl Parts {
    /// Whether the two were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|mut node| {
            while self.0[node] != node {
                self.0[node] = self.0[self.0[node]];
                node = self.0[node];
            }
            node
        });
        self.0[a] = b;
        a != b
    }
}

/// Turns the points so that their long axis is level.
fn lay_flat(points: &mut [[f64; 2]]) {
    let centre = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment = |a: usize, b: usize| points.iter().map(|p| (p[a] - centre[a]) * (p[b] - centre[b])).sum::<f64>();
    let (sin, cos) = libm::sincos(0.5 * libm::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)));
    for point in points {
        *point = [cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]];
    }
}

/// Scales and centres the points inside the margins.
fn fill(points: &mut [[f64; 2]], size: [f64; 2]) {
    let ends = [0, 1].map(|axis| {
        points.iter().fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point[axis]), high.max(point[axis])])
    });
    let fits = [0, 1].map(|axis| (size[axis] - 2.0 * MARGIN[axis]) / (ends[axis][1] - ends[axis][0]).max(1e-9));
    for point in points {
        *point = [0, 1].map(|axis| {
            let scale = fits[axis].min(MAX_STRETCH * fits[1 - axis]);
            size[axis] / 2.0 + scale * (point[axis] - (ends[axis][0] + ends[axis][1]) / 2.0)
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

//! Improves a small graph's layout by simulated annealing (Davidson and Harel 1996): fewer crossings, no edge through
//! a node, and nodes spread over the page.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::solver::Forest;

/// About this many pairs of a node or an edge with another are looked at, whatever the graph's size.
const WORK: usize = 16_000_000;
const SWEEPS: [usize; 2] = [10, 400];
// What each fault costs, where a strong edge of the usual length costs 1.
const CROSSING: f64 = 2.0;
const EDGE_THROUGH_NODE: f64 = 10.0;
const EDGE_THROUGH_NAME: f64 = 3.0;
const OVERLAP: f64 = 20.0;
const CLOSENESS: f64 = 0.9;
/// In usual lengths: any negative edge costs if it is shorter than the first, and a lone link if longer than the second.
const NEGATIVE_LENGTHS: [f64; 2] = [1.3, 1.8];

type Point = [f64; 2];

/// An edge between places in the list of points.
#[derive(Clone, Copy)]
pub struct Line {
    pub ends: [usize; 2],
    pub weight: f64,
}

struct Spring {
    ends: [usize; 2],
    /// From 0 to 1.
    strength: f64,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Positive,
    /// It costs if it gets shorter than it starts, or its crossings would pull its ends together.
    Negative {
        start: f64,
    },
    /// Negative, and all that joins two parts.
    Link,
}

struct Annealer<'a> {
    points: &'a mut [Point],
    rooms: &'a [Point],
    frame: Point,
    springs: Vec<Spring>,
    /// For each node, the places of its springs.
    springs_of: Vec<Vec<usize>>,
    /// The usual distance between neighbours.
    length: f64,
    clearance: f64,
}

/// `lines` come strongest first. Each point has a room, as half a width and half a height, which stays in the `frame`.
pub fn untangle(
    points: &mut [Point],
    rooms: &[Point],
    lines: impl Iterator<Item = Line>,
    frame: Point,
    clearance: f64,
) {
    let count = points.len();
    if count < 4 {
        return;
    }
    // The strongest edges count, and whichever are needed to hold the graph together.
    let mut parts = Forest::new(count);
    let lines = lines.enumerate().filter(|(rank, line)| parts.join(line.ends[0], line.ends[1]) || *rank < 2 * count);
    let lines: Vec<Line> = lines.map(|(_, line)| line).collect();
    let length = 0.7 * (frame[0] * frame[1] / count as f64).sqrt();
    let springs = springs(&lines, points, length);
    let mut springs_of = vec![Vec::new(); count];
    for (place, spring) in springs.iter().enumerate() {
        spring.ends.iter().for_each(|&node| springs_of[node].push(place));
    }
    let work_a_sweep = 2 * (count + 2 * lines.len()) * (count + lines.len());
    let sweeps = (WORK / work_a_sweep).clamp(SWEEPS[0], SWEEPS[1]);
    let annealer = Annealer { points, rooms, frame, springs, springs_of, length, clearance };
    annealer.run(sweeps);
}

fn springs(lines: &[Line], points: &[Point], usual_length: f64) -> Vec<Spring> {
    let count = points.len();
    let mut parts = Forest::new(count);
    let mut strongest = vec![f64::MIN_POSITIVE; count];
    for &Line { ends: [a, b], weight } in lines {
        strongest[a] = strongest[a].max(weight.abs());
        strongest[b] = strongest[b].max(weight.abs());
        if weight > 0.0 {
            parts.join(a, b);
        }
    }
    let spring = |&Line { ends: [a, b], weight }: &Line| {
        let kind = match weight > 0.0 {
            true => Kind::Positive,
            false if parts.join(a, b) => Kind::Link,
            false => Kind::Negative { start: distance(points[a], points[b]) / usual_length },
        };
        Spring { ends: [a, b], strength: weight.abs() / strongest[a].sqrt() / strongest[b].sqrt(), kind }
    };
    lines.iter().map(spring).collect()
}

impl Annealer<'_> {
    fn run(self, sweeps: usize) {
        // A named generator with a fixed seed, so that a graph's picture is always the same.
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        // What is heated must have the time to cool.
        let heat = (sweeps as f64 / SWEEPS[1] as f64).powi(2);
        for sweep in 0..sweeps {
            let left = 1.0 - sweep as f64 / sweeps as f64;
            let temperature = 2.0 * heat * left * left;
            for node in 0..self.points.len() {
                // Mostly short steps, and now and then one that can jump an edge.
                let reach = self.length * if rng.random_bool(0.3) { 1.5 } else { 0.12 + 0.4 * left };
                let tried = [0, 1].map(|axis| {
                    let margin = self.rooms[node][axis] + 10.0;
                    let moved = self.points[node][axis] + reach * rng.random_range(-1.0..1.0);
                    moved.max(margin).min(self.frame[axis] - margin)
                });
                let rise = self.cost(node, tried) - self.cost(node, self.points[node]);
                if rise < -temperature * libm::log(1.0 - rng.random::<f64>()) {
                    self.points[node] = tried;
                }
            }
        }
    }

    /// The part of the layout's cost that depends on one node, if that is `at` this point.
    fn cost(&self, node: usize, at: Point) -> f64 {
        let mut cost = self.crowding(node, at);
        for spring in self.springs.iter().filter(|spring| !spring.ends.contains(&node)) {
            cost += self.grazing(node, at, self.points[spring.ends[0]], self.points[spring.ends[1]]);
        }
        for own in self.springs_of[node].iter().map(|&place| &self.springs[place]) {
            let other = own.ends[0] + own.ends[1] - node;
            let end = self.points[other];
            let length = distance(at, end) / self.length;
            let under = |least: f64| 4.0 * (least - length).max(0.0).powi(2);
            cost += match own.kind {
                Kind::Positive => (0.3 + 1.2 * own.strength) * length * length,
                Kind::Negative { start } => under(start.max(NEGATIVE_LENGTHS[0])),
                Kind::Link => under(NEGATIVE_LENGTHS[0]) + (length - NEGATIVE_LENGTHS[1]).max(0.0).powi(2),
            };
            for (third, &point) in self.points.iter().enumerate() {
                if third != node && third != other {
                    cost += self.grazing(third, point, at, end);
                }
            }
            for spring in &self.springs {
                let [a, b] = spring.ends;
                if a != node && b != node && a != other && b != other && cross(at, end, self.points[a], self.points[b])
                {
                    cost += CROSSING * (0.3 + 0.7 * own.strength.min(spring.strength));
                }
            }
        }
        cost
    }

    fn crowding(&self, node: usize, at: Point) -> f64 {
        let mut cost = 0.0;
        for (other, point) in self.points.iter().enumerate().filter(|&(other, _)| other != node) {
            let gap = [(point[0] - at[0]).abs(), (point[1] - at[1]).abs()];
            // Names are wide, so a step sideways counts for less.
            cost += CLOSENESS * self.length * self.length / (0.7 * gap[0] * gap[0] + gap[1] * gap[1] + 1.0);
            let apart = (gap[0] / (self.rooms[node][0] + self.rooms[other][0]))
                .max(gap[1] / (self.rooms[node][1] + self.rooms[other][1]));
            cost += OVERLAP * (1.0 - apart).max(0.0);
        }
        // The rim pushes back, or the nodes would line it.
        let from_rim = [at[0], at[1], self.frame[0] - at[0], self.frame[1] - at[1]];
        cost + from_rim.iter().map(|gap| 0.5 * CLOSENESS * self.length / gap.max(1.0)).sum::<f64>()
    }

    /// The cost of a line that passes so near a node at this point that it would seem to end there, or cross its name.
    fn grazing(&self, node: usize, point: Point, from: Point, to: Point) -> f64 {
        let along = [to[0] - from[0], to[1] - from[1]];
        let offset = [point[0] - from[0], point[1] - from[1]];
        let squared_length = along[0] * along[0] + along[1] * along[1];
        let ahead = offset[0] * along[0] + offset[1] * along[1];
        let aside = offset[0] * along[1] - offset[1] * along[0];
        if ahead <= 0.0 || ahead >= squared_length {
            return 0.0;
        }
        // `aside` and the two reaches are distances from the line, times its length.
        let [half_width, half_height] = self.rooms[node];
        let name_reach = half_width * along[1].abs() + 1.5 * half_height * along[0].abs();
        let node_reach = self.clearance * squared_length.sqrt();
        let within = |reach: f64| (1.0 - aside.abs() / reach).max(0.0);
        EDGE_THROUGH_NODE * within(node_reach) + EDGE_THROUGH_NAME * within(name_reach)
    }
}

fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// Whether the line from `a` to `b` crosses that from `c` to `d`.
fn cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let is_left = |p: Point, q: Point, r: Point| (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0]);
    is_left(a, b, c) != is_left(a, b, d) && is_left(c, d, a) != is_left(c, d, b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pentagram_opens_into_a_ring() {
        let corner = |step: usize| (step as f64 * 0.8 * std::f64::consts::PI).sin_cos();
        let mut points: Vec<Point> = (0..5).map(corner).map(|(x, y)| [300.0 + 150.0 * x, 300.0 + 150.0 * y]).collect();
        let lines = (0..5).map(|node| Line { ends: [node, (node + 1) % 5], weight: 1.0 });
        let crossings =
            |at: &[Point]| (0..5).filter(|k| cross(at[*k], at[(k + 1) % 5], at[(k + 2) % 5], at[(k + 3) % 5])).count();
        assert_eq!(crossings(&points), 5);
        untangle(&mut points, &[[20.0; 2]; 5], lines, [600.0; 2], 15.0);
        assert_eq!(crossings(&points), 0);
    }
}

//! Points in the plane whose distances follow a connected graph's shortest paths.
//!
//! It minimises the stress `sum (|p_i - p_j| - d_ij)^2 / d_ij^2` by stochastic gradient descent (Zheng, Pawar and
//! Goodman 2019). In a large graph a node is tied only to its nearest nodes, and to a sample that stands for the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// For each node, its neighbours and the length of the edge to each.
pub type Lengths = [Vec<(usize, f64)>];

const ALL_PAIRS_UP_TO: usize = 250;
const NEAREST: usize = 60;
const SAMPLE: usize = 60;
const EPOCHS: usize = 50;

/// Pulls or pushes `node` to `distance` from `other`.
struct Term {
    node: usize,
    other: usize,
    distance: f64,
    weight: f64,
}

/// The best result of several random starts.
pub fn embed(graph: &Lengths, starts: usize) -> Vec<[f64; 2]> {
    // A named generator with a fixed seed, so that a graph's picture is always the same.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut terms = terms(graph, &mut rng);
    let results = (0..starts).map(|_| {
        terms.shuffle(&mut rng);
        let points = descend(&terms, (0..graph.len()).map(|_| [rng.random(), rng.random()]).collect());
        let stress = terms.iter().map(|term| term.weight * (gap(&points, term).1 - term.distance).powi(2)).sum::<f64>();
        (stress, points)
    });
    results.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, points)| points).unwrap_or_default()
}

fn terms(graph: &Lengths, rng: &mut ChaCha8Rng) -> Vec<Term> {
    let n = graph.len();
    // Far distances shrink toward the width of a round drawing, so that a long chain curls up and fills the page.
    let width = if n <= ALL_PAIRS_UP_TO { 2.5 * (n as f64).sqrt() + 2.0 } else { 1e6 };
    let term = |node, other, path: f64, count: f64| {
        let distance = width * libm::tanh(path / width);
        Term { node, other, distance, weight: count / distance.powi(2) }
    };
    let mut terms = Vec::new();
    let mut reach = vec![0.0; n];
    for (node, reach) in reach.iter_mut().enumerate() {
        for (other, distance) in nearest(graph, node, if n <= ALL_PAIRS_UP_TO { n } else { NEAREST }) {
            terms.push(term(node, other, distance, 1.0));
            *reach = distance;
        }
    }
    if n > ALL_PAIRS_UP_TO {
        for other in rand::seq::index::sample(rng, n, SAMPLE) {
            let far = nearest(graph, other, n).into_iter().filter(|&(node, distance)| distance > reach[node]);
            terms.extend(far.map(|(node, distance)| term(node, other, distance, n as f64 / SAMPLE as f64)));
        }
    }
    terms
}

/// The `count` other nodes nearest to `start` with their distances, by Dijkstra's method.
fn nearest(graph: &Lengths, start: usize, count: usize) -> Vec<(usize, f64)> {
    let mut found = Vec::new();
    let mut settled = vec![false; graph.len()];
    // The bits of non-negative floats sort as the floats do.
    let mut queue = BinaryHeap::from([Reverse((0u64, start))]);
    while let Some(Reverse((bits, node))) = queue.pop().filter(|_| found.len() < count) {
        if std::mem::replace(&mut settled[node], true) {
            continue;
        }
        let distance = f64::from_bits(bits);
        if node != start {
            found.push((node, distance));
        }
        let open = graph[node].iter().filter(|(other, _)| !settled[*other]);
        queue.extend(open.map(|&(other, length)| Reverse(((distance + length).to_bits(), other))));
    }
    found
}

fn descend(terms: &[Term], mut points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let weights = || terms.iter().map(|term| term.weight);
    let (first_rate, last_rate) = (1.0 / weights().fold(f64::MAX, f64::min), 0.02 / weights().fold(0.0, f64::max));
    for epoch in 0..EPOCHS {
        let rate = first_rate * libm::pow(last_rate / first_rate, epoch as f64 / (EPOCHS - 1) as f64);
        for term in terms {
            let ([dx, dy], length) = gap(&points, term);
            let step = 0.5 * (rate * term.weight).min(1.0) * (length - term.distance) / length.max(1e-9);
            points[term.node][0] -= step * dx;
            points[term.node][1] -= step * dy;
        }
    }
    points
}

fn gap(points: &[[f64; 2]], term: &Term) -> ([f64; 2], f64) {
    let [dx, dy] = [0, 1].map(|axis| points[term.node][axis] - points[term.other][axis]);
    ([dx, dy], (dx * dx + dy * dy).sqrt())
}

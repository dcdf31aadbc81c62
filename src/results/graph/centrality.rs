//! How central each node is, as networkx defines it. Signs are ignored, and an edge's length is 1 / |weight|.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::Graph;
use crate::formats::write::array::SparseRows;
use crate::formats::write::figure::IsAbandoned;

/// Shortest paths are not searched where nodes x edges is above this, which would take minutes.
pub(super) const MAX_WORK: f64 = 5e9;
/// The searches of this many nodes are summed apart, so that the sums do not depend on the number of threads.
const SOURCES_A_TASK: usize = 32;
/// To find the edges that no shortest path uses, each node first keeps this many of its shortest.
const SHORTEST_KEPT: usize = 4;
const KRYLOV_SIZE: usize = 40;
const MAX_RESTARTS: usize = 200;

/// Three numbers for each node, which are 0 for an isolated one.
pub struct Centralities {
    /// The share of the shortest paths between other nodes that pass through it.
    pub betweenness: Vec<f64>,
    /// 1 over its mean distance to the nodes that it reaches, times their share of all the other nodes.
    pub closeness: Vec<f64>,
    /// Its entry in the leading eigenvector, which has length 1.
    pub eigenvector: Vec<f64>,
}

impl Centralities {
    pub fn of(graph: &Graph, is_abandoned: IsAbandoned) -> Self {
        // The searches run on the nodes that have edges, which may be few of all.
        let degrees = graph.degrees();
        let linked: Vec<usize> = (0..graph.node_count).filter(|&node| degrees[node] > 0.0).collect();
        let mut place = vec![0; graph.node_count];
        linked.iter().enumerate().for_each(|(index, &node)| place[node] = index);
        let mut weights = graph.rows(|edge| graph.edges[edge].weight.abs());
        weights.retain(|row| !row.is_empty());
        weights.iter_mut().flatten().for_each(|(node, _)| *node = place[*node]);
        let of_all = |values: Vec<f64>| {
            (0..graph.node_count).map(|node| if degrees[node] > 0.0 { values[place[node]] } else { 0.0 }).collect()
        };

        let eigenvector = of_all(leading_eigenvector(&weights));
        let mut lengths = weights;
        lengths.iter_mut().flatten().for_each(|(_, value)| *value = value.recip());
        match path_measures(&without_detours(lengths, is_abandoned), graph.node_count, is_abandoned) {
            Some([betweenness, closeness]) => {
                Self { betweenness: of_all(betweenness), closeness: of_all(closeness), eigenvector }
            }
            None => {
                let unknown = vec![f64::NAN; graph.node_count];
                Self { betweenness: unknown.clone(), closeness: unknown, eigenvector }
            }
        }
    }
}

/// Drops edges that are longer than some path between their ends. A Laplacian method gives mostly such edges.
fn without_detours(mut lengths: SparseRows, is_abandoned: IsAbandoned) -> SparseRows {
    if lengths.iter().map(Vec::len).sum::<usize>() <= 4 * SHORTEST_KEPT * lengths.len() {
        return lengths;
    }
    let mut shortest = vec![Vec::new(); lengths.len()];
    for (node, row) in lengths.iter_mut().enumerate() {
        row.sort_by(|a, b| a.1.total_cmp(&b.1));
        for &(other, length) in row.iter().take(SHORTEST_KEPT) {
            shortest[node].push((other, length));
            shortest[other].push((node, length));
        }
    }
    lengths.par_iter_mut().enumerate().filter(|_| !is_abandoned()).for_each(|(node, row)| {
        let distances = Search::from(&shortest, node).distances;
        // The margin keeps an edge that ties with a path, however either was rounded.
        row.retain(|&(other, length)| length <= distances[other] * (1.0 + 1e-9));
    });
    lengths
}

/// Betweenness by Brandes' method (2001) and closeness, in a graph that has `node_count` nodes with its isolated ones.
fn path_measures(lengths: &SparseRows, node_count: usize, is_abandoned: IsAbandoned) -> Option<[Vec<f64>; 2]> {
    if lengths.len() as f64 * lengths.iter().map(Vec::len).sum::<usize>() as f64 / 2.0 > MAX_WORK {
        return None;
    }
    let others = node_count as f64 - 1.0;
    let mut closeness = vec![0.0; lengths.len()];
    let tasks = closeness.par_chunks_mut(SOURCES_A_TASK).enumerate().map(|(task, closeness)| {
        let mut paths_through = vec![0.0; lengths.len()];
        for (source, closeness) in (task * SOURCES_A_TASK..).zip(closeness).take_while(|_| !is_abandoned()) {
            let search = Search::from(lengths, source);
            let reached = search.order.len() as f64 - 1.0;
            let total: f64 = search.order.iter().map(|&node| search.distances[node]).sum();
            *closeness = if reached > 0.0 { reached / total * reached / others } else { 0.0 };
            search.add_dependencies(lengths, &mut paths_through);
        }
        paths_through
    });
    let tasks: Vec<Vec<f64>> = tasks.collect();
    let ordered_pairs = (others * (others - 1.0)).max(1.0);
    let betweenness = (0..lengths.len()).map(|node| tasks.iter().map(|task| task[node]).sum::<f64>() / ordered_pairs);
    Some([betweenness.collect(), closeness])
}

/// The shortest paths from one node, by Dijkstra's method.
struct Search {
    /// The nodes that were reached, nearest first.
    order: Vec<usize>,
    distances: Vec<f64>,
    /// The number of shortest paths to each node.
    paths: Vec<f64>,
}

impl Search {
    fn from(lengths: &SparseRows, source: usize) -> Self {
        let mut order = Vec::new();
        let mut distances = vec![f64::INFINITY; lengths.len()];
        let mut paths = vec![0.0; lengths.len()];
        distances[source] = 0.0;
        paths[source] = 1.0;
        // The bits of non-negative floats sort as the floats do.
        let mut queue = BinaryHeap::from([Reverse((0_u64, source))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            if bits != distances[node].to_bits() {
                continue;
            }
            order.push(node);
            for &(other, length) in &lengths[node] {
                let distance = farther(distances[node], length);
                if distance < distances[other] {
                    distances[other] = distance;
                    paths[other] = paths[node];
                    queue.push(Reverse((distance.to_bits(), other)));
                } else if distance == distances[other] {
                    paths[other] += paths[node];
                }
            }
        }
        Self { order, distances, paths }
    }

    /// Adds to each node the share that it has of the shortest paths from the source to each other node.
    fn add_dependencies(&self, lengths: &SparseRows, totals: &mut [f64]) {
        let mut dependencies = vec![0.0; lengths.len()];
        for &node in self.order[1..].iter().rev() {
            for &(other, length) in &lengths[node] {
                if self.distances[other].is_finite() && self.distances[other] == farther(self.distances[node], length) {
                    dependencies[node] += self.paths[node] / self.paths[other] * (1.0 + dependencies[other]);
                }
            }
            totals[node] += dependencies[node];
        }
    }
}

/// An edge adds something to a distance, even one so long that rounding would swallow it.
fn farther(distance: f64, length: f64) -> f64 {
    (distance + length).max(distance.next_up())
}

/// By restarted Lanczos iteration from equal entries, so that parts of the graph that tie share the vector.
fn leading_eigenvector(weights: &SparseRows) -> Vec<f64> {
    let count = weights.len();
    if count == 0 {
        return Vec::new();
    }
    let largest = weights.iter().flatten().fold(0.0, |largest, &(_, weight)| weight.max(largest));
    let times = |x: &DVector<f64>| {
        let row = |row: &Vec<(usize, f64)>| row.iter().map(|&(j, weight)| weight / largest * x[j]).sum::<f64>();
        DVector::from_iterator(count, weights.iter().map(row))
    };
    let mut vector = DVector::from_element(count, 1.0).normalize();
    for _ in 0..MAX_RESTARTS {
        let mut basis = vec![vector];
        let mut images = vec![times(&basis[0])];
        while basis.len() < KRYLOV_SIZE.min(count) {
            let mut next = images[images.len() - 1].clone();
            // One pass leaves it too far from orthogonal.
            for known in basis.iter().chain(&basis) {
                next.axpy(-known.dot(&next), known, 1.0);
            }
            let Some(next) = next.try_normalize(1e-11) else { break };
            images.push(times(&next));
            basis.push(next);
        }
        let basis = DMatrix::from_columns(&basis);
        let small = basis.tr_mul(&DMatrix::from_columns(&images)).symmetric_eigen();
        let (leading, value) = small.eigenvalues.argmax();
        vector = (basis * small.eigenvectors.column(leading)).normalize();
        if (times(&vector) - &vector * value).norm() < 1e-10 * value {
            break;
        }
    }
    // What is left in the other parts of the graph is rounding.
    vector.iter().map(|entry| if entry.abs() < 1e-9 { 0.0 } else { entry.abs() }).collect()
}

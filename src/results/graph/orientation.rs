//! Which way round each node is read, where that is arbitrary: the recoding of reverse-keyed items, found from the graph.
//!
//! It seeks the signs `s` with the greatest `sum s_i s_j w_ij`, which is a maximum cut. Each node is merged with its
//! strongest neighbour until one node is left of each part, and on the way back single nodes flip where that gains.
//! The best of several such searches is kept, each with other noise in what counts as strongest.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::communities::{MAX_SWEEPS, Neighbours, merge, walk_parts};
use crate::solver::{Summary, ValueKind};

const MOST_SEARCHES: usize = 24;
/// A large graph gets fewer searches, which have about this many ends of edges in all.
const SEARCHED_ENDS: usize = 200_000;

/// Whether the sign of an edge says if its two nodes belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signs {
    /// More of a node means more of a thing, so two that exclude each other do not belong together.
    Meaningful,
    /// Any node could as well have been scored the other way round, which would flip the signs of its edges.
    Arbitrary,
}

impl Signs {
    /// A fit of release 0.2.0 or earlier has no `decisions`, and keeps the communities that it had.
    pub fn of(summary: &Summary) -> Self {
        match summary.decisions.as_ref().map(|decisions| (decisions.values, decisions.levels)) {
            // Measurements that a level moves together are amounts, and such yes/no values are presences.
            Some((ValueKind::Ratings, _) | (ValueKind::YesNo | ValueKind::Measurements, 0)) => Self::Arbitrary,
            _ => Self::Meaningful,
        }
    }
}

/// 1 or -1 for each node. The products `s_i s_j w_ij` are the same, bit for bit, whichever nodes came flipped.
pub fn orientation(mut graph: Neighbours) -> Vec<f64> {
    // All flips of a graph become one graph here, so that no tie further on can tell them apart.
    let (_, first) = spread_signs(&graph);
    flip(&mut graph, &first);
    let searches = (SEARCHED_ENDS / graph.iter().map(Vec::len).sum::<usize>().max(1)).clamp(1, MOST_SEARCHES);
    // A named generator with a fixed seed, so that a graph's communities are always the same.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let found = (0..searches).map(|_| {
        let signs = search(graph.clone(), &mut rng);
        ((0..graph.len()).map(|node| agreement(&graph, &signs, node)).sum::<f64>(), signs)
    });
    let (_, best) = found.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    best.into_iter().zip(first).map(|(best, first)| best * first).collect()
}

fn search(mut graph: Neighbours, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let (groups, signs) = spread_signs(&strongest_edges(&graph, rng));
    flip(&mut graph, &signs);
    let mut merged = merge(&graph, &groups);
    if merged.len() == graph.len() {
        return signs;
    }
    merged.iter_mut().enumerate().for_each(|(group, edges)| edges.retain(|&(other, _)| other != group));
    let of_groups = search(merged, rng);
    let further = flip_single_nodes(&graph, groups.iter().map(|&group| of_groups[group]).collect());
    further.into_iter().zip(signs).map(|(further, sign)| further * sign).collect()
}

/// The edges that are the strongest at one of their ends, or nearly.
fn strongest_edges(graph: &Neighbours, rng: &mut ChaCha8Rng) -> Neighbours {
    let mut strongest = vec![Vec::new(); graph.len()];
    for (node, edges) in graph.iter().enumerate() {
        let noisy = edges.iter().map(|&(other, weight)| (other, weight * rng.random_range(0.3..1.0)));
        if let Some((other, weight)) = noisy.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
            strongest[node].push((other, weight));
            strongest[other].push((node, weight));
        }
    }
    strongest
}

/// Each node's connected part, and the signs that make the edges of a spanning tree of each part positive.
fn spread_signs(graph: &Neighbours) -> (Vec<usize>, Vec<f64>) {
    let mut signs = vec![1.0; graph.len()];
    let parts = walk_parts(graph, |node, other, weight| {
        signs[other] = signs[node] * weight.signum();
        true
    });
    (parts, signs)
}

fn flip(graph: &mut Neighbours, signs: &[f64]) {
    for (edges, sign) in graph.iter_mut().zip(signs) {
        edges.iter_mut().for_each(|(other, weight)| *weight *= sign * signs[*other]);
    }
}

/// The sum of a node's weights, as the signs turn them.
fn agreement(graph: &Neighbours, signs: &[f64], node: usize) -> f64 {
    signs[node] * graph[node].iter().map(|&(other, weight)| signs[other] * weight).sum::<f64>()
}

fn flip_single_nodes(graph: &Neighbours, mut signs: Vec<f64>) -> Vec<f64> {
    for _ in 0..MAX_SWEEPS {
        let mut has_flipped = false;
        for node in 0..graph.len() {
            if agreement(graph, &signs, node) < 0.0 {
                signs[node] = -signs[node];
                has_flipped = true;
            }
        }
        if !has_flipped {
            break;
        }
    }
    signs
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn finds_the_best_of_all_signs_of_small_graphs() {
        const NODES: usize = 10;
        for seed in 0..30 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let weight = |i, j| if i < j && rng.random_bool(0.5) { rng.random_range(-1.0..1.0) } else { 0.0 };
            let upper = DMatrix::<f64>::from_fn(NODES, NODES, weight);
            let weights = &upper + upper.transpose();
            let total = |signs: DVector<f64>| signs.dot(&(&weights * &signs));
            let signs_of =
                |bits: u32| DVector::from_fn(NODES, |node, _| if bits >> node & 1 == 1 { -1.0 } else { 1.0 });
            let best = (0..1 << (NODES - 1)).map(signs_of).map(total).fold(0.0, f64::max);
            let edges = |i: usize| weights.column(i).iter().copied().enumerate().filter(|(_, w)| *w != 0.0).collect();
            let found = total(orientation((0..NODES).map(edges).collect()).into());
            assert!(found > best - 1e-9, "seed {seed}: {found} against {best}");
        }
    }
}

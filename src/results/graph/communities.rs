//! Communities of a graph, by the Louvain method (Blondel et al. 2008) on weighted modularity.

use std::borrow::Cow;

/// For each node, its neighbours and the weight to each. A loop holds the weight inside a merged node.
pub(super) type Neighbours = Vec<Vec<(usize, f64)>>;

/// A move has to gain this share of the node's degree, so that rounding cannot make nodes swap for ever.
const MIN_GAIN: f64 = 1e-10;
pub(super) const MAX_SWEEPS: usize = 100;

/// Each node's community. They count from 0, largest first, and an isolated node has one of its own.
pub fn communities(mut graph: Neighbours) -> Vec<usize> {
    // As shares of the total, weights of any scale can be multiplied.
    let total: f64 = graph.iter().flatten().map(|(_, weight)| weight).sum();
    graph.iter_mut().flatten().for_each(|(_, weight)| *weight /= total);
    let mut membership: Vec<usize> = (0..graph.len()).collect();
    let mut level = Cow::Borrowed(&graph);
    loop {
        let groups = connected_parts(&level, &move_nodes(&level, (0..level.len()).collect()));
        let merged = merge(&level, &groups);
        if merged.len() == level.len() {
            break;
        }
        membership.iter_mut().for_each(|group| *group = groups[*group]);
        level = Cow::Owned(merged);
    }
    // Merging can leave a node on the wrong side of a border.
    let membership = connected_parts(&graph, &move_nodes(&graph, membership));
    number_by_size(&membership)
}

/// Moves each node to the neighbouring community that raises modularity most, until none moves.
fn move_nodes(graph: &Neighbours, mut community: Vec<usize>) -> Vec<usize> {
    let degrees: Vec<f64> = graph.iter().map(|edges| edges.iter().map(|(_, w)| w).sum()).collect();
    let mut volume = vec![0.0; graph.len()];
    community.iter().zip(&degrees).for_each(|(&c, degree)| volume[c] += degree);
    // Visiting by degree makes the result independent of the order of the nodes, ties apart.
    let mut order: Vec<usize> = (0..graph.len()).collect();
    order.sort_by(|&a, &b| degrees[b].total_cmp(&degrees[a]));
    let mut weight_to = vec![0.0; graph.len()];
    for _ in 0..MAX_SWEEPS {
        let mut moved = false;
        for &node in &order {
            let others = || graph[node].iter().filter(|(other, _)| *other != node);
            others().for_each(|&(other, w)| weight_to[community[other]] += w);
            let home = community[node];
            volume[home] -= degrees[node];
            let gain = |c: usize| weight_to[c] - degrees[node] * volume[c];
            let best = others()
                .map(|&(other, _)| community[other])
                .fold(home, |best, c| if gain(c) > gain(best) + MIN_GAIN * degrees[node] { c } else { best });
            others().for_each(|&(other, _)| weight_to[community[other]] = 0.0);
            volume[best] += degrees[node];
            community[node] = best;
            moved |= best != home;
        }
        if !moved {
            break;
        }
    }
    community
}

/// Splits each community into its connected parts, which never lowers modularity, and numbers them from 0.
fn connected_parts(graph: &Neighbours, community: &[usize]) -> Vec<usize> {
    walk_parts(graph, |node, other, _| community[node] == community[other])
}

/// Each node's part, from 0. A part grows along each edge to a new node that `follows`, given its two ends and its weight.
pub(super) fn walk_parts(graph: &Neighbours, mut follows: impl FnMut(usize, usize, f64) -> bool) -> Vec<usize> {
    let mut parts = vec![usize::MAX; graph.len()];
    let mut count = 0;
    for start in 0..graph.len() {
        if parts[start] != usize::MAX {
            continue;
        }
        parts[start] = count;
        let mut stack = vec![start];
        while let Some(node) = stack.pop() {
            for &(other, weight) in &graph[node] {
                if parts[other] == usize::MAX && follows(node, other, weight) {
                    parts[other] = count;
                    stack.push(other);
                }
            }
        }
        count += 1;
    }
    parts
}

/// The graph with one node for each group.
pub(super) fn merge(graph: &Neighbours, groups: &[usize]) -> Neighbours {
    let count = groups.iter().max().map_or(0, |last| last + 1);
    let mut merged = vec![std::collections::BTreeMap::new(); count];
    for (node, edges) in graph.iter().enumerate() {
        for &(other, w) in edges {
            *merged[groups[node]].entry(groups[other]).or_insert(0.0) += w;
        }
    }
    merged.into_iter().map(Vec::from_iter).collect()
}

/// Numbers the communities from 0, largest first. Their numbers must be under the count of nodes.
pub fn number_by_size(membership: &[usize]) -> Vec<usize> {
    let mut sizes = vec![0usize; membership.len()];
    membership.iter().for_each(|&c| sizes[c] += 1);
    let mut by_size: Vec<usize> = (0..sizes.len()).collect();
    by_size.sort_by_key(|&c| std::cmp::Reverse(sizes[c]));
    let mut number = vec![0; sizes.len()];
    by_size.iter().enumerate().for_each(|(rank, &c)| number[c] = rank);
    membership.iter().map(|&c| number[c]).collect()
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use rand::{RngExt, SeedableRng, rngs::StdRng, seq::SliceRandom};

    fn communities(adjacency: &DMatrix<f64>) -> Vec<usize> {
        let neighbours = |i: usize| adjacency.column(i).iter().copied().enumerate().filter(|(_, w)| *w > 0.0).collect();
        super::communities((0..adjacency.nrows()).map(neighbours).collect())
    }

    /// Heavy edges inside the blocks, under light ones between all pairs.
    fn planted(blocks: &[usize], rng: &mut StdRng) -> DMatrix<f64> {
        let n = blocks.len();
        let upper = DMatrix::from_fn(n, n, |i, j| match (i < j, blocks[i] == blocks[j]) {
            (false, _) => 0.0,
            (true, true) => rng.random_range(0.5..1.0),
            (true, false) => rng.random_range(0.0..0.05),
        });
        &upper + upper.transpose()
    }

    #[test]
    fn finds_planted_blocks_in_any_order_and_at_any_scale() {
        for seed in 0..20 {
            let mut rng = StdRng::seed_from_u64(seed);
            let mut blocks = [vec![0; 12], vec![1; 10], vec![2; 8], vec![3; 7]].concat();
            blocks.shuffle(&mut rng);
            let adjacency = planted(&blocks, &mut rng);
            for scale in [1e-200, 1.0, 1e200] {
                assert_eq!(communities(&(&adjacency * scale)), blocks, "seed {seed}, scale {scale}");
            }
        }
    }

    #[test]
    fn isolated_nodes_come_last_and_alone() {
        let mut adjacency = DMatrix::zeros(4, 4);
        assert_eq!(communities(&adjacency), [0, 1, 2, 3]);
        adjacency[(1, 3)] = 2.0;
        adjacency[(3, 1)] = 2.0;
        assert_eq!(communities(&adjacency), [1, 0, 2, 0]);
    }
}

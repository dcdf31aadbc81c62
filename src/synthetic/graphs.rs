//! The three random graph models.

use nalgebra::DMatrix;
use rand::{Rng, RngExt};

/// A kind of random graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphModel {
    /// Erdős-Rényi: each pair has an edge with probability 0.3.
    Random,
    /// Two equal blocks, with probability 0.4 inside a block and 0.1 across.
    Blocks,
    /// Watts-Strogatz: a ring of degree 4, with each edge rewired with probability 0.1.
    SmallWorld,
}

impl std::fmt::Display for GraphModel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Random => "er",
            Self::Blocks => "sbm",
            Self::SmallWorld => "ws",
        })
    }
}

impl GraphModel {
    /// Every model.
    pub const ALL: &[Self] = &[Self::Random, Self::Blocks, Self::SmallWorld];

    /// The Laplacian of a connected graph, with weights uniform on 0.1 to 2 and then scaled to trace `nodes`.
    pub(super) fn laplacian(self, nodes: usize, rng: &mut impl Rng) -> DMatrix<f64> {
        let linked =
            std::iter::repeat_with(|| self.links(nodes, rng)).find(|links| is_connected(links)).unwrap_or_default();
        let mut laplacian = DMatrix::zeros(nodes, nodes);
        for (i, j) in (0..nodes).flat_map(|i| linked[i].iter().map(move |&j| (i, j))).filter(|(i, j)| i < j) {
            let weight = rng.random_range(0.1..2.0);
            (laplacian[(i, j)], laplacian[(j, i)]) = (-weight, -weight);
            laplacian[(i, i)] += weight;
            laplacian[(j, j)] += weight;
        }
        let scale = nodes as f64 / laplacian.trace();
        laplacian * scale
    }

    /// Each node's neighbours.
    fn links(self, nodes: usize, rng: &mut impl Rng) -> Vec<Vec<usize>> {
        let mut links = vec![Vec::new(); nodes];
        let join = |links: &mut Vec<Vec<usize>>, i: usize, j: usize| {
            links[i].push(j);
            links[j].push(i);
        };
        for (i, j) in (0..nodes).flat_map(|i| (i + 1..nodes).map(move |j| (i, j))) {
            let present = match self {
                Self::Random => rng.random_bool(0.3),
                Self::Blocks => rng.random_bool(if (i < nodes / 2) == (j < nodes / 2) { 0.4 } else { 0.1 }),
                Self::SmallWorld => (j - i).min(nodes + i - j) <= 2,
            };
            if present {
                join(&mut links, i, j);
            }
        }
        // With five nodes or fewer the ring is complete, and no edge can move.
        if self == Self::SmallWorld && nodes > 5 {
            for (i, old) in [1, 2].into_iter().flat_map(|hop| (0..nodes).map(move |i| (i, (i + hop) % nodes))) {
                if rng.random_bool(0.1) && links[i].len() < nodes - 1 {
                    let free: Vec<usize> = (0..nodes).filter(|j| *j != i && !links[i].contains(j)).collect();
                    links[i].retain(|&j| j != old);
                    links[old].retain(|&j| j != i);
                    join(&mut links, i, free[rng.random_range(0..free.len())]);
                }
            }
        }
        links
    }
}

fn is_connected(links: &[Vec<usize>]) -> bool {
    let mut reached = vec![false; links.len()];
    let mut open = vec![0];
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            open.extend(&links[node]);
        }
    }
    reached.iter().all(|&reached| reached)
}

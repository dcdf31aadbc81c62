//! The pairs of nodes that may have an edge. Weights and distances are vectors with one entry a pair.

use crate::solver::kernels::{Matrix, zeros};

/// Pairs `i < j`, sorted.
#[derive(Debug)]
pub struct Pairs {
    nodes: usize,
    list: Vec<[u32; 2]>,
}

impl Pairs {
    /// The pairs for which `allowed(i, j)` holds.
    pub fn new(nodes: usize, allowed: impl Fn(usize, usize) -> bool) -> Self {
        let all = (0..nodes).flat_map(|i| (i + 1..nodes).map(move |j| (i, j)));
        Self { nodes, list: all.filter(|&(i, j)| allowed(i, j)).map(|(i, j)| [i as u32, j as u32]).collect() }
    }

    /// No pair at all.
    pub fn none(nodes: usize) -> Self {
        Self { nodes, list: Vec::new() }
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.list.iter().map(|&[i, j]| (i as usize, j as usize))
    }

    /// The pairs at the given positions.
    pub fn select(&self, positions: &[usize]) -> Vec<[u32; 2]> {
        positions.iter().map(|&position| self.list[position]).collect()
    }

    /// `dist(S)_ij = S_ii + S_jj - 2 S_ij`, for a symmetric `S`.
    pub fn distances(&self, s: &Matrix) -> Vec<f64> {
        let diagonal = s.diagonal();
        self.iter().map(|(i, j)| (diagonal[i] + diagonal[j] - 2.0 * s[(j, i)]).max(0.0)).collect()
    }

    /// Each node's sum of `weights`.
    pub fn degrees(&self, weights: &[f64]) -> Vec<f64> {
        let mut degrees = vec![0.0; self.nodes];
        for ((i, j), &w) in self.iter().zip(weights).filter(|(_, w)| **w != 0.0) {
            degrees[i] += w;
            degrees[j] += w;
        }
        degrees
    }

    pub fn laplacian(&self, weights: &[f64]) -> Matrix {
        let mut laplacian = zeros(self.nodes, self.nodes);
        for ((i, j), &w) in self.iter().zip(weights).filter(|(_, w)| **w != 0.0) {
            (laplacian[(i, j)], laplacian[(j, i)]) = (-w, -w);
            laplacian[(i, i)] += w;
            laplacian[(j, j)] += w;
        }
        laplacian
    }

    /// Whether the positive weights join all the nodes.
    pub fn connects(&self, weights: &[f64]) -> bool {
        let mut forest = Forest::new(self.nodes);
        let joins = self.iter().zip(weights).filter(|&((i, j), &w)| w > 0.0 && forest.join(i, j));
        joins.take(self.nodes - 1).count() == self.nodes - 1
    }
}

/// Disjoint sets of nodes, each rooted at its first node.
pub struct Forest(Vec<usize>);

impl Forest {
    pub fn new(nodes: usize) -> Self {
        Self((0..nodes).collect())
    }

    pub fn root(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Whether the two were apart.
    pub fn join(&mut self, i: usize, j: usize) -> bool {
        let (i, j) = (self.root(i), self.root(j));
        self.0[i.max(j)] = i.min(j);
        i != j
    }
}

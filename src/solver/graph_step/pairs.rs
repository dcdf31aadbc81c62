//! The pairs of nodes that may have an edge. Weights and distances are vectors with one entry a pair.

use rayon::prelude::*;

use crate::solver::kernels::Matrix;
use crate::solver::kernels::sparse::SparseSymmetric;

/// The pairs in one task of a parallel loop.
const RUN: usize = 1 << 14;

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

    #[inline(always)]
    pub fn at(&self, position: usize) -> (usize, usize) {
        let [i, j] = self.list[position];
        (i as usize, j as usize)
    }

    /// The pairs at the given positions.
    pub fn select(&self, positions: &[usize]) -> Vec<[u32; 2]> {
        positions.iter().map(|&position| self.list[position]).collect()
    }

    /// Runs of pairs to work on in parallel, each with the position of its first.
    pub fn runs(&self) -> impl IndexedParallelIterator<Item = (usize, &[[u32; 2]])> {
        self.list.par_chunks(RUN).enumerate().map(|(run, pairs)| (run * RUN, pairs))
    }

    /// Sets each pair's entry of `out`.
    pub fn fill(&self, out: &mut [f64], value: impl Fn(usize, usize) -> f64 + Sync) {
        self.runs().zip(out.par_chunks_mut(RUN)).for_each(|((_, pairs), out)| {
            out.iter_mut().zip(pairs).for_each(|(out, &[i, j])| *out = value(i as usize, j as usize));
        });
    }

    /// Each pair's [`distance`].
    pub fn distances(&self, s: &Matrix) -> Vec<f64> {
        let mut distances = vec![0.0; self.len()];
        self.fill(&mut distances, distance(s));
        distances
    }

    /// The pairs whose weight is not 0, with that weight.
    fn edges<'a>(&'a self, weights: &'a [f64]) -> impl Iterator<Item = (usize, usize, f64)> + 'a {
        // Most weights are 0, and eight at a time are passed over quickly.
        let eights = weights.chunks(8).zip(self.list.chunks(8));
        let used = eights.filter(|(weights, _)| weights.iter().fold(0, |bits, w| bits | w.to_bits()) != 0);
        let present = used.flat_map(|(weights, pairs)| weights.iter().zip(pairs)).filter(|(w, _)| **w != 0.0);
        present.map(|(&w, &[i, j])| (i as usize, j as usize, w))
    }

    /// Each node's sum of `weights`.
    pub fn degrees(&self, weights: &[f64]) -> Vec<f64> {
        let mut degrees = vec![0.0; self.nodes];
        for (i, j, w) in self.edges(weights) {
            degrees[i] += w;
            degrees[j] += w;
        }
        degrees
    }

    pub fn laplacian(&self, weights: &[f64]) -> SparseSymmetric {
        let mut laplacian = SparseSymmetric { diagonal: vec![0.0; self.nodes], entries: Vec::new() };
        for (i, j, w) in self.edges(weights) {
            laplacian.entries.push((i, j, -w));
            laplacian.diagonal[i] += w;
            laplacian.diagonal[j] += w;
        }
        laplacian
    }
}

/// `dist(S)_ij = S_ii + S_jj - 2 S_ij`, for a symmetric `S`.
pub fn distance(s: &Matrix) -> impl Fn(usize, usize) -> f64 + Sync {
    let n = s.nrows();
    let diagonal: Vec<f64> = s.diagonal().data.into();
    let entries = s.as_slice();
    move |i, j| (diagonal[i] + diagonal[j] - 2.0 * entries[i * n + j]).max(0.0)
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

//! The sparse part of a factorisation `L D Lᵀ`: nodes of least degree are eliminated until the rest is a dense core.

use super::SparseSymmetric;
use crate::solver::kernels::{Matrix, zeros};

/// Nodes are numbered by their rank: the eliminated ones first, and then the core's.
#[derive(Clone)]
pub struct Elimination {
    /// The node of each rank.
    pub order: Vec<usize>,
    /// The rank of each node.
    pub ranks: Vec<usize>,
    pub pivots: Vec<Pivot>,
}

/// An entry of `D`, and the column of `L` below it.
#[derive(Clone)]
pub struct Pivot {
    pub diagonal: f64,
    /// Ranks in rising order, with their entries.
    pub column: Vec<(usize, f64)>,
}

impl Elimination {
    /// Also gives the lower triangle of the core's Schur complement. `None` if a pivot is not positive.
    pub fn new(matrix: &SparseSymmetric) -> Option<(Self, Matrix)> {
        let mut elimination = Self::ordered(matrix);
        let mut core = elimination.load(matrix);
        let pivots = elimination.pivots.as_mut_slice();
        let count = pivots.len();
        for rank in 0..count {
            let (pivot, later) = pivots[rank..].split_first_mut()?;
            if !(pivot.diagonal > 0.0 && pivot.diagonal.is_finite()) {
                return None;
            }
            for (place, &(k, value)) in pivot.column.iter().enumerate() {
                let multiplier = value / pivot.diagonal;
                if let Some(target) = later.get_mut(k - rank - 1) {
                    target.diagonal -= multiplier * value;
                    // The rest of this column's rows are all among the target's.
                    let mut targets = target.column.iter_mut();
                    for &(row, other) in &pivot.column[place + 1..] {
                        targets.find(|entry| entry.0 == row)?.1 -= multiplier * other;
                    }
                } else {
                    for &(row, other) in &pivot.column[place..] {
                        core[(row - count, k - count)] -= multiplier * other;
                    }
                }
            }
            pivot.column.iter_mut().for_each(|entry| entry.1 /= pivot.diagonal);
        }
        Some((elimination, core))
    }

    /// The order and the pattern, with entries of 0.
    fn ordered(matrix: &SparseSymmetric) -> Self {
        let n = matrix.size();
        let eliminated = if matrix.is_sparse() { least_degree_first(matrix) } else { Vec::new() };
        let mut ranks = vec![usize::MAX; n];
        let mut order: Vec<usize> = eliminated.iter().map(|(node, _)| *node).collect();
        order.iter().for_each(|&node| ranks[node] = 0);
        order.extend((0..n).filter(|&node| ranks[node] != 0));
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        let pivot = |(_, neighbours): &(usize, Vec<usize>)| {
            let mut rows: Vec<usize> = neighbours.iter().map(|&node| ranks[node]).collect();
            rows.sort_unstable();
            Pivot { diagonal: 0.0, column: rows.into_iter().map(|row| (row, 0.0)).collect() }
        };
        Self { pivots: eliminated.iter().map(pivot).collect(), order, ranks }
    }

    /// Copies the matrix into the pivots and the lower triangle of a core.
    fn load(&mut self, matrix: &SparseSymmetric) -> Matrix {
        let count = self.pivots.len();
        let mut core = zeros(matrix.size() - count, matrix.size() - count);
        for (&rank, &value) in self.ranks.iter().zip(&matrix.diagonal) {
            match self.pivots.get_mut(rank) {
                Some(pivot) => pivot.diagonal = value,
                None => core[(rank - count, rank - count)] = value,
            }
        }
        for &(i, j, value) in &matrix.entries {
            let first = self.ranks[i].min(self.ranks[j]);
            let second = self.ranks[i].max(self.ranks[j]);
            match self.pivots.get_mut(first) {
                Some(Pivot { column, .. }) => {
                    let place = column.partition_point(|entry| entry.0 < second);
                    column[place].1 = value;
                }
                None => core[(second - count, first - count)] = value,
            }
        }
        core
    }
}

/// The nodes that cost less to eliminate than to keep in the core, each with its neighbours at that time.
fn least_degree_first(matrix: &SparseSymmetric) -> Vec<(usize, Vec<usize>)> {
    let n = matrix.size();
    let words = n.div_ceil(64);
    // A row of bits for each node: itself and its neighbours.
    let mut rows = vec![0u64; n * words];
    let mut degrees = vec![0u32; n];
    (0..n).for_each(|i| rows[i * words + i / 64] |= 1 << (i % 64));
    for &(i, j, _) in &matrix.entries {
        for (node, other) in [(i, j), (j, i)] {
            rows[node * words + other / 64] |= 1 << (other % 64);
            degrees[node] += 1;
        }
    }
    let mut eliminated = Vec::new();
    for left in (2..=n).rev() {
        let least = degrees.iter().copied().min().unwrap_or(0);
        // For the inverse, a node costs `degree n` slow operations here, or `3 left²` quick ones in the core.
        if least as usize > left * left / (8 * n) + 2 {
            break;
        }
        let node = degrees.iter().position(|&degree| degree == least).unwrap_or(0);
        degrees[node] = u32::MAX;
        let own = rows[node * words..][..words].to_vec();
        let mut neighbours = Vec::with_capacity(least as usize);
        for (word, mut bits) in own.iter().copied().enumerate() {
            while bits != 0 {
                neighbours.push(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        neighbours.retain(|&other| other != node);
        for &other in &neighbours {
            let row = &mut rows[other * words..][..words];
            for (bits, joined) in row.iter_mut().zip(&own).filter(|(bits, joined)| **joined & !**bits != 0) {
                degrees[other] += (joined & !*bits).count_ones();
                *bits |= joined;
            }
            row[node / 64] &= !(1 << (node % 64));
            degrees[other] -= 1;
        }
        eliminated.push((node, neighbours));
    }
    eliminated
}

//! The determinant and the whole inverse of a sparse positive definite matrix.
//!
//! Only the core is inverted densely. The other nodes' entries follow from their neighbours' by substitution
//! (Takahashi, Fagan and Chen 1973), which a general sparse solver would repeat through the core for every column.

use rayon::prelude::*;

use super::SparseSymmetric;
use super::elimination::Elimination;
use crate::solver::kernels::dense::{Factor, multiply};
use crate::solver::kernels::simd::{add_scaled, vectorised};
use crate::solver::kernels::{Matrix, column, column_mut, zeros};

/// The columns of the inverse that are worked out together.
const LANES: usize = 16;

pub struct SparseFactor {
    elimination: Elimination,
    core: Factor,
}

/// The inverse, as the eliminated nodes' factor and the core's own entries.
pub struct SparseInverse {
    elimination: Elimination,
    core: Matrix,
}

impl SparseFactor {
    /// `None` if the matrix is not positive definite.
    pub fn new(matrix: &SparseSymmetric) -> Option<Self> {
        let (elimination, core) = Elimination::new(matrix)?;
        Some(Self { elimination, core: Factor::new(core)? })
    }

    pub fn log_det(&self) -> f64 {
        self.core.log_det() + self.elimination.pivots.iter().map(|pivot| pivot.diagonal.ln()).sum::<f64>()
    }

    pub fn inverse(&self) -> SparseInverse {
        SparseInverse { elimination: self.elimination.clone(), core: self.core.inverse() }
    }
}

impl SparseInverse {
    /// Multiplies signals x nodes by the inverse, on this thread.
    pub fn apply(&self, signals: &mut Matrix) {
        let Elimination { order, pivots, .. } = &self.elimination;
        let mut own = vec![0.0; signals.nrows()];
        vectorised!({
            for (pivot, &node) in pivots.iter().zip(order) {
                own.copy_from_slice(column(signals, node));
                for &(k, entry) in &pivot.column {
                    add_scaled(column_mut(signals, order[k]), -entry, &own);
                }
            }
        });
        let core_nodes = &order[pivots.len()..];
        let mut before = zeros(signals.nrows(), core_nodes.len());
        let mut after = before.clone();
        for (k, &node) in core_nodes.iter().enumerate() {
            column_mut(&mut before, k).copy_from_slice(column(signals, node));
        }
        multiply(&mut after, &before, &self.core);
        for (k, &node) in core_nodes.iter().enumerate() {
            column_mut(signals, node).copy_from_slice(column(&after, k));
        }
        vectorised!({
            for (pivot, &node) in pivots.iter().zip(order).rev() {
                own.fill(0.0);
                add_scaled(&mut own, pivot.diagonal.recip(), column(signals, node));
                for &(k, entry) in &pivot.column {
                    add_scaled(&mut own, -entry, column(signals, order[k]));
                }
                column_mut(signals, node).copy_from_slice(&own);
            }
        });
    }

    /// The diagonal. It needs only those entries of the inverse that lie in the factor's pattern.
    pub fn diagonal(&self) -> Vec<f64> {
        let pivots = &self.elimination.pivots;
        let count = pivots.len();
        let mut diagonal = vec![0.0; count];
        diagonal.extend(self.core.diagonal().iter());
        let mut columns: Vec<Vec<f64>> = vec![Vec::new(); count];
        for (rank, pivot) in pivots.iter().enumerate().rev() {
            let entry = |first: usize, second: usize| match pivots.get(first) {
                _ if first == second => diagonal[first],
                Some(own) => columns[first][own.column.partition_point(|&(row, _)| row < second)],
                None => self.core[(second - count, first - count)],
            };
            let with = |k: usize| -pivot.column.iter().map(|&(m, l)| l * entry(k.min(m), k.max(m))).sum::<f64>();
            let own: Vec<f64> = pivot.column.iter().map(|&(k, _)| with(k)).collect();
            let explained: f64 = pivot.column.iter().zip(&own).map(|(&(_, l), own)| l * own).sum();
            diagonal[rank] = pivot.diagonal.recip() - explained;
            columns[rank] = own;
        }
        self.elimination.ranks.iter().map(|&rank| diagonal[rank]).collect()
    }

    pub fn into_dense(self) -> Matrix {
        if self.elimination.pivots.is_empty() { self.core } else { self.dense() }
    }

    pub fn dense(&self) -> Matrix {
        let n = self.elimination.order.len();
        let border = self.border();
        let mut out = zeros(n, n);
        let strips = out.as_mut_slice().par_chunks_mut(n * LANES).zip(self.elimination.ranks.par_chunks(LANES));
        strips.with_min_len(4).for_each_init(
            || vec![[0.0; LANES]; n],
            |rows, (out, ranks)| vectorised!({ self.write_strip(&border, ranks, rows, out) }),
        );
        out
    }

    /// The inverse's entries for the core x the eliminated nodes.
    fn border(&self) -> Matrix {
        let pivots = &self.elimination.pivots;
        let size = self.core.nrows();
        let mut border = zeros(size, pivots.len());
        vectorised!({
            for (rank, pivot) in pivots.iter().enumerate().rev() {
                let (own, later) = border.as_mut_slice()[rank * size..].split_at_mut(size);
                for &(k, entry) in &pivot.column {
                    let neighbour = match k.checked_sub(pivots.len()) {
                        Some(in_core) => column(&self.core, in_core),
                        None => &later[(k - rank - 1) * size..][..size],
                    };
                    add_scaled(own, -entry, neighbour);
                }
            }
        });
        border
    }

    /// Writes the columns of the nodes with these `ranks`. `rows` is space for them, by rank.
    #[inline(always)]
    fn write_strip(&self, border: &Matrix, ranks: &[usize], rows: &mut [[f64; LANES]], out: &mut [f64]) {
        let pivots = &self.elimination.pivots;
        let (eliminated, core_rows) = rows.split_at_mut(pivots.len());
        eliminated.fill([0.0; LANES]);
        for (lane, &rank) in ranks.iter().enumerate() {
            let known = match rank.checked_sub(pivots.len()) {
                Some(in_core) => column(&self.core, in_core),
                None => {
                    eliminated[rank][lane] = 1.0;
                    column(border, rank)
                }
            };
            for (row, &value) in core_rows.iter_mut().zip(known) {
                row[lane] = value;
            }
        }
        for (rank, pivot) in pivots.iter().enumerate() {
            let own = eliminated[rank];
            if own != [0.0; LANES] {
                for &(k, entry) in pivot.column.iter().take_while(|&&(k, _)| k < pivots.len()) {
                    add_scaled(&mut eliminated[k], -entry, &own);
                }
            }
        }
        for (rank, pivot) in pivots.iter().enumerate().rev() {
            let mut own = [0.0; LANES];
            add_scaled(&mut own, pivot.diagonal.recip(), &rows[rank]);
            for &(k, entry) in &pivot.column {
                add_scaled(&mut own, -entry, &rows[k]);
            }
            rows[rank] = own;
        }
        // A few nodes at a time stay in cache for all lanes.
        let n = rows.len();
        for (part, nodes) in self.elimination.ranks.chunks(64).enumerate() {
            for (lane, out) in out.chunks_exact_mut(n).enumerate().take(LANES) {
                for (out, &rank) in out[64 * part..].iter_mut().zip(nodes) {
                    *out = rows[rank][lane];
                }
            }
        }
    }
}

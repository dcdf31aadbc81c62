//! Symmetric matrices that are 0 at most pairs: a Laplacian, a precision, or a change of one.

mod elimination;
mod factor;

use rayon::prelude::*;

pub use self::factor::{SparseFactor, SparseInverse};
use super::dense::{Factor, eigen, sandwich, symmetric_product};
use super::shape::is_sparse;
use super::simd::{add_scaled, add_terms, dot, vectorised};
use super::{Matrix, column, column_mut, zeros};

/// Enough for the extreme eigenvalues to within a few percent, which is all that a bound on a step needs.
const LANCZOS_STEPS: usize = 12;

#[derive(Clone, Default)]
pub struct SparseSymmetric {
    pub diagonal: Vec<f64>,
    /// `(i, j, value)` with `i < j`, each pair once.
    pub entries: Vec<(usize, usize, f64)>,
}

impl SparseSymmetric {
    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    pub fn is_sparse(&self) -> bool {
        is_sparse(self.size(), self.entries.len())
    }

    pub fn dense(&self) -> Matrix {
        let mut dense = zeros(self.size(), self.size());
        self.diagonal.iter().enumerate().for_each(|(i, &value)| dense[(i, i)] = value);
        for &(i, j, value) in &self.entries {
            dense[(i, j)] = value;
            dense[(j, i)] = value;
        }
        dense
    }

    pub fn scaled(&self, scale: f64) -> Self {
        Self {
            diagonal: self.diagonal.iter().map(|value| value * scale).collect(),
            entries: self.entries.iter().map(|&(i, j, value)| (i, j, value * scale)).collect(),
        }
    }

    /// The Frobenius norm, in units where `units` is 1.
    pub fn norm(&self, units: &[f64]) -> f64 {
        let diagonal: f64 = self.diagonal.iter().zip(units).map(|(k, unit)| (k / unit).powi(2)).sum();
        let pairs: f64 = self.entries.iter().map(|&(i, j, k)| k / units[i] * k / units[j]).sum();
        (diagonal + 2.0 * pairs).sqrt()
    }

    /// `‖self - before‖ / ‖self‖`, in Frobenius norm.
    pub fn relative_change(&self, before: &Self) -> f64 {
        let mut both = before.scaled(-1.0).entries;
        both.extend_from_slice(&self.entries);
        both.sort_by_key(|&(i, j, _)| (i, j));
        let of_pairs = both.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let change = Self {
            diagonal: self.diagonal.iter().zip(&before.diagonal).map(|(now, before)| now - before).collect(),
            entries: of_pairs.map(|pair| (pair[0].0, pair[0].1, pair.iter().map(|entry| entry.2).sum())).collect(),
        };
        let ones = vec![1.0; self.size()];
        change.norm(&ones) / self.norm(&ones).max(1e-150)
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut out: Vec<f64> = self.diagonal.iter().zip(vector).map(|(k, x)| k * x).collect();
        for &(i, j, value) in &self.entries {
            out[i] += value * vector[j];
            out[j] += value * vector[i];
        }
        out
    }

    /// The trace of the product with a symmetric matrix.
    pub fn trace_with(&self, other: &Matrix) -> f64 {
        let diagonal: f64 = self.diagonal.iter().enumerate().map(|(i, k)| k * other[(i, i)]).sum();
        diagonal + 2.0 * self.entries.iter().map(|&(i, j, k)| k * other[(j, i)]).sum::<f64>()
    }

    /// Its columns, unless it has so many entries that a dense product is quicker.
    pub fn columns(&self) -> Option<Columns> {
        if !self.is_sparse() {
            return None;
        }
        let mut columns: Vec<_> = self.diagonal.iter().enumerate().map(|(i, &value)| vec![(i, value)]).collect();
        for &(i, j, value) in &self.entries {
            columns[i].push((j, value));
            columns[j].push((i, value));
        }
        Some(Columns(columns))
    }

    /// `outer self outer`, for a symmetric `outer`.
    pub fn sandwiched(&self, outer: &Matrix) -> Matrix {
        let Some(columns) = self.columns() else { return sandwich(outer, &self.dense()) };
        let n = self.size();
        let mut left = zeros(n, n);
        let outs = left.as_mut_slice().par_chunks_mut(n).enumerate().with_min_len(256);
        outs.for_each(|(j, out)| columns.add_column_of_product(out, outer, j));
        symmetric_product(&left, outer)
    }

    /// Nearly the least and the greatest `xᵀ self x / xᵀ K x`, by Lanczos's method. `factor` is that of `K`.
    pub fn extreme_ratios(&self, factor: &Factor) -> Option<(f64, f64)> {
        let n = self.size();
        let steps = LANCZOS_STEPS.min(n);
        let mut tridiagonal = Matrix::zeros(steps, steps);
        // Any start will do that is not close to orthogonal to the extreme directions.
        let mut next: Vec<f64> = (1..=n).map(|i| (i as f64 * i as f64).sin()).collect();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        for step in 0..steps {
            let length = dot(&next, &next).sqrt();
            if length < 1e-10 {
                break;
            }
            if step > 0 {
                tridiagonal[(step, step - 1)] = length;
                tridiagonal[(step - 1, step)] = length;
            }
            let vector: Vec<f64> = next.iter().map(|x| x / length).collect();
            next = factor.root_times(&self.times(&factor.root_transposed_times(&vector)));
            tridiagonal[(step, step)] = dot(&next, &vector);
            basis.push(vector);
            for earlier in &basis {
                let along = dot(&next, earlier);
                add_scaled(&mut next, -along, earlier);
            }
        }
        let (values, _) = eigen(&tridiagonal)?;
        Some((values[0], values[steps - 1]))
    }
}

/// Each column's rows and values.
pub struct Columns(Vec<Vec<(usize, f64)>>);

impl Columns {
    /// `out = left self`, on this thread.
    pub fn multiply(&self, out: &mut Matrix, left: &Matrix) {
        out.fill(0.0);
        (0..self.0.len()).for_each(|j| self.add_column_of_product(column_mut(out, j), left, j));
    }

    fn add_column_of_product(&self, out: &mut [f64], left: &Matrix, j: usize) {
        let entries = &self.0[j];
        vectorised!({ add_terms(out, entries.len(), |k| (entries[k].1, column(left, entries[k].0))) });
    }
}

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    /// A positive definite ring with chords, where about one pair in `rarity` is a chord.
    fn ring(n: usize, rarity: f64, seed: u64) -> SparseSymmetric {
        let random = random_matrix(n, n, seed);
        let pairs = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        let present = pairs.filter(|&(i, j)| j == i + 1 || random[(j, i)].abs() * rarity < 1.0);
        let entries: Vec<_> = present.map(|(i, j)| (i, j, random[(i, j)])).collect();
        let mut diagonal = vec![0.1; n];
        for &(i, j, value) in &entries {
            diagonal[i] += value.abs();
            diagonal[j] += value.abs();
        }
        SparseSymmetric { diagonal, entries }
    }

    fn assert_close(ours: &Matrix, plain: &Matrix) {
        assert!((ours - plain).norm() <= 1e-11 * plain.norm());
    }

    #[test]
    fn the_factor_matches_nalgebra_from_a_path_to_a_full_matrix() {
        for (n, rarity) in [(1, 1.0), (9, 3.0), (150, 1e9), (150, 1.0), (203, 100.0), (203, 25.0)] {
            let matrix = ring(n, rarity, 1);
            let theirs = matrix.dense().cholesky().unwrap();
            let factor = SparseFactor::new(&matrix).unwrap();
            assert!((factor.log_det() - theirs.ln_determinant()).abs() < 1e-9);
            let signals = random_matrix(5, n, 2);
            let mut solved = signals.clone();
            factor.inverse().apply(&mut solved);
            assert_close(&solved, &(signals * theirs.inverse()));
            assert_close(
                &Matrix::from_vec(n, 1, factor.inverse().diagonal()),
                &Matrix::from_vec(n, 1, theirs.inverse().diagonal().data.into()),
            );
            assert_close(&factor.inverse().into_dense(), &theirs.inverse());
        }
    }

    #[test]
    fn an_indefinite_matrix_has_no_factor() {
        for (node, bad) in [(0, -1.0), (0, f64::NAN), (100, 0.0), (199, f64::INFINITY)] {
            let mut matrix = ring(200, 100.0, 1);
            matrix.diagonal[node] = bad;
            assert!(SparseFactor::new(&matrix).is_none(), "{bad}");
        }
    }

    #[test]
    fn products_and_changes_match_the_dense_ones() {
        for rarity in [2.0, 30.0] {
            let (matrix, other) = (ring(180, rarity, 1), ring(180, rarity, 2));
            assert_eq!(matrix.columns().is_some(), rarity > 2.0);
            let outer = other.dense().try_inverse().unwrap();
            assert_close(&matrix.sandwiched(&outer), &(&outer * matrix.dense() * &outer));
            let plain = (matrix.dense() - other.dense()).norm() / matrix.dense().norm();
            assert!((matrix.relative_change(&other) - plain).abs() < 1e-12);
        }
    }
}

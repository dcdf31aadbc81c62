//! A symmetric matrix under principal pivots (Goodnight 1979).
//!
//! A pivot changes the whole matrix by an outer product, but a draw reads only the diagonal and one row. So the outer
//! products wait, and many are applied at once as a matrix product, which runs several times as fast.

use crate::solver::kernels::dense::subtract_lower;
use crate::solver::kernels::simd::add_combination;

/// The most pivots that wait.
const DELAYED: usize = 32;

#[derive(Clone, Default)]
pub struct Pivoted {
    /// It is kept up to date.
    diagonal: Vec<f64>,
    /// Column `j` has the entries below the diagonal, before the waiting pivots.
    lower: Vec<f64>,
    /// The waiting pivots' rows, one after another, and the same over their diagonal entries.
    rows: Vec<f64>,
    scaled_rows: Vec<f64>,
    row: Vec<f64>,
}

impl Pivoted {
    /// Starts from `matrix`, of which column `j` is read from row `j` on, with `ridges` added to its diagonal.
    #[inline(always)]
    pub fn reset(&mut self, matrix: &[f64], ridges: &[f64]) {
        let size = ridges.len();
        matrix.clone_into(&mut self.lower);
        self.diagonal.clear();
        self.diagonal.extend(ridges.iter().enumerate().map(|(j, ridge)| matrix[j * size + j] + ridge));
        self.rows.clear();
        self.scaled_rows.clear();
        self.row.resize(size, 0.0);
    }

    #[inline(always)]
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    /// The row that was last loaded.
    #[inline(always)]
    pub fn row(&self) -> &[f64] {
        &self.row
    }

    #[inline(always)]
    pub fn load_row(&mut self, k: usize) {
        let size = self.diagonal.len();
        let (before, after) = self.row.split_at_mut(k);
        for (j, entry) in before.iter_mut().enumerate() {
            *entry = self.lower[j * size + k];
        }
        after.copy_from_slice(&self.lower[k * size + k..(k + 1) * size]);
        add_combination(&mut self.row, &self.rows, |pivot| -self.scaled_rows[pivot * size + k]);
        self.row[k] = self.diagonal[k];
    }

    /// Pivots on `k`, whose row is loaded, and takes `vector` along as one more row. `sign` is 1, or -1 to undo that.
    #[inline(always)]
    pub fn pivot(&mut self, k: usize, sign: f64, vector: &mut [f64]) {
        let size = self.diagonal.len();
        let inverse = 1.0 / self.diagonal[k];
        let along = vector[k];
        let first = self.rows.len();
        self.rows.extend_from_slice(&self.row);
        self.scaled_rows.resize(first + size, 0.0);
        let scaled = &mut self.scaled_rows[first..][..size];
        let (row, diagonal, vector) = (&self.row[..size], &mut self.diagonal[..size], &mut vector[..size]);
        for j in 0..size {
            scaled[j] = row[j] * inverse;
            diagonal[j] -= row[j] * scaled[j];
            vector[j] -= along * scaled[j];
        }
        diagonal[k] = -inverse;
        vector[k] = sign * inverse * along;

        // The pivot's own row is written whole, so nothing waits for it any more.
        for (j, entry) in scaled[..k].iter().enumerate() {
            self.lower[j * size + k] = sign * entry;
        }
        for (stored, entry) in self.lower[k * size + k..(k + 1) * size].iter_mut().zip(&scaled[k..]) {
            *stored = sign * entry;
        }
        for place in (k..first + size).step_by(size) {
            (self.rows[place], self.scaled_rows[place]) = (0.0, 0.0);
        }
        if self.rows.len() == DELAYED * size {
            subtract_lower(&mut self.lower, size, &self.rows, &self.scaled_rows);
            self.rows.clear();
            self.scaled_rows.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::kernels::{Matrix, random_matrix};

    #[test]
    fn pivots_on_every_row_invert_the_matrix_and_undoing_them_restores_it() {
        for size in [1, 5, DELAYED, 2 * DELAYED + 7] {
            let root = random_matrix(size + 2, size, 1);
            let matrix = root.tr_mul(&root);
            let ridged = &matrix + Matrix::identity(size, size) * 0.5;
            let inverse = ridged.clone().try_inverse().unwrap();
            let start = random_matrix(size, 1, 2);
            let mut vector = start.clone();
            let mut pivoted = Pivoted::default();
            pivoted.reset(matrix.as_slice(), &vec![0.5; size]);
            for (sign, expected, solved) in [(1.0, -&inverse, &inverse * &start), (-1.0, ridged, start.clone())] {
                for k in (0..size).map(|k| k * 3 % size) {
                    pivoted.load_row(k);
                    pivoted.pivot(k, sign, vector.as_mut_slice());
                }
                assert!((&vector - solved).amax() < 1e-10);
                for k in 0..size {
                    pivoted.load_row(k);
                    assert!((Matrix::from_row_slice(1, size, pivoted.row()) - expected.row(k)).amax() < 1e-10);
                }
            }
        }
    }
}

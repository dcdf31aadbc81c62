//! The inner loops. Each is tested against its plain formula.
//!
//! Work is split by the problem's size alone and partial sums are added in a fixed order, so no
//! result depends on the number of threads.

pub mod blocks;
pub mod cosine;
pub mod dense;
pub mod distributions;
pub mod edge_hessian;
pub mod interval;
pub mod multiple_testing;
pub mod order;
pub mod shape;
pub mod simd;
pub mod sparse;

/// A column-major matrix.
pub type Matrix = nalgebra::DMatrix<f64>;

/// Column `j` as a slice.
#[inline(always)]
pub fn column(matrix: &Matrix, j: usize) -> &[f64] {
    &matrix.as_slice()[j * matrix.nrows()..][..matrix.nrows()]
}

/// Column `j` as a mutable slice.
#[inline(always)]
pub fn column_mut(matrix: &mut Matrix, j: usize) -> &mut [f64] {
    let rows = matrix.nrows();
    &mut matrix.as_mut_slice()[j * rows..][..rows]
}

/// A matrix of zeros whose pages the system hands over only when they are written.
pub fn zeros(rows: usize, columns: usize) -> Matrix {
    Matrix::from_vec(rows, columns, vec![0.0; rows * columns])
}

#[cfg(test)]
pub fn random_matrix(rows: usize, columns: usize, seed: u64) -> Matrix {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(seed);
    Matrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0))
}

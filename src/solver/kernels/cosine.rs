//! The orthonormal cosine transform (DCT-II), whose basis diagonalises the Laplacian of a path.

use std::sync::Arc;

use rayon::prelude::*;
use rustdct::algorithm::Type2And3ConvertToFft;
use rustdct::rustfft::FftPlannerScalar;
use rustdct::{Dct2, Dct3, RequiredScratch};

use super::Matrix;

/// Transforms each run of `length` entries down a matrix's columns.
#[derive(Clone)]
pub struct Cosine {
    plan: Arc<Type2And3ConvertToFft<f64>>,
    length: usize,
}

impl Cosine {
    pub fn new(length: usize) -> Self {
        // The default planner would add its SIMD transforms to the build: a sixth of this crate's machine code.
        let fourier = FftPlannerScalar::new().plan_fft_forward(length);
        Self { plan: Arc::new(Type2And3ConvertToFft::new(fourier)), length }
    }

    pub fn forward(&self, matrix: &mut Matrix) {
        self.each_run(matrix, |run, scratch| {
            self.plan.process_dct2_with_scratch(run, scratch);
            run[0] /= std::f64::consts::SQRT_2;
        });
    }

    pub fn inverse(&self, matrix: &mut Matrix) {
        self.each_run(matrix, |run, scratch| {
            run[0] *= std::f64::consts::SQRT_2;
            self.plan.process_dct3_with_scratch(run, scratch);
        });
    }

    fn each_run(&self, matrix: &mut Matrix, transform: impl Fn(&mut [f64], &mut [f64]) + Sync) {
        let rows = matrix.nrows();
        let scale = (2.0 / self.length as f64).sqrt();
        matrix.as_mut_slice().par_chunks_mut(rows).for_each(|column| {
            let mut scratch = vec![0.0; self.plan.get_scratch_len()];
            column.chunks_mut(self.length).for_each(|run| transform(run, &mut scratch));
            column.iter_mut().for_each(|value| *value *= scale);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::random_matrix;
    use super::*;

    #[test]
    fn matches_its_formula_and_comes_back() {
        for length in [2, 7, 16, 50] {
            let original = random_matrix(2 * length, 3, 1);
            let basis = Matrix::from_fn(length, length, |k, t| {
                let angle = std::f64::consts::PI * k as f64 * (t as f64 + 0.5) / length as f64;
                angle.cos() * (if k == 0 { 1.0 } else { 2.0 } / length as f64).sqrt()
            });
            let mut matrix = original.clone();
            Cosine::new(length).forward(&mut matrix);
            assert!((matrix.rows(length, length) - basis * original.rows(length, length)).amax() < 1e-12);
            Cosine::new(length).inverse(&mut matrix);
            assert!((matrix - original).amax() < 1e-12);
        }
    }
}

//! The posterior covariance `Q = (P + diag d)⁻¹` that all signals share.

use std::borrow::Cow;

use super::prior::Prior;
use super::time::Spectrum;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::{Factor, add_outer, multiply};
use crate::solver::kernels::sparse::{SparseFactor, SparseInverse, SparseSymmetric};

pub struct Posterior {
    /// `Q`. With time, it is that of the whitened signals: the part of `P⁻¹` that the data leave unknown.
    pub(super) covariance: Covariance,
    /// Each node's posterior variance.
    pub(super) variances: Vec<f64>,
    /// For each node, the precision that the other nodes give it.
    pub(super) cavities: Vec<f64>,
    /// The log determinant of the posterior's precision, for each signal, less the prior's part that comes from time.
    pub(super) log_det_precision: f64,
    pub(super) spectrum: Option<Spectrum>,
}

pub enum Covariance {
    Dense(Matrix),
    /// `(L + diag d)⁻¹ - u uᵀ`, by Sherman and Morrison's formula. `u` is one column.
    Sparse {
        inverse: SparseInverse,
        u: Matrix,
    },
}

impl Posterior {
    /// For independent signals. `None` if the arithmetic breaks down.
    pub(super) fn new(prior: &dyn Prior, precisions: &[f64]) -> Option<Self> {
        match prior.sparse() {
            Some((laplacian, level)) if laplacian.is_sparse() => Self::of_sparse(laplacian, level, precisions),
            _ => Self::of_dense(prior.precision(), precisions),
        }
    }

    /// For signals that persist in time.
    pub(super) fn of_spectrum(spectrum: Spectrum, prior: &dyn Prior, precisions: &[f64]) -> Self {
        let variances = spectrum.variances();
        let most = prior.precision().diagonal() * spectrum.largest_omega();
        Self {
            covariance: Covariance::Dense(spectrum.unknown()),
            cavities: cavities(&variances, most.as_slice(), precisions),
            variances,
            log_det_precision: prior.log_det() - spectrum.log_unseen(),
            spectrum: Some(spectrum),
        }
    }

    fn of_dense(mut precision: Matrix, precisions: &[f64]) -> Option<Self> {
        let alone = precision.diagonal();
        precisions.iter().enumerate().for_each(|(i, d)| precision[(i, i)] += d);
        let factor = Factor::new(precision)?;
        Some(Self::with_cavities(Covariance::Dense(factor.inverse()), factor.log_det(), alone.as_slice(), precisions))
    }

    fn of_sparse(laplacian: &SparseSymmetric, level: f64, precisions: &[f64]) -> Option<Self> {
        let mut precision = laplacian.clone();
        precision.diagonal.iter_mut().zip(precisions).for_each(|(degree, d)| *degree += d);
        let factor = SparseFactor::new(&precision)?;
        let inverse = factor.inverse();
        let mut sums = Matrix::from_element(1, precisions.len(), 1.0);
        inverse.apply(&mut sums);
        let gain = 1.0 + level * sums.sum();
        let covariance = Covariance::Sparse { inverse, u: sums.transpose() * (level / gain).sqrt() };
        let alone: Vec<f64> = laplacian.diagonal.iter().map(|degree| degree + level).collect();
        Some(Self::with_cavities(covariance, factor.log_det() + gain.ln(), &alone, precisions))
    }

    /// `alone` is the prior precision's diagonal.
    fn with_cavities(covariance: Covariance, log_det_precision: f64, alone: &[f64], precisions: &[f64]) -> Self {
        let variances: Vec<f64> = match &covariance {
            Covariance::Dense(covariance) => covariance.diagonal().data.into(),
            Covariance::Sparse { inverse, u } => inverse.diagonal().iter().zip(u).map(|(q, u)| q - u * u).collect(),
        };
        let cavities = cavities(&variances, alone, precisions);
        Self { covariance, variances, cavities, log_det_precision, spectrum: None }
    }

    pub fn covariance(&self) -> Cow<'_, Matrix> {
        match &self.covariance {
            Covariance::Dense(covariance) => Cow::Borrowed(covariance),
            Covariance::Sparse { inverse, u } => {
                let mut covariance = inverse.dense();
                add_outer(&mut covariance, -1.0, u, u);
                Cow::Owned(covariance)
            }
        }
    }

    pub fn into_covariance(self) -> Matrix {
        match self.covariance {
            Covariance::Dense(covariance) => covariance,
            Covariance::Sparse { .. } => self.covariance().into_owned(),
        }
    }

    /// `Q b` for a block of independent signals, on this thread.
    pub(super) fn write_means(&self, means: &mut Matrix, shifts: &Matrix) {
        match &self.covariance {
            Covariance::Dense(covariance) => multiply(means, shifts, covariance),
            Covariance::Sparse { inverse, u } => {
                means.copy_from(shifts);
                inverse.apply(means);
                let mut along = Matrix::zeros(shifts.nrows(), 1);
                multiply(&mut along, shifts, u);
                means.ger(-1.0, &along.column(0), &u.column(0), 1.0);
            }
        }
    }

    /// With time, the root mean square over frequencies of the covariance that the data can see, which is what
    /// their information depends on. Without, that covariance is `P⁻¹ - Q` at every frequency.
    pub fn information(&self) -> Option<Matrix> {
        self.spectrum.as_ref().map(Spectrum::information)
    }
}

/// A cavity's precision lies between 0 and the `most` that the prior gives, which rounding must not undo.
fn cavities(variances: &[f64], most: &[f64], precisions: &[f64]) -> Vec<f64> {
    let nodes = variances.iter().zip(most).zip(precisions);
    nodes.map(|((variance, &most), d)| (1.0 / variance - d).clamp(1e-12 * most, most)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::graph_step::Pairs;
    use crate::solver::kernels::random_matrix;

    #[test]
    fn the_sparse_way_matches_the_dense_one() {
        let n = 160;
        let pairs = Pairs::new(n, |i, j| j == i + 1 || (7 * i + j) % 61 == 0);
        let laplacian = pairs.laplacian(random_matrix(pairs.len(), 1, 1).abs().as_slice());
        let precisions = random_matrix(n, 1, 2).map(|u| (6.0 * u).exp());
        let sparse = Posterior::of_sparse(&laplacian, 0.03, precisions.as_slice()).unwrap();
        let dense = Posterior::of_dense(laplacian.dense().add_scalar(0.03), precisions.as_slice()).unwrap();
        assert!((&*sparse.covariance() - &*dense.covariance()).amax() < 1e-10);
        assert!(sparse.variances.iter().zip(&dense.variances).all(|(a, b)| (a - b).abs() < 1e-10));
        assert!((sparse.log_det_precision - dense.log_det_precision).abs() < 1e-9);
        let shifts = random_matrix(9, n, 3);
        let mut means = Matrix::zeros(9, n);
        sparse.write_means(&mut means, &shifts);
        assert!((means - shifts * dense.into_covariance()).amax() < 1e-10);
    }
}

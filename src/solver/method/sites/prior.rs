//! What the sites need to know of a method's prior.

use crate::solver::Stopped;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::sparse::SparseSymmetric;

/// The Gaussian prior of one signal's latent values.
pub trait Prior: Sync {
    /// `P`.
    fn precision(&self) -> Matrix;

    /// `L` and `level`, where `P = L + level 11ᵀ`.
    fn sparse(&self) -> Option<(&SparseSymmetric, f64)> {
        None
    }

    fn log_det(&self) -> f64;

    /// The diagonal of `P⁻¹`.
    fn variances(&self) -> Result<Vec<f64>, Stopped>;
}

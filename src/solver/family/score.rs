//! Latent scores: Gaussian, with each cell's `size` as its noise variance.

use super::gaussian::Gaussian;
use super::{Likelihood, Terms};

#[derive(Clone, Copy)]
pub struct Score;

impl Likelihood for Score {
    const QUADRATIC: bool = true;

    #[inline(always)]
    fn terms(self, x: f64, size: f64, eta: f64) -> Terms {
        Gaussian { variance: size }.terms(x, size, eta)
    }

    #[inline(always)]
    fn mean(self, _size: f64, eta: f64) -> f64 {
        eta
    }

    fn log_constant(self, x: f64, size: f64) -> f64 {
        Gaussian { variance: size }.log_constant(x, size)
    }

    #[inline(always)]
    fn rough_link(self, x: f64, size: f64) -> (f64, f64) {
        (x, size)
    }

    #[inline(always)]
    fn transform(self, x: f64, _size: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn expected_mean(self, _size: f64, eta: f64, _variance: f64) -> f64 {
        eta
    }
}

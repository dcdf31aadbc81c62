//! Counts with mean `exp(eta) * exposure`.

use super::{Likelihood, Terms};
use crate::solver::kernels::simd::{exp, ln};

#[derive(Clone, Copy)]
pub struct Poisson;

impl Likelihood for Poisson {
    #[inline(always)]
    fn terms(self, x: f64, size: f64, eta: f64) -> Terms {
        let rate = exp(eta + size);
        Terms { log_likelihood: x.mul_add(eta + size, -rate), score: x - rate, curvature: rate }
    }

    #[inline(always)]
    fn mean(self, size: f64, eta: f64) -> f64 {
        if size == f64::NEG_INFINITY { 0.0 } else { exp(eta + size) }
    }

    fn log_constant(self, x: f64, _size: f64) -> f64 {
        -libm::lgamma(x + 1.0)
    }

    #[inline(always)]
    fn rough_link(self, x: f64, size: f64) -> (f64, f64) {
        (ln(x + 0.5) - size, 1.0 / (x + 0.5))
    }

    #[inline(always)]
    fn transform(self, x: f64, size: f64) -> f64 {
        ln(1.0 + x) - size
    }

    #[inline(always)]
    fn expected_terms(self, x: f64, size: f64, eta: f64, variance: f64) -> Option<Terms> {
        let rate = exp(eta + size + variance / 2.0);
        Some(Terms { log_likelihood: x * (eta + size) - rate, score: x - rate, curvature: rate })
    }

    #[inline(always)]
    fn expected_mean(self, size: f64, eta: f64, variance: f64) -> f64 {
        self.mean(size, eta + variance / 2.0)
    }

    /// The exact move, `log(sum x / sum rate)`. Rounding spoils it only when it is very long.
    fn offset_step(self, score: f64, curvature: f64) -> (f64, bool) {
        let step = (1.0 + score / curvature).clamp(1e-9, 1e9).ln();
        (step, step.abs() < 10.0)
    }
}

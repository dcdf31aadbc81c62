//! Counts with mean `m = exp(eta) * exposure` and variance `m + m^2 / r`.
//!
//! In `eta - log r` the likelihood is that of `x` successes and `r` failures.

use super::binomial::logistic;
use super::poisson::Poisson;
use super::{Likelihood, Terms};

#[derive(Clone, Copy)]
pub struct NegativeBinomial {
    dispersion: f64,
    log_dispersion: f64,
}

impl NegativeBinomial {
    pub fn new(dispersion: f64) -> Self {
        Self { dispersion, log_dispersion: dispersion.ln() }
    }
}

impl Likelihood for NegativeBinomial {
    #[inline(always)]
    fn terms(self, x: f64, size: f64, eta: f64) -> Terms {
        logistic(x, self.dispersion, eta + size - self.log_dispersion)
    }

    #[inline(always)]
    fn mean(self, size: f64, eta: f64) -> f64 {
        Poisson.mean(size, eta)
    }

    fn log_constant(self, x: f64, _size: f64) -> f64 {
        libm::lgamma(x + self.dispersion) - libm::lgamma(self.dispersion) - libm::lgamma(x + 1.0)
    }

    #[inline(always)]
    fn rough_link(self, x: f64, size: f64) -> (f64, f64) {
        let (eta, variance) = Poisson.rough_link(x, size);
        (eta, variance + 1.0 / self.dispersion)
    }

    #[inline(always)]
    fn transform(self, x: f64, size: f64) -> f64 {
        Poisson.transform(x, size)
    }

    #[inline(always)]
    fn expected_mean(self, size: f64, eta: f64, variance: f64) -> f64 {
        Poisson.expected_mean(size, eta, variance)
    }
}

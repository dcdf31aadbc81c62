//! Successes out of `size` tries, each with probability `sigmoid(eta)`. Bernoulli data have one try.

use super::quadrature::FINE;
use super::{Likelihood, Terms};
use crate::solver::kernels::simd::{exp, ln, ln_1p};

#[derive(Clone, Copy)]
pub struct Binomial {
    /// Bernoulli data, which the baselines take untransformed.
    pub binary: bool,
}

/// The terms of `successes * log p + failures * log(1 - p)` with `p = sigmoid(eta)`, free of cancellation in both tails.
#[inline(always)]
pub fn logistic(successes: f64, failures: f64, eta: f64) -> Terms {
    let odds = exp(-eta.abs());
    let likelier = 1.0 / (1.0 + odds);
    let (p, q, against) =
        if eta > 0.0 { (likelier, odds * likelier, failures) } else { (odds * likelier, likelier, successes) };
    let tries = successes + failures;
    Terms {
        log_likelihood: -against * eta.abs() - tries * ln_1p(odds),
        score: successes * q - failures * p,
        curvature: tries * p * q,
    }
}

impl Likelihood for Binomial {
    #[inline(always)]
    fn terms(self, x: f64, size: f64, eta: f64) -> Terms {
        logistic(x, size - x, eta)
    }

    #[inline(always)]
    fn mean(self, size: f64, eta: f64) -> f64 {
        size / (1.0 + exp(-eta))
    }

    fn log_constant(self, x: f64, size: f64) -> f64 {
        libm::lgamma(size + 1.0) - libm::lgamma(x + 1.0) - libm::lgamma(size - x + 1.0)
    }

    #[inline(always)]
    fn rough_link(self, x: f64, size: f64) -> (f64, f64) {
        (ln((x + 0.5) / (size - x + 0.5)), 1.0 / (x + 0.5) + 1.0 / (size - x + 0.5))
    }

    #[inline(always)]
    fn transform(self, x: f64, size: f64) -> f64 {
        if self.binary { x } else { self.rough_link(x, size).0 }
    }

    #[inline(always)]
    fn expected_mean(self, size: f64, eta: f64, variance: f64) -> f64 {
        let mut mean = 0.0;
        for (point, weight) in FINE.iter() {
            mean += weight * self.mean(size, eta + variance.sqrt() * point);
        }
        mean.min(size)
    }
}

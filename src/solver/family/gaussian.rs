//! Real numbers with mean `eta` and a known variance.

use super::{Likelihood, Terms};

#[derive(Clone, Copy)]
pub struct Gaussian {
    pub variance: f64,
}

impl Likelihood for Gaussian {
    const QUADRATIC: bool = true;

    #[inline(always)]
    fn terms(self, x: f64, _size: f64, eta: f64) -> Terms {
        let curvature = 1.0 / self.variance;
        let score = (x - eta) * curvature;
        Terms { log_likelihood: -score * (x - eta) / 2.0, score, curvature }
    }

    #[inline(always)]
    fn mean(self, _size: f64, eta: f64) -> f64 {
        eta
    }

    fn log_constant(self, _x: f64, _size: f64) -> f64 {
        -(std::f64::consts::TAU * self.variance).ln() / 2.0
    }

    #[inline(always)]
    fn rough_link(self, x: f64, _size: f64) -> (f64, f64) {
        (x, self.variance)
    }

    #[inline(always)]
    fn transform(self, x: f64, _size: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn expected_terms(self, x: f64, size: f64, eta: f64, variance: f64) -> Option<Terms> {
        let terms = self.terms(x, size, eta);
        Some(Terms { log_likelihood: terms.log_likelihood - variance * terms.curvature / 2.0, ..terms })
    }

    #[inline(always)]
    fn expected_mean(self, _size: f64, eta: f64, _variance: f64) -> f64 {
        eta
    }
}

//! `gls1`: minimise `sum H w + alpha ‖L‖²` with `tr L = N` (Dong et al. 2016).

use super::dual::{self, Demand};
use super::{Learner, Outcome, Request};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped};

/// Holds the prices of the last solve.
#[derive(Default)]
pub struct Gls1(Vec<f64>);

impl Demand for Gls1 {
    const STIFFNESS: f64 = 4.0;

    fn dense_alpha(mean_distance: f64) -> f64 {
        mean_distance
    }

    fn first_price(mean_distance: f64, alpha: f64) -> f64 {
        mean_distance + alpha
    }

    /// The degrees average 1, and fall as their price rises above the others.
    fn degrees(prices: &[f64], alpha: f64) -> Option<Vec<f64>> {
        let mean = prices.iter().sum::<f64>() / prices.len() as f64;
        Some(prices.iter().map(|u| 1.0 - (u - mean) / (2.0 * alpha)).collect())
    }

    fn add_curvature(prices: &[f64], alpha: f64, hessian: &mut Matrix) {
        hessian.add_scalar_mut(-1.0 / (2.0 * alpha * prices.len() as f64));
        (0..prices.len()).for_each(|i| hessian[(i, i)] += 1.0 / (2.0 * alpha));
    }
}

impl Learner for Gls1 {
    fn learn(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Outcome, Stopped> {
        // Moving every distance alike leaves the optimum where it is, so the last prices may be far too low.
        if !request
            .pairs
            .iter()
            .zip(request.distances)
            .any(|((i, j), &h)| self.0.get(j).is_some_and(|u| u + self.0[i] > h))
        {
            self.0.clear();
        }
        let (weights, solved) = dual::solve::<Self>(request, &mut self.0, monitor)?;
        let degrees = request.pairs.degrees(&weights);
        let norm = dot(&degrees, &degrees) + 2.0 * dot(&weights, &weights);
        Ok(Outcome { objective: dot(request.distances, &weights) + request.alpha * norm, weights, solved })
    }
}

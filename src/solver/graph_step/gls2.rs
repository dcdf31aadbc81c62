//! `gls2`: minimise `sum H w - sum log degree + alpha sum w²` (Kalofolias 2016).

use super::dual::{self, Demand};
use super::{Learner, Outcome, Request};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped};

/// Holds the prices of the last solve.
#[derive(Default)]
pub struct Gls2(Vec<f64>);

impl Demand for Gls2 {
    const STIFFNESS: f64 = 2.0;

    fn dense_alpha(mean_distance: f64) -> f64 {
        mean_distance * mean_distance
    }

    fn first_price(mean_distance: f64, alpha: f64) -> f64 {
        mean_distance.max(alpha.sqrt())
    }

    fn degrees(prices: &[f64], _alpha: f64) -> Option<Vec<f64>> {
        prices.iter().map(|&u| (u > 0.0).then(|| 1.0 / u)).collect()
    }

    fn add_curvature(prices: &[f64], _alpha: f64, hessian: &mut Matrix) {
        prices.iter().enumerate().for_each(|(i, u)| hessian[(i, i)] += 1.0 / (u * u));
    }
}

impl Learner for Gls2 {
    fn learn(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Outcome, Stopped> {
        let (weights, solved) = dual::solve::<Self>(request, &mut self.0, monitor)?;
        // A node has degree 0 only in a solve that fell short, whose objective must still be a number.
        let barrier: f64 = request.pairs.degrees(&weights).iter().map(|d| d.max(f64::MIN_POSITIVE).ln()).sum();
        let objective = dot(request.distances, &weights) - barrier + request.alpha * dot(&weights, &weights);
        Ok(Outcome { objective, weights, solved })
    }
}

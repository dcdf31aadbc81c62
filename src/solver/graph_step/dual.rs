//! Graph steps of the form `sum (H w + stiffness w² / 2) + penalty(degrees)`, solved in the dual.
//!
//! With one price `u_i` a node, the best weight is `w_ij = max(0, u_i + u_j - H_ij) / stiffness`. Newton's method
//! finds the prices at which these weights give each node the degree that the penalty demands at its price.

use super::Request;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped, check};

/// The degrees that a penalty asks for at given prices.
pub trait Demand {
    /// The coefficient of `w² / 2`, for each unit of `alpha`.
    const STIFFNESS: f64;

    /// The `alpha` at which a graph with these mean distances is dense, and so easy to solve.
    fn dense_alpha(mean_distance: f64) -> f64;

    /// A common price of the right size, at which many pairs have an edge.
    fn first_price(mean_distance: f64, alpha: f64) -> f64;

    /// `None` outside the prices' domain.
    fn degrees(prices: &[f64], alpha: f64) -> Option<Vec<f64>>;

    /// Adds the demand's derivative, negated.
    fn add_curvature(prices: &[f64], alpha: f64, hessian: &mut Matrix);
}

/// The weights, and whether each degree is within the tolerance of its demand. `prices` may be empty, and is updated.
pub fn solve<D: Demand>(
    request: &Request,
    prices: &mut Vec<f64>,
    monitor: &dyn Monitor,
) -> Result<(Vec<f64>, bool), Stopped> {
    if prices.is_empty() {
        // A sparse optimum is reached from a dense one in stages, as a Newton step finds only a few edges at a time.
        let mean = request.distances.iter().sum::<f64>() / request.distances.len() as f64;
        let mut alpha = D::dense_alpha(mean).max(request.alpha);
        *prices = vec![D::first_price(mean, alpha); request.pairs.nodes()];
        while alpha > request.alpha {
            settle::<D>(&Request { alpha, tolerance: 0.01, ..*request }, prices, monitor)?;
            alpha /= 10.0;
        }
    }
    let solved = settle::<D>(request, prices, monitor)?;
    Ok((weights::<D>(request, prices), solved))
}

fn weights<D: Demand>(request: &Request, prices: &[f64]) -> Vec<f64> {
    let weight =
        |((i, j), h): ((usize, usize), &f64)| (prices[i] + prices[j] - h).max(0.0) / (D::STIFFNESS * request.alpha);
    request.pairs.iter().zip(request.distances).map(weight).collect()
}

fn settle<D: Demand>(request: &Request, prices: &mut Vec<f64>, monitor: &dyn Monitor) -> Result<bool, Stopped> {
    let pairs = request.pairs;
    let n = request.pairs.nodes();
    // The dual's gradient: each node's degree, less its demand.
    let excess = |prices: &[f64]| {
        let demand = D::degrees(prices, request.alpha)?;
        Some(
            pairs
                .degrees(&weights::<D>(request, prices))
                .iter()
                .zip(demand)
                .map(|(d, demand)| d - demand)
                .collect::<Vec<f64>>(),
        )
    };
    for _ in 0..200 {
        check(monitor)?;
        let weights = weights::<D>(request, prices);
        let gradient = excess(prices).ok_or_else(Stopped::singular)?;
        let degrees = pairs.degrees(&weights);
        let typical = degrees.iter().sum::<f64>() / n as f64;
        if gradient.iter().zip(&degrees).all(|(g, &d)| g.abs() <= request.tolerance * if d > 0.0 { d } else { typical })
        {
            return Ok(true);
        }
        let slope = 1.0 / (D::STIFFNESS * request.alpha);
        let present: Vec<f64> = weights.iter().map(|&w| if w > 0.0 { slope } else { 0.0 }).collect();
        let mut hessian = pairs.laplacian(&present).dense().abs();
        D::add_curvature(prices, request.alpha, &mut hessian);
        (0..n).for_each(|i| hessian[(i, i)] *= 1.0 + 1e-12);
        let Some(factor) = Factor::new(hessian) else { return Ok(false) };
        let step = factor.solve(&gradient);

        // The dual is convex, so it falls for as long as its slope along the step does. Slopes, unlike values, do not cancel.
        let moved = |length: f64| prices.iter().zip(&step).map(|(u, step)| u - length * step).collect::<Vec<f64>>();
        let start = dot(&gradient, &step);
        let mut low = 0.0;
        let mut high = 1.0;
        let mut length = 1.0;
        for _ in 0..60 {
            match excess(&moved(length)).map(|gradient| dot(&gradient, &step)) {
                Some(fall) if fall >= -1e-6 * start => {
                    low = length;
                    if length == 1.0 || fall < 0.3 * start {
                        break;
                    }
                }
                _ => high = length,
            }
            length = (low + high) / 2.0;
        }
        let next = moved(low);
        if next == *prices {
            break;
        }
        *prices = next;
    }
    Ok(false)
}

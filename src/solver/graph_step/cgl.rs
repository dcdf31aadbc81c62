//! `cgl`: minimise `sum (H + 4 alpha) w - log pdet L` (Egilmez, Pavez and Ortega 2017).
//!
//! The gradient is the cost less the effective resistance `dist(L†)`.

use std::sync::OnceLock;

use super::newton::{self, Derivatives, Effort, Objective};
use super::pairs::Forest;
use super::{Learner, Outcome, Pairs, Request};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::edge_hessian::EdgeHessian;
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped};

/// A factorised precision matrix, inverted when first needed.
pub struct Point {
    factor: Factor,
    covariance: OnceLock<Matrix>,
    pub log_det: f64,
}

impl Point {
    pub fn new(precision: Matrix) -> Option<Self> {
        Factor::new(precision).map(|factor| Self { log_det: factor.log_det(), factor, covariance: OnceLock::new() })
    }

    /// For a Laplacian. Tying its heaviest node to the ground leaves every resistance as it is,
    /// and multiplies `pdet L / N` by that tie's weight.
    pub fn grounded(pairs: &Pairs, weights: &[f64]) -> Option<Self> {
        let mut laplacian = pairs.connects(weights).then(|| pairs.laplacian(weights))?;
        let (heaviest, degree) = laplacian.diagonal().argmax();
        laplacian[(heaviest, heaviest)] += degree;
        let point = Self::new(laplacian)?;
        Some(Self { log_det: point.log_det + (pairs.nodes() as f64 / degree).ln(), ..point })
    }

    pub fn covariance(&self) -> &Matrix {
        self.covariance.get_or_init(|| self.factor.inverse())
    }
}

/// `sum (cost w + ridge w² / 2) - log pdet L`.
pub struct Likelihood<'a> {
    pub pairs: &'a Pairs,
    pub costs: &'a [f64],
    pub ridge: Option<&'a [f64]>,
}

impl Objective for Likelihood<'_> {
    type Point = Point;

    fn nodes(&self) -> usize {
        self.pairs.nodes()
    }

    fn point(&self, w: &[f64]) -> Option<Point> {
        Point::grounded(self.pairs, w)
    }

    fn value(&self, w: &[f64], point: &Point) -> f64 {
        let ridge = self.ridge.map_or(0.0, |ridge| ridge.iter().zip(w).map(|(ridge, w)| ridge * w * w).sum());
        dot(self.costs, w) + ridge / 2.0 - point.log_det
    }

    fn derivatives(&self, w: &[f64], point: &Point) -> Derivatives {
        let mut curvature = self.pairs.distances(point.covariance());
        let mut gradient = Vec::with_capacity(w.len());
        gradient.extend(curvature.iter_mut().enumerate().map(|(e, entry)| {
            let resistance = *entry;
            let ridge = self.ridge.map_or(0.0, |ridge| ridge[e]);
            *entry = (resistance * resistance + ridge).max(f64::MIN_POSITIVE);
            self.costs[e] + ridge * w[e] - resistance
        }));
        Derivatives::new(w, gradient, curvature, self.costs)
    }

    fn hessian<'a>(&'a self, point: &'a Point, free: &'a [usize]) -> impl FnMut(&[f64], &mut [f64]) + 'a {
        let mut edges = EdgeHessian::new(point.covariance(), self.pairs.select(free));
        let ridge: Vec<f64> = self.ridge.map_or_else(Vec::new, |ridge| free.iter().map(|&e| ridge[e]).collect());
        move |p, out| {
            edges.multiply(p, out);
            out.iter_mut().zip(p).zip(&ridge).for_each(|((out, p), ridge)| *out += ridge * p);
        }
    }
}

/// A first graph: the cheapest spanning tree, which every optimum contains, with edges that tie with it.
pub fn spanning_start(pairs: &Pairs, costs: &[f64]) -> Vec<f64> {
    use rayon::slice::ParallelSliceMut;
    let mut order: Vec<(f64, usize, (usize, usize))> =
        pairs.iter().enumerate().map(|(e, pair)| (costs[e], e, pair)).collect();
    order.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut forest = Forest::new(pairs.nodes());
    let mut weights = vec![0.0; costs.len()];
    for ties in order.chunk_by(|a, b| b.0 - a.0 <= 1e-9 * a.0) {
        let bridges: Vec<_> = ties.iter().filter(|(_, _, (i, j))| forest.root(*i) != forest.root(*j)).collect();
        let needed = bridges.iter().filter(|(_, _, (i, j))| forest.join(*i, *j)).count();
        for &&(cost, e, _) in &bridges {
            weights[e] = needed as f64 / bridges.len() as f64 / cost;
        }
    }
    weights
}

/// Weights with their factorisation, which the next solve starts from.
pub struct Warm {
    pub weights: Vec<f64>,
    pub point: Point,
}

impl Warm {
    pub fn new(pairs: &Pairs, costs: &[f64]) -> Result<Self, Stopped> {
        let weights = spanning_start(pairs, costs);
        Ok(Self { point: Point::grounded(pairs, &weights).ok_or_else(Stopped::singular)?, weights })
    }

    pub fn improve(&mut self, objective: &Likelihood, effort: Effort, monitor: &dyn Monitor) -> Result<bool, Stopped> {
        newton::minimise(objective, &mut self.weights, &mut self.point, effort, monitor)
    }
}

#[derive(Default)]
pub struct Cgl {
    warm: Option<Warm>,
    /// The costs of the last solve.
    costs: Vec<f64>,
    /// How the costs, and with them the weights, moved in the last solve.
    trend: Option<[Vec<f64>; 2]>,
}

fn difference(now: &[f64], before: &[f64]) -> Vec<f64> {
    now.iter().zip(before).map(|(now, before)| now - before).collect()
}

impl Learner for Cgl {
    fn learn(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Outcome, Stopped> {
        let costs: Vec<f64> = request.distances.iter().map(|h| h + 4.0 * request.alpha).collect();
        let objective = Likelihood { pairs: request.pairs, costs: &costs, ridge: None };
        let before = self.warm.as_ref().map(|warm| warm.weights.clone());
        let cost_move = difference(&costs, &self.costs);
        let warm = match &mut self.warm {
            Some(warm) => warm,
            cold => cold.insert(Warm::new(request.pairs, &costs)?),
        };
        // The costs move much as they did last time, so the weights will too. This guess saves a Newton step or two.
        if let Some([last_cost_move, weight_move]) = &self.trend {
            let share = (dot(&cost_move, last_cost_move) / dot(last_cost_move, last_cost_move)).min(1.0);
            let weights: Vec<f64> =
                warm.weights.iter().zip(weight_move).map(|(w, step)| (w + share * step).max(0.0)).collect();
            let now = objective.value(&warm.weights, &warm.point);
            if let Some(point) = objective.point(&weights).filter(|point| objective.value(&weights, point) < now) {
                *warm = Warm { weights, point };
            }
        }
        let solved = warm.improve(&objective, request.effort(), monitor)?;
        let outcome =
            Outcome { objective: objective.value(&warm.weights, &warm.point), weights: warm.weights.clone(), solved };
        self.trend = before.map(|before| [cost_move, difference(&outcome.weights, &before)]);
        self.costs = costs;
        Ok(outcome)
    }
}

//! `cgl`: minimise `sum (H + 4 alpha) w - log pdet L` (Egilmez, Pavez and Ortega 2017).
//!
//! The gradient is the cost less the effective resistance `dist(L†)`.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::newton::{self, Effort, Objective, Variable};
use super::pairs::Forest;
use super::{Learner, Outcome, Pairs, Request, distance};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::edge_hessian::EdgeHessian;
use crate::solver::kernels::shape::{is_sparse, is_wide};
use crate::solver::kernels::simd::dot;
use crate::solver::kernels::sparse::{SparseFactor, SparseSymmetric};
use crate::solver::{Monitor, Stopped};

/// A factorised precision matrix, inverted when first needed.
pub struct Point {
    factor: SparseFactor,
    covariance: OnceLock<Matrix>,
    pub log_det: f64,
    edges: usize,
}

impl Point {
    pub fn new(precision: &SparseSymmetric) -> Option<Self> {
        let factor = SparseFactor::new(precision)?;
        Some(Self { log_det: factor.log_det(), factor, covariance: OnceLock::new(), edges: precision.entries.len() })
    }

    /// For a Laplacian. Tying its heaviest node to the ground leaves every resistance as it is,
    /// and multiplies `pdet L / N` by that tie's weight.
    pub fn grounded(pairs: &Pairs, weights: &[f64]) -> Option<Self> {
        let mut laplacian = pairs.laplacian(weights);
        let mut forest = Forest::new(pairs.nodes());
        if laplacian.entries.iter().filter(|&&(i, j, _)| forest.join(i, j)).count() < pairs.nodes() - 1 {
            return None;
        }
        let heaviest = laplacian.diagonal.iter_mut().rev().max_by(|a, b| a.total_cmp(b))?;
        let degree = *heaviest;
        *heaviest += degree;
        let point = Self::new(&laplacian)?;
        Some(Self { log_det: point.log_det + (pairs.nodes() as f64 / degree).ln(), ..point })
    }

    pub fn covariance(&self) -> &Matrix {
        self.covariance.get_or_init(|| self.factor.inverse().into_dense())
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

    fn pairs(&self) -> &Pairs {
        self.pairs
    }

    fn point(&self, w: &[f64]) -> Option<Point> {
        Point::grounded(self.pairs, w)
    }

    fn value(&self, w: &[f64], point: &Point) -> f64 {
        let ridge = self.ridge.map_or(0.0, |ridge| ridge.iter().zip(w).map(|(ridge, w)| ridge * w * w).sum());
        dot(self.costs, w) + ridge / 2.0 - point.log_det
    }

    fn derivatives(&self, w: &[f64], point: &Point) -> Vec<Variable> {
        let resistance = distance(point.covariance());
        let of_run = |(first, pairs): (usize, &[[u32; 2]])| {
            let mut variables = Vec::new();
            for (e, &[i, j]) in (first..).zip(pairs) {
                let resistance = resistance(i as usize, j as usize);
                let ridge = self.ridge.map_or(0.0, |ridge| ridge[e]);
                let gradient = self.costs[e] + ridge * w[e] - resistance;
                if let Some(variable) = Variable::movable(e, w[e], gradient, resistance.powi(2) + ridge, self.costs[e])
                {
                    variables.push(variable);
                }
            }
            variables
        };
        self.pairs.runs().map(of_run).collect::<Vec<Vec<Variable>>>().concat()
    }

    fn hessian<'a>(&'a self, point: &'a Point, free: &'a [usize]) -> impl FnMut(&[f64], &mut [f64]) + 'a {
        let mut edges = EdgeHessian::new(point.covariance(), self.pairs.select(free));
        let ridge: Vec<f64> = self.ridge.map_or_else(Vec::new, |ridge| free.iter().map(|&e| ridge[e]).collect());
        move |p, out| {
            edges.multiply(p, out);
            out.iter_mut().zip(p).zip(&ridge).for_each(|((out, p), ridge)| *out += ridge * p);
        }
    }

    fn is_wide_and_sparse(&self, point: &Point) -> bool {
        is_wide(self.pairs.nodes()) && is_sparse(self.pairs.nodes(), point.edges)
    }
}

/// A first graph: the cheapest spanning tree, which every optimum contains, with edges that tie with it.
pub fn spanning_start(pairs: &Pairs, costs: &[f64]) -> Vec<f64> {
    let mut order: Vec<(f64, usize)> = costs.iter().copied().zip(0..).collect();
    order.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut forest = Forest::new(pairs.nodes());
    let mut weights = vec![0.0; costs.len()];
    let mut missing = pairs.nodes() - 1;
    for ties in order.chunk_by(|a, b| b.0 - a.0 <= 1e-9 * a.0) {
        let tied = ties.iter().map(|&(cost, e)| (cost, e, pairs.at(e)));
        let bridges: Vec<_> = tied.filter(|&(_, _, (i, j))| forest.root(i) != forest.root(j)).collect();
        let needed = bridges.iter().filter(|&&(_, _, (i, j))| forest.join(i, j)).count();
        for &(cost, e, _) in &bridges {
            weights[e] = needed as f64 / bridges.len() as f64 / cost;
        }
        missing -= needed;
        if missing == 0 {
            break;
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

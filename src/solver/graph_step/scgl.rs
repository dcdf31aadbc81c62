//! `scgl`: minimise `sum (H + 2 alpha) w + t tr S - log det(L + t I)` over `w` and `t` (Lake and Tenenbaum 2010).
//!
//! The shift `t` is the last variable, after the weights.

use super::cgl::{Point, spanning_start};
use super::newton::{self, Objective, Variable};
use super::{Learner, Outcome, Pairs, Request};
use crate::solver::kernels::dense::cross_product;
use crate::solver::kernels::edge_hessian::EdgeHessian;
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped};

struct Shifted<'a> {
    pairs: &'a Pairs,
    costs: Vec<f64>,
}

impl Objective for Shifted<'_> {
    type Point = Point;

    fn pairs(&self) -> &Pairs {
        self.pairs
    }

    fn point(&self, w: &[f64]) -> Option<Point> {
        let shift = Some(w[self.pairs.len()]).filter(|&shift| shift > 0.0)?;
        let mut precision = self.pairs.laplacian(w);
        precision.diagonal.iter_mut().for_each(|degree| *degree += shift);
        Point::new(&precision)
    }

    fn value(&self, w: &[f64], point: &Point) -> f64 {
        dot(&self.costs, w) - point.log_det
    }

    fn derivatives(&self, w: &[f64], point: &Point) -> Vec<Variable> {
        let covariance = point.covariance();
        let of_weights =
            self.pairs.distances(covariance).into_iter().map(|resistance| (resistance, resistance.powi(2)));
        let of_shift = (covariance.trace(), covariance.norm_squared());
        let variable = |(e, (pull, curvature)): (usize, (f64, f64))| {
            Variable::movable(e, w[e], self.costs[e] - pull, curvature, self.costs[e])
        };
        of_weights.chain([of_shift]).enumerate().filter_map(variable).collect()
    }

    /// Between `t` and the weights the Hessian is `dist(C²)`, and for `t` itself it is `tr C²`.
    fn hessian<'a>(&'a self, point: &'a Point, free: &'a [usize]) -> impl FnMut(&[f64], &mut [f64]) + 'a {
        let count = free.partition_point(|&e| e < self.pairs.len());
        let squared = cross_product(point.covariance(), point.covariance());
        let distances = self.pairs.distances(&squared);
        let trace = squared.trace();
        let mixed: Vec<f64> = free[..count].iter().map(|&e| distances[e]).collect();
        let mut edges = EdgeHessian::new(point.covariance(), self.pairs.select(&free[..count]));
        move |p, out| {
            edges.multiply(&p[..count], &mut out[..count]);
            if let Some(&shift) = p.get(count) {
                out.iter_mut().zip(&mixed).for_each(|(out, mixed)| *out += mixed * shift);
                out[count] = dot(&mixed, &p[..count]) + trace * shift;
            }
        }
    }
}

#[derive(Default)]
pub struct Scgl(Vec<f64>);

impl Learner for Scgl {
    fn learn(&mut self, request: &Request, monitor: &dyn Monitor) -> Result<Outcome, Stopped> {
        let pairs = request.pairs;
        let variables = &mut self.0;
        let mut costs: Vec<f64> = request.distances.iter().map(|h| h + 2.0 * request.alpha).collect();
        if variables.is_empty() {
            *variables = spanning_start(pairs, &costs);
            variables.push(pairs.nodes() as f64 / request.trace / 2.0);
        }
        costs.push(request.trace);
        let objective = Shifted { pairs, costs };
        let mut point = objective.point(variables).ok_or_else(Stopped::singular)?;
        let solved = newton::minimise(&objective, variables, &mut point, request.effort(), monitor)?;
        Ok(Outcome {
            objective: objective.value(variables, &point),
            weights: variables[..pairs.len()].to_vec(),
            solved,
        })
    }
}

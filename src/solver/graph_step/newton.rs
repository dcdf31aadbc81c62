//! Projected Newton-CG for a smooth convex objective over `w >= 0` (Bertsekas 1982).

use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped, check};

/// A convex objective whose value and derivatives share one factorisation, its `Point`.
pub trait Objective {
    type Point;

    /// The size of the matrix behind the objective.
    fn nodes(&self) -> usize;

    fn value(&self, w: &[f64], point: &Self::Point) -> f64;

    /// `None` outside the objective's domain.
    fn point(&self, w: &[f64]) -> Option<Self::Point>;

    fn derivatives(&self, w: &[f64], point: &Self::Point) -> Derivatives;

    /// The product with the Hessian's rows and columns at `free`.
    fn hessian<'a>(&'a self, point: &'a Self::Point, free: &'a [usize]) -> impl FnMut(&[f64], &mut [f64]) + 'a;
}

pub struct Derivatives {
    pub gradient: Vec<f64>,
    /// The Hessian's diagonal.
    pub curvature: Vec<f64>,
    /// The largest violation of the optimality conditions, relative to that variable's linear cost.
    pub residual: f64,
}

impl Derivatives {
    pub fn new(w: &[f64], gradient: Vec<f64>, curvature: Vec<f64>, costs: &[f64]) -> Self {
        let violation = |((&w, &g), cost): ((&f64, &f64), &f64)| if w > 0.0 { g.abs() / cost } else { -g / cost };
        let residual = w.iter().zip(&gradient).zip(costs).map(violation).fold(0.0, f64::max);
        Self { gradient, curvature, residual }
    }
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub steps: usize,
    /// Of [`Derivatives::residual`].
    pub tolerance: f64,
    /// The most conjugate-gradient iterations in a step.
    pub products: usize,
}

/// Moves `w`, and its `point`, toward the minimum. Tells whether the tolerance was met.
pub fn minimise<O: Objective>(
    objective: &O,
    w: &mut [f64],
    point: &mut O::Point,
    effort: Effort,
    monitor: &dyn Monitor,
) -> Result<bool, Stopped> {
    let mut value = objective.value(w, point);
    for _ in 0..effort.steps {
        let derivatives = objective.derivatives(w, point);
        if derivatives.residual < effort.tolerance {
            return Ok(true);
        }
        let (free, leaving) = working_set(w, &derivatives, objective.nodes());
        let direction = conjugate_gradients(objective.hessian(point, &free), &derivatives, &free, effort, monitor)?;
        let to_zero = leaving.iter().map(|&e| (e, -derivatives.gradient[e] / derivatives.curvature[e]));
        let moves: Vec<(usize, f64, f64)> =
            free.iter().copied().zip(direction).chain(to_zero).map(|(e, step)| (e, w[e], step)).collect();

        // Near the optimum the decrease is smaller than the value's rounding, which must not reject a step.
        let rounding = 1e-13 * (value.abs() + objective.nodes() as f64);
        let mut length = 1.0;
        loop {
            check(monitor)?;
            let mut promised = 0.0;
            for &(e, start, step) in &moves {
                w[e] = (start + length * step).max(0.0);
                promised += derivatives.gradient[e] * (w[e] - start);
            }
            let trial = (promised < 0.0).then(|| objective.point(w)).flatten();
            if let Some((new, trial)) = trial.map(|trial| (objective.value(w, &trial), trial))
                && new <= value + 1e-4 * promised + rounding
            {
                (value, *point) = (new, trial);
                break;
            }
            length /= 2.0;
            if length < 1e-10 {
                moves.iter().for_each(|&(e, start, _)| w[e] = start);
                return Ok(false);
            }
        }
    }
    Ok(false)
}

/// The variables that take a Newton step, in order, and those that are about to reach 0.
///
/// Far from the optimum nearly every absent edge wants in, and few stay. Admitting only the most
/// promising keeps the Hessian products sparse.
fn working_set(w: &[f64], derivatives: &Derivatives, nodes: usize) -> (Vec<usize>, Vec<usize>) {
    let Derivatives { gradient, curvature, .. } = derivatives;
    let mut free = Vec::new();
    let mut leaving = Vec::new();
    for (e, (&w, &g)) in w.iter().zip(gradient).enumerate().filter(|&(_, (&w, &g))| w > 0.0 || g < 0.0) {
        if g > 0.0 && w <= 0.01 * g / curvature[e] { &mut leaving } else { &mut free }.push(e);
    }
    let gain = |e: usize| gradient[e] * gradient[e] / curvature[e];
    let mut gains: Vec<f64> = free.iter().filter(|&&e| w[e] == 0.0).map(|&e| gain(e)).collect();
    let capacity = (free.len() - gains.len()).max(4 * nodes);
    if gains.len() > capacity {
        // A margin keeps ties together, so that the order of the nodes does not matter.
        let least = *gains.select_nth_unstable_by(capacity, |a, b| b.total_cmp(a)).1 * (1.0 - 1e-6);
        free.retain(|&e| w[e] > 0.0 || gain(e) >= least);
    }
    (free, leaving)
}

/// Solves `Hessian step = -gradient` on `free`, more exactly as the optimum nears.
fn conjugate_gradients(
    mut hessian: impl FnMut(&[f64], &mut [f64]),
    derivatives: &Derivatives,
    free: &[usize],
    effort: Effort,
    monitor: &dyn Monitor,
) -> Result<Vec<f64>, Stopped> {
    let scale: Vec<f64> = free.iter().map(|&e| 1.0 / derivatives.curvature[e]).collect();
    let mut residual: Vec<f64> = free.iter().map(|&e| -derivatives.gradient[e]).collect();
    let mut search: Vec<f64> = residual.iter().zip(&scale).map(|(r, scale)| r * scale).collect();
    let mut step = vec![0.0; free.len()];
    let mut product = vec![0.0; free.len()];
    let mut size = dot(&residual, &search);
    // There is no use in going far below the tolerance.
    let goal = size * derivatives.residual.max((0.1 * effort.tolerance / derivatives.residual).powi(2)).min(0.01);
    for _ in 0..effort.products {
        check(monitor)?;
        hessian(&search, &mut product);
        let length = size / dot(&search, &product);
        if !(length > 0.0 && length.is_finite()) {
            break;
        }
        for e in 0..free.len() {
            step[e] += length * search[e];
            residual[e] -= length * product[e];
            product[e] = residual[e] * scale[e];
        }
        let previous = std::mem::replace(&mut size, dot(&residual, &product));
        if size < goal {
            break;
        }
        search.iter_mut().zip(&product).for_each(|(search, scaled)| *search = scaled + size / previous * *search);
    }
    Ok(step)
}

//! Newton's method for a smooth convex objective over `w >= 0`.

mod bounded;
mod projected;

use super::Pairs;
use crate::solver::{Monitor, Stopped, check};

/// A convex objective whose value and derivatives share one factorisation, its `Point`.
pub trait Objective {
    type Point;

    /// The first variables are their weights.
    fn pairs(&self) -> &Pairs;

    fn value(&self, w: &[f64], point: &Self::Point) -> f64;

    /// `None` outside the objective's domain.
    fn point(&self, w: &[f64]) -> Option<Self::Point>;

    /// Those of the variables that [can move](Variable::movable), in order.
    fn derivatives(&self, w: &[f64], point: &Self::Point) -> Vec<Variable>;

    /// The product with the Hessian's rows and columns at `free`.
    fn hessian<'a>(&'a self, point: &'a Self::Point, free: &'a [usize]) -> impl FnMut(&[f64], &mut [f64]) + 'a;

    /// Whether this is a wide and sparse Laplacian, which [`bounded`] directions suit.
    fn is_wide_and_sparse(&self, _point: &Self::Point) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub struct Variable {
    index: usize,
    gradient: f64,
    /// Its entry on the Hessian's diagonal.
    curvature: f64,
    /// How far it is from optimal, relative to its linear cost.
    violation: f64,
}

impl Variable {
    /// `None` for one that is at 0, and should stay there.
    #[inline]
    pub fn movable(index: usize, value: f64, gradient: f64, curvature: f64, cost: f64) -> Option<Self> {
        (value > 0.0 || gradient < 0.0).then(|| Self {
            index,
            gradient,
            curvature: curvature.max(f64::MIN_POSITIVE),
            violation: gradient.abs() / cost,
        })
    }

    /// Twice what a Newton step on it alone would gain.
    fn gain(&self) -> f64 {
        self.gradient * self.gradient / self.curvature
    }
}

/// One variable's part in a step.
struct Move {
    variable: Variable,
    start: f64,
    step: f64,
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub steps: usize,
    /// It stops sooner, after this many steps that did not have to be shortened.
    pub full_steps: usize,
    /// Of the largest violation of the optimality conditions, relative to that variable's linear cost.
    pub tolerance: f64,
    /// The most products with the Hessian in a step.
    pub products: usize,
}

/// How exact a direction should be.
#[derive(Clone, Copy)]
struct Accuracy {
    /// The share of the quadratic's decrease that may be left.
    share: f64,
    products: usize,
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
    let mut full_steps = 0;
    for _ in 0..effort.steps {
        let variables = objective.derivatives(w, point);
        let residual = variables.iter().map(|variable| variable.violation).fold(0.0, f64::max);
        if residual < effort.tolerance {
            return Ok(true);
        }
        // The direction is more exact as the optimum nears, but there is no use in going far below the tolerance.
        let share = residual.max((0.1 * effort.tolerance / residual).powi(2)).min(0.01);
        let accuracy = Accuracy { share, products: effort.products };
        let find_moves = if objective.is_wide_and_sparse(point) { bounded::moves } else { projected::moves };
        let moves = find_moves(objective, w, point, variables, accuracy, monitor)?;

        // Near the optimum the decrease is smaller than the value's rounding, which must not reject a step.
        let rounding = 1e-13 * (value.abs() + objective.pairs().nodes() as f64);
        let mut length = 1.0;
        loop {
            check(monitor)?;
            let mut promised = 0.0;
            for Move { variable, start, step } in &moves {
                w[variable.index] = (start + length * step).max(0.0);
                promised += variable.gradient * (w[variable.index] - start);
            }
            let trial = (promised < 0.0).then(|| objective.point(w)).flatten();
            if let Some((new, trial)) = trial.map(|trial| (objective.value(w, &trial), trial))
                && new <= value + 1e-4 * promised + rounding
            {
                value = new;
                *point = trial;
                break;
            }
            length /= 2.0;
            if length < 1e-10 {
                moves.iter().for_each(|undone| w[undone.variable.index] = undone.start);
                return Ok(false);
            }
        }
        full_steps += usize::from(length == 1.0);
        if full_steps == effort.full_steps {
            break;
        }
    }
    Ok(false)
}

/// The least gain of an absent edge that takes part in a step.
///
/// Far from the optimum nearly every absent edge wants in, and few stay. Admitting only the most
/// promising keeps the Hessian products sparse.
fn most_promising(w: &[f64], variables: &[Variable], nodes: usize) -> f64 {
    let mut gains: Vec<f64> =
        variables.iter().filter(|variable| w[variable.index] == 0.0).map(Variable::gain).collect();
    let capacity = (variables.len() - gains.len()).max(4 * nodes);
    if gains.len() <= capacity {
        return 0.0;
    }
    // A margin keeps ties together, so that the order of the nodes does not matter.
    *gains.select_nth_unstable_by(capacity, |a, b| b.total_cmp(a)).1 * (1.0 - 1e-6)
}

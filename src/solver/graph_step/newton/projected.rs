//! A Newton direction that ignores the bounds, and is then cut off at them (Bertsekas 1982).

use super::{Accuracy, Move, Objective, Variable, most_promising};
use crate::solver::kernels::simd::dot;
use crate::solver::{Monitor, Stopped, check};

pub fn moves<O: Objective>(
    objective: &O,
    w: &[f64],
    point: &O::Point,
    mut variables: Vec<Variable>,
    accuracy: Accuracy,
    monitor: &dyn Monitor,
) -> Result<Vec<Move>, Stopped> {
    let is_leaving = |v: &mut Variable| v.gradient > 0.0 && w[v.index] <= 0.01 * v.gradient / v.curvature;
    let leaving: Vec<Variable> = variables.extract_if(.., is_leaving).collect();
    let least = most_promising(w, &variables, objective.pairs().nodes());
    variables.retain(|v| w[v.index] > 0.0 || v.gain() >= least);

    let indices: Vec<usize> = variables.iter().map(|variable| variable.index).collect();
    let direction = conjugate_gradients(&mut objective.hessian(point, &indices), &variables, accuracy, monitor)?;
    let to_zero = leaving.into_iter().map(|variable| (variable, -variable.gradient / variable.curvature));
    let steps = variables.into_iter().zip(direction).chain(to_zero);
    Ok(steps.map(|(variable, step)| Move { variable, start: w[variable.index], step }).collect())
}

/// Solves `Hessian step = -gradient`.
fn conjugate_gradients(
    hessian: &mut dyn FnMut(&[f64], &mut [f64]),
    free: &[Variable],
    accuracy: Accuracy,
    monitor: &dyn Monitor,
) -> Result<Vec<f64>, Stopped> {
    let scale: Vec<f64> = free.iter().map(|variable| 1.0 / variable.curvature).collect();
    let mut residual: Vec<f64> = free.iter().map(|variable| -variable.gradient).collect();
    let mut search: Vec<f64> = residual.iter().zip(&scale).map(|(r, scale)| r * scale).collect();
    let mut step = vec![0.0; free.len()];
    let mut product = vec![0.0; free.len()];
    let mut size = dot(&residual, &search);
    let goal = size * accuracy.share;
    for _ in 0..accuracy.products {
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

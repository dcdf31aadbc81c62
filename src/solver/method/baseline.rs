//! The baselines: one graph step on transformed data.

use super::{Estimate, Spread, Trouble, is_flat, second_moments};
use crate::solver::graph::learner;
use crate::solver::sample::Sample;
use crate::solver::{GraphStep, Iteration, Monitor, Stopped};

const TOLERANCE: f64 = 1e-6;

pub fn fit(sample: &Sample, step: GraphStep, alpha: f64, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
    let (signals, offsets) = sample.transformed();
    let s = second_moments(sample, &signals, monitor)?;
    let spread = Spread::new(sample, &s, 0.0, Spread::floor(&s));
    let outcome = learner(step).learn(&spread.request(sample, alpha, TOLERANCE), monitor)?;
    let troubles =
        [(!outcome.solved).then_some(Trouble::GraphStepUnsolved), is_flat(&outcome.weights).then_some(Trouble::Flat)];
    Ok(Estimate {
        weights: outcome.weights,
        offsets,
        history: vec![Iteration { iteration: 1, change: None, objective: outcome.objective }],
        converged: outcome.solved,
        troubles: troubles.into_iter().flatten().collect(),
        ..Estimate::default()
    })
}

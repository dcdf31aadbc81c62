//! The baselines: one graph step on transformed data.

use super::{Diagnostic, Distances, Estimate, is_flat, second_moments};
use crate::solver::data::FitData;
use crate::solver::graph_step::learner;
use crate::solver::{GraphStep, Iteration, Monitor, Stopped};

const TOLERANCE: f64 = 1e-6;

pub fn fit(data: &FitData, step: GraphStep, alpha: f64, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
    let (signals, offsets) = data.transformed();
    let s = second_moments(data, &signals, monitor)?;
    let distances = Distances::new(data, &s, 0.0, Distances::floor(&s));
    let outcome = learner(step).learn(&distances.request(data, alpha, TOLERANCE), monitor)?;
    let diagnostics = [
        (!outcome.solved).then_some(Diagnostic::GraphStepUnsolved),
        is_flat(&outcome.weights).then_some(Diagnostic::Flat),
    ];
    Ok(Estimate {
        weights: outcome.weights,
        offsets,
        history: vec![Iteration { iteration: 1, change: None, objective: outcome.objective }],
        converged: outcome.solved,
        diagnostics: diagnostics.into_iter().flatten().collect(),
        ..Estimate::default()
    })
}

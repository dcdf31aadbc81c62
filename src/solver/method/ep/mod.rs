//! `glen-ep`: EM on the marginal likelihood, with expectation propagation as the E-step.
//!
//! Each cell's likelihood is stood in for by a Gaussian site. A node's sites share one precision, so all
//! signals share one posterior covariance, and a pass costs one product and one symmetric update.

mod evidence;
mod momentum;
mod prior;

use self::prior::LaplacianPrior;
use super::remaining::Remaining;
use super::sites::Sites;
use super::{Diagnostic, Estimate, Stop, Structure};
use crate::solver::data::FitData;
use crate::solver::{Iteration, Monitor, Stopped, check};

/// The first passes can change little before the sites have adapted.
const MIN_PASSES: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Params {
    pub stop: Stop,
    pub structure: Structure,
    /// Whether to work out `z`, which needs every pair to be allowed.
    pub evidence: bool,
}

pub fn fit(data: &FitData, params: Params, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
    let Params { stop, structure, evidence } = params;
    let (mut sites, mut moments) = Sites::new(data, monitor)?;
    let mut prior = LaplacianPrior::new(data, structure);
    let mut history = Vec::new();
    let mut remaining = Remaining::new(stop);
    let (converged, change) = loop {
        let change = prior.update(moments, monitor)?;
        let objective = sites.refine(&prior, monitor)?;
        history.push(Iteration { iteration: history.len() + 1, change, objective });
        let converged = history.len() >= MIN_PASSES && change.is_some_and(|change| change < stop.tolerance);
        monitor.progress(remaining.after(&history));
        if converged || history.len() >= stop.max_iterations {
            break (converged, change.unwrap_or(1.0));
        }
        moments = sites.second_moments(&prior, monitor)?;
    };

    check(monitor)?;
    let posterior = sites.posterior(&prior)?;
    check(monitor)?;
    let z = (evidence && data.nodes() > 3).then(|| evidence::z(data, &prior, &posterior.covariance())).transpose()?;
    let signals = sites.into_estimate(&prior, &posterior, monitor)?;
    let diagnostics =
        Vec::from_iter((!converged && stop.tolerance > 0.0).then_some(Diagnostic::Unconverged { change }));
    Ok(Estimate { weights: prior.into_weights(), z, history, converged, diagnostics, ..signals })
}

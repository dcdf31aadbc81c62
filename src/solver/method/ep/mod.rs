//! `glen-ep`: EM on the marginal likelihood, with expectation propagation as the E-step.
//!
//! Each cell's likelihood is stood in for by a Gaussian site. A node's sites share one precision, so all
//! signals share one posterior covariance, and a pass costs one product and one symmetric update.

mod evidence;
mod momentum;
mod prior;
mod sites;

use self::prior::Prior;
pub use self::prior::Structure;
use self::sites::Sites;
use super::{Diagnostic, Estimate, Stop, remaining};
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::{Iteration, Monitor, Stopped};

/// The first passes can change little before the sites have adapted.
const MIN_PASSES: usize = 5;

struct Run<'a> {
    prior: Prior<'a>,
    sites: Sites<'a>,
    history: Vec<Iteration>,
    converged: bool,
}

fn run<'a>(data: &'a FitData, structure: Structure, stop: Stop, monitor: &dyn Monitor) -> Result<Run<'a>, Stopped> {
    let (mut sites, mut moments) = Sites::new(data, monitor)?;
    let mut prior = Prior::new(data, structure);
    let mut history = Vec::new();
    let mut converged = false;
    loop {
        let change = prior.update(&moments, monitor)?;
        let objective = sites.refine(&prior, monitor)?;
        history.push(Iteration { iteration: history.len() + 1, change, objective });
        converged |= history.len() >= MIN_PASSES && change.is_some_and(|change| change < stop.tolerance);
        monitor.progress(remaining::progress(&history, stop));
        if converged || history.len() >= stop.max_iterations {
            return Ok(Run { prior, sites, history, converged });
        }
        moments = sites.second_moments(&prior, monitor)?;
    }
}

/// Edge evidence needs every pair to be `unrestricted`.
pub fn fit(data: &FitData, stop: Stop, unrestricted: bool, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
    let Run { prior, sites, history, converged } = run(data, Structure::Graph, stop, monitor)?;
    let posterior = sites.posterior(&prior)?;
    let z = (unrestricted && data.nodes() > 3).then(|| evidence::z(data, &prior, &posterior.covariance)).transpose()?;
    let offsets = sites.offsets().to_vec();
    let [latent, uncertainty, denoised] = sites.into_signals(&posterior, monitor)?;
    let change = history.last().and_then(|last| last.change).unwrap_or(1.0);
    let diagnostics =
        Vec::from_iter((!converged && stop.tolerance > 0.0).then_some(Diagnostic::Unconverged { change }));
    Ok(Estimate {
        weights: prior.into_weights(),
        z,
        offsets,
        history,
        converged,
        latent,
        denoised,
        uncertainty,
        diagnostics,
    })
}

/// The Gaussian prediction of each missing cell's `eta`: blocks of means, and blocks of standard deviations.
pub fn predict(
    data: &FitData,
    structure: Structure,
    stop: Stop,
    monitor: &dyn Monitor,
) -> Result<[Vec<Matrix>; 2], Stopped> {
    let Run { prior, sites, .. } = run(data, structure, stop, monitor)?;
    let posterior = sites.posterior(&prior)?;
    let offsets = sites.offsets().to_vec();
    let [mut means, deviations, _] = sites.into_signals(&posterior, monitor)?;
    for block in &mut means {
        block.column_iter_mut().zip(&offsets).for_each(|(mut node, &offset)| node.add_scalar_mut(offset));
    }
    Ok([means, deviations])
}

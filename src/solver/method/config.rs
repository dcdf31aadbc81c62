//! The list of methods: the settings that each takes, their defaults, and the function that fits it.

use super::Stop;
use super::alternating::Params;
use crate::solver::{Family, GraphStep, Method, Settings};

/// A method with every value that it needs.
#[derive(Clone, Copy, Debug)]
pub enum MethodConfig {
    Ep(Stop),
    Alternating(Params),
    Baseline { step: GraphStep, alpha: f64 },
}

/// The settings of each method, beyond those that all share.
pub fn own_settings(method: Method) -> Vec<&'static str> {
    let noise = ["max_iterations", "tolerance", "dispersion", "noise_variance"];
    let paper = ["beta", "alpha", "step", "graph_step", "initial_graph"];
    match method {
        Method::GlenEp | Method::GlenSigned => [&noise[..], &["holdout", "seed"]].concat(),
        Method::Glen => [&noise[..], &paper].concat(),
        Method::GlenVi | Method::GlenTv => [&noise[..], &paper, &["lambda", "gamma"]].concat(),
        Method::Cgl | Method::Gls1 | Method::Gls2 | Method::Scgl => vec!["alpha"],
    }
}

pub fn baseline_step(method: Method) -> Option<GraphStep> {
    match method {
        Method::Cgl => Some(GraphStep::Cgl),
        Method::Gls1 => Some(GraphStep::Gls1),
        Method::Gls2 => Some(GraphStep::Gls2),
        Method::Scgl => Some(GraphStep::Scgl),
        Method::GlenEp | Method::GlenSigned | Method::Glen | Method::GlenVi | Method::GlenTv => None,
    }
}

/// Fills in the method's defaults. `variance` gives that of the transformed data.
pub fn configure(settings: &mut Settings, method: Method, family: Family, variance: impl Fn() -> f64) -> MethodConfig {
    // A default `alpha` follows the variance of what the graph step sees. Latent logs and logits spread further
    // than the transformed data that they start from.
    let unit = || if baseline_step(method).is_some() || family == Family::Gaussian { variance() } else { 2.0 };
    let alpha_for = |step: GraphStep| match step {
        GraphStep::Cgl => 0.05 * unit(),
        // Here alone `alpha` removes edges: those whose covariance is below it, from the first step on.
        GraphStep::Scgl => 0.005 * variance(),
        GraphStep::Gls1 => unit(),
        GraphStep::Gls2 => 2.0 * unit().powi(2),
    };
    if let Some(step) = baseline_step(method) {
        return MethodConfig::Baseline { step, alpha: *settings.alpha.get_or_insert_with(|| alpha_for(step)) };
    }
    let (iterations, tolerance) =
        if matches!(method, Method::GlenEp | Method::GlenSigned) { (300, 1e-3) } else { (20, 0.0) };
    let stop = Stop {
        max_iterations: *settings.max_iterations.get_or_insert(iterations),
        tolerance: *settings.tolerance.get_or_insert(tolerance),
    };
    if matches!(method, Method::GlenEp | Method::GlenSigned) {
        settings.seed = settings.holdout.map(|_| settings.seed.unwrap_or(0));
        return MethodConfig::Ep(stop);
    }
    let (beta, alpha, lambda, gamma) = match method {
        Method::GlenVi => (0.25, 0.01, 0.5, 0.0),
        Method::GlenTv => (0.1, 0.02, 0.0, 0.1),
        _ => (0.1, 0.02, 0.0, 0.0),
    };
    if method != Method::Glen {
        settings.lambda.get_or_insert(lambda);
        settings.gamma.get_or_insert(gamma);
    }
    let graph_step = *settings.graph_step.get_or_insert(GraphStep::Cgl);
    let default_alpha = || if graph_step == GraphStep::Cgl { alpha } else { alpha_for(graph_step) };
    MethodConfig::Alternating(Params {
        beta: *settings.beta.get_or_insert(beta),
        alpha: *settings.alpha.get_or_insert_with(default_alpha),
        lambda: settings.lambda.unwrap_or(0.0),
        gamma: settings.gamma.unwrap_or(0.0),
        step: *settings.step.get_or_insert(0.5),
        graph_step,
        stop,
    })
}

//! From the settings that a user gave to those that a fit uses: refusals, ranges and defaults.

use super::method::Stop;
use super::method::alternating::Params;
use super::{Family, GraphStep, Inputs, Invalid, Method, Settings};

const MOST_ITERATIONS: usize = 100_000;

/// A method with every value that it needs.
#[derive(Clone, Copy, Debug)]
pub enum Recipe {
    Ep(Stop),
    Alternating(Params),
    Baseline { step: GraphStep, alpha: f64 },
}

/// The settings of each method, beyond those that all share.
fn own_settings(method: Method) -> Vec<&'static str> {
    let noise = ["max_iterations", "tolerance", "dispersion", "noise_variance"];
    let paper = ["beta", "alpha", "step", "graph_step", "initial_graph"];
    match method {
        Method::GlenEp => [&noise[..], &["holdout", "seed"]].concat(),
        Method::Glen => [&noise[..], &paper].concat(),
        Method::GlenVi | Method::GlenTv => [&noise[..], &paper, &["lambda", "gamma"]].concat(),
        Method::Cgl | Method::Gls1 | Method::Gls2 | Method::Scgl => vec!["alpha"],
    }
}

fn listed<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| format!("`{item}`")).collect::<Vec<_>>().join(", ")
}

/// Refuses a setting that would be ignored or is out of range.
pub fn check(
    given: &Settings,
    inputs: &Inputs,
    method: Method,
    family: Family,
    has_trials: bool,
) -> Result<(), Invalid> {
    let unused = |detail: String| Err(Invalid::new("unused_parameter", detail));
    let by_method = [
        ("beta", given.beta.is_some()),
        ("alpha", given.alpha.is_some()),
        ("lambda", given.lambda.is_some()),
        ("gamma", given.gamma.is_some()),
        ("step", given.step.is_some()),
        ("graph_step", given.graph_step.is_some()),
        ("initial_graph", inputs.initial_graph.is_some()),
        ("max_iterations", given.max_iterations.is_some()),
        ("tolerance", given.tolerance.is_some()),
        ("holdout", given.holdout.is_some()),
        ("seed", given.seed.is_some()),
        ("dispersion", given.dispersion.is_some()),
        ("noise_variance", given.noise_variance.is_some()),
    ];
    if let Some((name, _)) = by_method.iter().find(|(name, set)| *set && !own_settings(method).contains(name)) {
        let users = listed(Method::ALL.iter().filter(|other| own_settings(**other).contains(name)));
        let own = listed(own_settings(method));
        return unused(format!(
            "Method `{method}` would ignore `{name}`. Remove it, or set `method` to one of {users}. `{method}` takes {own}."
        ));
    }
    let by_family: [(_, _, &[Family]); 4] = [
        ("dispersion", given.dispersion.is_some(), &[Family::NegativeBinomial]),
        ("noise_variance", given.noise_variance.is_some(), &[Family::Gaussian]),
        ("binomial_n", inputs.binomial_n.is_some(), &[Family::Binomial]),
        ("exposure", inputs.exposure.is_some(), &[Family::Poisson, Family::NegativeBinomial]),
    ];
    if let Some((name, _, users)) = by_family.iter().find(|(_, set, users)| *set && !users.contains(&family)) {
        let inferred = if given.family.is_none() { ", inferred from the values," } else { "" };
        let users = listed(*users).replace(", ", " or ");
        return unused(format!(
            "Family `{family}`{inferred} would ignore `{name}`. Remove it, or set `family` to {users}."
        ));
    }
    if given.seed.is_some() && given.holdout.is_none() {
        return unused("`seed` only chooses the cells that `holdout` hides. Remove it, or give `holdout` too.".into());
    }
    if given.per_trial == Some(true) && !has_trials {
        return unused(
            "`per_trial` needs data with trials, such as a 3-D array of trials x nodes x time. These have none.".into(),
        );
    }
    if family == Family::Binomial && inputs.binomial_n.is_none() {
        let detail = "Family `binomial` needs `binomial_n`: the number of tries, or a table of them.";
        return Err(Invalid::new("missing_parameter", detail));
    }

    let graph_step = baseline_step(method).or(given.graph_step);
    let least_alpha = if matches!(graph_step, Some(GraphStep::Gls1 | GraphStep::Gls2)) { 1e-200 } else { 0.0 };
    let ranges = [
        ("dispersion", given.dispersion, 1e-6, 1e9),
        ("noise_variance", given.noise_variance, 1e-70, 1e70),
        ("beta", given.beta, 1e-9, 1e9),
        ("alpha", given.alpha, least_alpha, 1e130),
        ("lambda", given.lambda, 0.0, if family == Family::Gaussian { 1e60 } else { 100.0 }),
        ("gamma", given.gamma, 0.0, 1e60),
        ("step", given.step, 1e-6, 1.0),
        ("min_prevalence", given.min_prevalence, 0.0, 1.0),
        ("max_iterations", given.max_iterations.map(|count| count as f64), 1.0, MOST_ITERATIONS as f64),
        ("tolerance", given.tolerance, 0.0, 1.0),
        ("holdout", given.holdout, 1e-6, 0.9),
    ];
    for (name, value, low, high) in ranges {
        if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
            let [value, low, high] = [value, low, high]
                .map(|x| if x == 0.0 || (1e-3..=1e6).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") });
            return Err(Invalid::new(
                "invalid_parameter",
                format!("`{name}` is {value}, but must be from {low} to {high}."),
            ));
        }
    }
    Ok(())
}

fn baseline_step(method: Method) -> Option<GraphStep> {
    match method {
        Method::Cgl => Some(GraphStep::Cgl),
        Method::Gls1 => Some(GraphStep::Gls1),
        Method::Gls2 => Some(GraphStep::Gls2),
        Method::Scgl => Some(GraphStep::Scgl),
        Method::GlenEp | Method::Glen | Method::GlenVi | Method::GlenTv => None,
    }
}

/// Fills in the method's defaults. `variance` gives that of the transformed data.
pub fn recipe(settings: &mut Settings, method: Method, family: Family, variance: impl Fn() -> f64) -> Recipe {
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
        return Recipe::Baseline { step, alpha: *settings.alpha.get_or_insert_with(|| alpha_for(step)) };
    }
    let (iterations, tolerance) = if method == Method::GlenEp { (300, 1e-3) } else { (20, 0.0) };
    let stop = Stop {
        max_iterations: *settings.max_iterations.get_or_insert(iterations),
        tolerance: *settings.tolerance.get_or_insert(tolerance),
    };
    if method == Method::GlenEp {
        settings.seed = settings.holdout.map(|_| settings.seed.unwrap_or(0));
        return Recipe::Ep(stop);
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
    Recipe::Alternating(Params {
        beta: *settings.beta.get_or_insert(beta),
        alpha: *settings.alpha.get_or_insert_with(default_alpha),
        lambda: settings.lambda.unwrap_or(0.0),
        gamma: settings.gamma.unwrap_or(0.0),
        step: *settings.step.get_or_insert(0.5),
        graph_step,
        stop,
    })
}

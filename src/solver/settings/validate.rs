//! Refuses settings that would be ignored or are out of range.

use crate::solver::method::config::{baseline_step, own_settings};
use crate::solver::{Family, GraphStep, Inputs, Invalid, Method, Settings};

const MOST_ITERATIONS: usize = 100_000;

fn listed<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| format!("`{item}`")).collect::<Vec<_>>().join(", ")
}

/// Refuses a setting that would be ignored or is out of range.
pub fn validate(
    given: &Settings,
    inputs: &Inputs,
    method: Method,
    family: Family,
    has_trials: bool,
) -> Result<(), Invalid> {
    let unused = |name, detail: String| Err(Invalid::new("unused_parameter", detail).about(name));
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
        return unused(
            *name,
            format!(
                "Method `{method}` would ignore `{name}`. Remove it, or set `method` to one of {users}. `{method}` takes {own}."
            ),
        );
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
        return unused(
            *name,
            format!("Family `{family}`{inferred} would ignore `{name}`. Remove it, or set `family` to {users}."),
        );
    }
    if given.seed.is_some() && given.holdout.is_none() {
        return unused(
            "seed",
            "`seed` only chooses the cells that `holdout` hides. Remove it, or give `holdout` too.".into(),
        );
    }
    if given.per_trial == Some(true) && !has_trials {
        return unused(
            "per_trial",
            "`per_trial` needs data with trials, such as a 3-D array of trials x nodes x time. These have none.".into(),
        );
    }
    if family == Family::Binomial && inputs.binomial_n.is_none() {
        let detail = "Family `binomial` needs `binomial_n`: the number of tries, or a table of them.";
        return Err(Invalid::new("missing_parameter", detail).about("binomial_n"));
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
            )
            .about(name));
        }
    }
    Ok(())
}

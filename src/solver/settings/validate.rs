//! Refuses settings that would be ignored or are out of range.

use std::ops::RangeInclusive;

use crate::solver::method::config::{baseline_step, own_settings};
use crate::solver::{Family, GraphStep, Inputs, Invalid, Method, Settings, Table, Transform};

pub const BETA_RANGE: RangeInclusive<f64> = 1e-9..=1e9;
pub const MOST_ITERATIONS: usize = 100_000;
const MOST_FACTORS: usize = 50;

fn listed<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| format!("`{item}`")).collect::<Vec<_>>().join(", ")
}

/// Whether a fit of ranks also predicts the values, for `denoised` and `holdout`. It does for whole numbers in time,
/// which have both whether they are taken for counts or for ratings.
pub fn ranks_keep_values(settings: &Settings, method: Method, scale: (Family, Transform), table: &Table) -> bool {
    (method, scale) == (Method::GlenSigned, (Family::Gaussian, Transform::Rank))
        && settings.time == Some(true)
        && table.stats().fractional.count == 0
}

/// Refuses a setting that would be ignored or is out of range.
pub fn validate(
    given: &Settings,
    inputs: &Inputs,
    method: Method,
    (family, transform): (Family, Transform),
    table: &Table,
) -> Result<(), Invalid> {
    let has_trials = table.labels().trials.is_some();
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
        ("fdr", given.fdr.is_some()),
        ("common_level", given.common_level.is_some()),
        ("hidden_factors", given.hidden_factors.is_some()),
        ("covariates", given.covariates.as_ref().is_some_and(|names| !names.is_empty())),
        ("time", given.time == Some(true)),
        ("zero_inflated", given.zero_inflated == Some(true)),
        ("assay", given.assay.is_some()),
        ("extend_design", given.extend_design.is_some()),
        ("subject", given.subject.is_some()),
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
    if family == Family::Ordinal && (method, transform) != (Method::GlenSigned, Transform::Rank) {
        let detail =
            "`family=ordinal` is for `method=glen-signed` with `transform=rank`. Set those, or remove `family`.";
        return unused("family", detail.into());
    }
    if given.assay.is_some() && given.common_level == Some(false) {
        let detail =
            "`assay` says which nodes share a level, and `common_level=false` that none do. Remove one of the two.";
        return unused("assay", detail.into());
    }
    if transform != Transform::None {
        let needs_a_family = [
            ("family", !matches!(family, Family::Gaussian | Family::Ordinal)),
            ("exposure", inputs.exposure.is_some()),
            ("holdout", given.holdout.is_some() && !ranks_keep_values(given, method, (family, transform), table)),
            ("zero_inflated", given.zero_inflated == Some(true)),
            ("dispersion", given.dispersion.is_some()),
            ("binomial_n", inputs.binomial_n.is_some()),
        ];
        if let Some((name, _)) = needs_a_family.into_iter().find(|(_, set)| *set) {
            let detail = match given.transform {
                Some(_) => format!(
                    "`transform={transform}` turns the values into Gaussian ones, so it cannot go with this `{name}`. Remove one of the two."
                ),
                None if family == Family::Ordinal => {
                    format!("`family=ordinal` fits ranks, which cannot go with `{name}`. Remove one of the two.")
                }
                None => format!(
                    "With no `family`, `{method}` fits ranks (`transform={transform}`), which cannot go with `{name}`. Give a \
                     `family`, or remove `{name}`."
                ),
            };
            return unused(name, detail);
        }
    }
    let by_family: [(_, _, &[Family]); 5] = [
        ("zero_inflated", given.zero_inflated == Some(true), &[Family::Poisson, Family::NegativeBinomial]),
        ("dispersion", given.dispersion.is_some(), &[Family::NegativeBinomial]),
        ("noise_variance", given.noise_variance.is_some() && family != Family::Ordinal, &[Family::Gaussian]),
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
    if given.seed.is_some() && given.holdout.is_none() && method != Method::GlenSigned {
        return unused(
            "seed",
            "`seed` only chooses the cells that `holdout` hides. Remove it, or give `holdout` too.".into(),
        );
    }
    if method == Method::GlenSigned && transform == Transform::Clr && given.common_level == Some(false) {
        let detail = "`transform=clr` leaves each sample's common level unknown, so `common_level` cannot be false. Use `transform=log`.";
        return Err(Invalid::new("invalid_parameter", detail).about("common_level"));
    }
    if given.per_trial == Some(true) && !has_trials {
        return unused(
            "per_trial",
            "`per_trial` needs data with trials, such as a 3-D array of trials x nodes x time. These have none.".into(),
        );
    }
    if given.per_trial == Some(true) && given.group.is_some() {
        return unused(
            "group",
            "`group` gives a graph for each group, and `per_trial` one for each trial. Remove one of the two.".into(),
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
        ("beta", given.beta, *BETA_RANGE.start(), *BETA_RANGE.end()),
        ("alpha", given.alpha, least_alpha, 1e130),
        ("lambda", given.lambda, 0.0, if family == Family::Gaussian { 1e60 } else { 100.0 }),
        ("gamma", given.gamma, 0.0, 1e60),
        ("step", given.step, 1e-6, 1.0),
        ("min_prevalence", given.min_prevalence, 0.0, 1.0),
        ("max_iterations", given.max_iterations.map(|count| count as f64), 1.0, MOST_ITERATIONS as f64),
        ("tolerance", given.tolerance, 0.0, 1.0),
        ("holdout", given.holdout, 1e-6, 0.9),
        ("fdr", given.fdr, 1e-9, 1.0),
        ("hidden_factors", given.hidden_factors.map(|count| count as f64), 0.0, MOST_FACTORS as f64),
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

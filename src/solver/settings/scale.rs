//! The scale that the values are fitted on: a family, or a transform to the Gaussian one.

use crate::solver::data::ValueStats;
use crate::solver::{Family, Inputs, Method, Settings, Transform};

/// Fills in `family`, and for `glen-signed` also `transform`.
///
/// Ranks serve `glen-signed` for yes/no answers, ratings, mixed units and outliers alike. They cannot serve where the
/// model speaks of counts.
pub fn choose_scale(settings: &mut Settings, method: Method, inputs: &Inputs, stats: &ValueStats) -> Family {
    let mut suggested = stats.family();
    if method == Method::GlenSigned && settings.transform.is_none() {
        let counts_from_zero = suggested != Family::Gaussian && stats.nodes.iter().any(|node| node.low == 0.0);
        let needs_counts = inputs.exposure.is_some()
            || settings.zero_inflated == Some(true)
            || (settings.time == Some(true) && counts_from_zero);
        suggested = Family::Poisson;
        settings.transform =
            Some(if settings.family.is_some() || needs_counts { Transform::None } else { Transform::Rank });
    }
    if settings.transform.is_some_and(|transform| transform != Transform::None) {
        suggested = Family::Gaussian;
    }
    *settings.family.get_or_insert(suggested)
}

//! The scale that the values are fitted on: a family, or a transform to the Gaussian one.

use crate::solver::data::{Layout, Reading};
use crate::solver::{Family, Inputs, Method, Settings, Table, Transform, ValueKind};

/// Yes/no values in time with a lower mean than this are events, as spikes are, and no answers.
const RARE: f64 = 0.2;

/// Fills in `family`, and for `glen-signed` also `transform`.
///
/// Ranks serve `glen-signed` for yes/no answers, ratings, mixed units and outliers alike. They cannot serve where the
/// model speaks of counts.
pub fn choose_scale(settings: &mut Settings, method: Method, inputs: &Inputs, table: &Table) -> Family {
    let mut suggested = table.stats().family();
    if method == Method::GlenSigned && settings.transform.is_none() {
        let is_ranked = match settings.family {
            Some(family) => family == Family::Ordinal,
            None if inputs.exposure.is_some() || settings.zero_inflated == Some(true) => false,
            None => settings.time != Some(true) || settings.assay.is_some() || !are_counts(table, inputs),
        };
        suggested = Family::Poisson;
        settings.transform = Some(if is_ranked { Transform::Rank } else { Transform::None });
    }
    if settings.transform.is_some_and(|transform| transform != Transform::None) {
        suggested = Family::Gaussian;
    }
    *settings.family.get_or_insert(suggested)
}

/// Whether the values are whole numbers from 0 that count something, and are no answers.
fn are_counts(table: &Table, inputs: &Inputs) -> bool {
    let stats = table.stats();
    let varying: Vec<usize> = (0..stats.nodes.len()).filter(|&i| stats.nodes[i].high > stats.nodes[i].low).collect();
    if stats.family() == Family::Gaussian || varying.iter().all(|&i| stats.nodes[i].low != 0.0) {
        return false;
    }
    match Reading::of_table(table.values(), &varying, Layout::new(table.labels(), inputs)).kind {
        ValueKind::Ratings | ValueKind::Measurements => false,
        ValueKind::YesNo => varying.iter().map(|&i| stats.nodes[i].mean()).sum::<f64>() < RARE * varying.len() as f64,
        _ => true,
    }
}

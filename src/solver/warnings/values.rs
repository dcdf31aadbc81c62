//! What a statistician would say on seeing a table's values.

use crate::solver::data::{Found, ValueStats, describe};
use crate::solver::{Family, Labels, Table, Transform, Warning};

/// Warnings about the values, for a family that was not given but inferred.
pub fn inferred_family(table: &Table) -> Option<Warning> {
    let fallback = ", so the table is taken as real numbers (family `gaussian`)";
    if !table.stats().proportions {
        return odd_cells_with(table, fallback);
    }
    let message = format!(
        "These values look like proportions{fallback}. Proportions hide how much was counted, and with it how \
         noisy each value is. Upload the raw counts if you have them, with `exposure=total`."
    );
    Some(Warning::new("proportions", message))
}

/// A few cells that are unlike the rest, which harm a fit of any family.
pub fn odd_cells(table: &Table) -> Option<Warning> {
    odd_cells_with(table, "")
}

fn odd_cells_with(table: &Table, consequence: &str) -> Option<Warning> {
    let stats = table.stats();
    let few = |found: Found| found.count > 0 && 10 * found.count <= stats.seen;
    let among_counts = |code, found, advice: &str| {
        let cells = describe(table.values(), table.labels(), found);
        Some(Warning::new(code, format!("These look like counts, but {cells}{consequence}. {advice}")))
    };
    if let Some(warning) = missing_code(table) {
        Some(warning)
    } else if stats.fractional.count == 0 && few(stats.negative) {
        among_counts("negative_among_counts", stats.negative, "If that stands for a missing value, write NA instead.")
    } else if stats.negative.count == 0 && few(stats.fractional) && !stats.proportions {
        let advice = "If it is a slip, correct it. If it was filled in, write NA instead.";
        among_counts("fraction_among_counts", stats.fractional, advice)
    } else {
        None
    }
}

/// A value such as -999 that lies far from all the others.
fn missing_code(table: &Table) -> Option<Warning> {
    let message = format!(
        "{}, which looks like a code for a missing value, and is taken as a measurement. If it is a code, write NA instead.",
        capitalised(&describe(table.values(), table.labels(), table.stats().missing_code?))
    );
    Some(Warning::new("missing_value_code", message))
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

/// Ratings, codes, or nodes in different units, among the fitted `nodes`, where the model takes them for something else.
pub fn mixed_scales(
    stats: &ValueStats,
    nodes: &[usize],
    labels: &Labels,
    family: Family,
    shares_a_unit: bool,
) -> Option<Warning> {
    let by_variance = |a: &&usize, b: &&usize| stats.nodes[**a].variance().total_cmp(&stats.nodes[**b].variance());
    let (&least, &most) = (nodes.iter().min_by(by_variance)?, nodes.iter().max_by(by_variance)?);
    let [small, large] = [least, most].map(|i| stats.nodes[i]);
    let ratio = (large.variance() / small.variance()).sqrt();
    let in_other_units = || {
        format!(
            "The nodes seem to be in different units: `{}` varies {ratio:.0} times as much as `{}`",
            labels.nodes[most], labels.nodes[least]
        )
    };
    let counts = matches!(family, Family::Poisson | Family::NegativeBinomial);
    let seen = if let Some((low, high)) = stats.rating_scale(nodes).filter(|_| counts) {
        let kind = if (low, high) == (1.0, 2.0) { "codes for two answers" } else { "ratings" };
        format!(
            "The values are whole numbers from {low} to {high}, which look like {kind}, but they are fitted as counts"
        )
    } else if counts
        && ratio > 30.0
        && small.mean() > 10.0
        && small.variance() < 2.0 * small.mean()
        && large.variance() > 100.0 * large.mean()
    {
        in_other_units() + ", but they are all fitted as counts"
    } else if family == Family::Gaussian
        && shares_a_unit
        && ratio > 10.0
        && ratio.is_finite()
        && small.seen >= 8
        && !stats.proportions
    {
        in_other_units() + ", but this method takes them to share one"
    } else {
        return None;
    };
    let message =
        format!("{seen}. The graph may then follow the scales, and not the dependence. Use `transform=rank`.");
    Some(Warning::new("mixed_scales", message).suggest("transform", Transform::Rank))
}

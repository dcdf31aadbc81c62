//! What a statistician would say on seeing a table's values.

use crate::solver::data::{Found, describe};
use crate::solver::{Table, Warning};

/// Warnings about the values, for a family that was not given but inferred.
pub fn inferred_family(table: &Table) -> Option<Warning> {
    let stats = table.stats();
    let few = |found: Found| found.count > 0 && 10 * found.count <= stats.seen;
    let fallback = "so the table is taken as real numbers (family `gaussian`)";
    if stats.proportions {
        let message = format!(
            "These values look like proportions, {fallback}. Proportions hide how much was counted, and with it how \
                 noisy each value is. Upload the raw counts if you have them, with `exposure=total`."
        );
        Some(Warning::new("proportions", message))
    } else if let Some(warning) = missing_code(table) {
        Some(warning)
    } else if stats.fractional.count == 0 && few(stats.negative) {
        let message = format!(
            "These look like counts, but {}, {fallback}. If that stands for a missing value, write NA instead.",
            describe(table.values(), table.labels(), stats.negative)
        );
        Some(Warning::new("negative_among_counts", message))
    } else if stats.negative.count == 0 && few(stats.fractional) {
        let message = format!(
            "These look like counts, but {}, {fallback}. If it is a slip, correct it. If it was filled in, write NA instead.",
            describe(table.values(), table.labels(), stats.fractional)
        );
        Some(Warning::new("fraction_among_counts", message))
    } else {
        None
    }
}

/// A value such as -999 that lies far from all the others.
pub fn missing_code(table: &Table) -> Option<Warning> {
    let message = format!(
        "{}, which looks like a code for a missing value, and is taken as a measurement. If it is a code, write NA instead.",
        capitalised(&describe(table.values(), table.labels(), table.stats().missing_code?))
    );
    Some(Warning::new("missing_value_code", message))
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

//! Tables that go with a data set.

pub mod attributes;
pub mod companion;

use crate::solver::Warning;

/// The warnings of a side file that bear on a job, each saying which file it is about. `what` is the parameter's name.
///
/// They lose their suggestions, since the read options go to the data and not to this file.
pub fn side_warnings(what: &str, warnings: &[Warning]) -> Vec<Warning> {
    // A side file is matched to the data whichever way it lies, and may well be a symmetric matrix or a depth.
    let is_moot = |code: &str| {
        matches!(
            code,
            "maybe_transposed" | "nodes_in_columns" | "orientation_guessed" | "maybe_annotation" | "not_observations"
        )
    };
    let relevant = warnings.iter().filter(|warning| !is_moot(&warning.code));
    relevant.map(|warning| Warning::new(&warning.code, format!("In `{what}`: {}", warning.message))).collect()
}

/// Says that only their order matched the parameter `what` to the data's nodes, signals or trials.
pub fn joined_by_position(what: &str, noun: &str) -> Warning {
    let noun = if noun == "signal" { "sample" } else { noun };
    let message = format!(
        "`{what}` and the data have no {noun} names in common, so they were matched by position: the first {noun} with the \
         first, and so on. Check that both are in one order, or give both the same names."
    );
    Warning::new("joined_by_position", message)
}

//! Whether a table's nodes look like its signals.

use crate::solver::{Table, Warning};

/// Words that name a signal far more often than a node.
const SIGNAL_WORDS: [&str; 9] =
    ["sample", "plot", "quadrat", "trial", "subject", "patient", "participant", "respondent", "replicate"];

/// The shape alone is a sign only in a table of unnamed measurements: more taxa or genes than samples is normal.
pub fn maybe_transposed(table: &Table) -> Option<Warning> {
    let labels = table.labels();
    let is_unnamed = |names: &[String]| names.iter().enumerate().all(|(i, name)| name.parse() == Ok(i));
    // Counts are whole, and shares of them have zeros.
    let has_measurements = || {
        let values = table.values().as_slice();
        values.iter().any(|x| x.fract().abs() > 0.0) && values.iter().filter(|&&x| x == 0.0).count() * 20 < values.len()
    };
    let like_signals = |names: &[String]| {
        let like = |name: &&String| {
            let date = name.len() >= 8
                && name.split(['-', '/']).filter(|part| part.starts_with(|c: char| c.is_ascii_digit())).count() == 3;
            let name = name.to_lowercase();
            let is_numbered = |rest: &str| {
                !rest.starts_with(char::is_alphabetic)
                    || rest.ends_with(|c: char| c.is_ascii_digit())
                    || rest.len() == 1
            };
            date || SIGNAL_WORDS.iter().any(|word| name.strip_prefix(word).is_some_and(is_numbered))
        };
        2 * names.iter().filter(like).count() > names.len()
    };
    let nodes = labels.nodes.len();
    let signals = labels.signals.len();
    let sign = if labels.trials.is_some() || signals < 2 || like_signals(&labels.signals) {
        return None;
    } else if like_signals(&labels.nodes) {
        format!("its nodes have names like `{}`", labels.nodes[0])
    } else if is_unnamed(&labels.nodes) && nodes >= 2 * signals && has_measurements() {
        format!("it has {nodes} nodes and only {signals} samples")
    } else {
        return None;
    };
    let message = format!(
        "The table may be transposed: {sign}. The nodes are the things that the graph connects. If those lie along the \
         other axis, read the file with `nodes=columns` (or `nodes=rows`)."
    );
    Some(Warning::new("maybe_transposed", message).suggest_each("nodes", ["columns", "rows"]))
}

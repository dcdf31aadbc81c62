//! Whether a table's nodes look like its signals.

use crate::solver::{Labels, Warning};

/// Words that name a signal far more often than a node.
const SIGNAL_WORDS: [&str; 9] =
    ["sample", "plot", "quadrat", "trial", "subject", "patient", "participant", "respondent", "replicate"];

pub fn maybe_transposed(labels: &Labels) -> Option<Warning> {
    let like_signals = |names: &[String]| {
        let like = |name: &&String| {
            let date = name.len() >= 8
                && name.split(['-', '/']).filter(|part| part.starts_with(|c: char| c.is_ascii_digit())).count() == 3;
            let name = name.to_lowercase();
            date || SIGNAL_WORDS.iter().any(|word| name.starts_with(word))
        };
        2 * names.iter().filter(like).count() > names.len()
    };
    let nodes = labels.nodes.len();
    let signals = labels.signals.len();
    let sign = if labels.trials.is_some() || signals < 2 || like_signals(&labels.signals) {
        return None;
    } else if like_signals(&labels.nodes) {
        format!("its nodes have names like `{}`", labels.nodes[0])
    } else if nodes >= 2 * signals {
        format!("it has {nodes} nodes and only {signals} signals")
    } else {
        return None;
    };
    let message = format!(
        "The table may be transposed: {sign}. The nodes are the things that the graph connects. If those lie along the \
         other axis, read the file with `nodes=columns` (or `nodes=rows`)."
    );
    Some(Warning::new("maybe_transposed", message))
}

//! Rows and columns of numbers that are not observations.

pub mod bookkeeping;
mod feature_types;
pub mod margins;
pub mod metadata;
mod nested;

use super::draft::{Draft, Side};
use crate::formats::read::context::Context;
use crate::formats::read::error::{Result, quote_all};

/// Takes them out of a table. If the format says that it holds only nodes, none is taken to describe the samples.
pub fn remove_all(draft: &mut Draft, is_all_nodes: bool, context: &mut Context) -> Result<()> {
    for side in Side::BOTH {
        margins::remove(draft, side, context);
    }
    for side in Side::BOTH {
        let given = if side == Side::Nodes { &context.options.node_names } else { &context.options.signal_names };
        // Whoever names every line wants every line.
        if given.as_ref().is_some_and(|names| names.len() == draft.axis(side).length) {
            continue;
        }
        feature_types::remove(draft, side, context);
        let counters = approve(
            draft,
            side,
            bookkeeping::counters(draft.names(side)),
            "Counts of reads that belong to no feature were set aside",
            context,
        );
        draft.set_aside(side, &counters, context)?;
        let fractions = approve(
            draft,
            side,
            bookkeeping::fractions(draft.names(side)),
            "Fractions that repeat the counts beside them were left out",
            context,
        );
        draft.remove(side, &fractions);
        let nested = approve(
            draft,
            side,
            nested::find(draft, side),
            "The table lists the same reads at several ranks, so all but one rank were left out",
            context,
        );
        draft.remove(side, &nested);
        if side == Side::Nodes && context.is_auto() && context.is_data() && !is_all_nodes {
            let found = metadata::find(draft.names(side), |line| draft.line(side, line, 200));
            let described = approve(draft, side, found, metadata::SET_ASIDE, context);
            draft.set_aside(side, &described, context)?;
        }
    }
    Ok(())
}

/// Those of the lines that the user does not keep, which a warning names. It gives none rather than all.
fn approve(draft: &Draft, side: Side, mut lines: Vec<usize>, what: &str, context: &mut Context) -> Vec<usize> {
    let names = draft.names(side);
    lines.retain(|&line| !context.keeps(&names[line]));
    if lines.is_empty() || lines.len() == names.len() {
        return vec![];
    }
    let set_aside = || lines.iter().map(|&line| &names[line]);
    let message = format!("{what}: {}. {WAY_BACK}", quote_all(set_aside()));
    context.warn_and_suggest("not_data", message, "keep", set_aside());
    lines
}

pub const WAY_BACK: &str = "To read any of them as data, list it in `keep`.";

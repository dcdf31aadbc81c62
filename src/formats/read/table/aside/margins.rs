//! Rows and columns of totals or means, which are not observations.

use super::WAY_BACK;
use crate::formats::read::context::Context;
use crate::formats::read::error::quote_all;
use crate::formats::read::table::draft::{Draft, Side};
use crate::formats::read::table::names::vocabulary;

#[derive(Clone, Copy, PartialEq)]
enum Margin {
    Sum,
    Mean,
}

fn margin(name: &str) -> Option<Margin> {
    if name.len() > 16 || name.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    match vocabulary::plain(name).as_str() {
        "total" | "totals" | "grandtotal" | "rowtotal" | "columntotal" | "totalcount" | "totalreads" | "sum"
        | "all" | "summe" | "gesamt" | "somme" | "totale" | "totaal" | "suma" => Some(Margin::Sum),
        "mean" | "average" | "avg" | "mittelwert" | "moyenne" => Some(Margin::Mean),
        _ => None,
    }
}

/// Whether a name is that of a total or a mean.
pub fn is_margin(name: &str) -> bool {
    margin(name).is_some()
}

/// Leaves out each node or signal that is named as a total or a mean, and is one.
pub fn remove(draft: &mut Draft, side: Side, context: &mut Context) {
    let names = draft.names(side);
    let length = draft.axis(side.other()).length;
    let value = |line, across| draft.get(side, line, across);
    let named: Vec<_> = names
        .iter()
        .enumerate()
        .filter_map(|(i, name)| Some((i, margin(name).filter(|_| !context.keeps(name))?)))
        .take(8)
        .collect();
    if named.is_empty() || names.len() < named.len() + 2 {
        return;
    }
    let agrees = |&(line, kind): &(usize, Margin)| {
        (0..length).all(|j| {
            let parts = (0..names.len()).filter(|i| named.iter().all(|(m, _)| m != i)).map(|i| value(i, j));
            let (sum, count) = parts.filter(|x| !x.is_nan()).fold((0.0, 0.0), |(s, n), x| (s + x, n + 1.0));
            // Margins are often rounded, and are blank where a spreadsheet saved a formula without its result.
            let (expected, slack) = if kind == Margin::Sum { (sum, 1e-3) } else { (sum / count, 0.02) };
            let found = value(line, j);
            found.is_nan() || count == 0.0 || (found - expected).abs() <= slack * expected.abs()
        })
    };
    let (margins, kept): (Vec<_>, Vec<_>) = named.iter().copied().partition(agrees);
    let quoted = |lines: &[(usize, Margin)]| quote_all(lines.iter().map(|&(i, _)| &names[i]));
    if !kept.is_empty() {
        let message = format!(
            "{} is named like a total or a mean, but does not agree with the other values, and was read as data. If it is not data, remove it.",
            quoted(&kept)
        );
        context.warn("maybe_totals", message);
    }
    if !margins.is_empty() {
        let message = format!("Totals and means were left out: {}. {WAY_BACK}", quoted(&margins));
        context.warn_and_suggest("totals_left_out", message, "keep", margins.iter().map(|&(i, _)| &names[i]));
    }
    draft.remove(side, &margins.into_iter().map(|(line, _)| line).collect::<Vec<_>>());
}

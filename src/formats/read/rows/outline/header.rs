//! Whether a first row of numbers is a header: years, doses, sample numbers, or the positions that pandas writes.

use std::collections::HashSet;

use super::profile::{Pattern, Profile};
use crate::formats::read::rows::{Cell, Kind};
use crate::formats::read::table::names::vocabulary;

/// How sure it is that numbers are names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// They are data.
    No,
    /// They are read as data, with a warning.
    Possibly,
    /// They are read as names, with a warning.
    Probably,
    /// They are names.
    Yes,
}

/// Numbers that may be names.
pub struct Run(pub Vec<f64>);

impl Run {
    pub fn is_distinct(&self) -> bool {
        let mut seen = HashSet::new();
        self.0.iter().all(|x| seen.insert(x.to_bits()))
    }

    pub fn is_whole(&self) -> bool {
        self.0.iter().all(|x| x.fract() == 0.0 && *x >= 0.0)
    }

    pub fn rises(&self) -> bool {
        self.0.is_sorted_by(|a, b| a < b)
    }

    fn falls(&self) -> bool {
        self.0.is_sorted_by(|a, b| a > b)
    }

    fn are_years(&self) -> bool {
        self.is_whole() && self.0.iter().all(|x| (1800.0..2200.0).contains(x))
    }

    /// Whether they rise or fall in steps that are alike but for rounding, as those of a scale do.
    fn is_scale(&self) -> bool {
        let [first, .., last] = self.0[..] else { return false };
        let step = (last - first) / (self.0.len() - 1) as f64;
        step != 0.0 && self.0.is_sorted_by(|a, b| (b - a - step).abs() <= 0.05 * step.abs())
    }

    /// Whether they go up by one from 0, from 1 or from a year.
    pub fn counts(&self) -> bool {
        let from_origin = self.0.first().is_some_and(|&x| x == 0.0 || x == 1.0 || (1800.0..2200.0).contains(&x));
        from_origin && self.is_whole() && self.0.is_sorted_by(|a, b| b - a == 1.0)
    }

    /// Whether they count for so long, or beside such other values, that chance is no explanation.
    pub fn counts_beyond_chance(&self, beside: &Self) -> bool {
        let enough = match self.0.first() {
            _ if !beside.is_whole() => 3,
            Some(&first) if first > 1.0 => 3,
            Some(&0.0) => 5,
            _ => 6,
        };
        self.counts() && self.0.len() >= enough && !(beside.rises() && beside.is_whole())
    }
}

fn numbers<'a>(cells: impl IntoIterator<Item = &'a Cell<'a>>, pattern: &Pattern) -> Run {
    let number = |cell: &Cell| if let Kind::Number(value) = cell.kind(pattern.missing) { Some(value) } else { None };
    Run(cells.into_iter().filter_map(number).collect())
}

/// Judges the first row that holds values, by the rows `below` it.
pub fn judge(first: &Profile, below: &[usize], pattern: &Pattern) -> Verdict {
    let Some(&next) = below.first() else { return Verdict::No };
    let cells = pattern.rows.cells(first.row);
    let next = pattern.rows.cells(next);
    let Some(&corner) = cells.get(pattern.start).filter(|_| pattern.is_full(first)) else { return Verdict::No };
    let corner_kind = corner.kind(pattern.missing);
    let run = numbers(&cells, pattern);
    let beside = numbers(&next, pattern);
    let first_column: Vec<_> = below.iter().take(50).filter_map(|&row| first_cell(row, pattern)).collect();
    let down = numbers(&first_column, pattern);
    let labelled = pattern.has_names() || (down.0.len() == first_column.len() && down.is_distinct() && down.is_whole());

    let is_number = |cell: &&Cell| matches!(cell.kind(pattern.missing), Kind::Number(_));
    // A number with a comma or a space in it has its quotes for that reason.
    let all_strings = cells.iter().filter(is_number).all(|cell| cell.is_string() && !cell.name().contains([',', ' ']));
    if run.0.is_empty() {
        return Verdict::No;
    }
    if all_strings && next.iter().filter(is_number).any(|cell| !cell.is_string()) && run.is_distinct() {
        let headed = first.blank_corner || vocabulary::heads_names(&corner.name());
        return if headed { Verdict::Yes } else { Verdict::Probably };
    }
    if first.one_short {
        let named = corner_kind != Kind::Text && (pattern.has_names() || (labelled && down.counts() && run.rises()));
        return if named { Verdict::Yes } else { Verdict::No };
    }
    if corner_kind == Kind::Text && vocabulary::heads_names(&corner.name()) {
        return if run.is_distinct() { Verdict::Yes } else { Verdict::Possibly };
    }
    if !run.is_distinct() {
        return if corner_kind == Kind::Blank && pattern.has_names() { Verdict::Probably } else { Verdict::No };
    }
    let ordered = run.rises() && !beside.rises();
    let is_axis = (run.0.len() >= 4 && run.are_years() && !beside.are_years())
        || (run.0.len() >= 7 && run.is_scale() && !beside.is_scale());
    // Nothing but a header has a blank corner over a column of ids.
    let are_both_ids = labelled && run.is_whole() && run.0.len() >= 5 && down.0.len() >= 5;
    match corner_kind {
        Kind::Blank if pattern.has_names() || (labelled && run.counts()) => Verdict::Yes,
        Kind::Blank if labelled && run.is_whole() && (down.counts() || down.rises() && run.rises()) => {
            Verdict::Probably
        }
        Kind::Blank if is_axis || are_both_ids => Verdict::Probably,
        Kind::Blank if ordered && run.0.len() >= 4 => Verdict::Probably,
        Kind::Blank => Verdict::Possibly,
        Kind::Text if !pattern.has_names() && run.rises() && !first.near_number => Verdict::Probably,
        Kind::Text if are_codes(&run, &beside) => Verdict::Probably,
        _ if is_axis || run.counts_beyond_chance(&beside) => Verdict::Probably,
        _ if ordered && run.0.len() >= 7 && below.len() > 1 && (pattern.has_names() || is_even(&run)) => {
            Verdict::Probably
        }
        _ if run.0.len() >= 3 && run.counts() && !beside.rises() => Verdict::Possibly,
        Kind::Text if run.0.len() >= 3 && (run.is_whole() || ordered) => Verdict::Possibly,
        _ if run.0.len() >= 5 && ordered => Verdict::Possibly,
        Kind::Text if run.0.len() >= 7 && run.falls() && !beside.falls() => Verdict::Possibly,
        _ => Verdict::No,
    }
}

pub fn first_cell<'a>(row: usize, pattern: &Pattern<'a>) -> Option<Cell<'a>> {
    let mut cells = vec![];
    pattern.rows.read(row, pattern.start + 1, &mut cells);
    cells.get(pattern.start).copied()
}

/// Whether numbers have one length of at least four digits, and dwarf those under them, as sample numbers do.
fn are_codes(run: &Run, beside: &Run) -> bool {
    let digits = run.0[0].log10().floor();
    let largest = beside.0.iter().fold(0.0, |largest, x| x.abs().max(largest));
    run.0.len() >= 3
        && run.is_whole()
        && digits >= 3.0
        && run.0.iter().all(|x| x.log10().floor() == digits && *x > 10.0 * largest)
}

/// Whether the steps are all alike, as those of a clock are.
fn is_even(run: &Run) -> bool {
    let step = run.0[1] - run.0[0];
    run.0.is_sorted_by(|a, b| (b - a - step).abs() <= 1e-6 * step)
}

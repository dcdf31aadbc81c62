//! The shape that most rows of a table share, and how each row compares with it.

use std::collections::BTreeMap;

use crate::formats::read::rows::cell::tally::{Tally, are_answers};
use crate::formats::read::rows::{Cell, Kind, Rows};

/// What the rows that hold values have in common.
pub struct Pattern<'a> {
    pub rows: &'a dyn Rows,
    pub missing: &'a [String],
    /// The usual number of fields.
    pub length: usize,
    /// The first column that holds anything.
    pub start: usize,
    /// One past the last column that holds anything.
    pub end: usize,
    /// Whether each column mostly holds values.
    pub numeric: Vec<bool>,
    pub numeric_count: usize,
    /// Whether the table mostly holds yes and no.
    answers: bool,
}

/// One row, measured against a [`Pattern`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Profile {
    pub row: usize,
    pub length: usize,
    /// One past its last field that holds anything.
    pub end: usize,
    pub filled: usize,
    /// Values in the numeric columns.
    pub values: usize,
    /// The numbers among those values.
    pub numbers: usize,
    /// Text in the numeric columns.
    pub texts: usize,
    /// Fields of any kind in the numeric columns.
    pub covered: usize,
    /// Whether some of that text starts as a number does, and so may be a mistyped one.
    pub near_number: bool,
    pub opens_with_text: bool,
    /// Whether it has a field for each column, and nothing beyond.
    pub fits: bool,
    /// Whether it lacks just one field, as R's headers do.
    pub one_short: bool,
    /// Whether it has nothing in the first column.
    pub blank_corner: bool,
}

fn end_of(cells: &[Cell]) -> usize {
    cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)
}

impl<'a> Pattern<'a> {
    /// The pattern of these rows, unless none of them holds a value.
    pub fn of(rows: &'a dyn Rows, sample: &[usize], missing: &'a [String]) -> Option<Self> {
        let mut cells = vec![];
        let mut lengths = BTreeMap::<usize, (usize, bool)>::new();
        let mut with_values = vec![];
        for &row in sample {
            rows.read(row, usize::MAX, &mut cells);
            let has_value = cells.iter().any(|cell| cell.kind(missing).is_value());
            let (weight, any_value) = lengths.entry(cells.len()).or_default();
            *weight += cells.iter().filter(|cell| !cell.is_blank()).count();
            *any_value |= has_value;
            if has_value {
                with_values.push((row, cells.len(), end_of(&cells)));
            }
        }
        let (&length, _) =
            lengths.iter().filter(|(_, (_, any_value))| *any_value).max_by_key(|(_, (weight, _))| weight)?;
        let end = with_values.iter().filter(|row| row.1 == length).map(|row| row.2).max()?;
        with_values.retain(|row| row.1 >= end);
        let mut tallies = vec![Tally::default(); end];
        for &(row, ..) in &with_values {
            rows.read(row, end, &mut cells);
            tallies.iter_mut().zip(&cells).for_each(|(tally, cell)| tally.add(cell.kind(missing)));
        }
        let answers = are_answers(&tallies);
        let start = tallies.iter().position(|tally| tally.filled() > 0)?;
        // Past the first column, a tie is a heading over one value, and a column that is all missing holds no names.
        let is_numeric = |(column, tally): (usize, &Tally)| {
            let values = tally.values(answers);
            let texts = tally.texts(answers);
            values > texts || (values == texts && tally.filled() > 0 && (column > start || end == start + 1))
        };
        let numeric: Vec<_> = tallies.iter().enumerate().map(is_numeric).collect();
        let numeric_count = numeric.iter().filter(|&&numeric| numeric).count();
        Some(Self { rows, missing, length, start, end, numeric, numeric_count, answers })
    }

    pub fn span(&self) -> usize {
        self.end - self.start
    }

    /// Whether the rows start with a name.
    pub fn has_names(&self) -> bool {
        !self.numeric[self.start]
    }

    pub fn profile(&self, row: usize) -> Profile {
        self.measure(row, &self.rows.cells(row))
    }

    pub fn measure(&self, row: usize, cells: &[Cell]) -> Profile {
        let length = cells.len();
        let end = end_of(cells);
        let one_short = end + 1 == self.end && (length == end || length + 1 == self.length);
        let fits = length >= self.end && end <= self.length && !one_short;
        let blank_corner = one_short || cells.get(self.start).is_some_and(|cell| cell.is_blank());
        let mut profile = Profile { row, length, end, fits, one_short, blank_corner, ..Profile::default() };
        for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank()) {
            let kind = match cell.kind(self.missing) {
                Kind::Letter(_) if !self.answers => Kind::Text,
                kind => kind,
            };
            profile.opens_with_text |= profile.filled == 0 && kind == Kind::Text;
            profile.filled += 1;
            let shifted = column + usize::from(one_short && self.has_names() && length > 1);
            if self.numeric.get(shifted).copied().unwrap_or(false) {
                profile.covered += 1;
                profile.values += usize::from(kind.is_value());
                profile.numbers += usize::from(matches!(kind, Kind::Number(_)));
                if kind == Kind::Text {
                    profile.texts += 1;
                    profile.near_number |=
                        cell.name().starts_with(|c: char| c.is_ascii_digit() || "<>-+.~".contains(c));
                }
            }
        }
        profile
    }

    /// Whether a row has enough fields in the right places to be the header.
    pub fn is_full(&self, profile: &Profile) -> bool {
        let over_index = usize::from(profile.blank_corner && !self.has_names() && profile.covered > 0);
        (profile.fits || profile.one_short) && (profile.covered + over_index) * 2 > self.numeric_count
    }

    /// Whether a row is full, and has words where the others have values.
    pub fn is_heading(&self, profile: &Profile) -> bool {
        self.is_full(profile)
            && (profile.texts > profile.values
                || (profile.texts > 0 && profile.texts == profile.values && profile.numbers == 0))
    }

    /// Whether a row of words can be left out with no risk that it is a row of mistyped values.
    pub fn is_remark(&self, profile: &Profile) -> bool {
        let evident = match self.numeric_count {
            1 => self.rows.cells(profile.row).iter().any(|cell| cell.name().starts_with(['(', '['])),
            2 => !profile.near_number,
            _ => profile.texts > 2 || !profile.near_number,
        };
        profile.values == 0 && profile.texts > 0 && evident
    }
}

//! Finds the table in rows of fields, whichever format they came from.
//!
//! [`outline`] tells the header and the body from titles and notes, and [`survey`] counts what each column
//! holds. Then [`long`] or [`wide`] picks the columns, and [`values`] converts them.

mod cell;
mod grid;
mod long;
mod outline;
mod survey;
mod values;
mod wide;

pub use cell::decimal::given as given_decimal;
pub use cell::number::Decimal;
pub use cell::{Cell, Escape, Kind};
pub use grid::{Grid, Stored};
pub use outline::is_marked;

use super::array::Array;
use super::context::Context;
use super::error::{ReadError, Result};
use outline::Outline;
use survey::{Effort, Survey};

/// Rows of fields, none of them wholly blank, that can be read in any order and from any thread.
pub trait Rows: Sync {
    fn count(&self) -> usize;

    /// Where a user finds the row, counted from 1.
    fn line(&self, row: usize) -> usize;

    /// What a user calls a row.
    fn noun(&self) -> &'static str;

    /// Replaces `out` with at least the first `most` fields of the row, or with all that it has.
    fn read<'a>(&'a self, row: usize, most: usize, out: &mut Vec<Cell<'a>>);

    /// The text that the row starts with, where a comment has its mark.
    fn opening(&self, row: usize) -> &str;

    /// Whether two rows are the same.
    fn same(&self, a: usize, b: usize) -> bool;

    /// Whether blank lines lie between the row and the one before it.
    fn follows_gap(&self, row: usize) -> bool {
        row > 0 && self.line(row) > self.line(row - 1) + 1
    }

    fn cells(&self, row: usize) -> Vec<Cell<'_>> {
        let mut cells = vec![];
        self.read(row, usize::MAX, &mut cells);
        cells
    }

    fn place(&self, row: usize) -> String {
        format!("{} {}", self.noun(), self.line(row))
    }
}

/// Reads rows as a person laid them out, with perhaps titles, a header and notes.
pub fn read_sheet(rows: &dyn Rows, context: &mut Context) -> Result<Array> {
    with_growing_effort(rows, context, |effort, context| outline::find(rows, effort, context))
}

/// Reads a data frame, whose header is known and whose rows are all data. An index is a first column with no name.
pub fn read_frame(rows: &Grid, header: Vec<String>, context: &mut Context) -> Result<Array> {
    if rows.count() == 0 {
        return Err(ReadError::empty());
    }
    with_growing_effort(rows, context, |_, _| {
        Ok(Outline { width: header.len(), header: Some(header.clone()), body: (0..rows.count()).collect() })
    })
}

/// A large table is laid out from a sample of its rows. If the rest belie the sample, all of them are surveyed, so
/// that a table is never refused for what the sample missed.
fn with_growing_effort(
    rows: &dyn Rows,
    context: &mut Context,
    outline: impl Fn(Effort, &mut Context) -> Result<Outline>,
) -> Result<Array> {
    let attempt = |effort, context: &mut Context| {
        let survey = Survey::new(rows, outline(effort, context)?, effort, context)?;
        match long::read(&survey, context)? {
            Some(array) => Ok(array),
            None => wide::read(&survey, context),
        }
    };
    let before = context.clone();
    let effort = Effort::sample_of(rows);
    match attempt(effort, context) {
        Err(error) if effort != Effort::ALL && error.kind == crate::formats::read::ErrorKind::Invalid => {
            *context = before;
            attempt(Effort::ALL, context)
        }
        result => result,
    }
}

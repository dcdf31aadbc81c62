//! Finds the table in rows of fields, whichever format they came from.
//!
//! [`outline`] tells the header and the body from titles and notes, and [`survey`] counts what each column
//! holds. Then [`long`] or [`wide`] picks the columns, and [`values`] converts them.

mod cell;
mod describe;
mod effort;
mod grid;
mod long;
mod outline;
mod survey;
mod values;
mod wide;

pub use cell::number::{Decimal, parse as parse_number};
pub use cell::{Cell, Escape, Kind};
pub use grid::{Declared, Grid, Stored};
pub use outline::is_marked;
pub use values::decimal::given as given_decimal;

use super::array::Array;
use super::context::{Context, Purpose};
use super::error::{ReadError, Result};
use super::{Layout, ReadOptions};
use effort::Effort;
use outline::Outline;
use survey::Survey;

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

    /// The number of rows just above this one that have fields, all of them blank.
    fn empty_rows_before(&self, row: usize) -> usize;

    fn declared(&self, _column: usize) -> Option<&Declared> {
        None
    }

    /// Whether the rows are those of a data frame, whose strings are strings whatever they look like.
    fn is_frame(&self) -> bool {
        false
    }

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
    if context.purpose == Purpose::Attributes {
        return describe::table(rows, outline::of_attributes(rows, context)?, context);
    }
    with_growing_effort(rows, context, |effort, context| outline::find(rows, effort, context))
}

/// Reads a data frame, whose header is known and whose rows are all data. An index is a first column with no name.
pub fn read_frame(rows: &Grid, header: Vec<String>, context: &mut Context) -> Result<Array> {
    if rows.count() == 0 {
        return Err(ReadError::empty());
    }
    let outline = || Outline::plain(header.clone(), (0..rows.count()).collect());
    if context.purpose == Purpose::Attributes {
        return describe::table(rows, outline(), context);
    }
    with_growing_effort(rows, context, |_, _| Ok(outline()))
}

/// Reads a data frame whose first column is an index that holds names, whatever they look like.
pub fn read_indexed_frame(rows: &Grid, header: Vec<String>, context: &mut Context) -> Result<Array> {
    // Few columns may be a long table, which a given `row_names` would rule out.
    let may_be_long = header.len() <= 4 && context.options.layout != Some(Layout::Wide);
    let row_names = context.options.row_names.or((!may_be_long).then_some(true));
    let options = ReadOptions { row_names, ..context.options.clone() };
    context.with_options(&options, |context| read_frame(rows, header, context))
}

/// Reads a matrix under a header, with names in its first column. The next `columns` columns describe its rows, and
/// the `described` rows under the header describe its columns.
pub fn read_annotated(rows: &dyn Rows, columns: usize, described: usize, context: &mut Context) -> Result<Array> {
    if rows.count() <= described.saturating_add(1) {
        return Err(ReadError::empty());
    }
    let header: Vec<_> = rows.cells(0).iter().map(|cell| cell.name().into_owned()).collect();
    let options = ReadOptions { row_names: Some(true), ..context.options.clone() };
    context.with_options(&options, |context| {
        with_growing_effort(rows, context, |_, _| {
            let plain = Outline::plain(header.clone(), (described + 1..rows.count()).collect());
            Ok(Outline { described: (1..=described).collect(), annotations: columns, ..plain })
        })
    })
}

/// A large table is laid out from a sample of its rows. If the rest belie the sample, all of them are surveyed, so
/// that a table is never refused for what the sample missed.
fn with_growing_effort(
    rows: &dyn Rows,
    context: &mut Context,
    outline: impl Fn(Effort, &mut Context) -> Result<Outline>,
) -> Result<Array> {
    // The lists of rows that the outline and the survey keep.
    context.reserve(rows.count(), 4 * size_of::<usize>())?;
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

//! Tells a table's header and body from the titles, comments and notes around them.

mod attributes;
mod comments;
mod footer;
pub mod header;
mod profile;
mod top;

pub use attributes::find as of_attributes;
pub use comments::is_marked;

use super::effort::Effort;
use super::{Cell, Rows};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, list, quote};
use crate::formats::read::table::names::vocabulary;
use profile::{Pattern, Profile};

/// Where a table is among its rows.
pub struct Outline {
    /// One heading a column.
    pub header: Option<Vec<String>>,
    /// The rows of data.
    pub body: Vec<usize>,
    /// The number of columns.
    pub width: usize,
    /// Rows that describe the columns, such as a row of groups under the header.
    pub described: Vec<usize>,
    /// The number of columns after the first that the format says are not data.
    pub annotations: usize,
}

impl Outline {
    pub fn plain(header: Vec<String>, body: Vec<usize>) -> Self {
        Self { width: header.len(), header: Some(header), body, described: vec![], annotations: 0 }
    }
}

pub fn find(rows: &dyn Rows, effort: Effort, context: &mut Context) -> Result<Outline> {
    let options = context.options;
    let missing = options.missing_values.as_deref().unwrap_or_default();
    let all: Vec<_> = (0..rows.count()).filter(|&row| rows.line(row) > options.skip_rows.unwrap_or(0)).collect();
    let (marked, unmarked): (Vec<_>, Vec<_>) = all.iter().partition(|&&row| is_marked(rows.opening(row)));
    let pattern = Pattern::of(rows, &effort.pick(&unmarked), missing)
        .or_else(|| Pattern::of(rows, &effort.pick(&marked), missing).filter(Pattern::has_names))
        .filter(|pattern| pattern.numeric_count > 0)
        .ok_or_else(|| no_numbers(rows, &all))?;
    drop(unmarked);

    let mut finder = Finder { pattern, body: all, comments: vec![], doubtful: vec![], context };
    finder.remove_comments(&marked);
    let header = finder.take_header()?;
    finder.remove_footer();
    finder.finish(header)
}

fn no_numbers(rows: &dyn Rows, all: &[usize]) -> ReadError {
    let Some(&row) = all.get(1).or(all.first()) else { return ReadError::empty() };
    let fields = list(rows.cells(row).iter().take(4).map(|cell| quote(&cell.name())));
    let detail = format!(
        "No column of numbers was found: {} starts with {fields}. Send a table of plain numbers, or set `delimiter` if the fields were split wrongly.",
        rows.place(row)
    );
    ReadError::invalid("no_numbers", detail)
}

/// The error for a row with too few or too many fields.
pub fn ragged(rows: &dyn Rows, row: usize, found: usize, expected: usize) -> ReadError {
    let detail = format!(
        "The table has {expected} fields in a row, but {} has {found}. Give every row the same number, with `NA` for a missing value and quotes around a name that holds the delimiter. `skip_rows` passes over lines above the table.",
        rows.place(row)
    );
    ReadError::invalid("ragged_row", detail)
}

struct Header {
    profile: Profile,
    names: Vec<String>,
}

struct Finder<'a, 'b, 'c> {
    pattern: Pattern<'a>,
    /// The rows that have not been ruled out as data.
    body: Vec<usize>,
    /// Rows that are plainly no part of the table.
    comments: Vec<usize>,
    /// Rows that were left out on a guess.
    doubtful: Vec<usize>,
    context: &'b mut Context<'c>,
}

impl Finder<'_, '_, '_> {
    /// One heading over `1,5` is a column of decimal commas as likely as it is a name and a value.
    fn check_lone_heading(&self) -> Result<()> {
        let is_split =
            self.context.read_as.delimiter.as_deref() == Some(",") && self.context.options.delimiter.is_none();
        let pattern = &self.pattern;
        let row = self.body[0];
        if !is_split
            || pattern.end != 2
            || pattern.has_names()
            || pattern.rows.cells(row).iter().any(|cell| cell.is_string())
        {
            return Ok(());
        }
        let detail = format!(
            "There is one heading, and the comma on {} could be a decimal mark or a delimiter. Set `decimal=comma` or `delimiter=comma`, or save the file with decimal points.",
            pattern.rows.place(row)
        );
        Err(ReadError::invalid("ambiguous_decimal", detail))
    }

    fn finish(mut self, header: Option<Header>) -> Result<Outline> {
        let pattern = &self.pattern;
        let rows = self.pattern.rows;
        if self.body.is_empty() {
            return Err(ReadError::empty());
        }
        let mut width = pattern.end;
        let header = match header {
            None => None,
            Some(Header { profile, mut names }) => {
                if profile.one_short {
                    self.check_lone_heading()?;
                    names.insert(0, String::new());
                } else if !profile.fits {
                    return Err(ragged(rows, profile.row, profile.length, width));
                }
                width = width.max(profile.end);
                names.resize(width, String::new());
                Some(names)
            }
        };
        self.doubtful.sort_unstable();
        if !self.doubtful.is_empty() {
            let describe = |&row: &usize| {
                let opening = rows.cells(row).into_iter().find(|cell| !cell.is_blank()).unwrap_or(Cell::BLANK);
                format!("{} ({})", rows.place(row), quote(&opening.name()))
            };
            let message =
                format!("Rows that do not look like data were left out: {}.", list(self.doubtful.iter().map(describe)));
            self.context.warn("rows_left_out", message);
        }
        let is_description = |&row: &usize| {
            let profile = pattern.profile(row);
            let label = rows.cells(row).get(pattern.start).map(|cell| cell.name());
            let corner = header.as_ref().map(|header| vocabulary::plain(&header[pattern.start]));
            // Qualtrics repeats its header twice, in words and in JSON.
            let is_own = label.zip(corner).is_some_and(|(label, corner)| {
                label.starts_with(char::is_alphabetic) && vocabulary::plain(&label) != corner
            });
            is_own && profile.fits && pattern.has_names() && pattern.is_full(&profile)
        };
        let described = self.doubtful.iter().copied().take(100).filter(is_description).collect();
        self.comments.append(&mut self.doubtful);
        self.comments.sort_unstable();
        self.context.read_as.skipped_lines = self.comments.iter().take(100).map(|&row| rows.line(row)).collect();
        self.context.read_as.header = Some(header.is_some());
        Ok(Outline { header, body: self.body, width, described, annotations: 0 })
    }
}

fn names(cells: &[Cell]) -> Vec<String> {
    cells.iter().map(|cell| cell.name().into_owned()).collect()
}

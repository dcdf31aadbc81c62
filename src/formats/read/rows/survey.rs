//! Counts what each column of a table's body holds.

use std::borrow::Cow;

use super::cell::tally::{Tally, are_answers};
use super::effort::Effort;
use super::outline::Outline;
use super::{Cell, Declared, Rows};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::formats::read::table::aside::WAY_BACK;
use crate::formats::read::table::names::vocabulary;

/// A table's body, with what is known of its columns.
pub struct Survey<'a> {
    pub rows: &'a dyn Rows,
    pub header: Option<Vec<String>>,
    pub body: Vec<usize>,
    /// The rows that the tallies count.
    pub sample: Vec<usize>,
    pub tallies: Vec<Tally>,
    /// The columns that hold something or have a heading, and that the user has not ruled out.
    pub columns: Vec<usize>,
    /// The columns with no heading and, in the sample, nothing in them.
    pub blank_columns: Vec<usize>,
    /// The columns that the user has ruled out.
    pub ignored: Vec<usize>,
    /// As in [`Outline`].
    pub described: Vec<usize>,
    pub annotations: usize,
    pub answers: bool,
    pub missing: &'a [String],
}

impl<'a> Survey<'a> {
    pub fn new<'b: 'a>(
        rows: &'a dyn Rows,
        outline: Outline,
        effort: Effort,
        context: &mut Context<'b>,
    ) -> Result<Self> {
        let Outline { header, body, width, described, annotations } = outline;
        context.limits.check_fields(body.len().saturating_mul(width))?;
        context.reserve(width, size_of::<Tally>() + size_of::<Cell>() + 2 * STRING_BYTES)?;
        let options = context.options;
        let missing = options.missing_values.as_deref().unwrap_or_default();
        let sample = effort.pick(&body);
        let mut tallies = vec![Tally::default(); width];
        let mut cells = vec![];
        for &row in &sample {
            rows.read(row, width, &mut cells);
            tallies.iter_mut().zip(&cells).for_each(|(tally, cell)| tally.add(cell.kind(missing)));
        }
        let answers = are_answers(&tallies);
        let mut survey = Self {
            rows,
            header,
            body,
            sample,
            tallies,
            columns: vec![],
            blank_columns: vec![],
            ignored: vec![],
            described,
            annotations,
            answers,
            missing,
        };
        let mut ignored = vec![false; width];
        for name in options.ignore_columns.iter().flatten() {
            let column = survey.find("ignore_columns", name)?;
            if !std::mem::replace(&mut ignored[column], true) {
                survey.ignored.push(column);
            }
            context.read_as.ignored_columns.push(survey.title(column));
        }
        (survey.blank_columns, survey.columns) = (0..width).filter(|&column| !ignored[column]).partition(|&column| {
            survey.tallies[column].filled() == 0 && vocabulary::is_placeholder(survey.heading(column))
        });
        if survey.columns.is_empty() {
            return Err(ReadError::empty());
        }
        Ok(survey)
    }

    /// The column's heading, which is empty if it has none.
    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| &header[column])
    }

    /// The column's heading, or else its position from 1: what an option takes to mean it.
    pub fn title(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            heading => heading.to_owned(),
        }
    }

    /// The column that an option names.
    pub fn find(&self, option: &str, name: &str) -> Result<usize> {
        let name = name.trim();
        let width = self.tallies.len();
        (0..width)
            .find(|&column| self.heading(column) == name)
            .or_else(|| (0..width).find(|&column| self.heading(column).eq_ignore_ascii_case(name)))
            .or_else(|| name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width))
            .ok_or_else(|| {
                let known = quote_all((0..width).map(|column| self.title(column)));
                ReadError::option(format!("`{option}` names {}, but the columns are {known}.", quote(name)))
            })
    }

    /// Whether a column holds words. One with a few words among its values is a column of values with mistakes in it.
    pub fn is_text(&self, column: usize) -> bool {
        let tally = &self.tallies[column];
        let values = if self.answers { tally.values(true) } else { tally.numbers as usize };
        let texts = tally.texts(self.answers);
        let is_factor = matches!(self.rows.declared(column), Some(Declared::Factor));
        is_factor || (texts > values && (texts >= 4 * values || vocabulary::heads_names(self.heading(column))))
    }

    /// A column's fields in the given rows.
    pub fn down<'s>(&'s self, column: usize, rows: &'s [usize]) -> impl Iterator<Item = Cell<'a>> + 's {
        let mut cells = vec![];
        rows.iter().map(move |&row| {
            self.rows.read(row, column + 1, &mut cells);
            cells.get(column).copied().unwrap_or(Cell::BLANK)
        })
    }

    /// A column's fields as names.
    pub fn names(&self, column: usize) -> impl Iterator<Item = Cow<'a, str>> + '_ {
        self.down(column, &self.body).map(Cell::name)
    }

    /// Records and warns that columns were left out. `keep` would bring back those that are `returnable`.
    pub fn leave_out(&self, columns: &[usize], reason: &str, returnable: &[usize], context: &mut Context) {
        if !columns.is_empty() {
            let titles = || columns.iter().map(|&column| self.title(column));
            context.read_as.ignored_columns.extend(titles().take(100));
            let advice = if returnable.is_empty() { String::new() } else { format!(" {WAY_BACK}") };
            let message = format!("Columns that {reason} were left out: {}.{advice}", quote_all(titles()));
            let names = returnable.iter().map(|&column| self.heading(column)).filter(|name| !name.is_empty());
            context.warn_and_suggest("columns_left_out", message, "keep", names);
        }
    }
}

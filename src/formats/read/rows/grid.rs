//! Rows of typed cells, held in memory: a sheet of a workbook, or a data frame.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Cell, Rows};
use crate::formats::read::context::{Context, Purpose, STRING_BYTES};
use crate::formats::read::error::Result;

/// One cell of a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stored {
    Blank,
    Number(f64),
    Answer(bool),
    /// A place among the grid's texts.
    Text(usize),
}

/// What a data frame says of a column, beyond its cells.
pub enum Declared {
    /// It holds categories, though they may look like numbers.
    Factor,
    /// Its numbers are codes, and these are their words.
    Labelled(Vec<(f64, String)>),
    /// Its numbers describe the rows, and are no observations.
    Annotation,
}

/// Rows of one width. Each distinct text is kept once.
#[derive(Default)]
pub struct Grid {
    cells: Vec<Stored>,
    width: usize,
    /// The row of the sheet that each row was, from 1. Empty for a data frame.
    lines: Vec<usize>,
    texts: Vec<Arc<str>>,
    known: HashMap<Arc<str>, usize>,
    declared: HashMap<usize, Declared>,
}

impl Grid {
    /// A blank grid, if the limits allow it.
    pub fn new(rows: usize, width: usize, context: &mut Context) -> Result<Self> {
        let mut grid = Self::default();
        grid.allocate(rows, width, context)?;
        Ok(grid)
    }

    /// Makes the grid blank and of this size. Its texts stay.
    pub fn allocate(&mut self, rows: usize, width: usize, context: &mut Context) -> Result<()> {
        context.limits.check_fields(rows.saturating_mul(width))?;
        self.cells = context.vector(rows * width)?;
        self.cells.resize(rows * width, Stored::Blank);
        self.width = width;
        Ok(())
    }

    pub fn declare(&mut self, column: usize, declared: Declared) {
        self.declared.insert(column, declared);
    }

    /// Where most columns are factors, they are answers to be read as numbers or as yes and no.
    pub fn declare_factors(&mut self, columns: &[usize], context: &Context) {
        if columns.len() * 2 <= self.width || context.purpose == Purpose::Attributes {
            self.declared.extend(columns.iter().map(|&column| (column, Declared::Factor)));
        }
    }

    /// As [`Self::text`], for a text that the file may store once and use often. Each use counts against the limit on bytes.
    pub fn shared_text(&mut self, text: &str, context: &mut Context) -> Result<Stored> {
        context.spend(text.len() as u64)?;
        if !self.known.contains_key(text) {
            context.reserve(1, 2 * STRING_BYTES + text.len())?;
        }
        Ok(self.text(text))
    }

    /// A moment in seconds from 1970, in UTC.
    pub fn timestamp(&mut self, seconds: f64, context: &mut Context) -> Result<Stored> {
        if seconds.is_nan() {
            return Ok(Stored::Number(seconds));
        }
        context.reserve(1, 3 * STRING_BYTES)?;
        Ok(self.moment(
            chrono::DateTime::from_timestamp_millis((seconds * 1e3).round() as i64).map(|moment| moment.naive_utc()),
        ))
    }

    pub fn set_lines(&mut self, lines: Vec<usize>) {
        self.lines = lines;
    }

    /// Puts a column before the others. None of them may have been declared.
    pub fn insert_first_column(&mut self, cell: impl Fn(usize) -> Stored, context: &mut Context) -> Result<()> {
        let mut cells = context.vector(self.cells.len() + self.count())?;
        for row in 0..self.count() {
            cells.push(cell(row));
            cells.extend_from_slice(self.row(row));
        }
        self.cells = cells;
        self.width += 1;
        Ok(())
    }

    pub fn get(&self, row: usize, column: usize) -> Stored {
        self.cells[row * self.width + column]
    }

    /// The field that a stored cell stands for.
    pub fn cell(&self, stored: Stored) -> Cell<'_> {
        match stored {
            Stored::Blank => Cell::BLANK,
            Stored::Number(value) => Cell::Number(value),
            Stored::Answer(yes) => Cell::Bare(if yes { "TRUE" } else { "FALSE" }),
            Stored::Text(index) => Cell::Text(&self.texts[index]),
        }
    }

    pub fn set(&mut self, row: usize, column: usize, cell: Stored) {
        self.cells[row * self.width + column] = cell;
    }

    pub fn text(&mut self, text: &str) -> Stored {
        if text.trim().is_empty() {
            return Stored::Blank;
        }
        if let Some(&index) = self.known.get(text) {
            return Stored::Text(index);
        }
        let text: Arc<str> = text.into();
        self.known.insert(text.clone(), self.texts.len());
        self.texts.push(text);
        Stored::Text(self.texts.len() - 1)
    }

    /// A moment as `2024-05-01 13:30:00`, without the parts at its end that are zero.
    pub fn moment(&mut self, moment: Option<chrono::NaiveDateTime>) -> Stored {
        let text = moment.map_or_else(|| "(date)".to_owned(), |moment| moment.to_string());
        self.text(text.trim_end_matches(" 00:00:00"))
    }

    fn row(&self, row: usize) -> &[Stored] {
        &self.cells[row * self.width..][..self.width]
    }
}

impl Rows for Grid {
    fn count(&self) -> usize {
        self.cells.len().checked_div(self.width).unwrap_or(0)
    }

    fn line(&self, row: usize) -> usize {
        self.lines.get(row).copied().unwrap_or(row + 1)
    }

    fn noun(&self) -> &'static str {
        "row"
    }

    fn read<'a>(&'a self, row: usize, most: usize, out: &mut Vec<Cell<'a>>) {
        out.clear();
        out.extend(self.row(row).iter().take(most).map(|&cell| self.cell(cell)));
    }

    fn opening(&self, row: usize) -> &str {
        match self.row(row).first() {
            Some(&Stored::Text(index)) => &self.texts[index],
            _ => "",
        }
    }

    fn declared(&self, column: usize) -> Option<&Declared> {
        self.declared.get(&column)
    }

    fn is_frame(&self) -> bool {
        self.lines.is_empty()
    }

    fn empty_rows_before(&self, row: usize) -> usize {
        if row == 0 { 0 } else { self.line(row) - self.line(row - 1) - 1 }
    }

    fn same(&self, a: usize, b: usize) -> bool {
        self.row(a) == self.row(b)
    }
}

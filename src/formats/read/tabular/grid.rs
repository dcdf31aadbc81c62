//! Rows of typed cells, held in memory: a sheet of a workbook, or a data frame.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Cell, Rows};

/// One cell of a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stored {
    Blank,
    Number(f64),
    Answer(bool),
    /// A place among the grid's texts.
    Text(usize),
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
}

impl Grid {
    /// Makes the grid blank and of this size, which the caller has checked against the limits.
    pub fn allocate(&mut self, rows: usize, width: usize) {
        self.cells = vec![Stored::Blank; rows * width];
        self.width = width;
    }

    pub fn set_lines(&mut self, lines: Vec<usize>) {
        self.lines = lines;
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
        out.extend(self.row(row).iter().take(most).map(|cell| match *cell {
            Stored::Blank => Cell::BLANK,
            Stored::Number(value) => Cell::Number(value),
            Stored::Answer(yes) => Cell::Bare(if yes { "TRUE" } else { "FALSE" }),
            Stored::Text(index) => Cell::Text(&self.texts[index]),
        }));
    }

    fn opening(&self, row: usize) -> &str {
        match self.row(row).first() {
            Some(&Stored::Text(index)) => &self.texts[index],
            _ => "",
        }
    }

    fn same(&self, a: usize, b: usize) -> bool {
        self.row(a) == self.row(b)
    }
}

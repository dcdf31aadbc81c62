//! The cells of one sheet, gathered in any order.

use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::rows::{Cell, Grid, Kind, Stored};

/// The cells that hold anything, so that one stray cell in a far corner costs little.
#[derive(Default)]
pub struct Sheet {
    pub name: String,
    pub hidden: bool,
    /// The cells that hold a number or an answer.
    pub values: usize,
    pub grid: Grid,
    cells: Vec<(u32, u32, Stored)>,
}

impl Sheet {
    pub fn new(name: String, hidden: bool) -> Self {
        Self { name, hidden, ..Self::default() }
    }

    /// Rows and columns count from 0.
    pub fn put(&mut self, row: u32, column: u32, cell: Stored, context: &mut Context) -> Result<()> {
        if cell != Stored::Blank {
            context.limits.check_fields(self.cells.len())?;
            self.values += usize::from(!matches!(cell, Stored::Text(_)));
            if self.cells.len() == self.cells.capacity() {
                context.reserve(self.cells.len(), size_of::<(u32, u32, Stored)>())?;
            }
            self.cells.push((row, column, cell));
        }
        Ok(())
    }

    /// Each use of a text counts against the limit on bytes, since the file may store it once.
    pub fn put_text(&mut self, row: u32, column: u32, text: &str, context: &mut Context) -> Result<()> {
        self.values += usize::from(!matches!(Cell::Text(text).kind(&[]), Kind::Text | Kind::Blank | Kind::Missing));
        let cell = self.grid.shared_text(text, context)?;
        self.put(row, column, cell, context)
    }

    /// The rows that hold anything.
    pub fn into_grid(mut self, context: &mut Context) -> Result<Grid> {
        let used = |index: fn(&(u32, u32, Stored)) -> u32| {
            let distinct: std::collections::BTreeSet<_> = self.cells.iter().map(index).collect();
            distinct.into_iter().collect::<Vec<_>>()
        };
        let rows = used(|cell| cell.0);
        let mut columns = used(|cell| cell.1);
        // Columns keep their positions, which options count by, unless that would be mostly waste.
        let last = columns.last().copied().unwrap_or(0);
        if last as usize <= 2 * columns.len() + 64 {
            columns = (0..=last).collect();
        } else {
            columns = columns.iter().flat_map(|&column| [column, column.saturating_add(1)]).collect();
            columns.dedup();
        }
        self.grid.allocate(rows.len(), columns.len(), context)?;
        for (row, column, cell) in self.cells {
            self.grid.set(rows.partition_point(|&r| r < row), columns.partition_point(|&c| c < column), cell);
        }
        self.grid.set_lines(rows.into_iter().map(|row| row as usize + 1).collect());
        Ok(self.grid)
    }
}

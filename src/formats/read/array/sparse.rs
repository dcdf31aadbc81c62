//! Matrices that a file gives entry by entry.

use super::packed::Packed;
use super::{Array, Axes, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, dimensions};

/// One cell of a sparse matrix. Entries in one place add up.
#[derive(Clone, Copy)]
pub struct Entry {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// A matrix of no more cells than this is held whole, however empty it is.
const SMALL: usize = 1 << 20;
/// A sparse matrix may have this many rows and columns with no name, and more for each entry.
const NUMBERED: usize = 200_000;
/// Enough for a neuron that fires once a second, in bins of a millisecond.
const NUMBERED_FOR_EACH_ENTRY: usize = 1000;

/// [`Array::sparse`] or [`Array::of_entries`].
pub type Allocate = fn([usize; 2], usize, Axes, &mut Context) -> Result<Array>;

impl Array {
    /// A matrix of zeros that takes up to `entries` calls of [`Self::add`], in memory that follows their number.
    pub fn sparse(shape: [usize; 2], entries: usize, axes: Axes, context: &mut Context) -> Result<Self> {
        let cells = shape[0].saturating_mul(shape[1]);
        let is_full = entries > cells / 3 && cells <= context.limits.max_cells;
        if cells <= SMALL || is_full || !context.is_data() || context.options.missing_numbers().any(|code| code == 0.0)
        {
            return Self::matrix(shape, axes, context);
        }
        Self::of_entries(shape, entries, axes, context)
    }

    /// The same, held as its entries however small it is.
    pub fn of_entries(shape: [usize; 2], entries: usize, axes: Axes, context: &mut Context) -> Result<Self> {
        context.limits.check_entries(shape, entries)?;
        Ok(Self { entries: Some(context.vector(entries)?), ..Self::bare(shape.to_vec(), Order::RowMajor, axes) })
    }

    /// Refuses a sparse matrix that is next to empty. Its shape costs a file nothing, and us a name for each place.
    pub fn check_filled(&self) -> Result<()> {
        let Some(entries) = self.entries.as_ref().map(Vec::len) else { return Ok(()) };
        let unnamed = self.shape.iter().zip(&self.names).filter(|(_, names)| names.is_none());
        if unnamed.map(|(length, _)| length).sum::<usize>() <= NUMBERED + NUMBERED_FOR_EACH_ENTRY * entries {
            return Ok(());
        }
        let detail = format!(
            "The table is {} and has {entries} {}, so nearly all its rows or columns are empty. Check the size that \
             the file gives, or save the table without them.",
            dimensions(&self.shape),
            if entries == 1 { "entry" } else { "entries" }
        );
        Err(ReadError::too_large("too_many_cells", detail))
    }

    /// Adds to a cell of a matrix. `None` means that it is outside, or is one entry too many.
    pub fn add(&mut self, row: usize, column: usize, value: f64) -> Option<()> {
        let Some(entries) = &mut self.entries else { return self.cell(row, column).map(|cell| *cell += value) };
        let fits = row < self.shape[0] && column < self.shape[1] && entries.len() < entries.capacity();
        fits.then(|| entries.push(Entry { row: row as u32, column: column as u32, value }))
    }
}

/// A matrix that is compressed by row or by column, as SciPy, MATLAB and R store it.
pub struct Compressed<'a> {
    pub shape: [usize; 2],
    pub by_row: bool,
    /// Where each row or column starts among the entries, and where the last ends.
    pub starts: Packed<'a>,
    pub indices: Packed<'a>,
    /// `None` if every entry is 1.
    pub values: Option<Packed<'a>>,
}

impl Compressed<'_> {
    /// `format` is for messages.
    pub fn read(&self, format: &str, context: &mut Context) -> Result<Array> {
        self.read_into(Array::sparse, format, context)
    }

    pub fn read_into(&self, allocate: Allocate, format: &str, context: &mut Context) -> Result<Array> {
        let mut array = allocate(self.shape, self.indices.len(), Axes::choose(2, context)?, context)?;
        self.fill(&mut array)
            .ok_or_else(|| ReadError::damaged(format, "the indices of its sparse matrix do not fit its shape"))?;
        Ok(array)
    }

    fn fill(&self, array: &mut Array) -> Option<()> {
        let lines = self.shape[usize::from(!self.by_row)];
        if self.starts.len() != lines + 1 || self.starts.index(0)? != 0 {
            return None;
        }
        for line in 0..lines {
            let start = self.starts.index(line)?;
            let end = self.starts.index(line + 1).filter(|&end| end >= start)?;
            for entry in start..end {
                let across = self.indices.index(entry)?;
                let value = self.values.map_or(Some(1.0), |values| values.get(entry))?;
                if self.by_row { array.add(line, across, value)? } else { array.add(across, line, value)? }
            }
        }
        Some(())
    }
}

//! An array as a file holds it, with all that the file says about its axes.

mod axes;
pub mod columns;
pub mod packed;
pub mod sparse;
pub mod spikes;
pub mod unobserved;
pub mod variables;

pub use axes::Axes;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::context::Context;
use super::error::{ReadError, Result, dimensions};
use crate::solver::Column;
use sparse::Entry;

/// Which index moves fastest through memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The last, as in C.
    RowMajor,
    /// The first, as in Fortran.
    ColumnMajor,
}

/// What is known of the way that an array lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// Only the names can tell.
    Open,
    /// The format keeps the nodes in its rows.
    Rows,
    /// The format keeps the nodes in its columns, as this clause says.
    Columns(&'static str),
    /// `axes` is final.
    Settled,
}

/// Numbers on two or three axes.
pub struct Array {
    /// Every cell, unless there are `entries`.
    pub values: Vec<f64>,
    /// The cells of a large sparse matrix that are not 0.
    pub entries: Option<Vec<Entry>>,
    pub shape: Vec<usize>,
    pub order: Order,
    pub axes: Axes,
    pub orientation: Orientation,
    /// The names along each axis of `shape`.
    pub names: [Option<Vec<String>>; 3],
    /// What the file calls each list of `names`.
    pub headings: [Option<String>; 3],
    /// What describes each place on each axis. With trials, the signals' may also run through all trials.
    pub descriptions: [Vec<Column>; 3],
    /// In a table of attributes, the text of each column of numbers that could name the rows.
    pub spellings: Vec<Option<Vec<String>>>,
}

impl Array {
    /// An array of zeros, if the limits allow it. A vector becomes one row.
    pub fn zeros(shape: &[usize], order: Order, context: &mut Context) -> Result<Self> {
        if shape.contains(&0) {
            return Err(ReadError::empty());
        }
        let mut kept = shape.to_vec();
        if kept.len() > 3 {
            kept.retain(|&length| length > 1);
        }
        if kept.len() > 3 {
            let detail = format!(
                "The array is {}. Save nodes x signals, or trials x nodes x time, with at most three axes.",
                dimensions(shape)
            );
            return Err(ReadError::invalid("too_many_axes", detail));
        }
        while kept.len() < 2 {
            kept.insert(0, 1);
        }
        let axes = Axes::choose(kept.len(), context)?;
        Self::with_axes(kept, order, axes, context)
    }

    /// An array of zeros whose axes the format fixes.
    pub fn with_axes(shape: Vec<usize>, order: Order, axes: Axes, context: &mut Context) -> Result<Self> {
        let cells = context.limits.check_cells(&shape)?;
        if cells == 0 {
            return Err(ReadError::empty());
        }
        Ok(Self { values: context.zeros(cells)?, ..Self::bare(shape, order, axes) })
    }

    /// An array with no values yet.
    pub fn bare(shape: Vec<usize>, order: Order, axes: Axes) -> Self {
        Self {
            values: vec![],
            entries: None,
            shape,
            order,
            axes,
            orientation: Orientation::Open,
            names: Default::default(),
            headings: Default::default(),
            descriptions: Default::default(),
            spellings: vec![],
        }
    }

    /// A matrix of zeros, laid out so that it becomes a table with no copy.
    pub fn matrix(shape: [usize; 2], axes: Axes, context: &mut Context) -> Result<Self> {
        let order = if axes.nodes == 0 { Order::ColumnMajor } else { Order::RowMajor };
        Self::with_axes(shape.to_vec(), order, axes, context)
    }

    /// A cell of a dense matrix, if the position is inside it.
    pub fn cell(&mut self, row: usize, column: usize) -> Option<&mut f64> {
        if row >= self.shape[0] || column >= self.shape[1] {
            return None;
        }
        let index = row * self.stride(0) + column * self.stride(1);
        self.values.get_mut(index)
    }

    /// The value in a cell of a dense matrix, or NaN if it has none.
    pub fn value(&self, row: usize, column: usize) -> f64 {
        self.values.get(row * self.stride(0) + column * self.stride(1)).copied().unwrap_or(f64::NAN)
    }

    /// Keeps those of the columns that have one value for each place on an axis.
    pub fn describe_axis(&mut self, axis: usize, described: impl IntoIterator<Item = Column>) {
        let length = self.shape[axis];
        self.descriptions[axis].extend(described.into_iter().filter(|column| columns::length(column) == length));
    }

    /// Names an axis, if there is one name for each place on it.
    pub fn name_axis(&mut self, axis: usize, names: Vec<String>) -> Result<()> {
        if names.len() != self.shape[axis] {
            let detail = format!(
                "The file has {} names for an axis of length {}. Give one name each, or set `nodes` if the table lies the other way.",
                names.len(),
                self.shape[axis]
            );
            return Err(ReadError::invalid("shape_mismatch", detail));
        }
        self.names[axis] = Some(names);
        Ok(())
    }

    fn stride(&self, axis: usize) -> usize {
        match self.order {
            Order::RowMajor => self.shape[axis + 1..].iter().product(),
            Order::ColumnMajor => self.shape[..axis].iter().product(),
        }
    }

    /// The values with the node moving fastest and the trial slowest.
    pub fn take_values(&mut self, context: &mut Context) -> Result<DMatrix<f64>> {
        let Axes { nodes, signals, trials } = self.axes;
        let node_step = self.stride(nodes);
        let signal_step = self.stride(signals);
        let rows = self.shape[nodes];
        let width = self.shape[signals];
        let trial_step = trials.map_or(rows * width, |axis| self.stride(axis));
        let source = std::mem::take(&mut self.values);
        let columns = source.len() / rows;
        if (node_step, signal_step, trial_step) == (1, rows, rows * width) {
            return Ok(DMatrix::from_vec(rows, columns, source));
        }
        // A band of columns at a time, so that both sides stay in the cache.
        const BAND: usize = 32;
        let gather = |(band, out): (usize, &mut [f64])| {
            let band = band * BAND..band * BAND + out.len() / rows;
            let starts: Vec<_> = band.map(|j| j / width * trial_step + j % width * signal_step).collect();
            for node in 0..rows {
                for (j, start) in starts.iter().enumerate() {
                    out[j * rows + node] = source[start + node * node_step];
                }
            }
        };
        let mut values = context.zeros(source.len())?;
        if values.len() < PARALLEL_CELLS {
            values.chunks_mut(BAND * rows).enumerate().for_each(gather);
        } else {
            values.par_chunks_mut(BAND * rows).enumerate().for_each(gather);
        }
        Ok(DMatrix::from_vec(rows, columns, values))
    }
}

/// Below this many cells the work stays on the calling thread, and so never waits behind a fit for the pool.
pub const PARALLEL_CELLS: usize = 1 << 20;

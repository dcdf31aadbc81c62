//! An array as a file holds it, and its turn into nodes x signals.

pub mod packed;
pub mod sparse;
pub mod variables;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::context::Context;
use super::error::{ReadError, Result, dimensions, quote};
use super::table::{margins, names};
use super::{Nodes, Reading};
use crate::solver::{Labels, Table};

/// Which index moves fastest through memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The last, as in C.
    RowMajor,
    /// The first, as in Fortran.
    ColumnMajor,
}

/// Where the nodes, the signals and the trials are among an array's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axes {
    pub nodes: usize,
    pub signals: usize,
    pub trials: Option<usize>,
}

impl Axes {
    pub const NODES_FIRST: Self = Self { nodes: 0, signals: 1, trials: None };

    /// The axes of an array of two or three dimensions, by the options.
    pub fn choose(rank: usize, context: &Context) -> Result<Self> {
        if let Some(text) = &context.options.axes {
            let axes = Self::parse(text)?;
            if axes.trials.is_some() == (rank == 3) {
                return Ok(axes);
            }
            if !context.companion {
                let detail = format!("`axes` is {}, but the array has {rank} axes. Name each once.", quote(text));
                return Err(ReadError::option(detail));
            }
        }
        Ok(Self::usual(rank, context))
    }

    /// Trials first, and then rows and columns as `nodes` says.
    pub fn usual(rank: usize, context: &Context) -> Self {
        let rows = rank - 2;
        let columns = rank - 1;
        let (nodes, signals) = if context.options.nodes_in_columns() { (columns, rows) } else { (rows, columns) };
        Self { nodes, signals, trials: (rank == 3).then_some(0) }
    }

    fn parse(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let words: Vec<_> = lower.split(|c: char| !c.is_alphabetic()).filter(|w| !w.is_empty() && *w != "x").collect();
        let find = |known: &[&str]| words.iter().position(|word| known.contains(&word.trim_end_matches('s')));
        let trials = find(&["trial"]);
        match (find(&["node", "neuron"]), find(&["time", "signal", "bin", "sample"])) {
            (Some(nodes), Some(signals)) if words.len() == 2 + usize::from(trials.is_some()) => {
                Ok(Self { nodes, signals, trials })
            }
            _ => Err(ReadError::option(format!(
                "`axes` is {}. Give `trials`, `nodes` and `time` in the array's order, such as `nodes,time,trials`.",
                quote(text)
            ))),
        }
    }

    fn describe(self) -> String {
        let name = |axis| match axis {
            _ if axis == self.nodes => "nodes",
            _ if axis == self.signals => "time",
            _ => "trials",
        };
        (0..3).map(name).collect::<Vec<_>>().join(",")
    }
}

/// Numbers on two or three axes, with the names that the file gave.
pub struct Array {
    pub values: Vec<f64>,
    pub shape: Vec<usize>,
    pub order: Order,
    pub axes: Axes,
    /// The names along each axis of `shape`.
    pub names: [Option<Vec<String>>; 3],
    /// The heading over the names of the rows.
    pub corner: Option<String>,
}

impl Array {
    /// An array of zeros, if the limits allow it. A vector becomes one row.
    pub fn zeros(shape: &[usize], order: Order, context: &Context) -> Result<Self> {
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
    pub fn with_axes(shape: Vec<usize>, order: Order, axes: Axes, context: &Context) -> Result<Self> {
        if !context.companion {
            context.limits.check_nodes(shape[axes.nodes])?;
        }
        let cells = context.limits.check_cells(&shape)?;
        if cells == 0 {
            return Err(ReadError::empty());
        }
        Ok(Self { values: vec![0.0; cells], shape, order, axes, names: [None, None, None], corner: None })
    }

    /// A matrix of zeros, laid out so that it becomes a table with no copy.
    pub fn matrix(rows: usize, columns: usize, context: &Context) -> Result<Self> {
        let order = if Axes::choose(2, context)?.nodes == 0 { Order::ColumnMajor } else { Order::RowMajor };
        Self::zeros(&[rows, columns], order, context)
    }

    /// A cell of a matrix, if the position is inside it.
    pub fn cell(&mut self, row: usize, column: usize) -> Option<&mut f64> {
        (row < self.shape[0] && column < self.shape[1]).then(|| {
            let index = row * self.stride(0) + column * self.stride(1);
            &mut self.values[index]
        })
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
    fn take_values(&mut self) -> DMatrix<f64> {
        let Axes { nodes, signals, trials } = self.axes;
        let node_step = self.stride(nodes);
        let signal_step = self.stride(signals);
        let rows = self.shape[nodes];
        let width = self.shape[signals];
        let trial_step = trials.map_or(rows * width, |axis| self.stride(axis));
        let source = std::mem::take(&mut self.values);
        let columns = source.len() / rows;
        if (node_step, signal_step, trial_step) == (1, rows, rows * width) {
            return DMatrix::from_vec(rows, columns, source);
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
        let mut values = vec![0.0; source.len()];
        if values.len() < PARALLEL_CELLS {
            values.chunks_mut(BAND * rows).enumerate().for_each(gather);
        } else {
            values.par_chunks_mut(BAND * rows).enumerate().for_each(gather);
        }
        DMatrix::from_vec(rows, columns, values)
    }

    /// Turns the array to nodes x signals, and settles its names.
    pub fn finish(mut self, mut context: Context) -> Result<Reading> {
        let axes = self.axes;
        let mut values = self.take_values();
        let mut nodes = self.names[axes.nodes].take();
        let mut signals = self.names[axes.signals].take();
        mark_missing(&mut values, &context);
        if axes.trials.is_none() {
            values = margins::remove(values, &mut nodes, &mut signals, &mut context);
        }
        if context.read_as.node_column.is_none() {
            if axes.trials.is_some() {
                context.read_as.axes = Some(axes.describe());
            } else {
                context.read_as.nodes = Some(if axes.nodes == 0 { Nodes::Rows } else { Nodes::Columns });
                let only_signals_named =
                    nodes.is_none() && signals.as_deref().is_some_and(|s| !names::are_positions(s));
                let tall = only_signals_named && values.nrows() > values.ncols();
                names::warn_if_transposed(self.corner.as_deref(), tall, &mut context);
            }
        }
        let trials = axes.trials.map(|axis| self.shape[axis]);
        let width = values.ncols() / trials.unwrap_or(1);
        let nodes = names::of_nodes(nodes, values.nrows(), &mut context)?;
        let mut labels = Labels::new(nodes, names::of_signals(signals, width, &mut context)?);
        if let Some(axis) = axes.trials {
            labels = labels.with_trials(self.shape[axis]);
            labels.trials = self.names[axis].take().or(labels.trials);
        }
        Ok(Reading { table: Table::new(values, labels)?, read_as: context.read_as, warnings: context.warnings })
    }
}

/// Below this many cells the work stays on the calling thread, and so never waits behind a fit for the pool.
pub const PARALLEL_CELLS: usize = 1 << 20;

/// Applies the numbers among `missing_values`, whatever the format.
fn mark_missing(values: &mut DMatrix<f64>, context: &Context) {
    let codes = context.options.missing_values.iter().flatten().filter_map(|code| code.trim().parse::<f64>().ok());
    for code in codes {
        values.iter_mut().filter(|value| **value == code).for_each(|value| *value = f64::NAN);
    }
}

//! Nodes x signals, while rows and columns are still being taken out of it.

use nalgebra::DMatrix;

use super::data::{Data, SparseTable};
use crate::formats::read::array::sparse::Entry;
use crate::formats::read::array::{Array, columns};
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::solver::{Column, Labels, Table};

/// One of a table's two axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Nodes,
    Signals,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Nodes, Self::Signals];

    pub fn other(self) -> Self {
        if self == Self::Nodes { Self::Signals } else { Self::Nodes }
    }
}

/// What is known of the places on an axis.
pub struct Axis {
    pub length: usize,
    pub names: Option<Vec<String>>,
    pub columns: Vec<Column>,
}

pub enum Values {
    Dense(DMatrix<f64>),
    /// Sorted by node and then by signal, with one entry a place.
    Sparse(Vec<Entry>),
}

pub struct Draft {
    pub values: Values,
    pub nodes: Axis,
    pub signals: Axis,
}

impl Draft {
    /// Takes the values, names and descriptions out of an array. With trials, `signals` is those of one.
    pub fn take(array: &mut Array, context: &mut Context) -> Result<Self> {
        let mut values = match array.entries.take() {
            Some(entries) => Values::Sparse(by_node(entries, array.axes.nodes == 1)),
            None => Values::Dense(array.take_values(context)?),
        };
        for code in context.options.missing_numbers() {
            let mark = |value: &mut f64| *value = if *value == code { f64::NAN } else { *value };
            match &mut values {
                Values::Dense(matrix) => matrix.iter_mut().for_each(mark),
                Values::Sparse(entries) => entries.iter_mut().map(|entry| &mut entry.value).for_each(mark),
            }
        }
        let [nodes, signals] = [array.axes.nodes, array.axes.signals].map(|axis| Axis {
            length: array.shape[axis],
            names: array.names[axis].take(),
            columns: std::mem::take(&mut array.descriptions[axis]),
        });
        Ok(Self { values, nodes, signals })
    }

    pub fn axis(&self, side: Side) -> &Axis {
        if side == Side::Nodes { &self.nodes } else { &self.signals }
    }

    fn axis_mut(&mut self, side: Side) -> &mut Axis {
        if side == Side::Nodes { &mut self.nodes } else { &mut self.signals }
    }

    /// The names on an axis, or none.
    pub fn names(&self, side: Side) -> &[String] {
        self.axis(side).names.as_deref().unwrap_or_default()
    }

    /// Cell `across` of the node or signal `line`.
    pub fn get(&self, side: Side, line: usize, across: usize) -> f64 {
        let (node, signal) = if side == Side::Nodes { (line, across) } else { (across, line) };
        match &self.values {
            Values::Dense(matrix) => matrix[(node, signal)],
            Values::Sparse(entries) => entries
                .binary_search_by_key(&(node as u32, signal as u32), |entry| (entry.row, entry.column))
                .map_or(0.0, |at| entries[at].value),
        }
    }

    /// The first values of a node or signal.
    pub fn line(&self, side: Side, line: usize, most: usize) -> Vec<f64> {
        (0..self.axis(side.other()).length.min(most)).map(|across| self.get(side, line, across)).collect()
    }

    /// Turns named nodes into columns that describe the signals, or the other way. `lines` rise.
    pub fn set_aside(&mut self, side: Side, lines: &[usize], context: &mut Context) -> Result<()> {
        context.reserve(lines.len(), 8 * self.axis(side.other()).length)?;
        for &line in lines {
            let column = Column::numbers(self.names(side)[line].clone(), self.line(side, line, usize::MAX));
            self.axis_mut(side.other()).columns.push(column);
        }
        self.remove(side, lines);
        Ok(())
    }

    /// `lines` rise.
    pub fn remove(&mut self, side: Side, lines: &[usize]) {
        if lines.is_empty() {
            return;
        }
        self.values = match std::mem::replace(&mut self.values, Values::Sparse(vec![])) {
            Values::Dense(matrix) => Values::Dense(without_lines(matrix, side, lines)),
            Values::Sparse(mut entries) => {
                entries.retain_mut(|entry| {
                    let place = if side == Side::Nodes { &mut entry.row } else { &mut entry.column };
                    lines.binary_search(&(*place as usize)).map_err(|before| *place -= before as u32).is_err()
                });
                Values::Sparse(entries)
            }
        };
        let axis = self.axis_mut(side);
        let kept: Vec<_> = (0..axis.length).filter(|line| lines.binary_search(line).is_err()).collect();
        axis.length = kept.len();
        axis.names =
            axis.names.take().map(|mut names| kept.iter().map(|&line| std::mem::take(&mut names[line])).collect());
        for column in &mut axis.columns {
            *column = columns::pick(column, kept.iter().copied().map(Some));
        }
    }
}

impl Values {
    pub fn into_data(self, labels: Labels, context: &mut Context) -> Result<Data> {
        let entries = match self {
            Self::Dense(matrix) => return Ok(Table::new(matrix, labels)?.into()),
            Self::Sparse(entries) => entries,
        };
        let mut starts = context.vector(labels.nodes.len() + 1)?;
        starts
            .extend((0..=labels.nodes.len()).map(|node| entries.partition_point(|entry| (entry.row as usize) < node)));
        let mut signals = context.vector(entries.len())?;
        signals.extend(entries.iter().map(|entry| entry.column));
        let mut values = context.vector(entries.len())?;
        values.extend(entries.iter().map(|entry| entry.value));
        Ok(Data::Sparse(SparseTable::new(labels, starts, signals, values)?))
    }
}

/// Makes each entry's `row` its node, sorts the entries, and adds up those in one place.
fn by_node(mut entries: Vec<Entry>, nodes_in_columns: bool) -> Vec<Entry> {
    if nodes_in_columns {
        entries.iter_mut().for_each(|entry| std::mem::swap(&mut entry.row, &mut entry.column));
    }
    entries.sort_unstable_by_key(|entry| u64::from(entry.row) << 32 | u64::from(entry.column));
    entries.dedup_by(|next, kept| {
        let same = next.row == kept.row && next.column == kept.column;
        if same {
            kept.value += next.value;
        }
        same
    });
    entries.retain(|entry| entry.value != 0.0);
    entries
}

/// In one pass and in place, however many the lines.
fn without_lines(matrix: DMatrix<f64>, side: Side, lines: &[usize]) -> DMatrix<f64> {
    let (rows, columns) = matrix.shape();
    let mut kept = vec![true; if side == Side::Nodes { rows } else { columns }];
    lines.iter().for_each(|&line| kept[line] = false);
    let mut places =
        (0..columns).flat_map(|column| (0..rows).map(move |row| if side == Side::Nodes { row } else { column }));
    let mut cells: Vec<f64> = matrix.data.into();
    cells.retain(|_| places.next().is_some_and(|line| kept[line]));
    let rows = if side == Side::Nodes { rows - lines.len() } else { rows };
    DMatrix::from_vec(rows, cells.len() / rows, cells)
}

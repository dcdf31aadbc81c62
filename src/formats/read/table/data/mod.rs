//! A data set's values, whether dense or sparse.

mod sparse;

pub use sparse::SparseTable;

use std::borrow::Cow;

use nalgebra::DMatrix;

use crate::formats::read::Limits;
use crate::formats::read::context::STRING_BYTES;
use crate::formats::read::error::Result;
use crate::solver::{Family, Labels, Table, Warning};

/// Nodes x signals. Only a large table from a sparse file is sparse.
#[derive(Clone, Debug)]
pub enum Data {
    Dense(Table),
    Sparse(SparseTable),
}

impl From<Table> for Data {
    fn from(table: Table) -> Self {
        Self::Dense(table)
    }
}

/// The cells of a sparse table that are looked at for warnings.
const INSPECTED_CELLS: usize = 1 << 20;
/// Among at most this many nodes, each of which costs a name and its statistics.
const INSPECTED_NODES: usize = 1 << 16;

impl Data {
    pub fn labels(&self) -> &Labels {
        match self {
            Self::Dense(table) => table.labels(),
            Self::Sparse(table) => table.labels(),
        }
    }

    /// The nodes, and the signals of all trials.
    pub fn shape(&self) -> (usize, usize) {
        let labels = self.labels();
        (labels.nodes.len(), labels.signals.len() * labels.trial_count())
    }

    /// Every cell of a dense table, or the entries of a sparse one.
    pub fn stored(&self) -> &[f64] {
        match self {
            Self::Dense(table) => table.values().as_slice(),
            Self::Sparse(table) => table.values(),
        }
    }

    pub fn cell(&self, node: usize, column: usize) -> f64 {
        match self {
            Self::Dense(table) => table.values()[(node, column)],
            Self::Sparse(table) => {
                let (signals, values) = table.row(node);
                signals.binary_search(&(column as u32)).map_or(0.0, |entry| values[entry])
            }
        }
    }

    pub fn missing(&self) -> usize {
        self.stored().iter().filter(|value| value.is_nan()).count()
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> u64 {
        let labels = self.labels();
        let names: usize = labels.nodes.iter().chain(&labels.signals).map(|name| STRING_BYTES + name.len()).sum();
        let indices = match self {
            Self::Dense(_) => 0,
            Self::Sparse(table) => size_of_val(table.starts()) + size_of_val(table.signals()),
        };
        (size_of_val(self.stored()) + indices + names) as u64
    }

    /// Calls `visit(node, column, value)` for each cell that is not 0, the missing ones too.
    pub fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, f64)) {
        match self {
            Self::Dense(table) => {
                for (column, values) in self.stored().chunks(table.values().nrows()).enumerate() {
                    values
                        .iter()
                        .enumerate()
                        .filter(|(_, value)| **value != 0.0)
                        .for_each(|(node, &value)| visit(node, column, value));
                }
            }
            Self::Sparse(table) => {
                for node in 0..table.labels().nodes.len() {
                    let (signals, values) = table.row(node);
                    signals.iter().zip(values).for_each(|(&signal, &value)| visit(node, signal as usize, value));
                }
            }
        }
    }

    /// The whole table, with its zeros written out.
    ///
    /// # Errors
    /// If that would be past the limit on cells or on memory.
    pub fn dense(&self, limits: &Limits) -> Result<Cow<'_, Table>> {
        if let Self::Dense(table) = self {
            return Ok(Cow::Borrowed(table));
        }
        let (nodes, signals) = self.shape();
        let cells = limits.check_cells(&[nodes, signals])?;
        limits.check_memory(self.bytes().saturating_add(cells as u64 * 8))?;
        Ok(Cow::Owned(self.select_nodes(&(0..nodes).collect::<Vec<_>>())))
    }

    /// As [`Self::dense`], with no copy of a dense table.
    ///
    /// # Errors
    /// As [`Self::dense`].
    pub fn into_dense(self, limits: &Limits) -> Result<Table> {
        match self {
            Self::Dense(table) => Ok(table),
            sparse => sparse.dense(limits).map(Cow::into_owned),
        }
    }

    /// The dense table of these nodes, whose size the caller has checked.
    ///
    /// # Panics
    /// If there are none, or one is repeated or out of range.
    pub fn select_nodes(&self, nodes: &[usize]) -> Table {
        let values = match self {
            Self::Dense(table) => table.values().select_rows(nodes),
            Self::Sparse(table) => write_out(table, nodes, table.labels().signals.len()),
        };
        let all = self.labels();
        let mut labels = Labels::new(nodes.iter().map(|&node| all.nodes[node].clone()).collect(), all.signals.clone());
        labels.trials.clone_from(&all.trials);
        Table::new(values, labels).expect("distinct nodes of a table are a table")
    }

    /// The family that a fit takes when none is given.
    pub fn suggested_family(&self) -> Family {
        if let Self::Dense(table) = self {
            return table.suggested_family();
        }
        // The least, the greatest and the least whole value decide it.
        let most = |measure: fn(f64) -> f64| {
            self.stored().iter().fold(0.0, |best, &value| if measure(value) > measure(best) { value } else { best })
        };
        let extremes = [most(|x| -x), most(|x| x), most(|x| (x - x.round()).abs())];
        Table::new(DMatrix::from_row_slice(1, 3, &extremes), Labels::numbered(1, 3))
            .map_or(Family::Gaussian, |table| table.suggested_family())
    }

    /// What a statistician would say on seeing the values. A sparse table is judged by its first nodes and signals.
    pub fn warnings(&self) -> Vec<Warning> {
        let table = match self {
            Self::Dense(table) => return table.warnings(),
            Self::Sparse(table) => table,
        };
        let (nodes, signals) = self.shape();
        let nodes = nodes.min(INSPECTED_NODES);
        let width = (INSPECTED_CELLS / nodes).clamp(1, signals);
        let values = write_out(table, &(0..nodes).collect::<Vec<_>>(), width);
        let labels = Labels::new(table.labels().nodes[..nodes].to_vec(), table.labels().signals[..width].to_vec());
        let mut warnings = Table::new(values, labels).map_or(vec![], |part| part.warnings());
        // These go by the shape, or by the share of cells that are odd, and the zeros would mislead them.
        warnings.retain(|warning| {
            !matches!(warning.code.as_str(), "maybe_transposed" | "fraction_among_counts" | "negative_among_counts")
        });
        warnings
    }
}

/// The first `width` signals of these nodes.
fn write_out(table: &SparseTable, nodes: &[usize], width: usize) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(nodes.len(), width);
    for (row, &node) in nodes.iter().enumerate() {
        let (signals, values) = table.row(node);
        for (&signal, &value) in signals.iter().zip(values).take_while(|(signal, _)| (**signal as usize) < width) {
            matrix[(row, signal as usize)] = value;
        }
    }
    matrix
}

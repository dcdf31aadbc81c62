//! A table that holds only the cells that are not 0.

use crate::solver::{Invalid, Labels};

/// Observations that are mostly 0, compressed by node. A NaN marks a missing cell. There are no trials.
#[derive(Clone, Debug)]
pub struct SparseTable {
    labels: Labels,
    starts: Vec<usize>,
    signals: Vec<u32>,
    values: Vec<f64>,
}

impl SparseTable {
    /// The entries of node `i` are `starts[i]..starts[i + 1]` of `signals` and `values`, by rising signal.
    ///
    /// # Errors
    /// If the parts do not fit each other or the names, or a value is infinite.
    pub fn new(labels: Labels, starts: Vec<usize>, signals: Vec<u32>, values: Vec<f64>) -> Result<Self, Invalid> {
        let is_line = |ends: &[usize]| {
            let line = &signals[ends[0]..ends[1]];
            line.is_sorted_by(|a, b| a < b) && line.last().is_none_or(|&last| (last as usize) < labels.signals.len())
        };
        let fits = labels.trials.is_none()
            && starts.len() == labels.nodes.len() + 1
            && starts[0] == 0
            && starts.is_sorted()
            && starts.last() == Some(&values.len())
            && signals.len() == values.len()
            && starts.windows(2).all(is_line);
        if !fits {
            return Err(Invalid::new("shape_mismatch", "The entries of the sparse table do not fit its names."));
        }
        if let Some(entry) = values.iter().position(|value| value.is_infinite()) {
            let place = labels.place(starts.partition_point(|&start| start <= entry) - 1, signals[entry] as usize);
            let detail = format!("The value at {place} is infinite. Correct it, or mark it as missing.");
            return Err(Invalid::new("infinite_value", detail));
        }
        Ok(Self { labels, starts, signals, values })
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// Where each node's entries start, and where the last end.
    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// The signal of each entry.
    pub fn signals(&self) -> &[u32] {
        &self.signals
    }

    /// The value of each entry.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The signals and the values of one node's entries.
    pub fn row(&self, node: usize) -> (&[u32], &[f64]) {
        let entries = self.starts[node]..self.starts[node + 1];
        (&self.signals[entries.clone()], &self.values[entries])
    }
}

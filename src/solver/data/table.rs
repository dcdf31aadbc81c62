//! The observations: a named matrix of nodes x signals, perhaps in trials.

use std::sync::OnceLock;

use nalgebra::DMatrix;

use super::value_stats::ValueStats;
use crate::solver::{Family, Invalid};

/// Observations with their names. A NaN marks a missing cell.
///
/// Trials lie side by side: signal `j` of trial `k` is column `k * signals + j`.
#[derive(Clone, Debug)]
pub struct Table {
    values: DMatrix<f64>,
    labels: Labels,
    stats: OnceLock<ValueStats>,
}

/// The names along each axis of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Labels {
    /// One distinct name a node.
    pub nodes: Vec<String>,
    /// One name for each signal of a trial.
    pub signals: Vec<String>,
    /// One name a trial, or `None` for data with no trial axis.
    pub trials: Option<Vec<String>>,
}

impl Labels {
    /// Names for data with no trial axis.
    pub fn new(nodes: Vec<String>, signals: Vec<String>) -> Self {
        Self { nodes, signals, trials: None }
    }

    /// Names that count from 0.
    pub fn numbered(nodes: usize, signals: usize) -> Self {
        Self::new(numbered(nodes), numbered(signals))
    }

    /// Adds a trial axis, with trials that count from 0.
    #[must_use]
    pub fn with_trials(self, trials: usize) -> Self {
        Self { trials: Some(numbered(trials)), ..self }
    }

    /// The number of trials, which is 1 for data with no trial axis.
    pub fn trial_count(&self) -> usize {
        self.trials.as_ref().map_or(1, Vec::len)
    }

    /// The name of a column of the table, for messages.
    pub(crate) fn signal(&self, column: usize) -> String {
        let signal = &self.signals[column % self.signals.len()];
        self.trials
            .as_ref()
            .map_or(signal.clone(), |trials| format!("{}/{signal}", trials[column / self.signals.len()]))
    }

    /// A cell's place in words, for messages.
    pub(crate) fn place(&self, node: usize, column: usize) -> String {
        let trial = column / self.signals.len();
        let signal = column % self.signals.len();
        let cell = format!("node `{}`, sample `{}`", self.nodes[node], self.signals[signal]);
        match &self.trials {
            Some(trials) => format!("trial `{}`, {cell}", trials[trial]),
            None => cell,
        }
    }
}

/// The names "0", "1", ... of an axis that has none of its own.
pub(crate) fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|i| i.to_string()).collect()
}

impl Table {
    /// Joins values to their names.
    ///
    /// # Errors
    /// If the table is empty, the names do not fit its shape, two nodes share a name, or a cell is infinite.
    pub fn new(values: DMatrix<f64>, labels: Labels) -> Result<Self, Invalid> {
        let (rows, columns) = values.shape();
        if values.is_empty() {
            return Err(Invalid::new("empty_table", "The table holds no values."));
        }
        let named_columns = labels.signals.len() * labels.trial_count();
        if (labels.nodes.len(), named_columns) != (rows, columns) {
            let detail = format!(
                "The table has {rows} nodes x {columns} signals, but there are names for {} nodes x {named_columns} signals.",
                labels.nodes.len()
            );
            return Err(Invalid::new("shape_mismatch", detail));
        }
        let mut seen = std::collections::HashSet::new();
        if let Some(name) = labels.nodes.iter().find(|name| !seen.insert(*name)) {
            let detail = format!("Two nodes are named `{name}`. Give each node its own name.");
            return Err(Invalid::new("duplicate_name", detail));
        }
        if let Some(index) = values.as_slice().iter().position(|x| x.is_infinite()) {
            let detail = format!(
                "The value at {} is infinite. Correct it, or mark it as missing.",
                labels.place(index % rows, index / rows)
            );
            return Err(Invalid::new("infinite_value", detail));
        }
        Ok(Self { values, labels, stats: OnceLock::new() })
    }

    /// Nodes x (trials * signals).
    pub fn values(&self) -> &DMatrix<f64> {
        &self.values
    }

    /// The names along each axis.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The number of missing cells.
    pub fn missing(&self) -> usize {
        self.values.len() - self.stats().seen
    }

    /// The family that a fit takes when none is given.
    pub fn suggested_family(&self) -> Family {
        self.stats().family()
    }

    /// The values are scanned when this is first called, and only then.
    pub(in crate::solver) fn stats(&self) -> &ValueStats {
        self.stats.get_or_init(|| ValueStats::of(&self.values))
    }

    /// Takes the table apart without a copy.
    pub fn into_parts(self) -> (DMatrix<f64>, Labels) {
        (self.values, self.labels)
    }
}

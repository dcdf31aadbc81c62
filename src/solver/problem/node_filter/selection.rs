//! Fits some nodes of a table that is too large to hold dense, or whose results would be.
//!
//! The filters run on the table's entries, and the solver is given the rows that pass. What it would have taken from
//! the other rows, the family and the totals, is handed over with them.

use std::collections::HashMap;

use super::stats::{Entries, TableStats};
use super::{Candidates, NodeIndex, are_counts, filter, variances};
use crate::solver::data::factor_of;
use crate::solver::kernels::Matrix;
use crate::solver::{
    Cells, Column, ColumnValues, Exposure, Inputs, Invalid, Labels, Preparation, Problem, Settings, Table, Warning,
};

/// The nodes of a whole table that pass the filters.
pub struct NodeSelection<'a, T> {
    table: &'a T,
    names: &'a [String],
    kept: Vec<usize>,
    /// A node that is not fitted, but whose values rule out a family that the kept ones would allow.
    /// So do the nodes that serve as covariates or the subject.
    carried: Vec<usize>,
    /// That of the table, with the filters' steps.
    preparation: Preparation,
    warnings: Vec<Warning>,
}

struct Whole<'a, T> {
    table: &'a T,
    stats: TableStats,
    are_counts: bool,
    /// The columns, less those that have no exposure.
    observed_columns: usize,
}

impl<T: Entries> Candidates for Whole<'_, T> {
    fn informative(&self, node: usize) -> bool {
        let node = &self.stats.nodes[node];
        if self.are_counts { node.non_zero > 0 } else { !node.is_constant(self.table.shape().1) }
    }

    fn prevalence(&self, node: usize) -> f64 {
        let node = &self.stats.nodes[node];
        node.non_zero as f64 / self.observed_columns.saturating_sub(node.missing).max(1) as f64
    }

    fn variances(&self, settings: &Settings) -> Vec<f64> {
        variances(self.table, &self.stats, settings)
    }
}

impl<'a, T: Entries> NodeSelection<'a, T> {
    /// `table` and `inputs` have been through `preparation`.
    pub fn new(
        table: &'a T,
        labels: &'a Labels,
        settings: &Settings,
        inputs: &Inputs,
        mut preparation: Preparation,
    ) -> Result<Self, Invalid> {
        let stats = TableStats::of(table);
        let by_totals = matches!(inputs.exposure, Some(Exposure::Total | Exposure::TotalWithin(_)));
        let observed_columns = stats.column_totals.iter().filter(|&&total| !by_totals || total != 0.0).count();
        let whole = Whole { table, are_counts: are_counts(&stats, settings), stats, observed_columns };
        let index = NodeIndex::new(&labels.nodes);
        for name in settings.allowed_edges.iter().flatten().flatten() {
            index.find("allowed_edges", name)?;
        }
        let mut warnings = Vec::new();
        let kept = filter(&whole, settings, &index, &mut preparation.node_steps, &mut warnings)?;
        let deciding = if whole.stats.not_counts.is_empty() { &whole.stats.above_one } else { &whole.stats.not_counts };
        let is_among_kept = deciding.iter().any(|node| kept.binary_search(node).is_ok());
        let witness = deciding.first().copied().filter(|_| !is_among_kept);
        let covariates = settings
            .covariates
            .iter()
            .flatten()
            .chain(&settings.subject)
            .flat_map(|name| [Some(name.as_str()), factor_of(name)]);
        let named = covariates.filter_map(|name| index.positions.get(name?).copied());
        let mut carried: Vec<usize> = named.chain(witness).filter(|node| kept.binary_search(node).is_err()).collect();
        carried.sort_unstable();
        carried.dedup();
        Ok(Self { table, names: &labels.nodes, kept, carried, preparation, warnings })
    }

    /// The number of nodes that pass the filters.
    pub fn fitted(&self) -> usize {
        self.kept.len()
    }

    /// The rows that [`Self::problem`] needs, in the table's order.
    pub fn rows(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = self.kept.iter().chain(&self.carried).copied().collect();
        rows.sort_unstable();
        rows
    }

    /// The problem of `part`, which holds [`Self::rows`]. `settings` and `inputs` are those of the whole table.
    pub fn problem(
        &self,
        part: Table,
        settings: &Settings,
        inputs: &Inputs,
        spare_bytes: u64,
    ) -> Result<Problem, Invalid> {
        let names = NodeIndex::new(&part.labels().nodes).positions;
        let is_in_part = |pair: &&[String; 2]| pair.iter().all(|name| names.contains_key(name.as_str()));
        let narrowed = Settings {
            top_nodes: None,
            exclude_nodes: (!self.carried.is_empty())
                .then(|| self.carried.iter().map(|&node| self.names[node].clone()).collect()),
            allowed_edges: settings
                .allowed_edges
                .as_ref()
                .map(|pairs| pairs.iter().filter(is_in_part).cloned().collect()),
            ..settings.clone()
        };
        let mut problem = Problem::within(part, &narrowed, self.narrow(inputs), self.preparation.clone(), spare_bytes)?;
        problem.settings.top_nodes = settings.top_nodes;
        problem.settings.exclude_nodes.clone_from(&settings.exclude_nodes);
        problem.settings.allowed_edges.clone_from(&settings.allowed_edges);
        problem.warnings.extend(self.warnings.iter().cloned());
        Ok(problem)
    }

    fn narrow(&self, inputs: &Inputs) -> Inputs {
        let rows = self.rows();
        let cells = |cells: &Cells| match cells {
            Cells::PerCell(matrix) => Cells::PerCell(matrix.select_rows(&rows)),
            other => other.clone(),
        };
        let exposure = |exposure: &Exposure| match exposure {
            Exposure::Given(given) => Exposure::Given(cells(given)),
            other => other.clone(),
        };
        Inputs {
            exposure: inputs.exposure.as_ref().map(exposure),
            binomial_n: inputs.binomial_n.as_ref().map(cells),
            initial_graph: inputs.initial_graph.as_ref().map(|graph| graph.select_rows(&rows).select_columns(&rows)),
            samples: inputs.samples.clone(),
            node_attributes: inputs.node_attributes.iter().map(|column| column.select(&rows)).collect(),
            other_totals: self.other_totals(inputs, &rows),
            is_binned: inputs.is_binned,
            rank: inputs.rank,
        }
    }

    fn other_totals(&self, inputs: &Inputs, rows: &[usize]) -> Option<Cells> {
        match inputs.exposure.as_ref()? {
            Exposure::Total => Some(Cells::PerSignal(self.sums(rows, 1, |_| Some(0)).data.into())),
            Exposure::TotalWithin(name) => {
                let values = inputs.node_attributes.iter().find(|column| column.name == *name)?.texts();
                let mut levels = HashMap::new();
                for &row in rows {
                    let next = levels.len();
                    levels.entry(&values[row]).or_insert(next);
                }
                let sums = self.sums(rows, levels.len(), |node| levels.get(&values[node]).copied());
                Some(Cells::PerCell(
                    sums.select_rows(&rows.iter().map(|&row| levels[&values[row]]).collect::<Vec<_>>()),
                ))
            }
            _ => None,
        }
    }

    /// Levels x columns: the sums over the nodes that are not among `rows`.
    fn sums(&self, rows: &[usize], levels: usize, level_of: impl Fn(usize) -> Option<usize>) -> Matrix {
        let (nodes, columns) = self.table.shape();
        let level: Vec<Option<usize>> =
            (0..nodes).map(|node| level_of(node).filter(|_| rows.binary_search(&node).is_err())).collect();
        let mut sums = Matrix::zeros(levels, columns);
        self.table.for_each(|node, column, x| {
            if let Some(level) = level[node].filter(|_| !x.is_nan()) {
                sums[(level, column)] += x;
            }
        });
        sums
    }
}

impl Column {
    /// The entries at these places.
    pub(crate) fn select(&self, places: &[usize]) -> Self {
        match &self.values {
            ColumnValues::Numbers(values) => Self::numbers(&self.name, places.iter().map(|&i| values[i]).collect()),
            ColumnValues::Categories(values) => {
                Self::categories(&self.name, places.iter().map(|&i| values[i].clone()).collect())
            }
        }
    }

    /// Each entry as text, which is empty for a missing one.
    pub(crate) fn texts(&self) -> Vec<String> {
        match &self.values {
            ColumnValues::Numbers(values) => {
                values.iter().map(|x| if x.is_nan() { String::new() } else { x.to_string() }).collect()
            }
            ColumnValues::Categories(values) => values.iter().map(|value| value.clone().unwrap_or_default()).collect(),
        }
    }
}

//! The warnings of reading and of fitting, as one list.

use std::collections::HashSet;

use super::Role;
use crate::{
    formats::read::{Attributes, ColumnWarning, Nodes, ReadAs, Reading, side_warnings},
    solver::{Column, Exposure, Inputs, Settings, Suggestion, Warning, factor_of},
};

/// The doubts about the cells of a study's sample and node columns.
pub(super) struct ColumnWarnings {
    samples: Vec<ColumnWarning>,
    nodes: Vec<ColumnWarning>,
}

impl ColumnWarnings {
    pub fn of_data(data: &Reading) -> Self {
        let about = |columns: &[Column]| {
            let mut all = data.column_warnings.clone();
            ColumnWarning::retain_about(&mut all, columns);
            all
        };
        Self { samples: about(&data.sample_columns), nodes: about(&data.node_columns) }
    }

    /// A table's columns replace the data's own, and so do their warnings.
    pub fn add(&mut self, role: Role, table: &Attributes) {
        let own = if role == Role::Samples { &mut self.samples } else { &mut self.nodes };
        let replaced: HashSet<&String> = table.columns.iter().map(|column| &column.name).collect();
        own.retain(|one| !replaced.contains(&one.column));
        for ColumnWarning { column, warning } in &table.column_warnings {
            let in_role = side_warnings(role.name(), std::slice::from_ref(warning));
            own.extend(in_role.into_iter().map(|warning| ColumnWarning { column: column.clone(), warning }));
        }
    }

    /// Those about the columns that a job uses. A study's metadata may have hundreds of others.
    pub fn of_used(&self, settings: &Settings, inputs: &Inputs) -> Vec<Warning> {
        let covariates = settings.covariates.iter().flatten().flat_map(|name| [name, factor_of(name).unwrap_or(name)]);
        let groups = settings.group.iter().flat_map(|name| name.split(':').map(str::trim).chain([name.as_str()]));
        let mut of_samples: HashSet<&str> = covariates.chain(groups).chain(settings.subject.as_deref()).collect();
        let mut of_nodes: HashSet<&str> =
            settings.assay.iter().chain(&settings.aggregate).map(String::as_str).collect();
        of_samples.extend(settings.subset.iter().flatten().map(|(name, _)| name.as_str()));
        match &inputs.exposure {
            Some(Exposure::SampleColumn(name)) => of_samples.extend([name.as_str()]),
            Some(Exposure::TotalWithin(name)) => of_nodes.extend([name.as_str()]),
            _ => {}
        }
        let samples = self.samples.iter().filter(|one| of_samples.contains(one.column.as_str()));
        let nodes = self.nodes.iter().filter(|one| of_nodes.contains(one.column.as_str()));
        samples.chain(nodes).map(|one| one.warning.clone()).collect()
    }
}

/// What reading and joining a study's tables gave.
pub(super) struct TableWarnings {
    pub data: Vec<Warning>,
    /// How the data were read.
    pub read_as: ReadAs,
    pub side: Vec<Warning>,
}

impl TableWarnings {
    /// Those of the data, then of the other tables, then of the solver.
    pub fn with(&self, solver: &[Warning]) -> Vec<Warning> {
        let mut all = merge_warnings(&self.data, &self.read_as, solver);
        all.splice(self.data.len()..self.data.len(), self.side.iter().cloned());
        all
    }
}

/// The reader's warnings, then those of the solver that say something else.
pub(crate) fn merge_warnings(reader: &[Warning], read_as: &ReadAs, solver: &[Warning]) -> Vec<Warning> {
    // The solver does not know which way the file lay, and suggests both.
    let axis = if read_as.nodes == Some(Nodes::Columns) { "columns" } else { "rows" };
    let mut later: Vec<Warning> = solver.iter().filter(|warning| is_new(warning, reader)).cloned().collect();
    for warning in &mut later {
        warning.suggestions.retain(|Suggestion { parameter, value }| parameter != "nodes" || value != axis);
    }
    [reader, &later].concat()
}

/// By its code, since its words and its suggestions may differ from one release to the next.
pub(crate) fn is_new(warning: &Warning, known: &[Warning]) -> bool {
    known.iter().all(|known| known.code != warning.code)
}

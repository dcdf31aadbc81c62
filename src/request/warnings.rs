//! The warnings of reading and of fitting, as one list.

use crate::{
    formats::read::{Nodes, ReadAs},
    solver::{Suggestion, Warning},
};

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

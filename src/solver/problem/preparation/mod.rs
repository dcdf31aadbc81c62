//! What is done to a table before its nodes are filtered: samples are left out, and nodes are summed.
//!
//! A [`Preparation`] is only the plan: a [`Cut`] of the samples, and the [`Sums`] of the nodes. [`Prepared`] reads a
//! table through that plan, so that a sparse table stays sparse until the nodes to fit are known.

mod cut;
mod depth;
mod prepared;
mod samples;
mod sum_names;
mod sums;

use std::sync::Arc;

use self::cut::Cut;
pub(crate) use self::prepared::{Prepared, Rows};
use self::sums::Sums;
use crate::solver::data::{Column, STRING_BYTES, check_inputs};
use crate::solver::{Cells, Exposure, Inputs, Invalid, Labels, Settings, StepKind, Steps, Unassigned, Warning};

/// For each sample of any table: its total, and whether it is shallow.
const BYTES_FOR_EACH_DEPTH: usize = 40;
/// For each sample of a prepared one: also its place, the copies of its name, and the lists that it is in.
const BYTES_FOR_EACH_SAMPLE: usize = 320;
/// For each node that is summed: its lineage, its place among the members, and a sum's name.
const BYTES_FOR_EACH_NODE: usize = 768;

#[derive(Clone)]
pub(crate) struct Preparation {
    pub(super) cut: Option<Arc<Cut>>,
    sums: Option<Arc<Sums>>,
    pub(super) signal_steps: Steps,
    pub(super) node_steps: Steps,
    pub(super) warnings: Vec<Warning>,
}

impl Preparation {
    /// Plans it, and brings `inputs` to the prepared table's nodes and signals.
    pub fn new(table: &impl Rows, labels: &Labels, settings: &Settings, inputs: &mut Inputs) -> Result<Self, Invalid> {
        check_inputs(inputs, labels)?;
        let mut warnings = Vec::new();
        let (kept, signal_steps) = samples::choose(table, labels, settings, inputs, &mut warnings)?;
        let cut = Cut::new(&kept, labels, settings);
        if let Some(cut) = &cut {
            cut.narrow(inputs, settings);
        }
        let mut node_steps = Steps::new(labels.nodes.len());
        let sums = settings.aggregate.as_ref().map(|name| Sums::new(name, labels, settings, inputs)).transpose()?;
        if let Some(sums) = &sums {
            sums.merge(inputs, labels, cut.as_ref().map_or(table.shape().1, |cut| cut.columns.len()))?;
            node_steps.record(StepKind::Aggregate, sums.names.len());
            warnings.extend(sums.warnings(table, labels, &kept));
        }
        Ok(Self { cut: cut.map(Arc::new), sums: sums.map(Arc::new), signal_steps, node_steps, warnings })
    }

    /// An upper estimate of the bytes that making it and reading through it take, beside the table.
    pub fn memory(labels: &Labels, settings: &Settings, inputs: &Inputs) -> u64 {
        let (nodes, columns) = (labels.nodes.len(), labels.signals.len() * labels.trial_count());
        let chooses = settings.subset.is_some() || settings.exclude_samples.is_some() || settings.min_depth.is_some();
        if !chooses && settings.aggregate.is_none() {
            return (BYTES_FOR_EACH_DEPTH * columns) as u64;
        }
        let facts: usize = inputs.samples.iter().chain(&inputs.node_attributes).map(Column::bytes).sum();
        let names: usize = labels.nodes.iter().chain(&labels.signals).map(String::len).sum();
        let by_cell = |cells: &Cells| matches!(cells, Cells::PerCell(_));
        let matrices = usize::from(matches!(&inputs.exposure, Some(Exposure::Given(cells)) if by_cell(cells)))
            + usize::from(inputs.binomial_n.as_ref().is_some_and(|n| by_cell(n) || settings.aggregate.is_some()));
        let graph = inputs.initial_graph.as_ref().map_or(0, |graph| graph.len());
        let for_each_node = if settings.aggregate.is_some() { BYTES_FOR_EACH_NODE } else { 2 * STRING_BYTES };
        (3 * (facts + names) + for_each_node * nodes + BYTES_FOR_EACH_SAMPLE * columns + 8 * graph) as u64
            + 8 * matrices as u64 * nodes as u64 * columns as u64
    }

    /// Whether the prepared table is the input itself.
    pub fn is_idle(&self) -> bool {
        self.cut.is_none() && self.sums.is_none()
    }

    /// If any samples are left out, each input column's place in the prepared table, or `None` for one of those.
    pub fn column_places(&self) -> Option<&[Option<usize>]> {
        self.cut.as_ref().map(|cut| &cut.places[..])
    }

    /// With `aggregate`, the input's nodes behind each prepared one.
    pub fn members(&self) -> Option<&[Vec<usize>]> {
        self.sums.as_ref().map(|sums| &sums.members[..])
    }

    pub(super) fn unassigned(&self) -> Option<Unassigned> {
        self.sums.as_ref().map(|sums| sums.unassigned)
    }

    /// The prepared table's columns that only keep a place in time or in a trial.
    pub(super) fn gaps(&self) -> &[usize] {
        self.cut.as_ref().map_or(&[], |cut| &cut.gaps)
    }
}

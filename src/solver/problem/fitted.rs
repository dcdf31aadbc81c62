//! Counts what a plan really fits.

use super::plan::Plan;
use super::preparation::Preparation;
use crate::solver::data::{Design, Observations, Subset, Variable};
use crate::solver::kernels::column;
use crate::solver::{Fitted, StepKind};

pub fn count(data: &Observations, design: &Design, plan: &Plan, preparation: &Preparation) -> Fitted {
    let nodes = Subset::all_nodes(plan.subproblems.iter().map(|subproblem| subproblem.subset()));
    let columns = data.values().ncols();
    let mut in_graphs = vec![0; plan.graphs.len()];
    let mut missing_cells = 0;
    for (graph, columns) in plan.graphs.iter().enumerate() {
        for &j in columns.iter().filter(|j| design.left_out.binary_search(j).is_err()) {
            let values = column(data.values(), j);
            let missing = nodes.iter().filter(|&&node| values[node].is_nan()).count();
            if missing < nodes.len() {
                in_graphs[graph] += 1;
                missing_cells += missing;
            }
        }
    }
    let signals = in_graphs.iter().sum();
    let mut signal_steps = preparation.signal_steps.clone();
    signal_steps.record_loss(StepKind::Incomplete, columns - design.left_out.len());
    signal_steps.record_loss(StepKind::Empty, signals);
    let mut node_steps = preparation.node_steps.clone();
    node_steps.record_loss(StepKind::Constant, nodes.len());
    Fitted {
        nodes: nodes.len(),
        signals,
        missing_cells,
        node_steps: node_steps.into_vec(),
        signal_steps: signal_steps.into_vec(),
        signals_in_groups: if design.groups.is_some() { in_graphs } else { Vec::new() },
        covariates: design.variables().iter().map(Variable::coding).collect(),
        unassigned: preparation.unassigned(),
    }
}

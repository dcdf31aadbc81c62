//! Which of the fitted nodes share a level, and what their values are.

use std::collections::BTreeMap;

use crate::solver::data::{Layout, Observations, Reading};
use crate::solver::{Column, Inputs, Invalid, Settings};

/// Each level costs as much as a hidden factor.
const MOST_ASSAYS: usize = 50;

pub fn read(data: &Observations, settings: &Settings, inputs: &Inputs, nodes: &[usize]) -> Result<Reading, Invalid> {
    let layout = Layout::new(data.labels(), inputs);
    let assays = match &settings.assay {
        Some(name) => named(Column::of_nodes(&inputs.node_attributes, "assay", name)?, nodes)?,
        None => by_exposure(data, nodes),
    };
    Ok(if assays.is_empty() {
        Reading::of_table(data.values(), nodes, layout)
    } else {
        Reading::of_assays(data.values(), &assays, layout)
    })
}

fn named(column: &Column, nodes: &[usize]) -> Result<Vec<Vec<usize>>, Invalid> {
    let codes = column.levels(nodes).codes;
    let mut assays = classes(nodes, |node| codes[node]);
    assays.retain(|assay| assay.len() > 1);
    if (1..=MOST_ASSAYS).contains(&assays.len()) {
        return Ok(assays);
    }
    let detail = format!(
        "`assay` needs from 1 to {MOST_ASSAYS} values that fitted nodes share, but `{}` has {}. Use a column that says which \
         nodes were measured together, such as bacteria and fungi.",
        column.name,
        assays.len()
    );
    Err(Invalid::new("invalid_assay", detail).about("assay"))
}

/// Nodes that share an exposure were counted together. Empty unless that makes a few assays.
fn by_exposure(data: &Observations, nodes: &[usize]) -> Vec<Vec<usize>> {
    if !data.has_exposure() || !data.sizes().varies_by_node() {
        return Vec::new();
    }
    let codes = data.sizes().classes(data.values().nrows());
    let assays = classes(nodes, |node| Some(codes[node]));
    let are_assays = (2..=MOST_ASSAYS).contains(&assays.len()) && assays.iter().all(|assay| assay.len() > 2);
    if are_assays { assays } else { Vec::new() }
}

fn classes(nodes: &[usize], code: impl Fn(usize) -> Option<usize>) -> Vec<Vec<usize>> {
    let mut classes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    nodes.iter().for_each(|&node| code(node).into_iter().for_each(|code| classes.entry(code).or_default().push(node)));
    classes.into_values().collect()
}

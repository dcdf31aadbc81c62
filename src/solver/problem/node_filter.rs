//! Which nodes take part in a fit.

use std::collections::{HashMap, HashSet};

use crate::solver::data::Observations;
use crate::solver::warnings::some_names;
use crate::solver::{Invalid, Settings, Warning};

/// The nodes that are not excluded, rare or uninformative.
pub fn kept_nodes(
    data: &Observations,
    settings: &Settings,
    index: &NodeIndex,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>, Invalid> {
    let names = &data.labels().nodes;
    let least = settings.min_prevalence.unwrap_or(0.0);
    let excluded: HashSet<usize> = settings
        .exclude_nodes
        .iter()
        .flatten()
        .map(|name| index.find("exclude_nodes", name))
        .collect::<Result<_, _>>()?;
    let (nodes, silent): (Vec<usize>, Vec<usize>) = (0..names.len())
        .filter(|i| !excluded.contains(i))
        .partition(|&i| data.informative(i, 0..data.values().ncols(), |_| false));
    let (nodes, rare): (Vec<usize>, Vec<usize>) =
        nodes.into_iter().partition(|&i| least == 0.0 || data.prevalence(i) >= least);
    if nodes.len() < 2 {
        let detail = format!(
            "A graph needs two nodes, and {} of the table's {} can be fitted: {} carry no information (all missing, all zero or \
             constant), {} fall below `min_prevalence` and {} are in `exclude_nodes`. If the nodes lie along the other axis, change `nodes`.",
            nodes.len(),
            names.len(),
            silent.len(),
            rare.len(),
            excluded.len()
        );
        return Err(Invalid::new("too_few_nodes", detail));
    }
    let reasons = [
        ("uninformative_nodes", silent, "they carry no information (all missing, all zero or constant)"),
        ("rare_nodes", rare, "they are non-zero in fewer signals than `min_prevalence` asks"),
    ];
    for (code, nodes, reason) in reasons.into_iter().filter(|(_, nodes, _)| !nodes.is_empty()) {
        let message =
            format!("These nodes are left out and come back isolated, as {reason}: {}.", some_names(names, &nodes));
        warnings.push(Warning::new(code, message));
    }
    Ok(nodes)
}

/// Finds nodes by name.
pub struct NodeIndex<'a> {
    names: &'a [String],
    positions: HashMap<&'a str, usize>,
}

impl<'a> NodeIndex<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self { names, positions: names.iter().map(String::as_str).zip(0..).collect() }
    }

    pub fn find(&self, parameter: &'static str, name: &str) -> Result<usize, Invalid> {
        self.positions.get(name).copied().ok_or_else(|| {
            let start = |text: &str| text.chars().take(80).collect::<String>();
            let (name, lower) = (start(name), start(name).to_lowercase());
            let nearest =
                self.names.iter().min_by_key(|other| strsim::levenshtein(&lower, &start(other).to_lowercase()));
            let detail = format!(
                "`{parameter}` names `{name}`, which is not a node. The nearest name is `{}`.",
                nearest.map_or("", |name| name)
            );
            Invalid::new("unknown_node", detail).about(parameter)
        })
    }
}

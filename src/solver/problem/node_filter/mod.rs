//! Which nodes take part in a fit.

mod selection;
mod stats;

use std::collections::{HashMap, HashSet};

pub(crate) use self::selection::NodeSelection;
pub(crate) use self::stats::Entries;
use self::stats::TableStats;
use crate::solver::data::Observations;
use crate::solver::warnings::some_names;
use crate::solver::words::{nearest, start};
use crate::solver::{Family, Invalid, Settings, StepKind, Steps, Transform, Warning};

/// What the filters ask of a table.
trait Candidates {
    fn informative(&self, node: usize) -> bool;
    /// The share of a node's observed cells that are not 0.
    fn prevalence(&self, node: usize) -> f64;
    /// What `top_nodes` ranks the nodes by.
    fn variances(&self, settings: &Settings) -> Vec<f64>;
}

impl Candidates for Observations {
    fn informative(&self, node: usize) -> bool {
        self.informative(node, 0..self.values().ncols(), |_| false)
    }

    fn prevalence(&self, node: usize) -> f64 {
        self.prevalence(node)
    }

    fn variances(&self, settings: &Settings) -> Vec<f64> {
        variances(self.values(), &TableStats::of(self.values()), settings)
    }
}

/// Counts are ranked by their residuals, as their raw variance would only pick the most abundant.
fn variances(table: &impl Entries, stats: &TableStats, settings: &Settings) -> Vec<f64> {
    if are_counts(stats, settings) { stats.residual_variances(table) } else { stats.variances(table) }
}

/// Whole numbers are counts, unless they are said to be Gaussian as they stand. The answer is the same before and after
/// the defaults are filled in.
fn are_counts(stats: &TableStats, settings: &Settings) -> bool {
    let is_gaussian =
        settings.family == Some(Family::Gaussian) && matches!(settings.transform, None | Some(Transform::None));
    stats.not_counts.is_empty() && !stats.above_one.is_empty() && !is_gaussian
}

/// The nodes that are not excluded, rare or uninformative, and of those the `top_nodes`, in the table's order.
pub fn kept_nodes(
    data: &Observations,
    settings: &Settings,
    index: &NodeIndex,
    steps: &mut Steps,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>, Invalid> {
    filter(data, settings, index, steps, warnings)
}

fn filter(
    data: &impl Candidates,
    settings: &Settings,
    index: &NodeIndex,
    steps: &mut Steps,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>, Invalid> {
    if let Some(top @ ..2) = settings.top_nodes {
        let detail = format!("`top_nodes` is {top}, but a graph needs at least 2.");
        return Err(Invalid::new("invalid_parameter", detail).about("top_nodes"));
    }
    let names = index.names;
    let least = settings.min_prevalence.unwrap_or(0.0);
    let excluded: HashSet<usize> = settings
        .exclude_nodes
        .iter()
        .flatten()
        .map(|name| index.find("exclude_nodes", name))
        .collect::<Result<_, _>>()?;
    let (nodes, silent): (Vec<usize>, Vec<usize>) =
        (0..names.len()).filter(|i| !excluded.contains(i)).partition(|&i| data.informative(i));
    let (mut nodes, rare): (Vec<usize>, Vec<usize>) =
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
    steps.record_loss(StepKind::ExcludeNodes, names.len() - excluded.len());
    steps.record_loss(StepKind::Uninformative, nodes.len() + rare.len());
    steps.record_loss(StepKind::MinPrevalence, nodes.len());
    let reasons = [
        ("uninformative_nodes", silent, "they carry no information (all missing, all zero or constant)"),
        ("rare_nodes", rare, "they are non-zero in fewer samples than `min_prevalence` asks"),
    ];
    for (code, nodes, reason) in reasons.into_iter().filter(|(_, nodes, _)| !nodes.is_empty()) {
        let message =
            format!("These nodes are left out and come back isolated, as {reason}: {}.", some_names(names, &nodes));
        warnings.push(Warning::new(code, message));
    }
    if let Some(top) = settings.top_nodes.filter(|&top| top < nodes.len()) {
        let variances = data.variances(settings);
        // The sort is stable, so of equals the earlier node stays.
        nodes.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        nodes.truncate(top);
        nodes.sort_unstable();
        steps.record_loss(StepKind::TopNodes, top);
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
            let detail = format!(
                "`{parameter}` names `{}`, which is not a node. The nearest name is `{}`.",
                start(name),
                nearest(name, self.names)
            );
            Invalid::new("unknown_node", detail).about(parameter)
        })
    }
}

//! Which nodes are fitted together, over which signals.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::graph::Pairs;
use super::observations::Observations;
use super::report::some_names;
use super::{Invalid, Settings, Warning};

/// Nodes that are fitted together. Allowed edges join them all.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The graph that they belong to.
    pub graph: usize,
    pub nodes: Vec<usize>,
    pub columns: Range<usize>,
}

#[derive(Debug)]
pub struct Plan {
    /// The columns behind each graph.
    pub graphs: Vec<Range<usize>>,
    /// One a graph, unless a trial's silent nodes leave it with none, or cut its allowed edges apart.
    pub pieces: Vec<Piece>,
    /// The nodes that take part in the table as a whole.
    pub nodes: Vec<usize>,
    allowed: Option<HashSet<(usize, usize)>>,
}

impl Plan {
    pub fn new(data: &Observations, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Self, Invalid> {
        let (names, columns) = (&data.labels().nodes, data.values().ncols());
        let length = if settings.per_trial == Some(true) { data.labels().signals.len() } else { columns };
        if length < 2 {
            let detail = "A graph is learned from how nodes vary over signals, and there is only one signal. \
                          If the nodes lie along the other axis, or the separator was misread, change the read options.";
            return Err(Invalid::new("too_few_signals", detail));
        }
        let index = Index::new(names);
        let pair = |[a, b]: &[String; 2]| match (index.find("allowed_edges", a)?, index.find("allowed_edges", b)?) {
            (i, j) if i == j => {
                Err(Invalid::new("invalid_parameter", format!("`allowed_edges` pairs `{a}` with itself.")))
            }
            (i, j) => Ok((i.min(j), i.max(j))),
        };
        let allowed = settings.allowed_edges.as_ref().map(|pairs| pairs.iter().map(pair).collect()).transpose()?;
        let nodes = kept_nodes(data, settings, &index, warnings)?;
        let graphs = (0..columns).step_by(length).map(|start| start..start + length).collect();
        let mut plan = Self { graphs, pieces: Vec::new(), nodes, allowed };

        let parts = plan.parts(&plan.nodes);
        if parts.len() > 1 {
            let shown: Vec<String> =
                parts.iter().take(10).map(|part| format!("[{}]", some_names(names, part))).collect();
            let detail = format!(
                "`allowed_edges` leaves the fitted nodes in {} parts that nothing joins: {}{}. Allow a pair between the parts, \
                 or leave all but one out with `exclude_nodes`.",
                parts.len(),
                shown.join(", "),
                if parts.len() > 10 { " and more" } else { "" }
            );
            return Err(Invalid::new("disconnected_edges", detail));
        }
        for (graph, columns) in plan.graphs.iter().enumerate() {
            plan.pieces.extend(plan.split(
                data,
                &Piece { graph, nodes: plan.nodes.clone(), columns: columns.clone() },
                |_, _| false,
            ));
        }
        if plan.pieces.is_empty() {
            let detail = "No trial has two nodes that carry information. Pool the trials, by leaving out `per_trial`.";
            return Err(Invalid::new("too_few_nodes", detail));
        }
        let (fitted, all) =
            (plan.pieces.iter().map(|piece| piece.nodes.len()).sum::<usize>(), plan.nodes.len() * plan.graphs.len());
        if fitted < all {
            let message = format!(
                "In {} of {all} node-trials the node is silent or constant, or has no other to join. It is isolated in that trial's graph.",
                all - fitted
            );
            warnings.push(Warning::new("silent_in_trials", message));
        }
        Ok(plan)
    }

    /// The pieces that remain of `piece` without its uninformative nodes, when `hidden(node, column)` cells are ignored.
    pub fn split(&self, data: &Observations, piece: &Piece, hidden: impl Fn(usize, usize) -> bool) -> Vec<Piece> {
        let informative = |&i: &usize| data.informative(i, piece.columns.clone(), |j| hidden(i, j));
        let nodes: Vec<usize> = piece.nodes.iter().copied().filter(informative).collect();
        let parts = self.parts(&nodes).into_iter().filter(|nodes| nodes.len() > 1);
        parts.map(|nodes| Piece { nodes, graph: piece.graph, columns: piece.columns.clone() }).collect()
    }

    fn parts(&self, nodes: &[usize]) -> Vec<Vec<usize>> {
        if self.allowed.is_none() {
            return vec![nodes.to_vec()];
        }
        self.pairs(nodes).parts().iter().map(|part| part.iter().map(|&i| nodes[i]).collect()).collect()
    }

    /// The allowed pairs among `nodes`, which are in order.
    pub fn pairs(&self, nodes: &[usize]) -> Pairs {
        Pairs::new(nodes.len(), |i, j| {
            self.allowed.as_ref().is_none_or(|allowed| allowed.contains(&(nodes[i], nodes[j])))
        })
    }
}

/// The nodes that are not excluded, rare or uninformative.
fn kept_nodes(
    data: &Observations,
    settings: &Settings,
    index: &Index,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<usize>, Invalid> {
    let (names, least) = (&data.labels().nodes, settings.min_prevalence.unwrap_or(0.0));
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
struct Index<'a> {
    names: &'a [String],
    positions: HashMap<&'a str, usize>,
}

impl<'a> Index<'a> {
    fn new(names: &'a [String]) -> Self {
        Self { names, positions: names.iter().map(String::as_str).zip(0..).collect() }
    }

    fn find(&self, parameter: &str, name: &str) -> Result<usize, Invalid> {
        self.positions.get(name).copied().ok_or_else(|| {
            let start = |text: &str| text.chars().take(80).collect::<String>();
            let (name, lower) = (start(name), start(name).to_lowercase());
            let nearest =
                self.names.iter().min_by_key(|other| strsim::levenshtein(&lower, &start(other).to_lowercase()));
            let detail = format!(
                "`{parameter}` names `{name}`, which is not a node. The nearest name is `{}`.",
                nearest.map_or("", |name| name)
            );
            Invalid::new("unknown_node", detail)
        })
    }
}

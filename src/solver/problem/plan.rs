//! Which nodes are fitted together, over which signals.

use std::collections::HashSet;
use std::sync::Arc;

use super::node_filter::NodeIndex;
use crate::solver::data::{Design, Observations, Subset};
use crate::solver::graph_step::{Forest, Pairs};
use crate::solver::warnings::some_names;
use crate::solver::{Invalid, Settings, Warning, first_few, first_few_with};

/// Nodes that are fitted together.
#[derive(Clone, Debug)]
pub struct Subproblem {
    /// The graph that they belong to.
    pub graph: usize,
    pub nodes: Vec<usize>,
    pub columns: Arc<[usize]>,
}

impl Subproblem {
    pub fn subset(&self) -> Subset<'_> {
        Subset { nodes: &self.nodes, columns: &self.columns }
    }
}

/// The pairs `i < j` that may have an edge.
#[derive(Debug)]
pub struct AllowedEdges {
    pairs: HashSet<(usize, usize)>,
    /// Whether they have to join all the nodes of a subproblem, as those of a Laplacian do.
    must_join: bool,
}

impl AllowedEdges {
    pub fn new(settings: &Settings, index: &NodeIndex, must_join: bool) -> Result<Option<Self>, Invalid> {
        let pair = |[a, b]: &[String; 2]| match (index.find("allowed_edges", a)?, index.find("allowed_edges", b)?) {
            (i, j) if i == j => {
                let detail = format!("`allowed_edges` pairs `{a}` with itself.");
                Err(Invalid::new("invalid_parameter", detail).about("allowed_edges"))
            }
            (i, j) => Ok((i.min(j), i.max(j))),
        };
        let of =
            |pairs: &Vec<[String; 2]>| Ok(Self { pairs: pairs.iter().map(pair).collect::<Result<_, _>>()?, must_join });
        settings.allowed_edges.as_ref().map(of).transpose()
    }
}

#[derive(Debug)]
pub struct Plan {
    /// The columns behind each graph.
    pub graphs: Vec<Arc<[usize]>>,
    /// One a graph, unless its silent nodes leave it with none, or cut its allowed edges apart.
    pub subproblems: Vec<Subproblem>,
    /// The nodes that take part in the table as a whole.
    pub nodes: Vec<usize>,
    allowed: Option<AllowedEdges>,
}

impl Plan {
    pub fn new(
        data: &Observations,
        design: &Design,
        nodes: Vec<usize>,
        allowed: Option<AllowedEdges>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Invalid> {
        let names = &data.labels().nodes;
        let graphs = design.graphs.iter().map(|columns| columns.as_slice().into()).collect();
        let mut plan = Self { graphs, subproblems: Vec::new(), nodes, allowed };
        let parts = plan.parts(&plan.nodes);
        if parts.len() > 1 {
            let detail = format!(
                "`allowed_edges` leaves the fitted nodes in {} parts that nothing joins: {}. Allow a pair between the parts, \
                 or leave all but one out with `exclude_nodes`.",
                parts.len(),
                first_few(parts.iter().map(|part| format!("[{}]", some_names(names, part))), 10)
            );
            return Err(Invalid::new("disconnected_edges", detail).about("allowed_edges"));
        }
        for (graph, columns) in plan.graphs.iter().enumerate().filter(|(_, columns)| columns.len() > 1) {
            let whole = Subproblem { graph, nodes: plan.nodes.clone(), columns: columns.clone() };
            plan.subproblems.extend(plan.split(data, &whole, |_, _| false));
        }
        if plan.subproblems.is_empty() {
            let detail = match (&design.groups, plan.graphs.len()) {
                (Some(_), _) => "No group has two nodes that vary within it. Pool the groups, by leaving out `group`.",
                (None, 1) => {
                    "Fewer than two nodes vary over the samples that are fitted, once any `transform` is applied."
                }
                (None, _) => {
                    "No trial has two nodes that carry information. Pool the trials, by leaving out `per_trial`."
                }
            };
            return Err(Invalid::new("too_few_nodes", detail));
        }
        warnings.extend(plan.silent_nodes(data, design));
        Ok(plan)
    }

    /// The warning for nodes that take part in the table as a whole, but not in every graph.
    fn silent_nodes(&self, data: &Observations, design: &Design) -> Option<Warning> {
        let fitted = self.subproblems.iter().map(|subproblem| subproblem.nodes.len()).sum::<usize>();
        let all = self.nodes.len() * (0..self.graphs.len()).filter(|&graph| design.signals_in(graph) > 0).count();
        if fitted == all {
            return None;
        }
        if design.groups.is_none() && self.graphs.len() > 1 {
            let message = format!(
                "In {} of {all} node-trials the node is silent or constant, or has no other to join. It is isolated in that trial's graph.",
                all - fitted
            );
            return Some(Warning::new("silent_in_trials", message));
        }
        let of_graph = |graph: usize| {
            let own = || self.subproblems.iter().filter(|subproblem| subproblem.graph == graph);
            let is_silent = |node: &usize| own().all(|subproblem| subproblem.nodes.binary_search(node).is_err());
            let silent: Vec<usize> = self.nodes.iter().copied().filter(is_silent).collect();
            (!silent.is_empty())
                .then(|| some_names(&data.labels().nodes, &silent) + &design.place(graph, data.labels()))
        };
        let lists = first_few_with("; ", (0..self.graphs.len()).filter_map(of_graph), 10);
        Some(if design.groups.is_some() {
            let message = format!(
                "These nodes are absent or constant within a group, so they have no edge there, and no difference on that account: {lists}."
            );
            Warning::new("absent_in_groups", message)
        } else {
            let message = format!(
                "These nodes come back isolated, as they do not vary over the samples that are fitted: {lists}."
            );
            Warning::new("uninformative_nodes", message)
        })
    }

    /// The subproblems that remain of one without its uninformative nodes, when `hidden(node, column)` cells are ignored.
    pub fn split(
        &self,
        data: &Observations,
        subproblem: &Subproblem,
        hidden: impl Fn(usize, usize) -> bool,
    ) -> Vec<Subproblem> {
        let informative = |&i: &usize| data.informative(i, subproblem.columns.iter().copied(), |j| hidden(i, j));
        let nodes: Vec<usize> = subproblem.nodes.iter().copied().filter(informative).collect();
        let parts = self.parts(&nodes).into_iter().filter(|nodes| nodes.len() > 1);
        parts.map(|nodes| Subproblem { nodes, graph: subproblem.graph, columns: subproblem.columns.clone() }).collect()
    }

    /// The sets of `nodes` that have to be fitted apart, each in order, and in order of their first node.
    fn parts(&self, nodes: &[usize]) -> Vec<Vec<usize>> {
        let Some(allowed) = self.allowed.as_ref().filter(|allowed| allowed.must_join) else {
            return vec![nodes.to_vec()];
        };
        let mut forest = Forest::new(nodes.len());
        for (i, j) in &allowed.pairs {
            if let (Ok(i), Ok(j)) = (nodes.binary_search(i), nodes.binary_search(j)) {
                forest.join(i, j);
            }
        }
        let mut parts = vec![Vec::new(); nodes.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| parts[forest.root(place)].push(node));
        parts.retain(|part| !part.is_empty());
        parts
    }

    /// The allowed pairs among `nodes`, which are in order.
    pub fn pairs(&self, nodes: &[usize]) -> Pairs {
        Pairs::new(nodes.len(), |i, j| {
            self.allowed.as_ref().is_none_or(|allowed| allowed.pairs.contains(&(nodes[i], nodes[j])))
        })
    }
}

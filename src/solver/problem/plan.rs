//! Which nodes are fitted together, over which signals.

use std::collections::HashSet;
use std::ops::Range;

use super::node_filter::{NodeIndex, kept_nodes};
use crate::solver::data::Observations;
use crate::solver::graph_step::Pairs;
use crate::solver::warnings::some_names;
use crate::solver::{Invalid, Settings, Warning};

/// Nodes that are fitted together. Allowed edges join them all.
#[derive(Clone, Debug)]
pub struct Subproblem {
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
    pub subproblems: Vec<Subproblem>,
    /// The nodes that take part in the table as a whole.
    pub nodes: Vec<usize>,
    allowed: Option<HashSet<(usize, usize)>>,
}

impl Plan {
    pub fn new(data: &Observations, settings: &Settings, warnings: &mut Vec<Warning>) -> Result<Self, Invalid> {
        let names = &data.labels().nodes;
        let columns = data.values().ncols();
        let length = if settings.per_trial == Some(true) { data.labels().signals.len() } else { columns };
        if length < 2 {
            let detail = "A graph is learned from how nodes vary over signals, and there is only one signal. \
                          If the nodes lie along the other axis, or the separator was misread, change the read options.";
            return Err(Invalid::new("too_few_signals", detail));
        }
        let index = NodeIndex::new(names);
        let pair = |[a, b]: &[String; 2]| match (index.find("allowed_edges", a)?, index.find("allowed_edges", b)?) {
            (i, j) if i == j => {
                Err(Invalid::new("invalid_parameter", format!("`allowed_edges` pairs `{a}` with itself."))
                    .about("allowed_edges"))
            }
            (i, j) => Ok((i.min(j), i.max(j))),
        };
        let allowed = settings.allowed_edges.as_ref().map(|pairs| pairs.iter().map(pair).collect()).transpose()?;
        let nodes = kept_nodes(data, settings, &index, warnings)?;
        let graphs = (0..columns).step_by(length).map(|start| start..start + length).collect();
        let mut plan = Self { graphs, subproblems: Vec::new(), nodes, allowed };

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
            return Err(Invalid::new("disconnected_edges", detail).about("allowed_edges"));
        }
        for (graph, columns) in plan.graphs.iter().enumerate() {
            plan.subproblems.extend(plan.split(
                data,
                &Subproblem { graph, nodes: plan.nodes.clone(), columns: columns.clone() },
                |_, _| false,
            ));
        }
        if plan.subproblems.is_empty() {
            let detail = "No trial has two nodes that carry information. Pool the trials, by leaving out `per_trial`.";
            return Err(Invalid::new("too_few_nodes", detail));
        }
        let fitted = plan.subproblems.iter().map(|subproblem| subproblem.nodes.len()).sum::<usize>();
        let all = plan.nodes.len() * plan.graphs.len();
        if fitted < all {
            let message = format!(
                "In {} of {all} node-trials the node is silent or constant, or has no other to join. It is isolated in that trial's graph.",
                all - fitted
            );
            warnings.push(Warning::new("silent_in_trials", message));
        }
        Ok(plan)
    }

    /// The subproblems that remain of `subproblem` without its uninformative nodes, when `hidden(node, column)` cells are ignored.
    pub fn split(
        &self,
        data: &Observations,
        subproblem: &Subproblem,
        hidden: impl Fn(usize, usize) -> bool,
    ) -> Vec<Subproblem> {
        let informative = |&i: &usize| data.informative(i, subproblem.columns.clone(), |j| hidden(i, j));
        let nodes: Vec<usize> = subproblem.nodes.iter().copied().filter(informative).collect();
        let parts = self.parts(&nodes).into_iter().filter(|nodes| nodes.len() > 1);
        parts.map(|nodes| Subproblem { nodes, graph: subproblem.graph, columns: subproblem.columns.clone() }).collect()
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

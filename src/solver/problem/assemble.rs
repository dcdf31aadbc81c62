//! Puts the estimates of the subproblems back in the table's own nodes and signals.

use rayon::prelude::*;

use super::plan::{Plan, Subproblem};
use crate::solver::data::Observations;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::{Matrix, blocks, zeros};
use crate::solver::method::Estimate;
use crate::solver::{Graph, Iteration};

/// Sets both entries of each of a subproblem's pairs.
pub fn scatter_pairs(subproblem: &Subproblem, pairs: &Pairs, values: &[f64], out: &mut Matrix) {
    for ((i, j), &value) in pairs.iter().zip(values) {
        let (i, j) = (subproblem.nodes[i], subproblem.nodes[j]);
        (out[(i, j)], out[(j, i)]) = (value, value);
    }
}

pub fn graphs(plan: &Plan, nodes: usize, estimates: &[Estimate]) -> Vec<Graph> {
    let mut graphs: Vec<Graph> = plan.graphs.iter().map(|_| Graph::of(zeros(nodes, nodes))).collect();
    for (subproblem, estimate) in plan.subproblems.iter().zip(estimates) {
        let graph = &mut graphs[subproblem.graph];
        let pairs = plan.pairs(&subproblem.nodes);
        scatter_pairs(subproblem, &pairs, &estimate.weights, &mut graph.adjacency);
        if let Some(z) = &estimate.z {
            scatter_pairs(
                subproblem,
                &pairs,
                z,
                graph.z.get_or_insert_with(|| Matrix::from_element(nodes, nodes, f64::NAN)),
            );
        }
        subproblem.nodes.iter().zip(&estimate.offsets).for_each(|(&node, &offset)| graph.offsets[node] = offset);
        graph.history = merged(&graph.history, &estimate.history);
    }
    graphs
}

/// The history of two subproblems of one graph: their objectives add, and one that has ended stays where it was.
fn merged(a: &[Iteration], b: &[Iteration]) -> Vec<Iteration> {
    let objective =
        |history: &[Iteration], k: usize| history.get(k).or(history.last()).map_or(0.0, |step| step.objective);
    let at = |k: usize| Iteration {
        iteration: k + 1,
        change: [a, b].iter().filter_map(|history| history.get(k)?.change).reduce(f64::max),
        objective: objective(a, k) + objective(b, k),
    };
    (0..a.len().max(b.len())).map(at).collect()
}

/// One kind of signal, given as blocks for each subproblem. A node that is in no subproblem gets NaN, or its own values if `keep`.
pub fn signals(plan: &Plan, data: &Observations, subproblems: Vec<Vec<Matrix>>, keep: bool) -> Option<Matrix> {
    if subproblems.iter().all(Vec::is_empty) {
        return None;
    }
    let (nodes, columns) = data.values().shape();
    let mut out = zeros(nodes, columns);
    let mut fitted = vec![vec![false; nodes]; plan.graphs.len()];
    for (subproblem, blocks) in plan.subproblems.iter().zip(subproblems) {
        let span = &mut out.as_mut_slice()[subproblem.columns.start * nodes..subproblem.columns.end * nodes];
        span.par_chunks_mut(blocks[0].nrows() * nodes)
            .zip(blocks)
            .for_each(|(out, block)| blocks::scatter(&block, &subproblem.nodes, out));
        subproblem.nodes.iter().for_each(|&node| fitted[subproblem.graph][node] = true);
    }
    for (columns, fitted) in plan.graphs.iter().zip(fitted) {
        for node in (0..nodes).filter(|&node| !fitted[node]) {
            for (j, own) in columns.clone().zip(data.undenoised(node, columns.clone())) {
                out[(node, j)] = if keep { own } else { f64::NAN };
            }
        }
    }
    Some(out)
}

//! Puts the estimates of the subproblems back in the table's own nodes and signals.

use rayon::prelude::*;

use super::plan::{Plan, Subproblem};
use crate::solver::data::{Design, Observations};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::distributions::f_tail;
use crate::solver::kernels::multiple_testing::benjamini_hochberg;
use crate::solver::kernels::{Matrix, blocks, column, column_mut, zeros};
use crate::solver::method::{DifferenceEstimates, Estimate};
use crate::solver::{Coefficients, Differences, EdgePosterior, Graph, Iteration};

/// Sets both entries of each pair. `nodes` has the table's node for each of the pairs'.
pub fn scatter_pairs(nodes: &[usize], pairs: &Pairs, values: &[f64], out: &mut Matrix) {
    for ((i, j), &value) in pairs.iter().zip(values) {
        let (i, j) = (nodes[i], nodes[j]);
        (out[(i, j)], out[(j, i)]) = (value, value);
    }
}

fn scatter_rows(nodes: &[usize], rows: &Matrix, out: &mut Matrix) {
    for k in 0..rows.ncols() {
        nodes.iter().zip(column(rows, k)).for_each(|(&node, &value)| out[(node, k)] = value);
    }
}

fn unknown(rows: usize, columns: usize) -> Matrix {
    Matrix::from_element(rows, columns, f64::NAN)
}

/// With an `fdr`, the graphs have posteriors. A graph that no subproblem belongs to has the same parts as the others.
pub fn graphs(plan: &Plan, design: &Design, nodes: usize, fdr: Option<f64>, estimates: &mut [Estimate]) -> Vec<Graph> {
    let factors = estimates.iter().filter_map(|estimate| Some(estimate.loadings.as_ref()?.ncols())).max();
    let blank = |_| Graph {
        posterior: fdr.map(|_| EdgePosterior {
            weight: zeros(nodes, nodes),
            probability: zeros(nodes, nodes),
            q: Matrix::from_element(nodes, nodes, 1.0),
        }),
        loadings: factors.map(|factors| unknown(nodes, factors)),
        coefficients: design.covariates.as_ref().map(|covariates| {
            let [estimate, se, q] = std::array::from_fn(|_| unknown(nodes, covariates.names.len()));
            Coefficients { covariates: covariates.names.clone(), estimate, se, q }
        }),
        inflation: design.zero_inflated.then(|| vec![f64::NAN; nodes]),
        ..Graph::of(zeros(nodes, nodes))
    };
    let mut graphs: Vec<Graph> = design.graphs.iter().map(blank).collect();
    for (subproblem, estimate) in plan.subproblems.iter().zip(estimates) {
        add(subproblem, &plan.pairs(&subproblem.nodes), estimate, &mut graphs[subproblem.graph]);
    }
    for graph in &mut graphs {
        if let Some((posterior, fdr)) = graph.posterior.as_ref().zip(fdr) {
            graph.adjacency = posterior.adjacency(fdr);
        }
        // `q` holds p-values until all of the graph's nodes are in.
        if let Some(Coefficients { q, .. }) = &mut graph.coefficients {
            for k in 0..q.ncols() {
                let adjusted = benjamini_hochberg(column(q, k));
                column_mut(q, k).copy_from_slice(&adjusted);
            }
        }
    }
    graphs
}

fn add(subproblem: &Subproblem, pairs: &Pairs, estimate: &mut Estimate, graph: &mut Graph) {
    let nodes = &subproblem.nodes;
    let count = graph.offsets.len();
    if let Some((posterior, edges)) = graph.posterior.as_mut().zip(estimate.edges.as_ref()) {
        scatter_pairs(nodes, pairs, &estimate.weights, &mut posterior.weight);
        scatter_pairs(nodes, pairs, &edges.probability, &mut posterior.probability);
        scatter_pairs(nodes, pairs, &edges.q, &mut posterior.q);
    } else {
        scatter_pairs(nodes, pairs, &estimate.weights, &mut graph.adjacency);
    }
    if let Some(z) = &estimate.z {
        scatter_pairs(nodes, pairs, z, graph.z.get_or_insert_with(|| unknown(count, count)));
    }
    if let Some((out, loadings)) = graph.loadings.as_mut().zip(estimate.loadings.as_ref()) {
        scatter_rows(nodes, loadings, out);
    }
    if let Some((out, found)) = graph.coefficients.as_mut().zip(estimate.coefficients.as_ref()) {
        let p_value =
            |estimate: f64, se: f64| if se.is_nan() { se } else { f_tail((estimate / se).powi(2), 1.0, found.dof) };
        scatter_rows(nodes, &found.estimate, &mut out.estimate);
        scatter_rows(nodes, &found.se, &mut out.se);
        scatter_rows(nodes, &found.estimate.zip_map(&found.se, p_value), &mut out.q);
    }
    if let Some((out, inflation)) = graph.inflation.as_mut().zip(estimate.inflation.as_ref()) {
        nodes.iter().zip(inflation).for_each(|(&node, &share)| out[node] = share);
    }
    nodes.iter().zip(&estimate.offsets).for_each(|(&node, &offset)| graph.offsets[node] = offset);
    graph.details = std::mem::take(&mut estimate.details);
    graph.history = merged(&graph.history, &estimate.history);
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

/// There is no estimate where only one group could be fitted.
pub fn differences(nodes: usize, found: Option<DifferenceEstimates>) -> Differences {
    let q = Matrix::from_element(nodes, nodes, 1.0);
    let mut differences = Differences { probability: zeros(nodes, nodes), q, details: None };
    if let Some(DifferenceEstimates { nodes, pairs, estimates, details }) = found {
        differences.details = Some(details);
        scatter_pairs(&nodes, &pairs, &estimates.probability, &mut differences.probability);
        scatter_pairs(&nodes, &pairs, &estimates.q, &mut differences.q);
    }
    differences
}

/// One kind of signal, given as blocks for each subproblem. A cell that is in none gets NaN, or its own value if `keep`.
pub fn signals(plan: &Plan, data: &Observations, subproblems: Vec<Vec<Matrix>>, keep: bool) -> Option<Matrix> {
    if subproblems.iter().all(Vec::is_empty) {
        return None;
    }
    let (nodes, columns) = data.values().shape();
    let mut out = if keep { data.values().clone() } else { unknown(nodes, columns) };
    let mut fitted = vec![vec![false; nodes]; plan.graphs.len()];
    let mut signals: Vec<&mut [f64]> = out.as_mut_slice().chunks_mut(nodes).collect();
    for (subproblem, blocks) in plan.subproblems.iter().zip(subproblems) {
        let mut own: Vec<&mut [f64]> = subproblem.columns.iter().map(|&j| std::mem::take(&mut signals[j])).collect();
        let chunks = own.par_chunks_mut(blocks[0].nrows());
        chunks.zip(blocks).for_each(|(out, block)| blocks::scatter(&block, &subproblem.nodes, out));
        subproblem.columns.iter().zip(own).for_each(|(&j, signal)| signals[j] = signal);
        subproblem.nodes.iter().for_each(|&node| fitted[subproblem.graph][node] = true);
    }
    for (columns, fitted) in plan.graphs.iter().zip(fitted).filter(|_| keep) {
        for node in (0..nodes).filter(|&node| !fitted[node]) {
            columns.iter().zip(data.undenoised(node, columns)).for_each(|(&j, own)| out[(node, j)] = own);
        }
    }
    Some(out)
}

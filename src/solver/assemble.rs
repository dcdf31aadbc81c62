//! Puts the estimates of the pieces back in the table's own nodes and signals.

use rayon::prelude::*;

use super::graph::Pairs;
use super::kernels::{Matrix, blocks, zeros};
use super::method::Estimate;
use super::observations::Observations;
use super::plan::{Piece, Plan};
use super::{Graph, Iteration};

/// Sets both entries of each of a piece's pairs.
pub fn scatter_pairs(piece: &Piece, pairs: &Pairs, values: &[f64], out: &mut Matrix) {
    for ((i, j), &value) in pairs.iter().zip(values) {
        let (i, j) = (piece.nodes[i], piece.nodes[j]);
        (out[(i, j)], out[(j, i)]) = (value, value);
    }
}

pub fn graphs(plan: &Plan, nodes: usize, estimates: &[Estimate]) -> Vec<Graph> {
    let mut graphs: Vec<Graph> = plan.graphs.iter().map(|_| Graph::of(zeros(nodes, nodes))).collect();
    for (piece, estimate) in plan.pieces.iter().zip(estimates) {
        let (graph, pairs) = (&mut graphs[piece.graph], plan.pairs(&piece.nodes));
        scatter_pairs(piece, &pairs, &estimate.weights, &mut graph.adjacency);
        if let Some(z) = &estimate.z {
            scatter_pairs(
                piece,
                &pairs,
                z,
                graph.z.get_or_insert_with(|| Matrix::from_element(nodes, nodes, f64::NAN)),
            );
        }
        piece.nodes.iter().zip(&estimate.offsets).for_each(|(&node, &offset)| graph.offsets[node] = offset);
        graph.history = merged(&graph.history, &estimate.history);
    }
    graphs
}

/// The history of two pieces of one graph: their objectives add, and one that has ended stays where it was.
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

/// One kind of signal, given as blocks for each piece. A node that is in no piece gets NaN, or its own values if `keep`.
pub fn signals(plan: &Plan, data: &Observations, pieces: Vec<Vec<Matrix>>, keep: bool) -> Option<Matrix> {
    if pieces.iter().all(Vec::is_empty) {
        return None;
    }
    let (nodes, columns) = data.values().shape();
    let (mut out, mut fitted) = (zeros(nodes, columns), vec![vec![false; nodes]; plan.graphs.len()]);
    for (piece, blocks) in plan.pieces.iter().zip(pieces) {
        let span = &mut out.as_mut_slice()[piece.columns.start * nodes..piece.columns.end * nodes];
        span.par_chunks_mut(blocks[0].nrows() * nodes)
            .zip(blocks)
            .for_each(|(out, block)| blocks::scatter(&block, &piece.nodes, out));
        piece.nodes.iter().for_each(|&node| fitted[piece.graph][node] = true);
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

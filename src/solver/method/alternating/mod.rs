//! The paper's `glen`, `glen-vi` and `glen-tv`: a graph step, an offset step and a signal step in turn, on
//!
//! `-E log p(X | mu + Y) + beta/2 (tr YᵀLY + M graph penalty) + gamma/2 tr Y T Yᵀ`, with `1ᵀY = 0`.

mod signals;

use rayon::prelude::*;

use self::signals::{ScratchPool, SignalStep, Smoother};
use super::remaining::Remaining;
use super::{Diagnostic, Distances, Estimate, Stop, is_flat, second_moments};
use crate::solver::data::{Block, FitData};
use crate::solver::family::Derivatives;
use crate::solver::graph_step::{Outcome, learner};
use crate::solver::kernels::blocks::{self, Lane, MAX_WIDTH};
use crate::solver::kernels::simd::{dot, sum};
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::{GraphStep, Iteration, Monitor, Stopped, check};

const GRAPH_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub struct Params {
    pub beta: f64,
    pub alpha: f64,
    pub lambda: f64,
    pub gamma: f64,
    pub step: f64,
    pub graph_step: GraphStep,
    pub stop: Stop,
}

/// Shown the weights of each iteration.
pub type Watcher<'a> = &'a mut (dyn FnMut(&[f64]) + Send);

/// `initial` weights stand in for the first graph step.
pub fn fit(
    data: &FitData,
    params: Params,
    mut initial: Option<Vec<f64>>,
    watch: Watcher,
    monitor: &dyn Monitor,
) -> Result<Estimate, Stopped> {
    let (mut signals, mut offsets) = data.transformed();
    let mut learner = learner(params.graph_step);
    let pool = ScratchPool::default();
    let mut weights = Vec::new();
    let mut last_laplacian = None;
    let mut history: Vec<Iteration> = Vec::new();
    let mut remaining = Remaining::new(params.stop);
    let mut solved = true;
    let mut converged = false;
    let mut s = second_moments(data, &signals, monitor)?;
    let floor = Distances::floor(&s);
    let first_gaps = nearest(&s);

    while history.len() < params.stop.max_iterations && !converged {
        let distances = Distances::new(data, &s, params.lambda, floor);
        let graph_step = || match initial.take() {
            Some(weights) => Ok(Outcome { objective: dot(&distances.distances, &weights), weights, solved: true }),
            None => learner.learn(&distances.request(data, params.alpha, GRAPH_TOLERANCE), monitor),
        };
        // The offsets do not depend on the graph, whose step leaves cores idle when the nodes are few.
        let (outcome, fitted) =
            rayon::join(graph_step, || fit_offsets(data, &signals, params.lambda, &mut offsets, monitor));
        let outcome = fitted.and(outcome)?;
        weights = outcome.weights;
        solved = outcome.solved;
        watch(&weights);

        let unscaled = data.pairs.laplacian(&weights);
        let laplacian = Smoother::new(unscaled.scaled(params.beta));
        let change = last_laplacian.take().map(|last| unscaled.relative_change(&last));
        last_laplacian = Some(unscaled);
        let data_objective =
            SignalStep { data, params, offsets: &offsets, laplacian: &laplacian }.run(&mut signals, &pool, monitor)?;
        s = second_moments(data, &signals, monitor)?;

        let objective = data_objective / data.signals as f64 + params.beta / 2.0 * outcome.objective;
        history.push(Iteration { iteration: history.len() + 1, change, objective });
        converged = change.is_some_and(|change| change < params.stop.tolerance);
        monitor.progress(remaining.after(&history));
    }

    let collapsed = collapsed_nodes(&first_gaps, &nearest(&s), floor);
    let unconverged = history.last().and_then(|last| last.change).filter(|_| params.stop.tolerance > 0.0 && !converged);
    let diagnostics = [
        unconverged.map(|change| Diagnostic::Unconverged { change }),
        (!solved).then_some(Diagnostic::GraphStepUnsolved),
        collapsed.map(|nodes| Diagnostic::Collapsed { nodes }).or(is_flat(&weights).then_some(Diagnostic::Flat)),
    ];
    let denoise = |(block, y): (&Block, &Matrix)| {
        let mut denoised = block.zeros();
        let mut lane = [0.0; MAX_WIDTH];
        for (i, &offset) in offsets.iter().enumerate() {
            let eta = shifted(column(y, i), offset, &mut lane);
            data.family.predict(block.cells(i).size, eta, params.lambda, column_mut(&mut denoised, i));
        }
        denoised
    };
    let denoised = data.blocks.par_iter().zip(&signals).map(denoise).collect();
    let diagnostics = diagnostics.into_iter().flatten().collect();
    Ok(Estimate { weights, offsets, history, converged, latent: signals, denoised, diagnostics, ..Estimate::default() })
}

/// `y + offset`, in `lane`.
#[inline(always)]
fn shifted<'a>(y: &[f64], offset: f64, lane: &'a mut Lane) -> &'a [f64] {
    lane.iter_mut().zip(y).for_each(|(eta, y)| *eta = y + offset);
    &lane[..y.len()]
}

/// A one-parameter GLM for each node, with the signals as its offset.
fn fit_offsets(
    data: &FitData,
    signals: &[Matrix],
    lambda: f64,
    offsets: &mut [f64],
    monitor: &dyn Monitor,
) -> Result<(), Stopped> {
    let n = offsets.len();
    for _ in 0..100 {
        let sums = |(block, y): (&Block, &Matrix)| {
            check(monitor)?;
            let mut terms = Derivatives::ZERO;
            let mut lane = [0.0; MAX_WIDTH];
            let (mut scores, mut curvatures) = (vec![0.0; n], vec![0.0; n]);
            for (i, &offset) in offsets.iter().enumerate() {
                data.family.derivatives(block.cells(i), shifted(column(y, i), offset, &mut lane), lambda, &mut terms);
                scores[i] = sum(&terms.score[..block.width()]);
                curvatures[i] = sum(&terms.curvature[..block.width()]);
            }
            Ok((scores, curvatures))
        };
        let (scores, curvatures): (Vec<_>, Vec<_>) =
            data.blocks.par_iter().zip(signals).map(sums).collect::<Result<_, Stopped>>()?;
        let (scores, curvatures) = (blocks::total(n, &scores), blocks::total(n, &curvatures));
        let mut settled = true;
        for (i, offset) in offsets.iter_mut().enumerate() {
            let (step, done) = data.family.offset_step(scores[i], curvatures[i]);
            *offset += step;
            settled &= done;
        }
        if settled {
            break;
        }
    }
    Ok(())
}

/// Each node's distance to the node nearest it.
fn nearest(s: &Matrix) -> Vec<f64> {
    let n = s.nrows();
    let diagonal = s.diagonal();
    let distances = |i: usize| (0..n).filter(move |&j| j != i).map(move |j| (j, i));
    (0..n)
        .map(|i| distances(i).map(|(j, i)| diagonal[i] + diagonal[j] - 2.0 * s[(j, i)]).fold(f64::INFINITY, f64::min))
        .collect()
}

/// The number of nodes whose signals have all but merged with another's, if that is enough to spoil the graph.
/// Closer signals get a heavier edge, which pulls them closer still.
fn collapsed_nodes(first: &[f64], last: &[f64], floor: f64) -> Option<usize> {
    let count = first.iter().zip(last).filter(|&(&first, &last)| first > floor && last < 0.25 * first).count();
    (5 * count >= first.len()).then_some(count)
}

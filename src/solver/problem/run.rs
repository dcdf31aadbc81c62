//! From a checked problem to its [`Fit`].

use std::time::Instant;

use rayon::prelude::*;

use super::findings::Findings;
use super::holdout::HoldoutPlan;
use super::plan::Subproblem;
use super::{Problem, assemble};
use crate::solver::data::{FitData, Sizes};
use crate::solver::kernels::Matrix;
use crate::solver::method::config::{Hooks, MethodConfig};
use crate::solver::method::signed::{Study, checks};
use crate::solver::method::{Estimate, JointEstimate, Overlap, Structure};
use crate::solver::progress::Tracker;
use crate::solver::warnings;
use crate::solver::{Fit, Holdout, Monitor, Stopped, Summary, check};

/// With less work than this, another thread costs more than it gives.
const CELLS_FOR_A_THREAD: usize = 4096;

impl Problem {
    /// Runs the fit on threads of its own, or on the rayon pool that it is called from. The result does not depend on the number of threads.
    ///
    /// # Errors
    /// If the monitor cancels it, or the arithmetic breaks down.
    pub fn solve(&self, monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        let mut fit = self.solve_narrow(monitor)?;
        if let Some(cut) = &self.preparation.cut {
            cut.widen_signals(&mut fit);
        }
        Ok(fit)
    }

    /// The same, but the matrices of signals have only the columns of the prepared table.
    pub(crate) fn solve_narrow(&self, monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        if rayon::current_thread_index().is_some() {
            return self.run(monitor);
        }
        // In a shared pool one fit could wait for the whole of another. With a pool each, the system shares the cores.
        let (nodes, columns) = self.data.values().shape();
        let useful = (nodes * (nodes + columns)).div_ceil(CELLS_FOR_A_THREAD).max(self.config.chains());
        let threads = rayon::current_num_threads().min(useful);
        match rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "glen-solver".into()).build() {
            Ok(pool) => pool.install(|| self.run(monitor)),
            Err(_) => self.run(monitor),
        }
    }

    fn run(&self, monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        let started = Instant::now();
        let batches = self.batches(&self.plan.subproblems);
        let holdout_tasks = self.holdout.as_ref().map_or(0, |holdout| 2 * self.batches(&holdout.subproblems).len());
        let tracker = Tracker::new(monitor, batches.len() + holdout_tasks);
        let holdout = self.holdout.as_ref().map(|holdout| self.score(holdout, &tracker, batches.len())).transpose()?;
        let fit_batch = |(index, batch): (usize, &&[Subproblem])| {
            let task = tracker.task(index);
            check(&task)?;
            let mut data = self.fit_data(batch, self.data.sizes());
            let study = self.study(&mut data, &task)?;
            let (joint, findings) = rayon::join(
                || self.estimate(self.config, (&data, &study), &mut |_| {}, &task),
                || self.findings(batch, &data, &study, &task),
            );
            let found = (joint?, findings?);
            task.finish();
            Ok(found)
        };
        let (joints, findings): (Vec<JointEstimate>, Vec<Findings>) =
            batches.par_iter().enumerate().map(fit_batch).collect::<Result<_, Stopped>>()?;
        check(monitor)?;

        let mut fit = self.assemble(joints, &findings);
        fit.summary.holdout = holdout;
        let has_edges = fit.summary.edges > 0;
        let seen = findings.into_iter().flat_map(|findings| findings.warnings);
        let seen = seen.filter(|warning| has_edges || warning.code != checks::HIDDEN_STRUCTURE);
        for warning in seen.chain(holdout.and_then(warnings::fit::no_better_than_independent)) {
            if fit.warnings.iter().all(|other| other.code != warning.code) {
                fit.warnings.push(warning);
            }
        }
        if let Some(cut) = &self.preparation.cut {
            cut.widen_labels(&mut fit);
        }
        fit.summary.seconds = started.elapsed().as_secs_f64();
        Ok(fit)
    }

    /// The sets of subproblems that are fitted together.
    pub(super) fn batches<'a>(&self, subproblems: &'a [Subproblem]) -> Vec<&'a [Subproblem]> {
        let together = self.design.groups.is_some() && self.config.fits_groups_together();
        subproblems.chunks(if together { subproblems.len() } else { 1 }).collect()
    }

    fn fit_data<'a>(&'a self, batch: &'a [Subproblem], sizes: &Sizes) -> Vec<FitData<'a>> {
        let of = |subproblem: &'a Subproblem| {
            let pairs = self.plan.pairs(&subproblem.nodes);
            FitData::new(&self.data, sizes, subproblem.subset(), pairs, &*self.family).with_design(&self.design)
        };
        batch.iter().map(of).collect()
    }

    /// Empty for any method but `glen-signed`.
    fn study(&self, data: &mut [FitData], monitor: &dyn Monitor) -> Result<Study, Stopped> {
        match (self.config, &self.reading) {
            (MethodConfig::Signed(params), Some(reading)) => Study::new(data, params, (&self.design, reading), monitor),
            _ => Ok(Study::default()),
        }
    }

    fn estimate(
        &self,
        config: MethodConfig,
        (data, study): (&[FitData], &Study),
        watch: &mut (dyn FnMut(&[f64]) + Send),
        monitor: &dyn Monitor,
    ) -> Result<JointEstimate, Stopped> {
        let joint = config.fit(data, study, Hooks { initial_graph: self.initial_graph.as_ref(), watch }, monitor)?;
        if joint.estimates.iter().all(Estimate::is_finite) { Ok(joint) } else { Err(Stopped::singular()) }
    }

    fn assemble(&self, mut joints: Vec<JointEstimate>, findings: &[Findings]) -> Fit {
        let labels = self.data.labels().clone();
        let nodes = labels.nodes.len();
        let agreement = joints.iter().filter_map(|joint| joint.overlap).reduce(|a, b| a + b).map(Overlap::agreement);
        let chains = joints.iter().filter_map(|joint| joint.chains).max();
        let differences = (self.design.groups.is_some() && self.config.fits_groups_together())
            .then(|| assemble::differences(nodes, joints[0].differences.take()));
        let mut estimates: Vec<Estimate> = joints.into_iter().flat_map(|joint| joint.estimates).collect();

        let mut signals = |kind: fn(&mut Estimate) -> &mut Vec<Matrix>, keep: bool| {
            let blocks = estimates.iter_mut().map(|estimate| std::mem::take(kind(estimate))).collect();
            assemble::signals(&self.plan, &self.data, blocks, keep)
        };
        let denoised = if self.has_denoised() { signals(|estimate| &mut estimate.denoised, true) } else { None };
        let latent = signals(|estimate| &mut estimate.latent, false);
        let uncertainty = signals(|estimate| &mut estimate.uncertainty, false);
        let graphs = assemble::graphs(&self.plan, &self.design, nodes, self.settings.fdr, &mut estimates);

        let pairs_where = |matrix: &Matrix, test: &dyn Fn(f64) -> bool| {
            (0..nodes).map(|j| matrix.view((0, j), (j, 1)).iter().filter(|&&entry| test(entry)).count()).sum::<usize>()
        };
        let edges_where =
            |test: &dyn Fn(f64) -> bool| graphs.iter().map(|graph| pairs_where(&graph.adjacency, test)).sum();
        let persistences: Vec<f64> = estimates.iter().filter_map(|estimate| estimate.persistence).collect();
        let unsettled = agreement.and_then(|agreement| warnings::fit::unsettled(agreement, &self.settings));
        let summary = Summary {
            nodes,
            signals: labels.signals.len(),
            trials: labels.trial_count(),
            edges: edges_where(&|weight| weight != 0.0),
            iterations: estimates.iter().map(|estimate| estimate.history.len()).max().unwrap_or(0),
            converged: unsettled.is_none() && estimates.iter().all(|estimate| estimate.converged),
            seconds: 0.0,
            holdout: None,
            negative_edges: self.settings.fdr.map(|_| edges_where(&|weight| weight < 0.0)),
            agreement,
            chains,
            persistence: (!persistences.is_empty())
                .then(|| persistences.iter().sum::<f64>() / persistences.len() as f64),
            differences: differences
                .as_ref()
                .zip(self.settings.fdr)
                .map(|(found, fdr)| pairs_where(&found.q, &|q| q <= fdr)),
            decisions: self.decisions(findings, &estimates),
            fitted: Some(self.fitted.clone()),
        };

        let diagnostics: Vec<_> = estimates.iter().flat_map(|estimate| &estimate.diagnostics).copied().collect();
        let mut warnings = self.warnings.clone();
        warnings.extend(warnings::fit::diagnostics(&diagnostics, estimates.len(), &self.settings));
        warnings.extend(warnings::fit::no_evidence(self.plan.nodes.len(), &graphs));
        warnings.extend(unsettled);
        warnings.extend(self.empty_graphs(&graphs, &estimates));
        warnings.extend(self.about_decisions(summary.decisions.as_ref(), findings, (&estimates, summary.edges)));
        let groups = self.design.groups.as_ref();
        Fit {
            labels,
            per_trial: self.settings.per_trial == Some(true),
            graphs,
            denoised,
            latent,
            uncertainty,
            summary,
            warnings,
            groups: groups.map(|groups| groups.names.clone()),
            signal_groups: groups.map(|groups| groups.of_signal.clone()),
            differences,
            node_attributes: self.node_attributes.clone(),
        }
    }

    /// Fits without the hidden cells, with a graph and with none. Its tasks in `tracker` start at `first_task`.
    fn score(&self, holdout: &HoldoutPlan, tracker: &Tracker, first_task: usize) -> Result<Holdout, Stopped> {
        let batches = self.batches(&holdout.subproblems);
        let sizes = holdout.sizes(&self.data);
        let mean = |structure: Structure, first_task: usize| {
            let score = |(index, batch): (usize, &&[Subproblem])| {
                let task = tracker.task(first_task + index);
                let mut data = self.fit_data(batch, sizes.as_ref().unwrap_or(self.data.sizes()));
                let hidden: Vec<_> = data.iter_mut().map(|data| holdout.hide(data)).collect();
                let study = self.study(&mut data, &task)?;
                let joint =
                    self.estimate(self.config.for_prediction(structure), (&data, &study), &mut |_| {}, &task)?;
                task.finish();
                let parts = hidden.iter().zip(&data).zip(&joint.estimates);
                Ok(parts
                    .map(|((hidden, data), estimate)| (hidden.log_probability(data, estimate), hidden.len()))
                    .collect())
            };
            let scores: Vec<Vec<(f64, usize)>> =
                batches.par_iter().enumerate().map(score).collect::<Result<_, Stopped>>()?;
            let sum: f64 = scores.iter().flatten().map(|(sum, _)| sum).sum();
            let cells: usize = scores.iter().flatten().map(|(_, cells)| cells).sum();
            if sum.is_finite() { Ok((sum / cells as f64, cells)) } else { Err(Stopped::singular()) }
        };
        let (graph, cells) = mean(Structure::Graph, first_task)?;
        let (independent, _) = mean(Structure::Independent, first_task + batches.len())?;
        Ok(Holdout { graph, independent, cells })
    }

    /// The first graph's adjacency after each iteration of one of the paper's methods, or after the last of any other.
    pub(crate) fn path(&self) -> Result<Vec<Matrix>, Stopped> {
        let mut data = self.fit_data(&self.plan.subproblems[..1], self.data.sizes());
        let study = self.study(&mut data, &())?;
        let mut path = Vec::new();
        let mut joint = self.estimate(self.config, (&data, &study), &mut |weights| path.push(weights.to_vec()), &())?;
        if path.is_empty() {
            path.push(joint.estimates.swap_remove(0).weights);
        }
        let nodes = self.data.values().nrows();
        let adjacency = |weights: &Vec<f64>| {
            let mut adjacency = Matrix::zeros(nodes, nodes);
            assemble::scatter_pairs(data[0].subset.nodes, &data[0].pairs, weights, &mut adjacency);
            adjacency
        };
        Ok(path.iter().map(adjacency).collect())
    }
}

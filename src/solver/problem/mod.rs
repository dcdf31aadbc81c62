//! Data and settings that have been checked against each other, and the run from there to a [`Fit`].

mod assemble;
mod data_scale;
mod holdout;
mod node_filter;
mod plan;

use std::time::Instant;

use rayon::prelude::*;

use self::holdout::Hidden;
use self::plan::{Plan, Subproblem};
use super::data::{FitData, Observations, check_adjacency};
use super::family::{self, FamilyKernels};
use super::kernels::Matrix;
use super::method::config::{MethodConfig, configure};
use super::method::ep::Structure;
use super::method::{Estimate, Stop, alternating, baseline, ep};
use super::progress::Tracker;
use super::settings::validate;
use super::warnings::transposed::maybe_transposed;
use super::{
    Column, Family, Fit, Holdout, Inputs, Invalid, Method, Monitor, Settings, Stopped, Summary, Table, Warning,
};
use super::{check, warnings};

/// With less work than this, another thread costs more than it gives.
const CELLS_FOR_A_THREAD: usize = 4096;

/// A fit that is ready to run.
///
/// ```
/// use glen::solver::{Inputs, Labels, Problem, Settings, Table};
/// use glen::synthetic::{GraphModel, Simulation};
///
/// let counts = Simulation::new(GraphModel::SmallWorld, 10, 500).run(1)?.observations;
/// let table = Table::new(counts, Labels::numbered(10, 500))?;
/// let fit = Problem::new(table, &Settings::default(), Inputs::default())?.solve(&())?;
/// assert!(fit.summary.converged);
/// assert!(fit.graphs[0].laplacian().row_sum().amax() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Problem {
    data: Observations,
    family: Box<dyn FamilyKernels>,
    initial_graph: Option<Matrix>,
    plan: Plan,
    config: MethodConfig,
    /// What `holdout` hides, and the subproblems that remain without it.
    holdout: Option<(Hidden, Vec<Subproblem>)>,
    node_attributes: Vec<Column>,
    settings: Settings,
    warnings: Vec<Warning>,
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl Problem {
    /// Checks everything that can be checked without fitting, and fills in the defaults.
    ///
    /// # Errors
    /// If a setting is out of range or would be ignored, or the values do not fit the family, or too little is left to fit.
    pub fn new(table: Table, given: &Settings, mut inputs: Inputs) -> Result<Self, Invalid> {
        let mut settings = given.clone();
        let method = *settings.method.get_or_insert(Method::GlenEp);
        let family = *settings.family.get_or_insert(table.suggested_family());
        let per_trial = *settings.per_trial.get_or_insert(false);
        settings.min_prevalence.get_or_insert(0.0);
        validate(given, &inputs, method, family, table.labels().trials.is_some())?;
        if let Some(graph) = &inputs.initial_graph {
            check_adjacency(graph, &table.labels().nodes)?;
        }

        let doubt =
            if given.family.is_none() { warnings::values::inferred_family } else { warnings::values::missing_code };
        let mut warnings = Vec::from_iter(maybe_transposed(table.labels()));
        warnings.extend(doubt(&table));
        let data = Observations::new(table, family, &mut inputs)?;
        let plan = Plan::new(&data, &settings, &mut warnings)?;
        warnings.extend(warnings::fit::too_few_signals(plan.nodes.len(), plan.graphs[0].len(), per_trial));

        let variance = || data_scale::variance(&data, &plan.nodes, family);
        let config = configure(&mut settings, method, family, variance);
        let parameter = match family {
            // A baseline only transforms the data.
            _ if matches!(config, MethodConfig::Baseline { .. }) => 1.0,
            Family::NegativeBinomial => *settings.dispersion.get_or_insert(10.0),
            Family::Gaussian => {
                *settings.noise_variance.get_or_insert_with(|| data_scale::noise_variance(&data, &plan.nodes))
            }
            Family::Poisson | Family::Bernoulli | Family::Binomial => 1.0,
        };
        let hidden = settings.holdout.zip(settings.seed).map(|(share, seed)| Hidden { share, seed });
        let holdout = hidden
            .map(|hidden| hidden.subproblems(&data, &plan).map(|subproblems| (hidden, subproblems)))
            .transpose()?;
        let family = family::kernels(family, parameter);
        Ok(Self {
            data,
            family,
            initial_graph: inputs.initial_graph,
            plan,
            config,
            holdout,
            node_attributes: inputs.node_attributes,
            settings,
            warnings,
        })
    }

    /// Every setting that the fit will use, defaults included. Given to [`Problem::new`] again, they give the same fit.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What can be said before the fit.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The number of nodes that pass the filters.
    pub(crate) fn fitted_nodes(&self) -> usize {
        self.plan.nodes.len()
    }

    /// The number of signals that take part, over all graphs.
    pub(crate) fn fitted_signals(&self) -> usize {
        self.plan.graphs.iter().map(|columns| columns.len()).sum()
    }

    /// An upper estimate of the bytes that the problem, its fit and its result hold at once.
    pub fn memory(&self) -> u64 {
        let (nodes, columns) = self.data.values().shape();
        let copies = match self.config {
            MethodConfig::Ep(_) => 8,
            MethodConfig::Alternating(_) => 6,
            MethodConfig::Baseline { .. } => 3,
        } + 2 * usize::from(self.data.size_varies_by_node());
        // Each fit that runs has about 20 square matrices at work, and each graph keeps three.
        let threads = rayon::current_num_threads();
        let squares = 20 * self.plan.subproblems.len().min(threads) + 3 * self.plan.graphs.len();
        let scratch = 7 * 256 * nodes * threads;
        8 * (copies * nodes * columns + squares * nodes * nodes + scratch) as u64
    }

    /// Runs the fit on threads of its own, or on the rayon pool that it is called from. The result does not depend on the number of threads.
    ///
    /// # Errors
    /// If the monitor cancels it, or the arithmetic breaks down.
    pub fn solve(&self, monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        if rayon::current_thread_index().is_some() {
            return self.run(monitor);
        }
        // In a shared pool one fit could wait for the whole of another. With a pool each, the system shares the cores.
        let (nodes, columns) = self.data.values().shape();
        let threads = rayon::current_num_threads().min((nodes * (nodes + columns)).div_ceil(CELLS_FOR_A_THREAD));
        match rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "glen-solver".into()).build() {
            Ok(pool) => pool.install(|| self.run(monitor)),
            Err(_) => self.run(monitor),
        }
    }

    fn run(&self, monitor: &dyn Monitor) -> Result<Fit, Stopped> {
        let started = Instant::now();
        let subproblems = &self.plan.subproblems;
        let tracker = Tracker::new(
            monitor,
            subproblems.len() + self.holdout.as_ref().map_or(0, |(_, subproblems)| 2 * subproblems.len()),
        );
        let holdout = match (&self.holdout, self.config) {
            (Some((hidden, remaining)), MethodConfig::Ep(stop)) => {
                Some(self.score(*hidden, remaining, stop, &tracker)?)
            }
            _ => None,
        };
        let estimate = |(index, subproblem)| {
            let task = tracker.task(index);
            self.estimate(subproblem, &mut |_| {}, &task).inspect(|_| task.finish())
        };
        let mut estimates: Vec<Estimate> =
            subproblems.par_iter().enumerate().map(estimate).collect::<Result<_, _>>()?;

        let mut signals = |kind: fn(&mut Estimate) -> &mut Vec<Matrix>, keep: bool| {
            let blocks = estimates.iter_mut().map(|estimate| std::mem::take(kind(estimate))).collect();
            assemble::signals(&self.plan, &self.data, blocks, keep)
        };
        let denoised = signals(|estimate| &mut estimate.denoised, true);
        let latent = signals(|estimate| &mut estimate.latent, false);
        let uncertainty = signals(|estimate| &mut estimate.uncertainty, false);
        let labels = self.data.labels().clone();
        let graphs = assemble::graphs(&self.plan, labels.nodes.len(), &estimates);

        let diagnostics: Vec<_> = estimates.iter().flat_map(|estimate| &estimate.diagnostics).copied().collect();
        let mut warnings = self.warnings.clone();
        warnings.extend(warnings::fit::diagnostics(&diagnostics, subproblems.len(), self.config));
        warnings.extend(warnings::fit::no_evidence(self.plan.nodes.len(), &graphs));
        warnings.extend(holdout.and_then(warnings::fit::no_better_than_independent));
        let summary = Summary {
            nodes: labels.nodes.len(),
            signals: labels.signals.len(),
            trials: labels.trial_count(),
            edges: estimates.iter().flat_map(|estimate| &estimate.weights).filter(|&&w| w > 0.0).count(),
            iterations: estimates.iter().map(|estimate| estimate.history.len()).max().unwrap_or(0),
            converged: estimates.iter().all(|estimate| estimate.converged),
            seconds: started.elapsed().as_secs_f64(),
            holdout,
            negative_edges: None,
            agreement: None,
            persistence: None,
            differences: None,
        };
        let per_trial = self.settings.per_trial == Some(true);
        Ok(Fit {
            labels,
            per_trial,
            graphs,
            denoised,
            latent,
            uncertainty,
            summary,
            warnings,
            groups: None,
            signal_groups: None,
            differences: None,
            node_attributes: self.node_attributes.clone(),
        })
    }

    fn fit_data(&self, subproblem: &Subproblem) -> FitData<'_> {
        FitData::new(
            &self.data,
            &subproblem.nodes,
            subproblem.columns.clone(),
            self.plan.pairs(&subproblem.nodes),
            &*self.family,
        )
    }

    fn estimate(
        &self,
        subproblem: &Subproblem,
        watch: alternating::Watcher,
        monitor: &dyn Monitor,
    ) -> Result<Estimate, Stopped> {
        check(monitor)?;
        let data = self.fit_data(subproblem);
        let estimate = match self.config {
            MethodConfig::Ep(stop) => ep::fit(&data, stop, self.settings.allowed_edges.is_none(), monitor),
            MethodConfig::Baseline { step, alpha } => baseline::fit(&data, step, alpha, monitor),
            MethodConfig::Alternating(params) => {
                let weights = |graph: &Matrix| {
                    data.pairs.iter().map(|(i, j)| graph[(subproblem.nodes[j], subproblem.nodes[i])]).collect()
                };
                alternating::fit(&data, params, self.initial_graph.as_ref().map(weights), watch, monitor)
            }
        }?;
        if estimate.is_finite() { Ok(estimate) } else { Err(Stopped::singular()) }
    }

    /// Its tasks in `tracker` follow those of the main fits.
    fn score(
        &self,
        hidden: Hidden,
        subproblems: &[Subproblem],
        stop: Stop,
        tracker: &Tracker,
    ) -> Result<Holdout, Stopped> {
        let mean = |structure: Structure, first_task: usize| {
            let score = |(index, subproblem): (usize, &Subproblem)| {
                let task = tracker.task(first_task + index);
                let hidden = |i: usize, j: usize| hidden.contains(subproblem.nodes[i], subproblem.columns.start + j);
                holdout::score(self.fit_data(subproblem), hidden, structure, stop, &task).inspect(|_| task.finish())
            };
            let scores: Vec<(f64, usize)> = subproblems.par_iter().enumerate().map(score).collect::<Result<_, _>>()?;
            let (sum, cells) = scores.iter().fold((0.0, 0), |(sum, cells), score| (sum + score.0, cells + score.1));
            if sum.is_finite() { Ok((sum / cells as f64, cells)) } else { Err(Stopped::singular()) }
        };
        let (graph, cells) = mean(Structure::Graph, self.plan.subproblems.len())?;
        let (independent, _) = mean(Structure::Independent, self.plan.subproblems.len() + subproblems.len())?;
        Ok(Holdout { graph, independent, cells })
    }

    /// The first graph's adjacency after each iteration of one of the paper's methods, or after the last of any other.
    pub(crate) fn path(&self) -> Result<Vec<Matrix>, Stopped> {
        let subproblem = &self.plan.subproblems[0];
        let nodes = self.data.values().nrows();
        let mut path = Vec::new();
        let last = self.estimate(subproblem, &mut |weights| path.push(weights.to_vec()), &())?.weights;
        if path.is_empty() {
            path.push(last);
        }
        let pairs = self.plan.pairs(&subproblem.nodes);
        let adjacency = |weights: &Vec<f64>| {
            let mut adjacency = Matrix::zeros(nodes, nodes);
            assemble::scatter_pairs(subproblem, &pairs, weights, &mut adjacency);
            adjacency
        };
        Ok(path.iter().map(adjacency).collect())
    }
}

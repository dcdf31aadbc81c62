//! One chain: a warm-up that finds the centres, and then passes that are averaged.

use rand::SeedableRng;
use rayon::prelude::*;

use super::Params;
use super::model::{Model, Step};
use super::posterior::Marginals;
use super::sampler::{Draws, Random, Sampler};
use super::tuning::{Sweeps, TUNING};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::shape::is_wide;
use crate::solver::{Iteration, Monitor, Progress, Stopped, check};

pub struct Chain<'a> {
    pub models: Vec<Model<'a>>,
    pub history: Vec<Iteration>,
    /// The passes in which a centre could not move.
    pub stalls: usize,
    sampler: Sampler<'a>,
    pairs: &'a Pairs,
    params: Params,
    /// From this pass on a centre is a running mean, or it would chase the draws.
    first_of_mean: usize,
    /// The last passes in a row whose draws lay close to the centres, and had about as many edges as the one before.
    calm_passes: usize,
    expected_edges: f64,
}

impl<'a> Chain<'a> {
    pub fn new(models: Vec<Model<'a>>, pairs: &'a Pairs, params: Params, index: usize) -> Self {
        Self {
            sampler: Sampler::new(pairs, models.len(), random(params.seed, index)),
            models,
            history: Vec::new(),
            stalls: 0,
            pairs,
            params,
            first_of_mean: params.passes / 3,
            calm_passes: 0,
            expected_edges: 0.0,
        }
    }

    /// Whether the chain may save passes. That is for wide tables, as a narrow one takes a moment with all of them.
    pub fn can_settle(&self) -> bool {
        is_wide(self.pairs.nodes()) && self.models.iter().all(Model::can_keep_expansion)
    }

    /// Half of the passes, or fewer if the chain settles. Says whether it did.
    pub fn warm_up(&mut self, monitor: &dyn Monitor) -> Result<bool, Stopped> {
        let sweeps = if self.can_settle() { TUNING.wide_warm_up_sweeps } else { TUNING.warm_up_sweeps };
        while self.history.len() < self.params.passes / 2 {
            self.pass(sweeps, None, monitor)?;
            if self.can_settle() && self.calm_passes >= (self.params.passes / TUNING.calm_divisor).max(2) {
                self.first_of_mean = self.first_of_mean.min(self.history.len().saturating_sub(TUNING.settled_passes));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// In place of a warm-up, takes over the centres that another chain has settled on. The draws stay this chain's own,
    /// and go from its start to those centres while they are held still.
    pub fn join(&mut self, settled: &mut Self, monitor: &dyn Monitor) -> Result<(), Stopped> {
        for (model, settled) in self.models.iter_mut().zip(&mut settled.models) {
            model.adopt(settled, monitor)?;
        }
        self.history.clone_from(&settled.history);
        self.first_of_mean = settled.first_of_mean;
        self.sampler.prior = settled.sampler.prior;
        (0..TUNING.joining_passes).try_for_each(|_| self.draw(TUNING.warm_up_sweeps, monitor).map(drop))
    }

    /// Adds this many passes to `marginals`.
    pub fn sample(&mut self, passes: usize, marginals: &mut Marginals, monitor: &dyn Monitor) -> Result<(), Stopped> {
        (0..passes).try_for_each(|_| self.pass(TUNING.sweeps, Some(marginals), monitor))
    }

    fn pass(
        &mut self,
        sweeps: Sweeps,
        marginals: Option<&mut Marginals>,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        let draws = self.draw(sweeps, monitor)?;
        if let Some(marginals) = marginals {
            marginals.add(&draws, self.pairs);
        }
        let steps = self.advance(&draws, monitor)?;
        self.stalls += usize::from(steps.is_none());
        let is_close = |steps: &Vec<Step>| steps.iter().all(|step| step.distance < TUNING.close_distance);
        let edges = std::mem::replace(&mut self.expected_edges, draws.expected_edges());
        let is_steady = (self.expected_edges - edges).abs() < TUNING.steady_share * edges + 1.0;
        self.calm_passes = if is_steady && steps.as_ref().is_some_and(is_close) { self.calm_passes + 1 } else { 0 };
        self.report(steps.map(|steps| steps.iter().map(|step| step.change).fold(0.0, f64::max)), monitor);
        Ok(())
    }

    /// Samples under each group's expansion, which moves the models' states.
    fn draw(&mut self, sweeps: Sweeps, monitor: &dyn Monitor) -> Result<Draws, Stopped> {
        check(monitor)?;
        let expansions = self.models.par_iter_mut().map(|model| model.expansion(monitor));
        let expansions: Vec<_> = expansions.collect::<Result<_, _>>()?;
        let draws = self.sampler.run(&expansions, sweeps, monitor)?;
        self.models.iter_mut().zip(&draws.groups).for_each(|(model, draws)| model.keep(&draws.last));
        Ok(draws)
    }

    /// Moves the centres toward the draws. Gives `None` if one stalled.
    fn advance(&mut self, draws: &Draws, monitor: &dyn Monitor) -> Result<Option<Vec<Step>>, Stopped> {
        let averaged = self.history.len().saturating_sub(self.first_of_mean);
        let mut bounds = if self.can_settle() { TUNING.bold_steps } else { TUNING.careful_steps };
        bounds.length = bounds.length.min(1.0 / averaged.max(1) as f64);
        let groups = self.models.par_iter_mut().zip(&draws.groups);
        let steps: Vec<Option<Step>> =
            groups.map(|(model, draws)| model.advance(&draws.mean, bounds, monitor)).collect::<Result<_, _>>()?;
        Ok(steps.into_iter().collect())
    }

    fn report(&mut self, change: Option<f64>, monitor: &dyn Monitor) {
        let objective = self.models.iter().map(|model| model.objective).sum::<f64>() / self.models.len() as f64;
        let change = change.filter(|_| !self.history.is_empty());
        let iteration = self.history.len() + 1;
        self.history.push(Iteration { iteration, change, objective });
        monitor.progress(Progress { fraction: iteration as f64 / self.params.passes as f64, iteration, change });
    }
}

fn random(seed: u64, chain: usize) -> Random {
    Random::seed_from_u64(seed ^ (chain as u64).reverse_bits())
}

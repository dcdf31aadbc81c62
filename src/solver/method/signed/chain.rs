//! One chain: its passes, and the averages over the later ones.

use rand::SeedableRng;
use rayon::prelude::*;

use super::model::Model;
use super::sampler::{Draws, Random, Sampler, State};
use super::tuning::TUNING;
use super::union::Union;
use super::{Params, associations};
use crate::solver::method::Associations;
use crate::solver::{Iteration, Monitor, Progress, Stopped, check};

/// The least that a drawn diagonal entry counts as, in units of the centre's.
const LEAST_DIAGONAL: f64 = 0.5;

pub struct Chain<'a> {
    pub models: Vec<Model<'a>>,
    /// One for each group.
    pub marginals: Vec<Marginals>,
    /// Each pair's probability of differing between the groups. Empty with one group.
    pub differs: Vec<f64>,
    pub history: Vec<Iteration>,
    /// The passes in which a centre could not move.
    pub stalls: usize,
    /// For each group, what the first expansion says of its pairs, each on its own. Only the first chain has it.
    pub associations: Vec<Associations>,
    union: &'a Union,
    params: Params,
    index: usize,
}

/// A value for each pair.
#[derive(Clone)]
pub struct Marginals {
    /// The mean of the partial correlation.
    pub weight: Vec<f64>,
    /// The probability of an edge.
    pub probability: Vec<f64>,
}

impl<'a> Chain<'a> {
    pub fn new(models: Vec<Model<'a>>, union: &'a Union, params: Params, index: usize) -> Self {
        let pairs = union.pairs.len();
        let marginals = models.iter().map(|_| Marginals { weight: vec![0.0; pairs], probability: vec![0.0; pairs] });
        let differs = vec![0.0; if models.len() > 1 { pairs } else { 0 }];
        Self {
            marginals: marginals.collect(),
            differs,
            history: Vec::new(),
            stalls: 0,
            associations: Vec::new(),
            models,
            union,
            params,
            index,
        }
    }

    pub fn run(mut self, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let Params { passes, seed, .. } = self.params;
        let random = Random::seed_from_u64(seed ^ ((self.index as u64) << 63));
        let mut sampler = Sampler::new(&self.union.pairs, self.models.len(), random);
        let burn_in = passes / 2;
        for pass in 0..passes {
            check(monitor)?;
            let (states, draws) = self.draw(&mut sampler, pass, monitor)?;
            if pass >= burn_in {
                self.average(&draws, 1.0 / (passes - burn_in) as f64);
            }
            let change = self.advance(states, draws, pass, monitor)?;
            self.report(pass, change, monitor);
        }
        Ok(self)
    }

    /// Expands each group's likelihood, and samples under the expansions. Also gives the last states.
    fn draw(
        &mut self,
        sampler: &mut Sampler,
        pass: usize,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<State>, Draws), Stopped> {
        let expansions = self.models.par_iter_mut().map(|model| model.expand(pass, monitor));
        let expansions: Vec<_> = expansions.collect::<Result<_, _>>()?;
        if (pass, self.index) == (0, 0) {
            let of = |expansion| associations::count(expansion, &self.union.pairs, self.params.fdr);
            self.associations = expansions.iter().map(of).collect();
        }
        let mut states: Vec<State> = self.models.iter().map(Model::scaled_state).collect();
        let draws = sampler.run(&expansions, &mut states, monitor)?;
        Ok((states, draws))
    }

    /// Adds this share of a pass to the chain's means.
    fn average(&mut self, draws: &Draws, share: f64) {
        for (totals, draws) in self.marginals.iter_mut().zip(&draws.groups) {
            // The sampler's weights are in units of the centre's diagonal, and not of the draws' own. The expansion
            // does not keep a drawn diagonal positive.
            let units: Vec<f64> = draws.mean.diagonal.iter().map(|k| k.max(LEAST_DIAGONAL).sqrt().recip()).collect();
            for (e, (i, j)) in self.union.pairs.iter().enumerate() {
                totals.weight[e] += share * (draws.weight[e] * units[i] * units[j]).clamp(-1.0, 1.0);
                totals.probability[e] = (totals.probability[e] + share * draws.probability[e]).min(1.0);
            }
        }
        for (total, probability) in self.differs.iter_mut().zip(&draws.differs) {
            *total = (*total + share * probability).min(1.0);
        }
    }

    /// Moves the centres toward the draws. Gives the largest relative change, or `None` if a centre stalled.
    fn advance(
        &mut self,
        states: Vec<State>,
        draws: Draws,
        pass: usize,
        monitor: &dyn Monitor,
    ) -> Result<Option<f64>, Stopped> {
        // After a third of the passes the centre is a running mean, or it would chase the draws.
        let averaged = pass.saturating_sub(self.params.passes / 3).max(1);
        let most = TUNING.longest_step.min(1.0 / averaged as f64);
        let groups = self.models.par_iter_mut().zip(states).zip(draws.groups);
        let changes = groups.map(|((model, state), draws)| model.advance(state, draws.mean, most, monitor));
        let changes: Vec<Option<f64>> = changes.collect::<Result<_, _>>()?;
        let largest = changes.into_iter().try_fold(0.0, |largest, change| Some(f64::max(largest, change?)));
        self.stalls += usize::from(largest.is_none());
        Ok(largest)
    }

    fn report(&mut self, pass: usize, change: Option<f64>, monitor: &dyn Monitor) {
        let objective = self.models.iter().map(|model| model.objective).sum::<f64>() / self.models.len() as f64;
        let step = Iteration { iteration: pass + 1, change: change.filter(|_| pass > 0), objective };
        self.history.push(step);
        // One more pass stands for the results that are made after the last.
        let fraction = step.iteration as f64 / (self.params.passes + 1) as f64;
        monitor.progress(Progress { fraction, iteration: step.iteration, change: step.change });
    }
}

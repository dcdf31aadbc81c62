//! One chain: its passes, and the averages over the later ones.

use rand::SeedableRng;
use rayon::prelude::*;

use super::Params;
use super::model::Model;
use super::sampler::{Random, Sampler};
use super::union::Union;
use crate::solver::{Iteration, Monitor, Progress, Stopped, check};

pub struct Chain<'a> {
    pub models: Vec<Model<'a>>,
    /// One for each group.
    pub marginals: Vec<Marginals>,
    /// Each pair's probability of differing between the groups. Empty with one group.
    pub differs: Vec<f64>,
    pub history: Vec<Iteration>,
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
        Self { marginals: marginals.collect(), differs, history: Vec::new(), models, union, params, index }
    }

    pub fn run(mut self, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let Params { passes, seed, .. } = self.params;
        let pairs = &self.union.pairs;
        let random = Random::seed_from_u64(seed ^ ((self.index as u64) << 63));
        let mut sampler = Sampler::new(pairs, self.models.len(), random);
        let burn_in = passes / 2;
        let share = 1.0 / (passes - burn_in) as f64;
        for pass in 0..passes {
            check(monitor)?;
            let expand = |model: &mut Model| model.expand(pass, monitor);
            let expansions: Vec<_> = self.models.par_iter_mut().map(expand).collect::<Result<_, _>>()?;
            let mut states: Vec<_> = self.models.iter().map(Model::scaled_state).collect();
            let draws = sampler.run(&expansions, &mut states, monitor)?;
            drop(expansions);

            if pass >= burn_in {
                for (totals, draws) in self.marginals.iter_mut().zip(&draws.groups) {
                    // The sampler's weights are in units of the centre's diagonal, and not of the draws' own.
                    let units: Vec<f64> = draws.mean.diagonal.iter().map(|k| k.max(0.5).sqrt().recip()).collect();
                    for (e, (i, j)) in pairs.iter().enumerate() {
                        totals.weight[e] += share * (draws.weight[e] * units[i] * units[j]).clamp(-1.0, 1.0);
                        totals.probability[e] = (totals.probability[e] + share * draws.probability[e]).min(1.0);
                    }
                }
                self.differs
                    .iter_mut()
                    .zip(&draws.differs)
                    .for_each(|(total, p)| *total = (*total + share * p).min(1.0));
            }

            // Later the centre is a running mean, or it would chase the draws.
            let most = 1.0 / (pass as f64 - (passes / 3) as f64).max(2.0);
            let groups = self.models.par_iter_mut().zip(states).zip(draws.groups);
            let changes = groups.map(|((model, state), draws)| model.advance(state, draws.mean, most, monitor));
            let change = changes.collect::<Result<Vec<f64>, _>>()?.into_iter().fold(0.0, f64::max);
            let objective = self.models.iter().map(|model| model.objective).sum::<f64>() / self.models.len() as f64;
            let step = Iteration { iteration: pass + 1, change: (pass > 0).then_some(change), objective };
            self.history.push(step);
            // One more pass stands for the results that are made after the last.
            let fraction = step.iteration as f64 / (passes + 1) as f64;
            monitor.progress(Progress { fraction, iteration: step.iteration, change: step.change });
        }
        Ok(self)
    }
}

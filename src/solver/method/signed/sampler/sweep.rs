//! The sweeps of one pass, over its candidate pairs.

use rand::RngExt;

use super::block::Block;
use super::pair::{Likelihood, PairPosterior};
use super::prior::EdgePrior;
use super::screen::Candidate;
use super::visit::{Curvature, Visit};
use super::walk::Walk;
use super::{Draws, Random};

pub struct Sweeper<'a> {
    pub candidates: &'a [Candidate],
    pub prior: &'a EdgePrior,
    pub random: &'a mut Random,
    pub draws: &'a mut Draws,
    /// The share that one visit has in each candidate's means.
    pub shares: Vec<f64>,
    /// Each candidate's mean odds.
    pub odds: Vec<f64>,
    /// The rest have one entry a group.
    pub walks: Vec<Walk<'a>>,
    pub visits: Vec<Visit>,
    pub likelihoods: Vec<Option<Likelihood>>,
    pub values: Vec<f64>,
    pub posterior: PairPosterior,
}

impl Sweeper<'_> {
    /// Draws each of the block's pairs this many times, and then its diagonal. There is a curvature for each group.
    #[inline(always)]
    pub fn visit(&mut self, block: &Block, curvatures: &[Curvature], rounds: usize) {
        let alone = self.walks.len() == 1;
        for ((walk, visit), curvature) in self.walks.iter_mut().zip(&mut self.visits).zip(curvatures) {
            walk.read(block, self.candidates, visit);
            visit.open(curvature, self.prior.slab, alone);
        }
        for _ in 0..rounds {
            for (slot, pair) in block.pairs.iter().enumerate() {
                self.draw_pair(slot, pair.candidate, curvatures);
            }
        }
        for ((walk, visit), curvature) in self.walks.iter_mut().zip(&mut self.visits).zip(curvatures) {
            visit.close(curvature, self.random);
            walk.write(block, self.candidates, visit);
        }
    }

    #[inline(always)]
    fn draw_pair(&mut self, slot: usize, place: usize, curvatures: &[Curvature]) {
        let Candidate { pair, chance, .. } = self.candidates[place];
        for ((likelihood, visit), curvature) in self.likelihoods.iter_mut().zip(&self.visits).zip(curvatures) {
            *likelihood = visit.likelihood(curvature, slot);
        }
        self.posterior.weigh(&self.likelihoods, self.prior, 1.0 / chance);
        self.odds[place] += self.shares[place] * (self.posterior.odds() * chance).min(1e30);
        if chance == 1.0 {
            self.draws.add(pair, &self.posterior, self.shares[place]);
        }
        self.posterior.draw(self.random, &mut self.values);
        // The draw took the followers' priors to be symmetric. Metropolis's rule makes up for that.
        let gained = self.visits[0].signs_gained(slot, self.values[0]);
        if gained != 0 && self.random.random::<f64>() >= (self.prior.positive / self.prior.negative).powi(gained) {
            return;
        }
        for ((visit, curvature), &value) in self.visits.iter_mut().zip(curvatures).zip(&self.values) {
            visit.set(curvature, slot, value);
        }
    }

    /// Adds this share of the present states to their means.
    pub fn record(&mut self, share: f64) {
        let groups = self.walks.len() as f64;
        for (walk, group) in self.walks.iter().zip(&mut self.draws.groups) {
            group.mean.diagonal.iter_mut().zip(&walk.state.diagonal).for_each(|(mean, k)| *mean += share * k);
            for candidate in self.candidates {
                let weight = walk.state.weights[candidate.pair];
                group.mean.weights[candidate.pair] += share * weight;
                self.draws.counts.edges += share * f64::from(weight != 0.0) / groups;
                self.draws.counts.squares += share * weight * weight / groups;
            }
        }
    }
}

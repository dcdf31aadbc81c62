//! The Gibbs sweeps of one pass, over its candidate pairs.

use rand::RngExt;

use super::block::Block;
use super::conditional::BlockConditional;
use super::curvature::Curvature;
use super::pair::{Likelihood, PairPosterior};
use super::position::Position;
use super::prior::EdgePrior;
use super::screen::Candidate;
use super::{Draws, Expansion, JointDraw, Precision, Random};
use crate::solver::kernels::simd::vectorised;
use crate::solver::method::signed::precision::correlation_factors;
use crate::solver::{Monitor, Stopped, check};

pub struct Sweeper<'a> {
    candidates: &'a [Candidate],
    prior: &'a EdgePrior,
    random: &'a mut Random,
    draws: &'a mut Draws,
    /// The share that one update has in each candidate's means.
    shares: Vec<f64>,
    /// Each candidate's mean odds.
    odds: Vec<f64>,
    /// The rest have one entry a group.
    positions: Vec<Position<'a>>,
    conditionals: Vec<BlockConditional>,
    likelihoods: Vec<Option<Likelihood>>,
    values: Vec<f64>,
    posterior: PairPosterior,
}

impl<'a> Sweeper<'a> {
    /// `updates` is the number of times that each candidate will be drawn.
    pub fn new(
        expansions: &[&'a Expansion],
        candidates: &'a [Candidate],
        updates: &[usize],
        prior: &'a EdgePrior,
        random: &'a mut Random,
        draws: &'a mut Draws,
    ) -> Self {
        let groups = expansions.len();
        let positions = expansions.iter().map(|expansion| Position::new(expansion, candidates));
        for (group, expansion) in draws.groups.iter_mut().zip(expansions) {
            group.mean.diagonal = vec![0.0; expansion.state.diagonal.len()];
            group.mean.weights = candidates.iter().map(|candidate| (candidate.pair, 0.0)).collect();
        }
        Self {
            candidates,
            prior,
            random,
            draws,
            shares: updates.iter().map(|&count| 1.0 / count as f64).collect(),
            odds: vec![0.0; candidates.len()],
            positions: positions.collect(),
            conditionals: vec![BlockConditional::default(); groups],
            likelihoods: vec![None; groups],
            values: vec![0.0; groups],
            posterior: PairPosterior::new(groups),
        }
    }

    /// Gives the draws their last states, and the caller each candidate's mean odds.
    pub fn finish(self) -> Vec<f64> {
        for (position, group) in self.positions.into_iter().zip(&mut self.draws.groups) {
            let weights = self.candidates.iter().map(|candidate| candidate.pair).zip(position.weights);
            group.last =
                Precision { diagonal: position.diagonal, weights: weights.filter(|&(_, w)| w != 0.0).collect() };
        }
        self.odds
    }

    /// Draws each of the block's pairs this many times, and then its diagonal. There is a curvature for each group.
    pub fn update(
        &mut self,
        block: &Block,
        curvatures: &[Curvature],
        rounds: usize,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        check(monitor)?;
        vectorised!({ self.draw_block(block, curvatures, rounds) });
        Ok(())
    }

    #[inline(always)]
    fn draw_block(&mut self, block: &Block, curvatures: &[Curvature], rounds: usize) {
        let alone = self.positions.len() == 1;
        for ((position, conditional), curvature) in
            self.positions.iter_mut().zip(&mut self.conditionals).zip(curvatures)
        {
            position.read(block, conditional);
            conditional.open(curvature, self.prior.slab, alone);
        }
        for round in 0..rounds {
            for (slot, pair) in block.pairs.iter().enumerate() {
                self.draw_pair(slot, pair.candidate, curvatures, round == 0);
            }
        }
        for ((position, conditional), curvature) in
            self.positions.iter_mut().zip(&mut self.conditionals).zip(curvatures)
        {
            conditional.close(curvature, self.random);
            position.write(block, self.candidates, conditional);
        }
    }

    #[inline(always)]
    fn draw_pair(&mut self, slot: usize, place: usize, curvatures: &[Curvature], redraws_edge: bool) {
        let Candidate { pair, chance, .. } = self.candidates[place];
        for ((likelihood, conditional), curvature) in
            self.likelihoods.iter_mut().zip(&self.conditionals).zip(curvatures)
        {
            *likelihood = conditional.likelihood(curvature, slot);
        }
        self.posterior.weigh(&self.likelihoods, self.prior, 1.0 / chance);
        self.odds[place] += self.shares[place] * (self.posterior.odds() * chance).min(1e30);
        if chance == 1.0 {
            self.draws.add(pair, &self.posterior, self.shares[place]);
        }
        self.posterior.draw(self.random, &mut self.values);
        let [conditional] = self.conditionals.as_mut_slice() else {
            for ((conditional, curvature), &value) in self.conditionals.iter_mut().zip(curvatures).zip(&self.values) {
                conditional.set(curvature, slot, value);
            }
            return;
        };
        let (old, value) = (conditional.weights[slot], self.values[0]);
        // An edge that stays may keep its value, which spares its followers a move.
        if value == old || (value * old > 0.0 && !redraws_edge) {
            return;
        }
        // The draw took the followers' priors to be symmetric. Metropolis's rule makes up for that.
        let ratio = self.prior.positive / self.prior.negative;
        conditional
            .set_with_followers(slot, value, |gained| gained == 0 || self.random.random::<f64>() < ratio.powi(gained));
    }

    /// Adds this share of the present states to their means, and keeps them.
    pub fn record(&mut self, share: f64) {
        let groups = self.positions.len() as f64;
        for (position, group) in self.positions.iter().zip(&mut self.draws.groups) {
            group.mean.diagonal.iter_mut().zip(&position.diagonal).for_each(|(mean, k)| *mean += share * k);
            for ((_, mean), &weight) in group.mean.weights.iter_mut().zip(&position.weights) {
                *mean += share * weight;
                self.draws.counts.edges += share * f64::from(weight != 0.0) / groups;
                self.draws.counts.squares += share * weight * weight / groups;
            }
        }
        self.draws.graphs.push(self.joint_draw());
    }

    /// An edge that groups share has one partial correlation, which is the mean of theirs.
    fn joint_draw(&self) -> JointDraw {
        let factors: Vec<_> = self.positions.iter().map(|position| correlation_factors(&position.diagonal)).collect();
        let mut graphs = vec![Vec::new(); self.positions.len()];
        for (place, &Candidate { pair, nodes: (i, j), .. }) in self.candidates.iter().enumerate() {
            for (graph, own) in graphs.iter_mut().zip(&self.positions).filter(|(_, own)| own.weights[place] != 0.0) {
                let weight = own.weights[place];
                let sharing = self.positions.iter().zip(&factors).filter(|(other, _)| other.weights[place] == weight);
                let (sum, dof) = sharing.fold((0.0, 0.0), |(sum, dof), (other, factors)| {
                    (sum + other.dof() * factors[i] * factors[j], dof + other.dof())
                });
                graph.push((pair as u32, (weight * sum / dof).clamp(-1.0, 1.0) as f32));
            }
        }
        graphs
    }
}

//! Gibbs sampling of sparse precisions, under a quadratic expansion of each group's log-likelihood.
//!
//! Everything here is in units where the centre's diagonal is 1, so that a pair's weight is its partial correlation.

mod block;
mod pair;
mod prior;
mod screen;
mod sweep;
#[cfg(test)]
mod tests;
mod visit;
mod walk;

use self::block::{Block, Partners};
use self::pair::PairPosterior;
use self::prior::{Counts, EdgePrior};
use self::screen::{Candidate, Screen};
use self::sweep::Sweeper;
use self::visit::{Curvature, Visit};
use self::walk::Walk;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::simd::{sum, vectorised};
use crate::solver::{Monitor, Stopped, check};

/// Its stream is fixed across platforms and versions.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// The sweeps over the nodes in a pass. Each visits a pair from both of its ends.
const LEAST_SWEEPS: usize = 2;
const MOST_SWEEPS: usize = 16;

/// The draws of each pair in a patch, in a pass.
const PATCH_ROUNDS: usize = 24;

/// A node is tied to the others if its variance is this many times what they leave unexplained.
const TIED_INFLATION: f64 = 3.0;

/// One group's log-likelihood for each signal, around the state at the start of a pass.
pub struct Expansion {
    /// `V`. A change `D` of the precision has the second-order term `-tr V D V D / 4`.
    pub information: Matrix,
    pub pair_slopes: Vec<f64>,
    pub diagonal_slopes: Vec<f64>,
    /// A diagonal entry's prior adds `-diagonal_prior D_ii² / 4`.
    pub diagonal_prior: f64,
    /// The factor on each pair's evidence: 1 over its excess variance, and 0 if the group lacks one of its nodes.
    pub worth: Vec<f64>,
    /// The number of signals that all this is multiplied by.
    pub dof: f64,
}

impl Expansion {
    /// Whether the other nodes explain most of the variance of many nodes. A star's pairs are then tied to those around it.
    fn is_tightly_tied(&self) -> bool {
        let tied = self.information.diagonal().iter().filter(|&&inflation| inflation > TIED_INFLATION).count();
        4 * tied >= self.information.nrows()
    }
}

/// One group's precision.
#[derive(Clone)]
pub struct State {
    pub diagonal: Vec<f64>,
    /// For each pair, its entry negated.
    pub weights: Vec<f64>,
}

/// What a pass found.
pub struct Draws {
    pub groups: Vec<GroupDraws>,
    /// Each pair's probability of differing between the groups. Empty with one group.
    pub differs: Vec<f64>,
    counts: Counts,
}

pub struct GroupDraws {
    /// The mean of the states that were drawn.
    pub mean: State,
    /// These two are means of each pair's conditional posteriors, which vary less than its draws.
    pub weight: Vec<f64>,
    pub probability: Vec<f64>,
}

impl Draws {
    fn new(pairs: &Pairs, groups: usize) -> Self {
        let zeros = || vec![0.0; pairs.len()];
        let group = |_| GroupDraws {
            mean: State { diagonal: vec![0.0; pairs.nodes()], weights: zeros() },
            weight: zeros(),
            probability: zeros(),
        };
        let differs = if groups > 1 { zeros() } else { Vec::new() };
        Self { groups: (0..groups).map(group).collect(), differs, counts: Counts::default() }
    }

    #[inline(always)]
    fn add(&mut self, pair: usize, posterior: &PairPosterior, share: f64) {
        for (g, group) in self.groups.iter_mut().enumerate() {
            group.weight[pair] += share * posterior.weight(g);
            group.probability[pair] += share * posterior.probability(g);
        }
        if let Some(differs) = self.differs.get_mut(pair) {
            *differs += share * posterior.differs();
        }
        self.counts.positive += share * posterior.positive();
        self.counts.negative += share * posterior.negative();
        self.counts.free += share * posterior.free;
    }

    /// The pairs whose probability is near a half, as a share of the expected edges and ten more.
    fn doubt(&self) -> f64 {
        let probabilities = self.groups.iter().flat_map(|group| &group.probability);
        let doubtful: f64 = probabilities.map(|p| (4.0 * p * (1.0 - p)).powi(2)).sum();
        doubtful / (self.groups.iter().map(|group| sum(&group.probability)).sum::<f64>() + 10.0)
    }

    /// Undoes [`Self::add`] with a share of 1, exactly for the pair's own entries.
    #[inline(always)]
    fn remove(&mut self, pair: usize, posterior: &PairPosterior) {
        self.add(pair, posterior, -1.0);
    }
}

pub struct Sampler<'a> {
    pairs: &'a Pairs,
    prior: EdgePrior,
    /// Each pair's odds when it was last visited. The screen understates them where other edges would give way.
    remembered: Vec<f32>,
    /// The share of the expected edges that the last pass left in doubt.
    doubt: f64,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub fn new(pairs: &'a Pairs, groups: usize, random: Random) -> Self {
        let prior = EdgePrior::new(pairs.nodes(), groups);
        Self { pairs, prior, remembered: vec![0.0; pairs.len()], doubt: 0.0, random }
    }

    /// One pass, which moves the `states` and then learns the prior.
    pub fn run(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        monitor: &dyn Monitor,
    ) -> Result<Draws, Stopped> {
        let draws = self.draw(expansions, states, monitor)?;
        self.prior.update(draws.counts, self.pairs.nodes(), self.pairs.len());
        self.doubt = draws.doubt();
        Ok(draws)
    }

    fn draw(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        monitor: &dyn Monitor,
    ) -> Result<Draws, Stopped> {
        let mut draws = Draws::new(self.pairs, states.len());
        let candidates = self.screen(expansions, states, &mut draws, monitor)?;
        self.sweep(expansions, states, &candidates, &mut draws, monitor)?;
        Ok(draws)
    }

    /// The error of a mean over draws follows the doubt about the edges, so a clear graph needs few sweeps.
    /// A sweep costs the square of the nodes, so a wide table gets few too.
    fn sweeps(&self) -> usize {
        let affordable = (4000 / self.pairs.nodes()).clamp(4, MOST_SWEEPS);
        ((25.0 * self.doubt) as usize).clamp(LEAST_SWEEPS, affordable)
    }

    /// Chooses the candidates, and adds to `draws` the pairs that were not sure to be chosen.
    fn screen(
        &mut self,
        expansions: &[Expansion],
        states: &[State],
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Candidate>, Stopped> {
        let is_present = |e: usize| states.iter().any(|state| state.weights[e] != 0.0);
        let mut screen = Screen::new(expansions, states, self.prior);
        let mut odds = vec![0.0; self.pairs.len()];
        for (first, odds) in (0..).step_by(1 << 16).zip(odds.chunks_mut(1 << 16)) {
            check(monitor)?;
            vectorised!({ screen.weigh_run(self.pairs, first, odds, draws) });
            odds.iter_mut().zip(&self.remembered[first..]).for_each(|(odds, &last)| *odds = odds.max(last.into()));
        }
        let candidates = screen::choose(self.pairs.iter(), self.pairs.nodes(), &odds, is_present, &mut self.random);
        vectorised!({
            for candidate in candidates.iter().filter(|candidate| candidate.chance == 1.0) {
                draws.remove(candidate.pair, screen.weigh(candidate.pair, candidate.nodes));
            }
        });
        Ok(candidates)
    }

    /// Visits the candidates, and adds to `draws` those that were sure to be chosen.
    fn sweep(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        candidates: &[Candidate],
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        let groups = states.len();
        let sweeps = self.sweeps();
        let partners = Partners::new(self.pairs.nodes(), candidates, &mut self.random);
        let stars = partners.stars();
        let patches = if groups == 1 && expansions[0].is_tightly_tied() {
            partners.patches(&mut self.random)
        } else {
            Vec::new()
        };
        let mut visits = vec![2 * sweeps; candidates.len()];
        patches.iter().flat_map(|patch| &patch.pairs).for_each(|pair| visits[pair.candidate] += PATCH_ROUNDS);
        let walk = |(expansion, state)| Walk::new(expansion, state, candidates.len());
        let mut sweeper = Sweeper {
            candidates,
            prior: &self.prior,
            random: &mut self.random,
            draws,
            shares: visits.iter().map(|&visits| 1.0 / visits as f64).collect(),
            odds: vec![0.0; candidates.len()],
            walks: expansions.iter().zip(states).map(walk).collect(),
            visits: vec![Visit::default(); groups],
            likelihoods: vec![None; groups],
            values: vec![0.0; groups],
            posterior: PairPosterior::new(groups),
        };
        let curvatures = |block: &Block| -> Vec<Curvature> {
            expansions.iter().map(|expansion| vectorised!({ Curvature::new(expansion, block) })).collect()
        };
        let visit = |sweeper: &mut Sweeper, block: &Block, curvatures: &[Curvature], rounds: usize| {
            check(monitor).map(|()| vectorised!({ sweeper.visit(block, curvatures, rounds) }))
        };
        for patch in &patches {
            visit(&mut sweeper, patch, &curvatures(patch), PATCH_ROUNDS)?;
        }
        let of_stars: Vec<Vec<Curvature>> = stars.iter().map(curvatures).collect();
        for _ in 0..sweeps {
            for (star, curvatures) in stars.iter().zip(&of_stars) {
                visit(&mut sweeper, star, curvatures, 1)?;
            }
            sweeper.record(1.0 / sweeps as f64);
        }
        candidates.iter().zip(sweeper.odds).for_each(|(candidate, odds)| self.remembered[candidate.pair] = odds as f32);
        Ok(())
    }
}

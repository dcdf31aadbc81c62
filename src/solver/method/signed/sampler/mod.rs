//! Gibbs sampling of sparse precisions, under a quadratic expansion of each group's log-likelihood.
//!
//! Everything here is in units where the centre's diagonal is 1, so that a pair's weight is its partial correlation.
//!
//! A [`Sampler`] takes an [`Expansion`] and a [`State`] for each group, and gives the [`Draws`] of one pass:
//!
//! 1. The [`Screen`] weighs every pair under the [`EdgePrior`], and chooses the [`Candidate`]s.
//! 2. [`Partners`] cuts the candidates into [`Block`]s.
//! 3. The [`Sweeper`] updates each block in turn, which is one sweep. For each group it reads a [`BlockConditional`](conditional::BlockConditional)
//!    from the [`Position`](position::Position), draws each pair from its [`PairPosterior`], and writes the block back.
//! 4. The prior is learned from the draws' [`Counts`].

mod block;
mod conditional;
mod pair;
mod position;
mod prior;
mod screen;
mod sweep;
#[cfg(test)]
mod tests;

use self::block::{Block, Partners};
use self::conditional::Curvature;
use self::pair::PairPosterior;
use self::prior::{Counts, EdgePrior};
use self::screen::{Candidate, Screen};
use self::sweep::Sweeper;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::simd::{sum, vectorised};
use crate::solver::method::signed::tuning::TUNING;
use crate::solver::{Monitor, Stopped, check};

/// Its stream is fixed across platforms and versions.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// One group's log-likelihood for each signal, around the state at the start of a pass.
pub struct Expansion {
    /// `V`. A change `D` of the precision has the second-order term `-tr V D V D / 4`.
    pub information: Matrix,
    pub pair_slopes: Vec<f64>,
    pub diagonal_slopes: Vec<f64>,
    /// A diagonal entry's prior adds `-diagonal_prior D_ii² / 4`.
    pub diagonal_prior: f64,
    /// The power that each pair's likelihood is raised to: 1 over its dispersion, and 0 if the group lacks one of its nodes.
    pub likelihood_powers: Vec<f64>,
    /// The number of signals that all this is multiplied by.
    pub dof: f64,
}

impl Expansion {
    /// Whether the other nodes explain most of the variance of many nodes. A star's pairs are then tied to those around it.
    fn is_tightly_tied(&self) -> bool {
        let tied = self.information.diagonal().iter().filter(|&&inflation| inflation > TUNING.patch_inflation).count();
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
    fn uncertain_share(&self) -> f64 {
        let probabilities = self.groups.iter().flat_map(|group| &group.probability);
        let uncertain: f64 = probabilities.map(|p| (4.0 * p * (1.0 - p)).powi(2)).sum();
        uncertain / (self.groups.iter().map(|group| sum(&group.probability)).sum::<f64>() + 10.0)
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
    /// Each pair's odds when it was last a candidate. The screen understates them where other edges would give way.
    remembered: Vec<f32>,
    /// See [`Draws::uncertain_share`]. It is that of the last pass.
    uncertain_share: f64,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub fn new(pairs: &'a Pairs, groups: usize, random: Random) -> Self {
        let prior = EdgePrior::new(pairs.nodes(), groups);
        Self { pairs, prior, remembered: vec![0.0; pairs.len()], uncertain_share: 0.0, random }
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
        self.uncertain_share = draws.uncertain_share();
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

    /// The number of Gibbs sweeps in this pass. Each updates a pair from both of its ends.
    fn sweeps(&self) -> usize {
        let affordable = (TUNING.node_sweeps / self.pairs.nodes()).clamp(TUNING.wide_sweeps, TUNING.most_sweeps);
        let wanted = (TUNING.sweeps_when_uncertain * self.uncertain_share) as usize;
        wanted.clamp(TUNING.least_sweeps, affordable)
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

    /// Draws the candidates, and adds to `draws` those that were sure to be chosen.
    fn sweep(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        candidates: &[Candidate],
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        let sweeps = self.sweeps();
        let partners = Partners::new(self.pairs.nodes(), candidates, &mut self.random);
        let stars = partners.stars();
        let needs_patches = states.len() == 1 && expansions[0].is_tightly_tied();
        let patches = if needs_patches { partners.patches(&mut self.random) } else { Vec::new() };
        let mut updates = vec![2 * sweeps; candidates.len()];
        for pair in patches.iter().flat_map(|patch| &patch.pairs) {
            updates[pair.candidate] += TUNING.patch_rounds;
        }

        let mut sweeper = Sweeper::new(expansions, states, candidates, &updates, &self.prior, &mut self.random, draws);
        for patch in &patches {
            sweeper.update(patch, &curvatures(expansions, patch), TUNING.patch_rounds, monitor)?;
        }
        let of_stars: Vec<Vec<Curvature>> = stars.iter().map(|star| curvatures(expansions, star)).collect();
        for _ in 0..sweeps {
            for (star, curvatures) in stars.iter().zip(&of_stars) {
                sweeper.update(star, curvatures, 1, monitor)?;
            }
            sweeper.record(1.0 / sweeps as f64);
        }
        for (candidate, odds) in candidates.iter().zip(sweeper.into_odds()) {
            self.remembered[candidate.pair] = odds as f32;
        }
        Ok(())
    }
}

/// One for each group.
fn curvatures(expansions: &[Expansion], block: &Block) -> Vec<Curvature> {
    expansions.iter().map(|expansion| vectorised!({ Curvature::new(expansion, block) })).collect()
}

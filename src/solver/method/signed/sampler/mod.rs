//! Gibbs sampling of sparse precisions, under a quadratic expansion of each group's log-likelihood.
//!
//! Everything here is in units where the centre's diagonal is 1, so that a pair's weight is its partial correlation.
//!
//! A [`Sampler`] takes an [`Expansion`] for each group, starts from their states, and gives the [`Draws`] of one pass:
//!
//! 1. The [`Screen`] weighs every pair under the [`EdgePrior`], and chooses the [`Candidate`]s.
//! 2. [`Partners`] cuts the candidates into [`Block`]s.
//! 3. The [`Sweeper`] updates each block in turn, which is one sweep. For each group it reads a [`BlockConditional`](conditional::BlockConditional)
//!    from the [`Position`](position::Position), draws each pair from its [`PairPosterior`], and writes the block back.
//! 4. The prior is learned from the draws' [`Counts`].

mod block;
mod conditional;
mod curvature;
mod pair;
mod pivoted;
mod position;
mod prior;
mod screen;
mod sweep;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use self::block::largest_patch;
use self::block::{Block, Partners};
use self::curvature::Curvature;
use self::pair::PairPosterior;
use self::prior::{Counts, EdgePrior};
use self::screen::{Candidate, Screen};
use self::sweep::Sweeper;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::simd::vectorised;
use crate::solver::method::signed::expansion::Expansion;
use crate::solver::method::signed::precision::Precision;
use crate::solver::method::signed::tuning::{Sweeps, TUNING};
use crate::solver::{Monitor, Stopped, check};

/// Its stream is fixed across platforms and versions.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// One state of the sampler: for each group, the places of its edges in order, with their partial correlations.
pub type JointDraw = Vec<Vec<(u32, f32)>>;

/// What a pass found.
pub struct Draws {
    pub groups: Vec<GroupDraws>,
    /// Each pair's probability of differing between the groups. Empty with one group.
    pub differs: Vec<f64>,
    /// The state after each sweep.
    pub graphs: Vec<JointDraw>,
    /// The chance that a pair had beforehand of being free to differ.
    pub free_rate: f64,
    counts: Counts,
}

pub struct GroupDraws {
    /// The mean of the states that were drawn, and the last of them.
    pub mean: Precision,
    pub last: Precision,
    /// These two are means of each pair's conditional posteriors, which vary less than its draws.
    pub weight: Vec<f64>,
    pub probability: Vec<f64>,
}

impl Draws {
    fn new(pairs: &Pairs, groups: usize, free_rate: f64) -> Self {
        let zeros = || vec![0.0; pairs.len()];
        let group = |_| GroupDraws {
            mean: Precision::default(),
            last: Precision::default(),
            weight: zeros(),
            probability: zeros(),
        };
        let differs = if groups > 1 { zeros() } else { Vec::new() };
        Self {
            groups: (0..groups).map(group).collect(),
            differs,
            graphs: Vec::new(),
            free_rate,
            counts: Counts::default(),
        }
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

    pub fn expected_edges(&self) -> f64 {
        self.counts.positive + self.counts.negative + self.counts.free
    }

    /// The pairs whose probability is near a half, as a share of the expected edges and ten more.
    fn uncertain_share(&self, candidates: &[Candidate]) -> f64 {
        let mut uncertain = 0.0;
        let mut edges = 0.0;
        for probability in self.groups.iter().flat_map(|group| candidates.iter().map(|c| group.probability[c.pair])) {
            uncertain += (4.0 * probability * (1.0 - probability)).powi(2);
            edges += probability;
        }
        uncertain / (edges + 10.0)
    }

    /// Undoes [`Self::add`] with a share of 1, exactly for the pair's own entries.
    #[inline(always)]
    fn remove(&mut self, pair: usize, posterior: &PairPosterior) {
        self.add(pair, posterior, -1.0);
    }
}

pub struct Sampler<'a> {
    pairs: &'a Pairs,
    pub prior: EdgePrior,
    /// Each pair's odds of being present, by the last screen.
    odds: Vec<f32>,
    /// A pair's odds when it was last a candidate. The screen understates them where other edges would give way.
    remembered: BTreeMap<usize, f32>,
    /// See [`Draws::uncertain_share`]. It is that of the last pass.
    uncertain_share: f64,
    passes: usize,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub fn new(pairs: &'a Pairs, groups: usize, random: Random) -> Self {
        let prior = EdgePrior::new(pairs.nodes(), groups);
        Self {
            pairs,
            prior,
            odds: vec![0.0; pairs.len()],
            remembered: BTreeMap::new(),
            uncertain_share: 0.0,
            passes: 0,
            random,
        }
    }

    /// One pass, from the expansions' states, which then learns the prior.
    pub fn run(&mut self, expansions: &[&Expansion], sweeps: Sweeps, monitor: &dyn Monitor) -> Result<Draws, Stopped> {
        let draws = self.draw(expansions, sweeps, monitor)?;
        self.prior.update(draws.counts, self.pairs.nodes(), self.pairs.len());
        Ok(draws)
    }

    fn draw(&mut self, expansions: &[&Expansion], sweeps: Sweeps, monitor: &dyn Monitor) -> Result<Draws, Stopped> {
        let mut draws = Draws::new(self.pairs, expansions.len(), self.prior.free);
        let candidates = self.screen(expansions, &mut draws, monitor)?;
        let sweeps = ((TUNING.sweeps_when_uncertain * self.uncertain_share) as usize).clamp(sweeps.least, sweeps.most);
        self.sweep(expansions, &candidates, sweeps, &mut draws, monitor)?;
        self.uncertain_share = draws.uncertain_share(&candidates);
        Ok(draws)
    }

    /// Chooses the candidates, and adds to `draws` the pairs that were not sure to be chosen.
    fn screen(
        &mut self,
        expansions: &[&Expansion],
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Candidate>, Stopped> {
        let mut screen = Screen::new(expansions, self.prior);
        for (first, odds) in (0..).step_by(1 << 16).zip(self.odds.chunks_mut(1 << 16)) {
            check(monitor)?;
            vectorised!({ screen.weigh_run(self.pairs, first, odds, draws) });
        }
        let mut present: Vec<usize> =
            expansions.iter().flat_map(|group| &group.state.weights).map(|&(e, _)| e).collect();
        present.sort_unstable();
        present.dedup();
        vectorised!({
            for &e in &present {
                draws.remove(e, screen.weigh_as_absent(e, self.pairs.at(e)));
                let posterior = screen.weigh(e, self.pairs.at(e));
                draws.add(e, posterior, 1.0);
                self.odds[e] = posterior.odds() as f32;
            }
        });
        for (&e, &last) in &self.remembered {
            self.odds[e] = self.odds[e].max(last);
        }
        let candidates = screen::choose(self.pairs, &self.odds, &present, &mut self.random);
        vectorised!({
            for candidate in candidates.iter().filter(|candidate| candidate.chance == 1.0) {
                draws.remove(candidate.pair, screen.weigh(candidate.pair, candidate.nodes));
            }
        });
        Ok(candidates)
    }

    /// Draws the candidates, and adds to `draws` those that were sure to be chosen. A sweep updates a pair from both ends.
    fn sweep(
        &mut self,
        expansions: &[&Expansion],
        candidates: &[Candidate],
        sweeps: usize,
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        let partners = Partners::new(self.pairs.nodes(), candidates, &mut self.random);
        let stars = partners.stars();
        let needs_patches =
            expansions.len() == 1 && expansions[0].is_tightly_tied() && self.passes.is_multiple_of(TUNING.patch_period);
        self.passes += 1;
        let patches = if needs_patches { partners.patches(&mut self.random) } else { Vec::new() };
        let mut updates = vec![2 * sweeps; candidates.len()];
        for pair in patches.iter().flat_map(|patch| &patch.pairs) {
            updates[pair.candidate] += TUNING.patch_rounds;
        }

        let mut sweeper = Sweeper::new(expansions, candidates, &updates, &self.prior, &mut self.random, draws);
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
        let odds = sweeper.finish();
        self.remembered.extend(candidates.iter().zip(odds).map(|(candidate, odds)| (candidate.pair, odds as f32)));
        Ok(())
    }
}

/// One for each group.
fn curvatures(expansions: &[&Expansion], block: &Block) -> Vec<Curvature> {
    expansions.iter().map(|expansion| vectorised!({ Curvature::new(expansion, block) })).collect()
}

//! Gibbs sampling of sparse precisions, under a quadratic expansion of each group's log-likelihood.
//!
//! Everything here is in units where the centre's diagonal is 1, so that a pair's weight is its partial correlation.

mod pair;
mod prior;
mod screen;
mod star;
#[cfg(test)]
mod tests;
mod walk;

use rand::RngExt;
use rand::seq::SliceRandom;

use self::pair::PairPosterior;
use self::prior::{Counts, EdgePrior};
use self::screen::{Candidate, Diagonal};
use self::star::{Curvature, Visit};
use self::walk::{Star, Walk};
use super::knob;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::Matrix;
use crate::solver::{Monitor, Stopped, check};

/// Its stream is fixed across platforms and versions.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// The sweeps over the nodes in a pass. Each visits a pair from both of its ends.
const SWEEPS: usize = 5;

/// A star costs the cube of its pairs, so a node with more than this many has several stars.
const STAR_PAIRS: usize = 24;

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

    #[inline]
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

    /// Undoes [`Self::add`] with a share of 1, exactly for the pair's own entries.
    fn remove(&mut self, pair: usize, posterior: &PairPosterior) {
        self.add(pair, posterior, -1.0);
    }
}

pub struct Sampler<'a> {
    pairs: &'a Pairs,
    prior: EdgePrior,
    /// Each pair's odds when it was last visited. The screen understates them where other edges would give way.
    remembered: Vec<f32>,
    /// Each node's edges in any group.
    degrees: Vec<f64>,
    mean_degree: f64,
    random: Random,
}

impl<'a> Sampler<'a> {
    pub fn new(pairs: &'a Pairs, groups: usize, random: Random) -> Self {
        let prior = EdgePrior::new(pairs.nodes(), groups);
        Self { pairs, prior, remembered: vec![0.0; pairs.len()], degrees: Vec::new(), mean_degree: 0.0, random }
    }

    /// One pass, which moves the `states` and then learns the prior.
    pub fn run(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        monitor: &dyn Monitor,
    ) -> Result<Draws, Stopped> {
        let draws = self.draw(expansions, states, monitor)?;
        self.prior.update(draws.counts, &self.degrees, self.pairs.len());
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

    /// The factor on a pair's prior odds that comes from its nodes' other edges.
    #[inline]
    fn preference(&self, (i, j): (usize, usize), present: bool) -> f64 {
        self.prior.preference([i, j].map(|node| self.degrees[node] - f64::from(present)), self.mean_degree)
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
        self.degrees = vec![0.0; self.pairs.nodes()];
        for (_, (i, j)) in self.pairs.iter().enumerate().filter(|&(e, _)| is_present(e)) {
            self.degrees[i] += 1.0;
            self.degrees[j] += 1.0;
        }
        self.mean_degree = self.degrees.iter().sum::<f64>() / self.degrees.len() as f64;

        let diagonals: Vec<Diagonal> = expansions.iter().map(Diagonal::new).collect();
        let mut likelihoods = vec![None; states.len()];
        let mut posterior = PairPosterior::new(states.len());
        let mut weigh = |sampler: &Self, e: usize, nodes: (usize, usize), posterior: &mut PairPosterior| {
            for (g, likelihood) in likelihoods.iter_mut().enumerate() {
                *likelihood = diagonals[g].likelihood(&expansions[g], e, nodes, states[g].weights[e]);
            }
            posterior.weigh(&likelihoods, &sampler.prior, sampler.preference(nodes, is_present(e)));
        };
        let mut odds = Vec::with_capacity(self.pairs.len());
        for (e, nodes) in self.pairs.iter().enumerate() {
            if e % (1 << 16) == 0 {
                check(monitor)?;
            }
            weigh(self, e, nodes, &mut posterior);
            draws.add(e, &posterior, 1.0);
            odds.push(posterior.odds().max(f64::from(self.remembered[e])));
        }
        let candidates = screen::choose(self.pairs.iter(), self.pairs.nodes(), &odds, is_present, &mut self.random);
        for candidate in candidates.iter().filter(|candidate| candidate.chance == 1.0) {
            weigh(self, candidate.pair, candidate.nodes, &mut posterior);
            draws.remove(candidate.pair, &posterior);
        }
        Ok(candidates)
    }

    fn stars(&mut self, candidates: &[Candidate]) -> Vec<Star> {
        let mut partners = vec![Vec::new(); self.pairs.nodes()];
        for (place, &Candidate { nodes: (i, j), .. }) in candidates.iter().enumerate() {
            partners[i].push((j, place));
            partners[j].push((i, place));
        }
        let mut stars = Vec::new();
        for (node, mut partners) in partners.into_iter().enumerate() {
            partners.shuffle(&mut self.random);
            let count = partners.len().div_ceil(knob("STAR", STAR_PAIRS as f64) as usize).max(1);
            for first in 0..count {
                let (mut nodes, candidates): (Vec<_>, Vec<_>) =
                    partners.iter().copied().skip(first).step_by(count).unzip();
                nodes.push(node);
                stars.push(Star { nodes, candidates });
            }
        }
        stars
    }

    /// Visits each candidate from both ends in every sweep, and adds to `draws` those that were sure to be chosen.
    fn sweep(
        &mut self,
        expansions: &[Expansion],
        states: &mut [State],
        candidates: &[Candidate],
        draws: &mut Draws,
        monitor: &dyn Monitor,
    ) -> Result<(), Stopped> {
        let groups = states.len();
        let sweeps = knob("SWEEPS", SWEEPS as f64) as usize;
        let follow = groups == 1 && knob("FOLLOW", 1.0) > 0.0;
        let stars = self.stars(candidates);
        let of_star = |star: &Star| expansions.iter().map(|expansion| Curvature::new(expansion, &star.nodes)).collect();
        let curvatures: Vec<Vec<Curvature>> = stars.iter().map(of_star).collect();
        let mut walks: Vec<Walk> = expansions
            .iter()
            .zip(states)
            .map(|(expansion, state)| Walk::new(expansion, state, candidates.len()))
            .collect();
        let mut visits = vec![Visit::default(); groups];
        let mut likelihoods = vec![None; groups];
        let mut posterior = PairPosterior::new(groups);
        let mut values = vec![0.0; groups];
        let mut mean_odds = vec![0.0; candidates.len()];
        let share = 0.5 / sweeps as f64;
        for _ in 0..sweeps {
            for (star, curvatures) in stars.iter().zip(&curvatures) {
                check(monitor)?;
                for ((walk, visit), curvature) in walks.iter_mut().zip(&mut visits).zip(curvatures) {
                    walk.read(star, candidates, visit);
                    visit.open(curvature, walk.expansion.dof, self.prior.slab, follow);
                }
                for (slot, &place) in star.candidates.iter().enumerate() {
                    let Candidate { pair, nodes, chance } = candidates[place];
                    (0..groups).for_each(|g| likelihoods[g] = visits[g].likelihood(&curvatures[g], slot));
                    let present = visits.iter().any(|visit| visit.weights[slot] != 0.0);
                    posterior.weigh(&likelihoods, &self.prior, self.preference(nodes, present) / chance);
                    mean_odds[place] += share * (posterior.odds() * chance).min(1e30);
                    if chance == 1.0 {
                        draws.add(pair, &posterior, share);
                    }
                    posterior.draw(&mut self.random, &mut values);
                    // The draw took the followers' priors to be symmetric. Metropolis's rule makes up for that.
                    let gained = visits[0].signs_gained(slot, values[0]);
                    if gained == 0
                        || self.random.random::<f64>() < (self.prior.positive / self.prior.negative).powi(gained)
                    {
                        (0..groups).for_each(|g| visits[g].set(&curvatures[g], slot, values[g]));
                        let change = f64::from(values.iter().any(|&value| value != 0.0)) - f64::from(present);
                        self.degrees[nodes.0] += change;
                        self.degrees[nodes.1] += change;
                    }
                }
                for ((walk, visit), curvature) in walks.iter_mut().zip(&mut visits).zip(curvatures) {
                    visit.close(curvature, walk.expansion.dof, &mut self.random);
                    walk.write(star, candidates, visit);
                }
            }
            for (walk, group) in walks.iter().zip(&mut draws.groups) {
                let share = 1.0 / sweeps as f64;
                group.mean.diagonal.iter_mut().zip(&walk.state.diagonal).for_each(|(mean, k)| *mean += share * k);
                for candidate in candidates {
                    let weight = walk.state.weights[candidate.pair];
                    group.mean.weights[candidate.pair] += share * weight;
                    draws.counts.edges += share * f64::from(weight != 0.0) / groups as f64;
                    draws.counts.squares += share * weight * weight / groups as f64;
                }
            }
        }
        candidates.iter().zip(mean_odds).for_each(|(candidate, odds)| self.remembered[candidate.pair] = odds as f32);
        Ok(())
    }
}

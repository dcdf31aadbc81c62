//! Weighs every pair once a pass, and chooses those that the sweeps draw.
//!
//! Nearly all pairs are absent and stay so. An absent pair is chosen with a chance that follows its odds, and its prior
//! odds are then divided by that chance. As a present pair is always chosen, this leaves the posterior as it is.

use rand::RngExt;

use super::pair::{LANES, Likelihood, PairLanes, PairPosterior};
use super::prior::EdgePrior;
use super::{Draws, Expansion, Random, State};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::simd::sum;
use crate::solver::method::signed::tuning::TUNING;

/// A pair that the sweeps draw.
pub struct Candidate {
    /// Its place among the pairs.
    pub pair: usize,
    pub nodes: (usize, usize),
    /// The chance that it had of being chosen, were it absent.
    pub chance: f64,
}

/// Weighs any pair at the start of a pass, with all other pairs as they are.
pub struct Screen<'a> {
    expansions: &'a [Expansion],
    states: &'a [State],
    prior: EdgePrior,
    diagonals: Vec<Diagonal>,
    likelihoods: Vec<Option<Likelihood>>,
    posterior: PairPosterior,
}

impl<'a> Screen<'a> {
    pub fn new(expansions: &'a [Expansion], states: &'a [State], prior: EdgePrior) -> Self {
        Self {
            expansions,
            states,
            prior,
            diagonals: expansions.iter().map(Diagonal::new).collect(),
            likelihoods: vec![None; states.len()],
            posterior: PairPosterior::new(states.len()),
        }
    }

    #[inline(always)]
    pub fn weigh(&mut self, e: usize, nodes: (usize, usize)) -> &PairPosterior {
        for (g, likelihood) in self.likelihoods.iter_mut().enumerate() {
            *likelihood = self.diagonals[g].likelihood(&self.expansions[g], e, nodes, self.states[g].weights[e]);
        }
        self.posterior.weigh(&self.likelihoods, &self.prior, 1.0);
        &self.posterior
    }

    /// Adds to `draws` the pairs from `first` on, one for each entry of `odds`, and sets their odds.
    #[inline(always)]
    pub fn weigh_run(&mut self, pairs: &Pairs, first: usize, odds: &mut [f64], draws: &mut Draws) {
        let ([expansion], [state], [group]) = (self.expansions, self.states, draws.groups.as_mut_slice()) else {
            for (e, odds) in (first..).zip(odds) {
                let posterior = self.weigh(e, pairs.at(e));
                draws.add(e, posterior, 1.0);
                *odds = posterior.odds();
            }
            return;
        };
        let mut lanes = PairLanes::new();
        for (first, odds) in (first..).step_by(LANES).zip(odds.chunks_mut(LANES)) {
            let count = odds.len();
            for (k, e) in (first..first + count).enumerate() {
                let likelihood = self.diagonals[0].likelihood(expansion, e, pairs.at(e), state.weights[e]);
                Likelihood { slope: lanes.slopes[k], curvature: lanes.curvatures[k] } = likelihood.unwrap_or_default();
            }
            lanes.weigh(&self.prior);
            odds.copy_from_slice(&lanes.odds[..count]);
            group.weight[first..][..count].copy_from_slice(&lanes.weights[..count]);
            for (k, probability) in group.probability[first..][..count].iter_mut().enumerate() {
                *probability = lanes.positive[k] + lanes.negative[k];
            }
            draws.counts.positive += sum(&lanes.positive[..count]);
            draws.counts.negative += sum(&lanes.negative[..count]);
        }
    }
}

/// One group's diagonal, as the screen needs it.
struct Diagonal {
    variances: Vec<f64>,
    curvatures: Vec<f64>,
}

impl Diagonal {
    fn new(expansion: &Expansion) -> Self {
        let variances: Vec<f64> = expansion.information.diagonal().data.into();
        let curvatures = variances.iter().map(|v| (v * v + expansion.diagonal_prior) / 2.0).collect();
        Self { variances, curvatures }
    }

    /// The likelihood of a pair whose value is `weight`, with its two diagonal entries following to their best values.
    #[inline(always)]
    fn likelihood(&self, expansion: &Expansion, e: usize, (i, j): (usize, usize), weight: f64) -> Option<Likelihood> {
        let effective_signals = Some(expansion.likelihood_powers[e] * expansion.dof)
            .filter(|&effective_signals| effective_signals > 0.0)?;
        let v = expansion.information[(j, i)];
        let (with_i, with_j) = (self.variances[i] * v, self.variances[j] * v);
        let cross = v * v / 2.0;
        let inverse = 1.0 / (self.curvatures[i] * self.curvatures[j] - cross * cross);
        let follow_i = (self.curvatures[j] * with_i - cross * with_j) * inverse;
        let follow_j = (self.curvatures[i] * with_j - cross * with_i) * inverse;
        let curvature =
            (self.variances[i] * self.variances[j] + v * v - follow_i * with_i - follow_j * with_j).max(0.0);
        let slope = expansion.pair_slopes[e]
            + follow_i * expansion.diagonal_slopes[i]
            + follow_j * expansion.diagonal_slopes[j];
        Some(Likelihood {
            slope: effective_signals * (slope + curvature * weight),
            curvature: effective_signals * curvature,
        })
    }
}

/// Chooses the present pairs, and a number of absent ones that grows with the nodes and the edges.
pub fn choose(
    pairs: impl Iterator<Item = (usize, usize)>,
    nodes: usize,
    odds: &[f64],
    is_present: impl Fn(usize) -> bool,
    random: &mut Random,
) -> Vec<Candidate> {
    // The absent pairs' odds, by their binary exponent.
    let mut counts = vec![0.0; 2048];
    let mut sums = vec![0.0; 2048];
    let mut present = 0.0;
    for (e, &odds) in odds.iter().enumerate() {
        if is_present(e) {
            present += 1.0;
        } else {
            let exponent = (odds.abs().to_bits() >> 52) as usize;
            counts[exponent] += 1.0;
            sums[exponent] += odds;
        }
    }
    let budget = (TUNING.absent_per_node * nodes as f64 + present).max(TUNING.least_absent);
    let mut sure: f64 = counts.iter().sum();
    let mut below = 0.0;
    let mut threshold = 0.0;
    for exponent in 0..2047 {
        threshold = f64::from_bits(exponent << 52);
        if sure + if below > 0.0 { below / threshold } else { 0.0 } <= budget {
            break;
        }
        sure -= counts[exponent as usize];
        below += sums[exponent as usize];
    }
    let candidate = |(pair, (nodes, &odds)): (usize, ((usize, usize), &f64))| {
        let chance = if odds >= threshold { 1.0 } else { (odds / threshold).max(1e-12) };
        (is_present(pair) || random.random::<f64>() < chance).then_some(Candidate { pair, nodes, chance })
    };
    pairs.zip(odds).enumerate().filter_map(candidate).collect()
}

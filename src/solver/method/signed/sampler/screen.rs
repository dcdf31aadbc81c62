//! Weighs every pair once a pass, and chooses those that the sweeps draw.
//!
//! Nearly all pairs are absent and stay so. An absent pair is chosen with a chance that follows its odds, and its prior
//! odds are then divided by that chance. As a present pair is always chosen, this leaves the posterior as it is.

use rand::RngExt;

use super::pair::{LANES, Likelihood, PairLanes, PairPosterior};
use super::prior::EdgePrior;
use super::{Draws, Expansion, Random};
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
    expansions: &'a [&'a Expansion],
    prior: EdgePrior,
    diagonals: Vec<Diagonal>,
    likelihoods: Vec<Option<Likelihood>>,
    posterior: PairPosterior,
}

impl<'a> Screen<'a> {
    pub fn new(expansions: &'a [&'a Expansion], prior: EdgePrior) -> Self {
        Self {
            expansions,
            prior,
            diagonals: expansions.iter().copied().map(Diagonal::new).collect(),
            likelihoods: vec![None; expansions.len()],
            posterior: PairPosterior::new(expansions.len()),
        }
    }

    #[inline(always)]
    pub fn weigh(&mut self, e: usize, nodes: (usize, usize)) -> &PairPosterior {
        self.weigh_from(e, nodes, |expansion| expansion.state.weight(e))
    }

    /// The same, if the pair is absent from all states.
    #[inline(always)]
    pub fn weigh_as_absent(&mut self, e: usize, nodes: (usize, usize)) -> &PairPosterior {
        self.weigh_from(e, nodes, |_| 0.0)
    }

    #[inline(always)]
    fn weigh_from(&mut self, e: usize, nodes: (usize, usize), weight: impl Fn(&Expansion) -> f64) -> &PairPosterior {
        for ((likelihood, diagonal), expansion) in self.likelihoods.iter_mut().zip(&self.diagonals).zip(self.expansions)
        {
            *likelihood = diagonal.likelihood(expansion, e, nodes, weight(expansion));
        }
        self.posterior.weigh(&self.likelihoods, &self.prior, 1.0);
        &self.posterior
    }

    /// Adds to `draws` the pairs from `first` on, one for each entry of `odds`, and sets their odds. All are taken for absent.
    #[inline(always)]
    pub fn weigh_run(&mut self, pairs: &Pairs, first: usize, odds: &mut [f32], draws: &mut Draws) {
        let ([expansion], [group]) = (self.expansions, draws.groups.as_mut_slice()) else {
            for (e, odds) in (first..).zip(odds) {
                let posterior = self.weigh_as_absent(e, pairs.at(e));
                draws.add(e, posterior, 1.0);
                *odds = posterior.odds() as f32;
            }
            return;
        };
        let mut lanes = PairLanes::new();
        for (first, odds) in (first..).step_by(LANES).zip(odds.chunks_mut(LANES)) {
            let count = odds.len();
            for (k, e) in (first..first + count).enumerate() {
                let likelihood = self.diagonals[0].likelihood(expansion, e, pairs.at(e), 0.0);
                Likelihood { slope: lanes.slopes[k], curvature: lanes.curvatures[k] } = likelihood.unwrap_or_default();
            }
            lanes.weigh(&self.prior);
            odds.iter_mut().zip(&lanes.odds).for_each(|(odds, &exact)| *odds = exact as f32);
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

/// Chooses the `present` pairs, and a number of absent ones that grows with the nodes and the edges.
pub fn choose(pairs: &Pairs, odds: &[f32], present: &[usize], random: &mut Random) -> Vec<Candidate> {
    let budget = (TUNING.absent_per_node * pairs.nodes() as f64 + present.len() as f64).max(TUNING.least_absent);
    let threshold = sure_odds(odds, present, budget);
    let inverse = threshold.recip();
    let mut present = present.iter().peekable();
    let mut candidates = Vec::new();
    for (pair, &odds) in odds.iter().enumerate() {
        let chance = if f64::from(odds) >= threshold { 1.0 } else { (f64::from(odds) * inverse).max(1e-12) };
        if present.next_if_eq(&&pair).is_some() || random.random::<f64>() < chance {
            candidates.push(Candidate { pair, nodes: pairs.at(pair), chance });
        }
    }
    candidates
}

/// The least power of two, or 0, from which pairs can be sure to be chosen, if only `budget` absent ones are to be expected.
fn sure_odds(odds: &[f32], present: &[usize], budget: f64) -> f64 {
    // The absent pairs' odds, by their binary exponent.
    let exponent = |odds: f32| usize::from((odds.to_bits() >> 23) as u8);
    let mut counts = [0usize; 256];
    let mut sums = [0.0; 256];
    let starts = [0].into_iter().chain(present.iter().map(|e| e + 1));
    for (start, end) in starts.zip(present.iter().copied().chain([odds.len()])) {
        for &odds in &odds[start..end] {
            counts[exponent(odds)] += 1;
            sums[exponent(odds)] += f64::from(odds);
        }
    }
    let mut sure: usize = counts.iter().sum();
    let mut below = 0.0;
    let mut threshold = 0.0;
    for exponent in 0..255 {
        threshold = f64::from(f32::from_bits(exponent << 23));
        if sure as f64 + if below > 0.0 { below / threshold } else { 0.0 } <= budget {
            break;
        }
        sure -= counts[exponent as usize];
        below += sums[exponent as usize];
    }
    threshold
}

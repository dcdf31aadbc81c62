//! Weighs every pair once a pass, and chooses those that the sweeps visit.
//!
//! Nearly all pairs are absent and stay so. An absent pair is chosen with a chance that follows its odds, and its prior
//! odds are then divided by that chance. As a present pair is always chosen, this leaves the posterior as it is.

use rand::RngExt;

use super::pair::Likelihood;
use super::{Expansion, Random};
use crate::solver::method::signed::knob;

/// A pair that the sweeps visit.
pub struct Candidate {
    /// Its place among the pairs.
    pub pair: usize,
    pub nodes: (usize, usize),
    /// The chance that it had of being chosen, were it absent.
    pub chance: f64,
}

/// One group's diagonal, as the screen needs it.
pub struct Diagonal {
    variances: Vec<f64>,
    curvatures: Vec<f64>,
}

impl Diagonal {
    pub fn new(expansion: &Expansion) -> Self {
        let variances: Vec<f64> = expansion.information.diagonal().data.into();
        let curvatures = variances.iter().map(|v| (v * v + expansion.diagonal_prior) / 2.0).collect();
        Self { variances, curvatures }
    }

    /// The likelihood of a pair whose value is `weight`, with its two diagonal entries following to their best values.
    #[inline]
    pub fn likelihood(
        &self,
        expansion: &Expansion,
        e: usize,
        (i, j): (usize, usize),
        weight: f64,
    ) -> Option<Likelihood> {
        let worth = Some(expansion.worth[e] * expansion.dof).filter(|&worth| worth > 0.0)?;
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
        Some(Likelihood { slope: worth * (slope + curvature * weight), curvature: worth * curvature })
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
    let budget = (knob("BUDGET", 2.0) * nodes as f64 + present).max(knob("LEAST", 200.0));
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

//! Whether groups differ at all.
//!
//! The sampler's prior always allows for a few differences, so its draws cannot say. Here three hypotheses are weighed:
//! the groups are alike, some of their pairs differ, or all of their edges are stronger in one than in another.

use crate::solver::result::Strength;

/// The prior probabilities of the three.
const ALIKE: f64 = 0.6;
const PAIRS_DIFFER: f64 = 0.3;
const STRENGTHS_DIFFER: f64 = 0.1;

/// Where strengths differ, their standard deviation is this share of their mean.
const STRENGTH_SPREAD: f64 = 0.15;

/// A pair is never taken for surer than this, so that its odds are finite.
const MOST_PROBABILITY: f64 = 1.0 - 1e-12;

/// What one pass says for 1, 2, 4 or more differences to be expected, as a Bayes factor against none.
#[derive(Clone, Copy)]
pub struct PairFactor {
    whole: f64,
    /// Its part in which no pair differs after all.
    of_no_pair: f64,
}

impl PairFactor {
    /// `differs` has each pair's probability of differing, under a prior `rate`. Up to `most` pairs may differ.
    pub fn new(differs: &[f64], rate: f64, most: f64) -> Self {
        let pairs = differs.len() as f64;
        let odds = |probability: f64| probability / (1.0 - probability.min(MOST_PROBABILITY));
        let counts = std::iter::successors(Some(1.0), |count| Some(2.0 * count).filter(|&next| next <= most));
        let rates: Vec<f64> = counts.map(|count| (count / pairs).min(0.5)).collect();
        let mut logs = vec![0.0; rates.len()];
        for gain in differs.iter().map(|&probability| odds(probability) / odds(rate) - 1.0) {
            // Most pairs of a large graph change next to nothing, and are spared a logarithm.
            let ln_1p = |x: f64| if x.abs() < 1e-3 { x - x * x / 2.0 } else { x.ln_1p() };
            logs.iter_mut().zip(&rates).for_each(|(log, rate)| *log += ln_1p(rate * gain));
        }
        Self {
            whole: logs.iter().map(|log| log.exp()).sum::<f64>() / rates.len() as f64,
            of_no_pair: rates.iter().map(|rate| (1.0 - rate).powf(pairs)).sum::<f64>() / rates.len() as f64,
        }
    }
}

/// A mean over the `passes`, so that one chain that is stuck on a difference has only its share of the say. It is never
/// under that of one pair, which `differs` has.
pub fn probability_of_any(passes: &[PairFactor], strengths: &[Strength], differs: &[f64]) -> f64 {
    let of_strengths = STRENGTHS_DIFFER * strength_factor(strengths);
    let of_pass = |&PairFactor { whole, of_no_pair }: &PairFactor| {
        let differing = PAIRS_DIFFER * (whole - of_no_pair).max(0.0) + of_strengths;
        1.0 / (1.0 + (ALIKE + PAIRS_DIFFER * of_no_pair) / differing)
    };
    differs.iter().copied().fold(passes.iter().map(of_pass).sum::<f64>() / passes.len() as f64, f64::max)
}

/// The Bayes factor of strengths that scatter around their mean, against equal ones. 0 with no edges.
fn strength_factor(strengths: &[Strength]) -> f64 {
    if strengths.iter().any(|strength| strength.se <= 0.0) {
        return 0.0;
    }
    let mean = strengths.iter().map(|strength| strength.estimate).sum::<f64>() / strengths.len() as f64;
    (log_marginal(strengths, (STRENGTH_SPREAD * mean).powi(2)) - log_marginal(strengths, 0.0)).exp()
}

/// Less a constant, where the true strengths have this `variance` around a mean with a flat prior.
fn log_marginal(strengths: &[Strength], variance: f64) -> f64 {
    let precision = |strength: &Strength| (strength.se.powi(2) + variance).recip();
    let total: f64 = strengths.iter().map(precision).sum();
    let mean = strengths.iter().map(|strength| precision(strength) * strength.estimate).sum::<f64>() / total;
    let term =
        |strength: &Strength| precision(strength).ln() - precision(strength) * (strength.estimate - mean).powi(2);
    (strengths.iter().map(term).sum::<f64>() - total.ln()) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn probability(differs: &[f64], second_strength: f64) -> f64 {
        let strengths = [10.0, second_strength].map(|estimate| Strength { estimate, se: 0.2 });
        probability_of_any(&[PairFactor::new(differs, 0.005, 30.0)], &strengths, differs)
    }

    #[test]
    fn one_sure_pair_many_likely_ones_or_the_strength_can_tell() {
        let alike = vec![0.001; 500];
        assert!(probability(&alike, 10.3) < 0.1);
        assert!(probability(&alike, 11.5) > 0.99);
        assert!(probability(&[&alike[..], &[0.995]].concat(), 10.0) >= 0.995);
        assert!(probability(&[&alike[..], &[0.3; 15]].concat(), 10.0) > 0.99);
        assert_eq!(probability(&[1.0; 500], 1e3), 1.0);
    }

    #[test]
    fn one_stuck_chain_of_eight_does_not_decide() {
        let of_chain =
            |stuck: f64| PairFactor::new(&[[0.001; 480].to_vec(), [stuck; 20].to_vec()].concat(), 0.005, 30.0);
        let passes = [vec![of_chain(1.0)], vec![of_chain(0.001); 7]].concat();
        assert!(probability_of_any(&passes, &[Strength { estimate: 10.0, se: 0.2 }; 2], &[0.125; 20]) < 0.2);
    }
}

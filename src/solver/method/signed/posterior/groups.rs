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

/// `differs` has each pair's probability of differing, under a prior `rate`. Up to `most` pairs may differ.
pub fn probability_of_any(differs: &[f64], rate: f64, most: f64, strengths: &[Strength]) -> f64 {
    let (of_pairs, of_no_pair) = pair_factors(differs, rate, most);
    let differing = PAIRS_DIFFER * (of_pairs - of_no_pair).max(0.0) + STRENGTHS_DIFFER * strength_factor(strengths);
    let probability = 1.0 / (1.0 + (ALIKE + PAIRS_DIFFER * of_no_pair) / differing);
    differs.iter().copied().fold(probability, f64::max)
}

/// The Bayes factor of 1, 2, 4 or more differences to be expected, and its part in which no pair differs after all.
fn pair_factors(differs: &[f64], rate: f64, most: f64) -> (f64, f64) {
    let pairs = differs.len() as f64;
    let odds = |probability: f64| probability / (1.0 - probability.min(MOST_PROBABILITY));
    let counts = std::iter::successors(Some(1.0), |count| Some(2.0 * count).filter(|&next| next <= most));
    let rates: Vec<f64> = counts.map(|count| (count / pairs).min(0.5)).collect();
    let factor =
        |other: f64| differs.iter().map(|&p| (other * (odds(p) / odds(rate) - 1.0)).ln_1p()).sum::<f64>().exp();
    let mean = |of: &dyn Fn(f64) -> f64| rates.iter().map(|&rate| of(rate)).sum::<f64>() / rates.len() as f64;
    (mean(&factor), mean(&|rate| (1.0 - rate).powf(pairs)))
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
        probability_of_any(differs, 0.005, 30.0, &strengths)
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
}

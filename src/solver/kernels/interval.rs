//! 95% intervals.

use super::distributions::{normal_quantile, normal_tail};
use super::order::quantile;

/// The chance of a value under an interval, and that of one over it.
pub const TAIL: f64 = 0.025;

/// With fewer draws, none lies in a tail.
const LEAST_FOR_QUANTILES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub fn normal(mean: f64, sd: f64) -> Self {
        let reach = sd * normal_quantile(1.0 - TAIL);
        Self { low: mean - reach, high: mean + reach }
    }

    /// Where one more draw would fall. NaNs are passed over, and it is NaN with under two draws.
    pub fn of_draws(draws: &[f64]) -> Self {
        let draws: Vec<f64> = draws.iter().copied().filter(|draw| !draw.is_nan()).collect();
        let count = draws.len() as f64;
        if draws.len() < 2 {
            return Self::point(f64::NAN);
        }
        if draws.len() >= LEAST_FOR_QUANTILES {
            // The k-th of n draws has k / (n + 1) of the distribution under it.
            let share = (TAIL * (count + 1.0) - 1.0) / (count - 1.0);
            let at = |share| quantile(draws.iter().copied(), share).unwrap_or(f64::NAN);
            return Self { low: at(share), high: at(1.0 - share) };
        }
        let mean = draws.iter().sum::<f64>() / count;
        let variance = draws.iter().map(|draw| (draw - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self::normal(mean, (variance * (1.0 + 1.0 / count)).sqrt() * student_factor(count - 1.0))
    }

    /// Of a value that is normal with this `probability`, and otherwise 0.
    pub fn spike_and_slab(probability: f64, mean: f64, sd: f64) -> Self {
        let low = |mean: f64| {
            let negative = probability * normal_tail(mean / sd);
            if negative > TAIL {
                mean + sd * normal_quantile(TAIL / probability)
            } else if negative + (1.0 - probability) >= TAIL {
                0.0
            } else {
                mean + sd * normal_quantile((TAIL - (1.0 - probability)) / probability)
            }
        };
        Self { low: low(mean), high: 0.0 - low(-mean) }
    }

    /// The least interval that holds both. One that is NaN is passed over.
    pub fn joined(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Widened to hold a value, unless it is NaN.
    pub fn holding(self, value: f64) -> Self {
        if self.low.is_nan() { self } else { self.joined(Self::point(value)) }
    }

    /// With both ends through a rising function.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { low: rising(self.low), high: rising(self.high) }
    }
}

/// How much wider Student's interval is than the normal one, by Fisher's expansion. It is within 1% from 3 degrees of freedom.
pub fn student_factor(dof: f64) -> f64 {
    let square = normal_quantile(1.0 - TAIL).powi(2);
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    1.0 + (first + (second + third / dof) / dof) / dof
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_distr::StandardNormal;

    use super::*;

    #[test]
    fn students_factor_is_that_of_the_tables() {
        for (dof, t) in [(3.0, 3.182), (10.0, 2.228), (100.0, 1.984)] {
            assert!((student_factor(dof) * 1.95996 / t - 1.0).abs() < 0.01, "{dof}");
        }
    }

    #[test]
    fn one_more_draw_falls_inside_19_times_of_20() {
        let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for count in [6, 12, 40, 150] {
            let mut is_inside = || {
                let draws: Vec<f64> = (0..=count).map(|_| random.sample(StandardNormal)).collect();
                let Interval { low, high } = Interval::of_draws(&draws[1..]);
                (low..=high).contains(&draws[0])
            };
            let inside = (0..4000).filter(|_| is_inside()).count();
            assert!((3750..3850).contains(&inside), "{inside} with {count} draws");
        }
    }

    #[test]
    fn a_spike_and_slab_has_the_quantiles_of_its_draws() {
        let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(2);
        for (probability, mean) in [(1.0, 3.0), (0.99, 4.0), (0.9, -3.0), (0.5, 0.5), (0.1, 2.0), (0.01, 2.0)] {
            let mut draw = || {
                let slab = mean + random.sample::<f64, _>(StandardNormal);
                if random.random::<f64>() < probability { slab } else { 0.0 }
            };
            let drawn = Interval::of_draws(&(0..100_000).map(|_| draw()).collect::<Vec<_>>());
            let exact = Interval::spike_and_slab(probability, mean, 1.0);
            assert!((drawn.low - exact.low).abs().max((drawn.high - exact.high).abs()) < 0.05, "{drawn:?} {exact:?}");
        }
    }
}

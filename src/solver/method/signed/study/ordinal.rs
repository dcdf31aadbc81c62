//! The way back from a node's scores to its own values.

use crate::solver::kernels::distributions::normal_tail;

/// Bounds further than this many standard deviations from a mean are surely above or below the value.
const REACH: f64 = 6.0;

/// The least probability of a cell, so that one wild value does not decide a score.
const LEAST_PROBABILITY: f64 = 1e-9;

#[derive(Clone)]
pub struct OrdinalScale {
    /// The distinct values, in rising order.
    pub values: Vec<f64>,
    /// Value `k` has the scores between bounds `k` and `k + 1`.
    pub bounds: Vec<f64>,
}

impl OrdinalScale {
    /// The expected value of a cell whose score is normal.
    pub fn expected(&self, mean: f64, sd: f64) -> f64 {
        let inner = &self.bounds[1..self.values.len()];
        let [first, end] = [-REACH, REACH].map(|z| inner.partition_point(|&bound| bound < mean + z * sd));
        let step = |k: usize| (self.values[k + 1] - self.values[k]) * normal_tail((inner[k] - mean) / sd);
        self.values[first] + (first..end).map(step).sum::<f64>()
    }

    /// That of the value `x`, or of the next above it that the node has.
    pub fn log_probability(&self, x: f64, mean: f64, sd: f64) -> f64 {
        let k = self.values.partition_point(|&value| value < x).min(self.values.len() - 1);
        let above = |bound: f64| normal_tail((bound - mean) / sd);
        (above(self.bounds[k]) - above(self.bounds[k + 1])).max(LEAST_PROBABILITY).ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expected_value_is_the_sum_over_the_probabilities() {
        let scale = OrdinalScale { values: vec![1.0, 2.0, 5.0], bounds: vec![-300.0, -0.5, 1.0, 300.0] };
        for (mean, sd) in [(0.0, 1.0), (3.0, 0.1), (-0.5, 0.01)] {
            let sum: f64 = scale.values.iter().map(|&x| x * scale.log_probability(x, mean, sd).exp()).sum();
            assert!((scale.expected(mean, sd) - sum).abs() < 1e-7);
        }
    }
}

//! Latent values that are AR(1) within each trial, with one persistence for all nodes.
//!
//! The prior's precision is `P ⊗ Ω`, and `Ω` is nearly diagonal in the cosine basis. In the generalised eigenvectors of `P`
//! and `diag d` over nodes, and cosines over time, the posterior is diagonal too.

use rayon::prelude::*;

use super::prior::Prior;
use crate::solver::Stopped;
use crate::solver::data::FitData;
use crate::solver::kernels::cosine::Cosine;
use crate::solver::kernels::dense::{eigen, gram, product};
use crate::solver::kernels::simd::{ln, sum, vectorised};
use crate::solver::kernels::{Matrix, blocks, column};

const MOST_PERSISTENCE: f64 = 0.995;

#[derive(Clone)]
pub struct Time {
    cosine: Cosine,
    /// The cosine of each frequency.
    cosines: Vec<f64>,
    /// For each frequency, the share of the trials that the offsets and the covariates' effects leave free.
    free: Vec<f64>,
    pub persistence: f64,
}

/// The posterior in the basis where it is diagonal.
pub struct Spectrum {
    pub time: Time,
    /// Columns `v` with `vᵀ P v = value` and `vᵀ diag(d) v = 1`.
    vectors: Matrix,
    values: Vec<f64>,
    /// The sites' `b` in that basis, as (trials * frequencies) x directions.
    shifts: Matrix,
    /// `Ω`'s eigenvalues.
    omega: Vec<f64>,
}

impl Time {
    pub fn new(data: &FitData) -> Self {
        let bins = data.trial_length;
        let trials = (data.signals / bins) as f64;
        let cosine = Cosine::new(bins);
        let mut free = vec![1.0; bins];
        free[0] -= 1.0 / trials;
        for mut directions in data.covariates.iter().flat_map(|basis| basis.directions()) {
            cosine.forward(&mut directions);
            directions.iter().enumerate().for_each(|(index, entry)| free[index % bins] -= entry * entry / trials);
        }
        let cosines = (0..bins).map(|k| (std::f64::consts::PI * k as f64 / bins as f64).cos()).collect();
        Self { cosine, cosines, free, persistence: 0.0 }
    }

    /// One over the exact variance of each cosine coefficient of a unit AR(1) series. The spectrum of an endless series
    /// would make too much of a short trial's mean, and so understate the persistence.
    fn omega(&self, persistence: f64) -> Vec<f64> {
        let bins = self.cosines.len() as f64;
        let end_to_end = persistence.powf(bins);
        let precision = |(k, cosine): (usize, &f64)| {
            let denominator = (1.0 - persistence).powi(2) + 2.0 * persistence * (1.0 - cosine);
            let endless = (1.0 - persistence * persistence) / denominator;
            let norm = if k == 0 { 1.0 } else { 2.0 } / bins;
            let ends = 1.0 - if k % 2 == 0 { end_to_end } else { -end_to_end };
            1.0 / (endless - norm * persistence * (1.0 + cosine) * ends * ((1.0 - persistence) / denominator).powi(2))
        };
        self.cosines.iter().enumerate().map(precision).collect()
    }

    /// With `refit`, the persistence is the one that maximises the sites' marginal likelihood.
    pub fn spectrum(
        &self,
        prior: &dyn Prior,
        precisions: &[f64],
        shifts: &[&Matrix],
        refit: bool,
    ) -> Result<Spectrum, Stopped> {
        let scale: Vec<f64> = precisions.iter().map(|d| d.sqrt().recip()).collect();
        let scaled = prior.precision().map_with_location(|i, j, p| p * scale[i] * scale[j]);
        let (values, vectors) = eigen(&scaled).ok_or_else(Stopped::singular)?;
        let least = 1e-15 * values[values.len() - 1];
        let values: Vec<f64> = values.iter().map(|value| value.max(least)).collect();
        let vectors = vectors.map_with_location(|i, _, v| v * scale[i]);
        let mut shifts = product(&blocks::stack(shifts), &vectors);
        self.cosine.forward(&mut shifts);
        let persistence = if refit { self.best_persistence(&values, &shifts) } else { self.persistence };
        let omega = self.omega(persistence);
        Ok(Spectrum { time: Self { persistence, ..self.clone() }, vectors, values, shifts, omega })
    }

    /// Each entry of `shifts` has variance `1 + 1 / (value ω)`.
    fn best_persistence(&self, values: &[f64], shifts: &Matrix) -> f64 {
        let bins = self.cosines.len();
        let trials = (shifts.nrows() / bins) as f64;
        let power_of = |k: usize| {
            let mut power = vec![0.0; bins];
            for trial in column(shifts, k).chunks(bins) {
                power.iter_mut().zip(trial).for_each(|(power, b)| *power += b * b / trials);
            }
            power
        };
        let powers: Vec<Vec<f64>> = (0..values.len()).into_par_iter().map(power_of).collect();
        let mut terms = vec![0.0; bins];
        golden_section(0.0, MOST_PERSISTENCE, |persistence| {
            let omega = self.omega(persistence);
            let mut cost = 0.0;
            for (power, value) in powers.iter().zip(values) {
                vectorised!({
                    for (((term, power), omega), free) in terms.iter_mut().zip(power).zip(&omega).zip(&self.free) {
                        let variance = 1.0 + 1.0 / (value * omega);
                        *term = free * ln(variance) + power / variance;
                    }
                });
                cost += sum(&terms);
            }
            cost
        })
    }

    /// The variance of the sum of a unit AR(1) series, with each column of `weights` as its weights.
    pub fn variances_of_sums(&self, mut weights: Matrix) -> Vec<f64> {
        let omega = self.omega(self.persistence);
        self.cosine.forward(&mut weights);
        let variance = |k: usize| column(&weights, k).iter().zip(omega.iter().cycle()).map(|(w, o)| w * w / o).sum();
        (0..weights.ncols()).map(variance).collect()
    }
}

/// The minimum of a function that has only one between `low` and `high`, to 1e-4.
fn golden_section(mut low: f64, mut high: f64, mut cost: impl FnMut(f64) -> f64) -> f64 {
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let mut best = low + ratio * (high - low);
    let mut least = cost(best);
    while high - low > 1e-4 {
        let other = low + high - best;
        let value = cost(other);
        let worse = if value < least { std::mem::replace(&mut best, other) } else { other };
        least = least.min(value);
        if worse < best { low = worse } else { high = worse }
    }
    best
}

impl Spectrum {
    /// For each direction, the mean over frequencies of a function of the share of its prior variance that the data see.
    fn mean_over_frequencies(&self, of_share: impl Fn(f64) -> f64) -> Vec<f64> {
        let total = |value: &f64| self.omega.iter().map(|omega| of_share(1.0 / (1.0 + value * omega))).sum::<f64>();
        self.values.iter().map(|value| total(value) / self.omega.len() as f64).collect()
    }

    /// `P⁻¹`, with only this share of each direction.
    fn covariance(&self, shares: impl Iterator<Item = f64>) -> Matrix {
        let scale: Vec<f64> = shares.zip(&self.values).map(|(share, value)| (share / value).sqrt()).collect();
        gram(&[&self.vectors.transpose().map_with_location(|k, _, v| v * scale[k])], 1.0, &|| false)
    }

    pub fn information(&self) -> Matrix {
        self.covariance(self.mean_over_frequencies(|share| share * share).into_iter().map(f64::sqrt))
    }

    /// Each node's posterior variance.
    pub fn variances(&self) -> Vec<f64> {
        let seen = self.mean_over_frequencies(|share| share);
        let variance = |i: usize| self.vectors.row(i).iter().zip(&seen).map(|(v, share)| v * v * share).sum();
        (0..seen.len()).map(variance).collect()
    }

    /// The part of `P⁻¹` that the data leave unknown.
    pub fn unknown(&self) -> Matrix {
        self.covariance(self.mean_over_frequencies(|share| share).into_iter().map(|share| 1.0 - share))
    }

    /// The log determinant of the share of the prior's covariance that the data leave unknown, for each signal.
    pub fn log_unseen(&self) -> f64 {
        self.mean_over_frequencies(|share| (1.0 - share).max(1e-300).ln()).iter().sum()
    }

    pub fn largest_omega(&self) -> f64 {
        self.omega[self.omega.len() - 1]
    }

    /// The posterior means of the nodes at each frequency, times `gain(ω)`.
    fn at_frequencies(&self, gain: fn(f64) -> f64) -> Matrix {
        let gains: Vec<f64> = self.omega.iter().map(|&omega| gain(omega)).collect();
        let mut means = self.shifts.clone();
        means.as_mut_slice().par_chunks_mut(self.shifts.nrows()).zip(&self.values).for_each(|(direction, value)| {
            for trial in direction.chunks_mut(gains.len()) {
                let entries = trial.iter_mut().zip(&self.omega).zip(&gains);
                entries.for_each(|((b, omega), gain)| *b *= gain / (1.0 + value * omega));
            }
        });
        product(&means, &self.vectors.transpose())
    }

    /// The posterior means, in blocks.
    pub fn means(&self) -> Vec<Matrix> {
        let mut means = self.at_frequencies(|_| 1.0);
        self.time.cosine.inverse(&mut means);
        blocks::split(&means)
    }

    /// The posterior means times `Ω`'s root, in blocks.
    pub fn whitened(&self) -> Vec<Matrix> {
        blocks::split(&self.at_frequencies(f64::sqrt))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn omega_is_the_inverse_variance_of_each_cosine_coefficient() {
        for (bins, persistence) in [(2, 0.5), (7, 0.0), (20, 0.85), (31, MOST_PERSISTENCE)] {
            let cosines = (0..bins).map(|k| (std::f64::consts::PI * k as f64 / bins as f64).cos()).collect();
            let time = Time { cosine: Cosine::new(bins), cosines, free: Vec::new(), persistence };
            let mut covariance = Matrix::from_fn(bins, bins, |s, t| persistence.powi(s.abs_diff(t) as i32));
            time.cosine.forward(&mut covariance);
            covariance.transpose_mut();
            time.cosine.forward(&mut covariance);
            let omega = time.omega(persistence);
            assert!((0..bins).all(|k| (omega[k] * covariance[(k, k)] - 1.0).abs() < 1e-9), "{bins}, {persistence}");
        }
    }
}

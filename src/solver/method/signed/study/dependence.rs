//! What signals that are not independent are worth: series in time, replicates, and a subject's several waves.
//!
//! A cosine transform along each run of dependent signals leaves coefficients that are nearly independent, but unequal
//! in variance. The mean product of two nodes' squared coefficients is then the variance of their covariance. For series
//! that is Bartlett's factor, and for replicates Kish's design effect.

use std::collections::BTreeMap;

use super::table::{observed_variance, to_unit_square, zero_filled};
use crate::solver::data::FitData;
use crate::solver::kernels::cosine::Cosine;
use crate::solver::kernels::dense::gram;
use crate::solver::kernels::order::{median, spaced};
use crate::solver::kernels::simd::dot;
use crate::solver::kernels::{Matrix, column};

/// The filters that are tried, as shares of the nodes' usual correlation with the signal before.
const FILTERS: [f64; 4] = [0.0, 0.5, 0.8, 1.0];
const MOST_PERSISTENCE: f64 = 0.98;

/// The signals of a series that are taken to hold most of its dependence.
const STRETCH: usize = 25;
const ENOUGH_RUNS: usize = 10;

/// The nodes that choose the filter.
const NODES: usize = 64;

/// Signals that depend on each other. The signals of all groups are counted together, one group after the other.
pub struct Runs {
    /// Each is in order of time.
    runs: Vec<Vec<usize>>,
    /// For each signal, the one directly before it in time.
    previous: Vec<Option<usize>>,
}

impl Runs {
    /// Signals with one key are a run. `follows(a, b)` says whether `b` comes directly after `a`, its run's last signal.
    pub fn new(keys: &[Option<usize>], follows: impl Fn(usize, usize) -> bool) -> Self {
        let mut runs: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut previous = vec![None; keys.len()];
        for (signal, key) in keys.iter().enumerate().filter_map(|(signal, key)| Some((signal, (*key)?))) {
            let run = runs.entry(key).or_default();
            previous[signal] = run.last().copied().filter(|&last| follows(last, signal));
            run.push(signal);
        }
        Self { runs: runs.into_values().collect(), previous }
    }

    /// One group's series, or its subjects' signals.
    pub fn of_group(data: &FitData, subjects: Option<&[Option<usize>]>) -> Self {
        Self::new(&subjects.map_or_else(|| trials(data), <[_]>::to_vec), |_, _| true)
    }

    /// The nodes' usual correlation with the signal before. `own` is signals x nodes, with NaN for a missing cell.
    pub fn persistence(&self, own: &Matrix) -> f64 {
        let of_node = |i: usize| {
            let node = column(own, i);
            let products = self.previous.iter().zip(node).filter_map(|(before, x)| Some(node[(*before)?] * x));
            let (sum, count) =
                products.filter(|x| !x.is_nan()).fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
            sum / count / observed_variance(node)
        };
        median((0..own.ncols()).map(of_node)).unwrap_or(0.0).clamp(0.0, MOST_PERSISTENCE)
    }

    /// How many times as much a slow effect varies by chance as among independent signals, by the usual node's sums over
    /// the runs. A few long series are cut into stretches.
    pub fn design_effect(&self, own: &Matrix, is_series: bool) -> f64 {
        let length = if is_series && self.runs.len() < ENOUGH_RUNS { STRETCH } else { usize::MAX };
        let stretches = || self.runs.iter().flat_map(|run| run.chunks(length));
        let of_node = |i: usize| {
            let node = column(own, i);
            stretches().map(|stretch| stretch.iter().map(|&j| node[j]).sum::<f64>().powi(2)).sum::<f64>()
                / dot(node, node)
        };
        median((0..own.ncols()).map(of_node)).unwrap_or(1.0).max(1.0)
    }

    /// The share of the signal before that is best subtracted from each: the one that shows the most dependence.
    /// Whitening in full suits an autoregression, but would leave a smooth series with little but its noise.
    pub fn best_filter(&self, own: &Matrix) -> f64 {
        let own = own.select_columns(&spaced(own.ncols(), NODES));
        let persistence = self.persistence(&own);
        let dependence = |share: f64| {
            let filtered = self.filtered(0, &own, share * persistence);
            let worth = self.shares(&filtered, 1.0).component_mul(&shared_signals(&filtered));
            let mut filtered = zero_filled(&filtered);
            to_unit_square(&mut filtered);
            let correlations = gram(&[&filtered], 1.0 / own.nrows() as f64, &|| false);
            let pairs = (0..own.ncols()).flat_map(|i| (0..i).map(move |k| (i, k)));
            (pairs.map(|pair| correlations[pair].powi(2) * worth[pair]).sum::<f64>(), share * persistence)
        };
        FILTERS.map(dependence).into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, filter)| filter)
    }

    /// The signals from `first` on, each less `filter` times the one before. One that starts a series, or follows an
    /// empty signal, is scaled to the same variance (Prais and Winsten 1954).
    pub fn filtered(&self, first: usize, signals: &Matrix, filter: f64) -> Matrix {
        if filter == 0.0 {
            return signals.clone();
        }
        let before = |j: usize| self.previous[first + j].map(|before| before - first);
        let before: Vec<Option<usize>> =
            (0..signals.nrows()).map(|j| before(j).filter(|&k| signals.row(k).iter().any(|x| !x.is_nan()))).collect();
        signals.map_with_location(|j, i, x| match before[j] {
            Some(k) => x - filter * signals[(k, i)],
            None => x * (1.0 - filter * filter).sqrt(),
        })
    }

    /// For each pair, the share of its evidence that counts. `own` is signals x nodes, with NaN for a missing cell, and
    /// the design has left it this share `free` of its degrees of freedom.
    pub fn shares(&self, own: &Matrix, free: f64) -> Matrix {
        let observed = shared_signals(own);
        let mut own = zero_filled(own);
        to_unit_square(&mut own);
        let correlations = gram(&[&own], 1.0 / own.nrows() as f64, &|| false);
        let of_coefficients = fourth_moments(self.coefficients(&own), own.nrows());
        let signals = own.nrows();
        let of_signals = fourth_moments(vec![own], signals);
        // The sampler allows for heavy tails itself. A run's coefficients keep one part in its length of them.
        let kept = self.runs.len() as f64 / signals as f64;
        of_coefficients.map_with_location(|i, k, moment| {
            let normal = 1.0 + 2.0 * correlations[(i, k)].powi(2);
            let tails = 1.0 + kept * (of_signals[(i, k)] / normal - 1.0).max(0.0);
            let excess = (free * moment / normal / tails - 1.0).max(0.0);
            // The zeros in the gaps hide some of the dependence.
            1.0 / (1.0 + excess * signals as f64 / observed[(i, k)].max(1.0))
        })
    }

    /// The cosine coefficients of all runs, in one block for each length.
    fn coefficients(&self, signals: &Matrix) -> Vec<Matrix> {
        let mut by_length: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        self.runs.iter().for_each(|run| by_length.entry(run.len()).or_default().extend(run));
        let transformed = |(length, rows): (usize, Vec<usize>)| {
            let mut block = signals.select_rows(&rows);
            if length > 1 {
                Cosine::new(length).forward(&mut block);
            }
            block
        };
        by_length.into_iter().map(transformed).collect()
    }

    /// Nodes x coefficients: the factor on each standard error, by the variance of its terms' sums among the runs (Liang
    /// and Zeger 1986). `residuals` and `estimators` have one group's signals, from `first` on.
    pub fn error_factors(&self, first: usize, residuals: &Matrix, estimators: impl Iterator<Item = Matrix>) -> Matrix {
        let group = first..first + residuals.nrows();
        let residuals = zero_filled(residuals);
        let factor = |node: &[f64], weights: &[f64]| {
            let of_run = |run: &Vec<usize>| -> f64 {
                run.iter().filter(|j| group.contains(j)).map(|j| node[j - first] * weights[j - first]).sum()
            };
            let among_runs: f64 = self.runs.iter().map(|run| of_run(run).powi(2)).sum();
            let if_independent = dot(node, node) * dot(weights, weights) / node.len() as f64;
            (among_runs / if_independent.max(1e-300)).max(1.0).sqrt()
        };
        let nodes = residuals.ncols();
        let of_batch = |batch: Matrix| {
            Matrix::from_fn(nodes, batch.ncols(), |i, k| factor(column(&residuals, i), column(&batch, k)))
        };
        let factors: Vec<f64> = estimators.flat_map(|batch| Vec::from(of_batch(batch).data)).collect();
        Matrix::from_vec(nodes, factors.len() / nodes, factors)
    }
}

/// Each signal's trial.
pub fn trials(data: &FitData) -> Vec<Option<usize>> {
    data.subset.columns.iter().map(|j| Some(j / data.trial_length)).collect()
}

/// For each pair of nodes, the number of signals in which both are observed.
pub fn shared_signals(signals: &Matrix) -> Matrix {
    if signals.iter().any(|x| x.is_nan()) {
        gram(&[&signals.map(|x| f64::from(!x.is_nan()))], 1.0, &|| false)
    } else {
        Matrix::from_element(signals.ncols(), signals.ncols(), signals.nrows() as f64)
    }
}

fn fourth_moments(mut blocks: Vec<Matrix>, signals: usize) -> Matrix {
    blocks.iter_mut().for_each(|block| block.apply(|x| *x *= *x));
    gram(&blocks.iter().collect::<Vec<_>>(), 1.0 / signals as f64, &|| false)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_distr::StandardNormal;

    use super::*;
    use crate::solver::method::signed::sampler::Random;

    fn normal(signals: usize) -> Matrix {
        let mut random = Random::seed_from_u64(1);
        Matrix::from_fn(signals, 2, |_, _| random.sample(StandardNormal))
    }

    #[test]
    fn three_copies_count_once_and_a_series_by_bartletts_formula() {
        let sources = normal(10_000);
        let copies = Matrix::from_fn(30_000, 2, |j, i| sources[(j % 10_000, i)]);
        let keys: Vec<_> = (0..30_000).map(|j| Some(j % 10_000)).collect();
        assert!((Runs::new(&keys, |_, _| false).shares(&copies, 1.0)[(0, 1)] - 1.0 / 3.0).abs() < 0.02);

        let mut series = normal(40_000);
        (1..40_000).for_each(|j| (0..2).for_each(|i| series[(j, i)] += 0.7 * series[(j - 1, i)]));
        let runs = Runs::new(&[Some(0); 40_000], |_, _| true);
        assert!((runs.shares(&series, 1.0)[(0, 1)] - 0.51 / 1.49).abs() < 0.03);
        assert!(runs.shares(&runs.filtered(0, &series, runs.persistence(&series)), 1.0)[(0, 1)] > 0.95);
    }
}

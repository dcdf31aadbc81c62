//! One node's distinct values, and the bounds between them on the latent scale.

use crate::solver::kernels::distributions::{digamma, normal_cdf, normal_quantile, trigamma};
use crate::solver::kernels::simd::{dot, vectorised};

/// Stands for an infinite bound.
pub const FAR: f64 = 300.0;

/// The latent distribution is worked out at this many points, within this many standard deviations of its mean.
const GRID: usize = 19;
const REACH: f64 = 4.5;

/// The cells' predicted means are gathered at this many points.
const BINS: usize = 64;

/// The code of a missing cell.
pub const MISSING: u32 = u32::MAX;

pub struct Ranks {
    /// In rising order.
    pub values: Vec<f64>,
    /// The number of cells with each.
    pub sizes: Vec<usize>,
    /// Each cell's place among `values`.
    pub codes: Vec<u32>,
    /// The normal quantile of the share of the cells that are at most each value, but the last.
    quantiles: Vec<f64>,
}

/// The normal quantiles of `1 / count`, `2 / count` and so on, which nodes with no missing cell share.
pub fn even_quantiles(count: usize) -> Vec<f64> {
    (1..count).map(|below| normal_quantile(below as f64 / count as f64)).collect()
}

impl Ranks {
    pub fn new(cells: &[f64], even_quantiles: &[f64]) -> Self {
        let mut sorted: Vec<(f64, usize)> = cells.iter().copied().zip(0..).filter(|(x, _)| !x.is_nan()).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut ranks =
            Self { values: Vec::new(), sizes: Vec::new(), codes: vec![MISSING; cells.len()], quantiles: Vec::new() };
        let mut below = 0;
        for ties in sorted.chunk_by(|a, b| a.0 == b.0) {
            ties.iter().for_each(|&(_, cell)| ranks.codes[cell] = ranks.values.len() as u32);
            ranks.values.push(ties[0].0);
            ranks.sizes.push(ties.len());
            below += ties.len();
            if below < sorted.len() {
                let is_complete = sorted.len() == cells.len();
                let share = below as f64 / sorted.len() as f64;
                ranks.quantiles.push(if is_complete { even_quantiles[below - 1] } else { normal_quantile(share) });
            }
        }
        ranks
    }

    pub fn seen(&self) -> usize {
        self.sizes.iter().sum()
    }

    /// The bounds under which cells with these `predicted` means, and variance 1, take each value as often as they do.
    /// Value `k` lies between bounds `k` and `k + 1`.
    pub fn bounds(&self, predicted: &[f64]) -> Vec<f64> {
        let seen = predicted.iter().zip(&self.codes).filter(|&(_, &code)| code != MISSING).map(|(&mean, _)| mean);
        let curve = latent_by_quantile(seen);
        let mut piece = 0;
        let inner = self.quantiles.iter().map(|&quantile| {
            while piece + 2 < curve.len() && curve[piece + 1].0 < quantile {
                piece += 1;
            }
            let (from, to) = (curve[piece], curve[piece + 1]);
            from.1 + (to.1 - from.1) * (quantile - from.0) / (to.0 - from.0)
        });
        [-FAR].into_iter().chain(inner).chain([FAR]).collect()
    }

    /// The share of the latent variance that is the noise of counting, given each cell's `information`.
    ///
    /// A count is at most `k` when its log rate is below the log of a Gamma(k + 1) draw, whose moments are known.
    pub fn counting_noise(&self, bounds: &[f64], information: &[f64]) -> f64 {
        let Some(slope) = self.slope(bounds, |count, _| digamma(count.max(0.0) + 1.0)) else { return 0.0 };
        let variances: Vec<f64> = self.values.iter().map(|count| trigamma((count + 0.5).max(1.0))).collect();
        let seen = self.codes.iter().zip(information).filter(|&(&code, _)| code != MISSING);
        let total: f64 = seen.map(|(&code, information)| information * variances[code as usize]).sum();
        (slope * slope * total / information.iter().sum::<f64>().max(1e-9)).min(0.9)
    }

    /// The slope of the bounds on `position(value below, value above)`. `None` with fewer than three values.
    pub fn slope(&self, bounds: &[f64], position: impl Fn(f64, f64) -> f64) -> Option<f64> {
        let points = self.values.windows(2).zip(&bounds[1..]).zip(&self.sizes);
        let points: Vec<[f64; 3]> = points
            .map(|((pair, &bound), &size)| [position(pair[0], pair[1]), bound, size as f64])
            .filter(|point| point[0].is_finite())
            .collect();
        let weight: f64 = points.iter().map(|point| point[2]).sum();
        let mean = points.iter().map(|[x, _, weight]| weight * x).sum::<f64>() / weight;
        let squares: f64 = points.iter().map(|[x, _, weight]| weight * (x - mean).powi(2)).sum();
        let products: f64 = points.iter().map(|[x, bound, weight]| weight * (x - mean) * bound).sum();
        Some(products / squares).filter(|slope| points.len() > 1 && slope.is_finite())
    }
}

/// Points (normal quantile, latent value) of the mixture of unit normals with these means, in rising order.
fn latent_by_quantile(means: impl Iterator<Item = f64> + Clone) -> Vec<(f64, f64)> {
    // `f64::min` is slower, as it looks out for NaN.
    let widen = |(low, high), mean| (if mean < low { mean } else { low }, if mean > high { mean } else { high });
    let (low, high): (f64, f64) = means.clone().fold((FAR, -FAR), widen);
    if high - low < 1e-9 {
        let mean = if low <= high { low } else { 0.0 };
        return vec![(0.0, mean), (1.0, mean + 1.0)];
    }
    let step = (high - low) / (BINS - 1) as f64;
    let mut weights = [0.0; BINS];
    for mean in means {
        let place = (mean - low) / step;
        let bin = (place as usize).min(BINS - 2);
        weights[bin] += 1.0 - (place - bin as f64);
        weights[bin + 1] += place - bin as f64;
    }
    let count: f64 = weights.iter().sum();
    let centres: [f64; BINS] = std::array::from_fn(|bin| low + step * bin as f64);
    let mean = dot(&weights, &centres) / count;
    let sd = (1.0 + dot(&weights, &centres.map(|centre| (centre - mean).powi(2))) / count).sqrt();
    let point = |k: usize| {
        let latent = mean + sd * REACH * (2.0 * k as f64 / (GRID - 1) as f64 - 1.0);
        let mut below = [0.0; BINS];
        vectorised!({ (0..BINS).for_each(|bin| below[bin] = normal_cdf(latent - centres[bin])) });
        (normal_quantile((dot(&weights, &below) / count).clamp(1e-15, 1.0 - 1e-15)), latent)
    };
    let mut curve: Vec<(f64, f64)> = (0..GRID).map(point).collect();
    // Between two far clusters of means, and in the tails, the quantile stands still.
    (1..GRID).for_each(|k| curve[k].0 = curve[k].0.max(curve[k - 1].0 + 1e-9));
    curve
}

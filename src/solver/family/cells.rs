//! A family's formulas over one node's cells in a block, in vectorised loops.
//!
//! A missing cell is a NaN in `x`. Its arithmetic runs with the rest, and a select discards it.

use super::quadrature::{COARSE, FINE};
use super::{Likelihood, NEWTON_LIMIT, Terms};
use crate::solver::kernels::blocks::{Lane, MAX_WIDTH};
use crate::solver::kernels::simd::{clamp, exp, ln, vectorised};

/// One node's observations in a block.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub x: &'a [f64],
    pub size: &'a [f64],
}

/// [`Terms`] for each cell, and 0 for a missing one.
pub struct Derivatives {
    pub log_likelihood: Lane,
    pub score: Lane,
    pub curvature: Lane,
}

impl Derivatives {
    pub const ZERO: Self =
        Self { log_likelihood: [0.0; MAX_WIDTH], score: [0.0; MAX_WIDTH], curvature: [0.0; MAX_WIDTH] };
}

/// What the other nodes say of each cell's `eta`: a Gaussian whose precision the node's cells share.
#[derive(Clone, Copy)]
pub struct Cavity<'a> {
    pub mean: &'a [f64],
    pub precision: f64,
}

/// The tilted distribution of each cell: its likelihood times its cavity.
pub struct Moments {
    pub mean: Lane,
    pub variance: Lane,
    /// The log of the likelihood's expectation over the cavity, without the likelihood's constant.
    pub log_mass: Lane,
    /// The expectation of the family's mean. Only a `fine` call sets it.
    pub denoised: Lane,
}

impl Moments {
    pub const ZERO: Self = Self {
        mean: [0.0; MAX_WIDTH],
        variance: [0.0; MAX_WIDTH],
        log_mass: [0.0; MAX_WIDTH],
        denoised: [0.0; MAX_WIDTH],
    };
}

/// What the methods need of a family. Every [`Likelihood`] is one.
pub trait FamilyKernels: Send + Sync {
    /// See [`Likelihood::QUADRATIC`].
    fn quadratic(&self) -> bool;

    /// The variance of the noise, for the family that is quadratic.
    fn noise_variance(&self) -> Option<f64>;

    /// See [`Likelihood::transform`]. NaN for a missing cell.
    fn transform(&self, cells: Cells, out: &mut [f64]);

    /// See [`Likelihood::rough_link`]. NaN for a missing cell's `eta`; its variance is that of a zero.
    fn rough_link(&self, cells: Cells, eta: &mut [f64], variance: &mut [f64]);

    /// The terms' expectations over `N(eta, variance)`.
    fn derivatives(&self, cells: Cells, eta: &[f64], variance: f64, out: &mut Derivatives);

    /// See [`Likelihood::expected_mean`].
    fn predict(&self, size: &[f64], eta: &[f64], variance: f64, out: &mut [f64]);

    /// The tilted moments, by quadrature around each cell's mode. `mode` is a first guess, and is updated.
    fn tilt(&self, cells: Cells, cavity: Cavity, mode: &mut [f64], fine: bool, out: &mut Moments);

    /// See [`Likelihood::log_constant`].
    fn log_constant(&self, x: f64, size: f64) -> f64;

    /// See [`Likelihood::offset_step`].
    fn offset_step(&self, score: f64, curvature: f64) -> (f64, bool);
}

#[inline(always)]
fn if_seen(x: f64, seen: f64, missing: f64) -> f64 {
    if x.is_nan() { missing } else { seen }
}

impl<L: Likelihood> FamilyKernels for L {
    fn quadratic(&self) -> bool {
        L::QUADRATIC
    }

    fn noise_variance(&self) -> Option<f64> {
        L::QUADRATIC.then(|| Likelihood::rough_link(*self, 0.0, 0.0).1)
    }

    fn transform(&self, cells: Cells, out: &mut [f64]) {
        let family = *self;
        vectorised!({
            for ((out, &x), &size) in out.iter_mut().zip(cells.x).zip(cells.size) {
                *out = if_seen(x, Likelihood::transform(family, x, size), f64::NAN);
            }
        });
    }

    fn rough_link(&self, cells: Cells, eta: &mut [f64], variance: &mut [f64]) {
        let family = *self;
        vectorised!({
            for (((eta, variance), &x), &size) in eta.iter_mut().zip(variance).zip(cells.x).zip(cells.size) {
                let link = Likelihood::rough_link(family, if_seen(x, x, 0.0), size);
                (*eta, *variance) = (if_seen(x, link.0, f64::NAN), link.1);
            }
        });
    }

    fn derivatives(&self, cells: Cells, eta: &[f64], variance: f64, out: &mut Derivatives) {
        let family = *self;
        vectorised!({ derivatives(family, cells, eta, variance, out) });
    }

    fn predict(&self, size: &[f64], eta: &[f64], variance: f64, out: &mut [f64]) {
        let family = *self;
        vectorised!({
            for ((out, &size), &eta) in out.iter_mut().zip(size).zip(eta) {
                *out = if variance > 0.0 { family.expected_mean(size, eta, variance) } else { family.mean(size, eta) };
            }
        });
    }

    fn tilt(&self, cells: Cells, cavity: Cavity, mode: &mut [f64], fine: bool, out: &mut Moments) {
        let family = *self;
        if fine {
            vectorised!({ tilt::<L, true>(family, cells, cavity, mode, out) });
        } else {
            vectorised!({ tilt::<L, false>(family, cells, cavity, mode, out) });
        }
    }

    fn log_constant(&self, x: f64, size: f64) -> f64 {
        Likelihood::log_constant(*self, x, size)
    }

    fn offset_step(&self, score: f64, curvature: f64) -> (f64, bool) {
        Likelihood::offset_step(*self, score, curvature)
    }
}

#[inline(always)]
fn derivatives<L: Likelihood>(family: L, cells: Cells, eta: &[f64], variance: f64, out: &mut Derivatives) {
    let n = cells.x.len();
    let x = cells.x;
    let size = &cells.size[..n];
    let eta = &eta[..n];
    let log_likelihood = &mut out.log_likelihood[..n];
    let score = &mut out.score[..n];
    let curvature = &mut out.curvature[..n];
    let closed_form = family.expected_terms(0.0, 0.0, 0.0, variance).is_some();
    let rule = if closed_form || variance == 0.0 { &[(0.0, 1.0)] } else { COARSE.as_slice() };
    log_likelihood.fill(0.0);
    score.fill(0.0);
    curvature.fill(0.0);
    for &(point, weight) in rule {
        let shift = point * variance.sqrt();
        for j in 0..n {
            let terms: Terms = match family.expected_terms(x[j], size[j], eta[j], variance) {
                Some(terms) => terms,
                None => family.terms(x[j], size[j], eta[j] + shift),
            };
            log_likelihood[j] += if_seen(x[j], weight * terms.log_likelihood, 0.0);
            score[j] += if_seen(x[j], weight * terms.score, 0.0);
            curvature[j] += if_seen(x[j], weight * terms.curvature, 0.0);
        }
    }
}

#[inline(always)]
fn tilt<L: Likelihood, const IS_FINE: bool>(
    family: L,
    cells: Cells,
    cavity: Cavity,
    mode: &mut [f64],
    out: &mut Moments,
) {
    let n = cells.x.len().min(MAX_WIDTH);
    let x = &cells.x[..n];
    let size = &cells.size[..n];
    let a = &cavity.mean[..n];
    let c = cavity.precision;
    let mode = &mut mode[..n];

    // Newton steps, until every mode is within a fraction of a standard deviation. Quadrature mends the rest.
    for _ in 0..60 {
        let mut unsettled = 0u64;
        for j in 0..n {
            let terms = family.terms(x[j], size[j], mode[j]);
            let slope = terms.score - c * (mode[j] - a[j]);
            let step = slope / (terms.curvature + c);
            let limited = if L::QUADRATIC { step } else { clamp(step, -NEWTON_LIMIT, NEWTON_LIMIT) };
            mode[j] = if_seen(x[j], mode[j] + limited, a[j]);
            unsettled += u64::from((step.abs() > 0.25) | (step * step * step * slope > 0.01));
        }
        if L::QUADRATIC || unsettled == 0 {
            break;
        }
    }

    // With eta = mode + sd t, the sums are of weight(t) * density(eta) / density(mode) / normal(t).
    let rule = if IS_FINE { FINE.as_slice() } else { COARSE.as_slice() };
    let rule = if L::QUADRATIC { &[(0.0, 1.0)] } else { rule };
    let [mut sd, mut peak, mut mass, mut first, mut second, mut denoised] = [[0.0; MAX_WIDTH]; 6];
    for j in 0..n {
        let terms = family.terms(x[j], size[j], mode[j]);
        sd[j] = 1.0 / (terms.curvature + c).sqrt();
        peak[j] = terms.log_likelihood - c / 2.0 * (mode[j] - a[j]).powi(2);
        mass[j] = rule[0].1;
        if IS_FINE {
            denoised[j] = rule[0].1 * family.mean(size[j], mode[j]);
        }
    }
    for &(t, weight) in &rule[1..] {
        let lift = t * t / 2.0 + weight.ln();
        // Two short loops overlap better in the processor than one long chain of two exponentials.
        let log_share = &mut out.log_mass;
        for j in 0..n {
            let eta = sd[j].mul_add(t, mode[j]);
            let log_density = family.terms(x[j], size[j], eta).log_likelihood - c / 2.0 * (eta - a[j]).powi(2);
            log_share[j] = log_density - peak[j] + lift;
        }
        for j in 0..n {
            let share = exp(clamp(log_share[j], -300.0, 300.0));
            mass[j] += share;
            first[j] += share * t;
            second[j] += share * (t * t);
            if IS_FINE {
                denoised[j] += share * family.mean(size[j], sd[j].mul_add(t, mode[j]));
            }
        }
    }

    let root_c = c.sqrt();
    for j in 0..n {
        let inverse = 1.0 / mass[j];
        let shift = first[j] * inverse;
        let spread = if L::QUADRATIC { 1.0 } else { clamp(second[j] * inverse - shift * shift, 1e-3, 1e3) };
        out.mean[j] = if_seen(x[j], sd[j].mul_add(shift, mode[j]), a[j]);
        out.variance[j] = if_seen(x[j], sd[j] * sd[j] * spread, 1.0 / c);
        out.log_mass[j] = if_seen(x[j], peak[j] + ln(mass[j] * sd[j] * root_c), 0.0);
    }
    if IS_FINE {
        for j in 0..n {
            out.denoised[j] =
                if x[j].is_nan() { family.expected_mean(size[j], a[j], 1.0 / c) } else { denoised[j] / mass[j] };
        }
    }
}

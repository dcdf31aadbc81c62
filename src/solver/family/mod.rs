//! The distributions of a cell. A family is one file that implements [`Likelihood`], and one line in [`kernels`].
//!
//! `eta` is a node's offset plus its latent value. `size` is the cell's log exposure for the count
//! families, its total for the binomial ones, and its noise variance for a score.

mod binomial;
mod cells;
mod gaussian;
mod negative_binomial;
mod poisson;
mod quadrature;
mod score;
#[cfg(test)]
mod tests;

pub use cells::{Cavity, Cells, Derivatives, FamilyKernels, Moments};

use super::Family;

/// The family's kernels. `parameter` is its dispersion or noise variance, where it has one.
pub fn kernels(family: Family, parameter: f64) -> Box<dyn FamilyKernels> {
    match family {
        Family::Poisson => Box::new(poisson::Poisson),
        Family::NegativeBinomial => Box::new(negative_binomial::NegativeBinomial::new(parameter)),
        Family::Bernoulli => Box::new(binomial::Binomial { binary: true }),
        Family::Binomial => Box::new(binomial::Binomial { binary: false }),
        Family::Gaussian | Family::Ordinal => Box::new(gaussian::Gaussian { variance: parameter }),
    }
}

/// The kernels for latent scores.
pub const SCORES: &dyn FamilyKernels = &score::Score;

/// A cell's log-likelihood, without its constant, and two derivatives in `eta`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub log_likelihood: f64,
    /// The first derivative.
    pub score: f64,
    /// The second derivative, negated. It is never negative.
    pub curvature: f64,
}

/// The largest move of `eta` in one Newton step. Further out, the quadratic model of these likelihoods misleads.
const NEWTON_LIMIT: f64 = 1.5;

/// The formulas of one family, for one cell. [`Likelihood::terms`] and [`Likelihood::mean`] run in
/// vectorised loops, so they are inlined and free of calls.
pub trait Likelihood: Copy + Send + Sync + 'static {
    /// Whether the log-likelihood is quadratic, so that Newton steps and Gaussian moments are exact.
    const QUADRATIC: bool = false;

    fn terms(self, x: f64, size: f64, eta: f64) -> Terms;

    /// The expected value of the cell.
    fn mean(self, size: f64, eta: f64) -> f64;

    /// What [`Terms::log_likelihood`] lacks to be a log probability.
    fn log_constant(self, x: f64, size: f64) -> f64;

    /// A first guess of `eta` from the cell alone, and that guess's variance.
    fn rough_link(self, x: f64, size: f64) -> (f64, f64);

    /// The transform that the baselines and the paper's methods start from.
    fn transform(self, x: f64, size: f64) -> f64;

    /// The terms' expectation over `N(eta, variance)`, where it has a closed form.
    #[inline(always)]
    fn expected_terms(self, _x: f64, _size: f64, _eta: f64, _variance: f64) -> Option<Terms> {
        None
    }

    /// The mean's expectation over `N(eta, variance)`.
    fn expected_mean(self, size: f64, eta: f64, variance: f64) -> f64;

    /// The move of a node's offset, given the sums over its cells, and whether that move settles it.
    fn offset_step(self, score: f64, curvature: f64) -> (f64, bool) {
        let step = score / curvature.max(f64::MIN_POSITIVE);
        if Self::QUADRATIC { (step, true) } else { (step.clamp(-NEWTON_LIMIT, NEWTON_LIMIT), step.abs() < 1e-4) }
    }
}

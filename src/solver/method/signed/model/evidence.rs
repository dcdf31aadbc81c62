//! What the data say of the latent values, under a given prior.

use std::borrow::Cow;

use rayon::prelude::*;

use super::factors::{CommonFactors, Marginal};
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::{Factor, gram, product, scale_both_sides, symmetric_product};
use crate::solver::kernels::order::median;
use crate::solver::kernels::simd::dot;
use crate::solver::method::Estimate;
use crate::solver::method::signed::study::{Gram, Prepared};
use crate::solver::method::signed::tuning::TUNING;
use crate::solver::method::sites::{Prior, Sites};
use crate::solver::{Monitor, Stopped, check};

/// The passes that new sites take to reach the missing cells.
const FILLING_PASSES: usize = 20;

/// The expansions, after the first, that look at a [`Gram`]'s signals: when the centre is roughly found, and when it is.
const RENEWALS: [usize; 2] = [5, 16];

#[derive(Clone)]
pub enum Evidence<'a> {
    /// A pass costs the same for any number of signals, and the chains share them.
    Gram(&'a Gram),
    Sites(Box<Sites<'a>>, &'a FitData<'a>),
}

pub struct Moments<'a> {
    /// The posterior means, whitened in time, in blocks. `None` unless they were asked for or came free.
    pub signals: Option<Cow<'a, [Matrix]>>,
    /// Their second moments.
    pub observed: Cow<'a, Matrix>,
    /// The posterior covariance, unless it is 0.
    pub unknown: Option<Matrix>,
    /// `V` with the factors still in it, where it is not the covariance that the means are expected to have.
    pub information: Option<Matrix>,
    /// The negative log marginal likelihood of a signal, less a constant.
    pub objective: f64,
}

/// The prior of a diagonal entry.
#[derive(Clone, Copy)]
pub struct ScalePrior {
    /// Its weight, in signals.
    pub signals: f64,
    /// Whether it holds the latent variance near 1, and not near the centre's.
    pub is_unit: bool,
}

impl<'a> Evidence<'a> {
    /// Also gives second moments of the latent values to start from.
    pub fn new(data: &'a FitData, prepared: &'a Prepared, monitor: &dyn Monitor) -> Result<(Self, Matrix), Stopped> {
        if let Some(gram) = &prepared.gram {
            return Ok(Self::of_gram(gram));
        }
        let (sites, moments) = Sites::new(data, monitor)?;
        let mut moments = moments * (data.divisor() / data.degrees_of_freedom());
        if let Some(noise) = data.family.noise_variance() {
            (0..data.nodes()).for_each(|i| moments[(i, i)] += noise);
        }
        Ok((Self::Sites(Box::new(sites), data), moments))
    }

    pub fn of_gram(gram: &'a Gram) -> (Self, Matrix) {
        let mut moments = gram.moments.clone();
        gram.noise.iter().flatten().enumerate().for_each(|(i, noise)| moments[(i, i)] -= noise);
        (Self::Gram(gram), moments)
    }

    pub fn scale_prior(&self) -> ScalePrior {
        let is_noisy = |gram: &Gram| {
            let shares = gram.noise.iter().flatten().enumerate().map(|(i, noise)| noise / gram.moments[(i, i)]);
            median(shares).is_some_and(|share| share > TUNING.noisy_share)
        };
        match self {
            Self::Gram(gram) if is_noisy(gram) => ScalePrior { signals: TUNING.noisy_signals, is_unit: false },
            Self::Sites(_, data) if !data.family.quadratic() => {
                ScalePrior { signals: TUNING.scale_signals, is_unit: true }
            }
            _ => ScalePrior { signals: TUNING.prior_signals, is_unit: false },
        }
    }

    /// Whether the signals, less their factors, may have moved much since this was last true.
    pub fn signals_moved(&self, expansions: usize, factors: &CommonFactors) -> bool {
        match self {
            Self::Gram(gram) => {
                expansions == 0 || ((gram.noise.is_some() || !factors.is_empty()) && RENEWALS.contains(&expansions))
            }
            Self::Sites(..) => true,
        }
    }

    /// Updates the sites first, where there are any.
    pub fn moments(
        &mut self,
        prior: &Marginal,
        with_signals: bool,
        monitor: &dyn Monitor,
    ) -> Result<Moments<'a>, Stopped> {
        match self {
            &mut Self::Gram(gram @ Gram { noise: None, .. }) => Ok(Moments {
                signals: Some(Cow::Borrowed(&gram.signals)),
                observed: Cow::Borrowed(&gram.moments),
                unknown: None,
                information: None,
                objective: prior.objective(&gram.moments),
            }),
            &mut Self::Gram(gram @ Gram { noise: Some(noise), .. }) => {
                under_noise(gram, noise, prior, with_signals, monitor)
            }
            Self::Sites(sites, data) => {
                let objective = sites.refine(prior, monitor)?;
                let posterior = sites.posterior(prior)?;
                check(monitor)?;
                let signals = sites.whitened(&posterior);
                let scale = data.degrees_of_freedom().recip();
                let observed = gram(&signals.iter().collect::<Vec<_>>(), scale, &|| monitor.cancelled());
                check(monitor)?;
                Ok(Moments {
                    signals: Some(signals.into()),
                    observed: Cow::Owned(observed),
                    information: posterior.information(),
                    unknown: Some(posterior.into_covariance()),
                    objective,
                })
            }
        }
    }

    pub fn into_estimate(
        self,
        data: &'a FitData,
        prior: &Marginal,
        monitor: &dyn Monitor,
    ) -> Result<Estimate, Stopped> {
        let (mut sites, passes) = match self {
            Self::Gram(_) if data.has_missing_cells() => (Sites::without_moments(data), FILLING_PASSES),
            // New Gaussian sites are exact, and lack only the prior's pull on the effects, and the persistence.
            Self::Gram(_) => (Sites::without_moments(data), usize::from(data.covariates.is_some() || data.time)),
            Self::Sites(sites, _) => (*sites, 2),
        };
        for _ in 0..passes {
            sites.refine(prior, monitor)?;
        }
        let posterior = sites.posterior(prior)?;
        sites.into_estimate(prior, &posterior, monitor)
    }
}

/// With noise `D`, a signal `z` has the posterior `N(Q D⁻¹ z, Q)`, where `Q = (P + D⁻¹)⁻¹`.
fn under_noise<'a>(
    gram: &Gram,
    noise: &[f64],
    prior: &Marginal,
    with_signals: bool,
    monitor: &dyn Monitor,
) -> Result<Moments<'a>, Stopped> {
    let mut precision = prior.precision();
    noise.iter().enumerate().for_each(|(i, noise)| precision[(i, i)] += noise.recip());
    let factor = Factor::new(precision).ok_or_else(Stopped::singular)?;
    let unknown = factor.inverse();
    check(monitor)?;
    let mut shifts = gram.moments.clone();
    scale_both_sides(&mut shifts, &noise.iter().map(|noise| noise.recip()).collect::<Vec<_>>());
    let half = product(&shifts, &unknown);
    check(monitor)?;
    let observed = symmetric_product(&unknown, &half);
    drop(half);
    check(monitor)?;
    let of_noise: f64 = noise.iter().enumerate().map(|(i, noise)| noise.ln() + gram.moments[(i, i)] / noise).sum();
    let objective = (factor.log_det() - prior.log_det() + of_noise - dot(unknown.as_slice(), shifts.as_slice())) / 2.0;
    let means = || {
        let weights = unknown.map_with_location(|i, _, q| q / noise[i]);
        gram.signals.par_iter().map(|block| product(block, &weights)).collect::<Vec<_>>().into()
    };
    let signals = with_signals.then(means);
    Ok(Moments { signals, observed: Cow::Owned(observed), unknown: Some(unknown), information: None, objective })
}

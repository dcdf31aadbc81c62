//! What the data say of the latent values, under a given prior.

use std::borrow::Cow;
use std::sync::Arc;

use super::factors::{CommonFactors, Marginal};
use crate::solver::data::FitData;
use crate::solver::kernels::dense::gram;
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::Estimate;
use crate::solver::method::sites::Sites;
use crate::solver::{Monitor, Stopped, check};

/// Gaussian noise below this share of every node's variance is fitted as part of the signal.
const NEGLIGIBLE_NOISE: f64 = 0.01;

/// Each variance gains at least this share, so that nodes that are copies have a finite precision.
const LEAST_NOISE: f64 = 1e-6;

#[derive(Clone)]
pub enum Evidence<'a> {
    /// Complete and independent Gaussian signals with little noise are their own latent values, whatever the prior.
    /// So a pass needs only their second moments, and the chains share them.
    Direct(Arc<Direct<'a>>),
    Sites(Box<Sites<'a>>, f64),
}

pub struct Direct<'a> {
    data: &'a FitData<'a>,
    signals: Vec<Matrix>,
    moments: Matrix,
}

pub struct Moments<'a> {
    /// The posterior means, whitened in time, in blocks.
    pub signals: Cow<'a, [Matrix]>,
    /// Their second moments.
    pub observed: Cow<'a, Matrix>,
    /// The posterior covariance, unless it is 0.
    pub unknown: Option<Matrix>,
    /// `V` with the factors still in it, where it is not the covariance that the means are expected to have.
    pub information: Option<Matrix>,
    /// The negative log marginal likelihood of a signal, less a constant.
    pub objective: f64,
}

impl<'a> Evidence<'a> {
    /// From new sites and their second moments. Also gives those moments, with the noise that keeps them positive definite.
    pub fn new(data: &'a FitData, sites: Sites<'a>, mut moments: Matrix) -> (Self, Matrix) {
        let Some(noise) = data.family.noise_variance() else {
            return (Self::Sites(Box::new(sites), data.degrees_of_freedom()), moments);
        };
        (0..data.nodes()).for_each(|i| moments[(i, i)] += noise.max(LEAST_NOISE * moments[(i, i)]));
        let is_direct = |i: usize| {
            let values = data.blocks.iter().flat_map(|block| column(&block.x, i));
            let mean = values.clone().sum::<f64>() / data.signals as f64;
            // A missing cell makes this NaN.
            noise <= NEGLIGIBLE_NOISE * values.map(|x| (x - mean).powi(2)).sum::<f64>() / data.signals as f64
        };
        if data.time || !(0..data.nodes()).all(is_direct) {
            return (Self::Sites(Box::new(sites), data.degrees_of_freedom()), moments);
        }
        let direct = Direct { data, signals: sites.into_means(), moments: moments.clone() };
        (Self::Direct(Arc::new(direct)), moments)
    }

    /// Whether the signals, less their factors, may have moved much since this was last true.
    pub fn signals_moved(&self, pass: usize, factors: &CommonFactors) -> bool {
        match self {
            Self::Direct(_) => pass == 0 || (!factors.is_empty() && pass.is_power_of_two()),
            Self::Sites(..) => true,
        }
    }

    /// Updates the sites first, where there are any.
    pub fn moments(&mut self, prior: &Marginal, monitor: &dyn Monitor) -> Result<Moments<'_>, Stopped> {
        match self {
            Self::Direct(direct) => Ok(Moments {
                signals: Cow::Borrowed(&direct.signals),
                observed: Cow::Borrowed(&direct.moments),
                unknown: None,
                information: None,
                objective: prior.objective(&direct.moments),
            }),
            Self::Sites(sites, dof) => {
                let objective = sites.refine(prior, monitor)?;
                let posterior = sites.posterior(prior)?;
                check(monitor)?;
                let signals = sites.whitened(&posterior);
                let observed = gram(&signals.iter().collect::<Vec<_>>(), dof.recip(), &|| monitor.cancelled());
                check(monitor)?;
                Ok(Moments {
                    signals: signals.into(),
                    observed: Cow::Owned(observed),
                    information: posterior.information(),
                    unknown: Some(posterior.into_covariance()),
                    objective,
                })
            }
        }
    }

    pub fn into_estimate(self, prior: &Marginal, monitor: &dyn Monitor) -> Result<Estimate, Stopped> {
        let (mut sites, passes) = match self {
            // New Gaussian sites are exact, and lack only the prior's pull on the covariates' effects.
            Self::Direct(direct) => {
                let data = direct.data;
                drop(direct);
                (Sites::without_moments(data), usize::from(data.covariates.is_some()))
            }
            Self::Sites(sites, _) => (*sites, 2),
        };
        for _ in 0..passes {
            sites.refine(prior, monitor)?;
        }
        let posterior = sites.posterior(prior)?;
        sites.into_estimate(prior, &posterior, monitor)
    }
}

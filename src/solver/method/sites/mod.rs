//! The E-step of `glen-ep` and `glen-signed`: a Gaussian site `exp(b y - d y² / 2)` for each cell, with one `d` for each node.
//!
//! `y` is measured from the node's offset and its covariates' effects, and the offsets are chosen so that each node's
//! `b` averages 0. Under a prior precision `P`, the posterior of a signal is then `N(Q b, Q)`, with `Q = (P + diag d)⁻¹`.

mod effects;
mod pass;
mod posterior;
mod prior;
mod time;

use rayon::prelude::*;

use self::effects::Effects;
use self::pass::{BlockSums, Pass, SiteBlock};
pub use self::posterior::Posterior;
pub use self::prior::Prior;
use self::time::Time;
use super::{Estimate, second_moments};
use crate::solver::data::{Block, FitData, centre_nodes};
use crate::solver::kernels::blocks::{self, MAX_WIDTH};
use crate::solver::kernels::dense::sandwich;
use crate::solver::kernels::simd::{sum, vectorised};
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::{Monitor, Stopped, check};

/// The share of its full update that a site takes in a pass, at most.
const DAMPING: f64 = 0.8;

/// The first guess of the share of a node's cells that is lost to zero, and the range that it is held in.
const FIRST_INFLATION: f64 = 0.1;
const INFLATION_RANGE: (f64, f64) = (1e-4, 0.95);

#[derive(Clone)]
pub struct Sites<'a> {
    data: &'a FitData<'a>,
    /// `d`.
    precisions: Vec<f64>,
    offsets: Vec<f64>,
    blocks: Vec<SiteBlock>,
    effects: Option<Effects<'a>>,
    time: Option<Time>,
    /// The share of each node's cells that is lost to zero.
    inflation: Option<Vec<f64>>,
}

impl<'a> Sites<'a> {
    /// Sites from each cell's rough link, and the second moments to start from.
    pub fn new(data: &'a FitData, monitor: &dyn Monitor) -> Result<(Self, Matrix), Stopped> {
        let sites = Self::without_moments(data);
        let mut moments = second_moments(data, sites.blocks.iter().map(|block| &block.means), monitor)?;
        if !data.family.quadratic() {
            sites.precisions.iter().enumerate().for_each(|(i, d)| moments[(i, i)] += d.recip().min(1.0));
        }
        Ok((sites, moments))
    }

    pub fn without_moments(data: &'a FitData) -> Self {
        let (n, m) = (data.nodes(), data.signals as f64);
        let link = |block: &Block| {
            let mut eta = block.zeros();
            let mut variance = [0.0; MAX_WIDTH];
            let variances = (0..n).map(|i| {
                data.family.rough_link(block.cells(i), column_mut(&mut eta, i), &mut variance);
                sum(&variance[..block.width()])
            });
            (variances.collect::<Vec<f64>>(), eta)
        };
        let (variances, mut signals): (Vec<_>, Vec<_>) = data.blocks.par_iter().map(link).unzip();
        let precisions: Vec<f64> = blocks::total(n, &variances).iter().map(|total| m / total).collect();
        let offsets = centre_nodes(&mut signals);
        let modes: Vec<Matrix> = signals.par_iter().map(|y| y.map_with_location(|_, i, y| y + offsets[i])).collect();
        let effects = data.covariates.as_ref().map(|basis| Effects::take_from(&mut signals, basis, data));
        let site_block = |(means, modes): (Matrix, Matrix)| {
            let mut shifts = means.clone();
            (0..n).for_each(|i| shifts.column_mut(i).scale_mut(precisions[i]));
            let residuals = Matrix::zeros(means.nrows(), n);
            let damping = vec![DAMPING; means.nrows()];
            SiteBlock { shifts, means, modes, residuals, damping }
        };
        let blocks = signals.into_par_iter().zip(modes).map(site_block).collect();
        let time = (data.time && data.trial_length > 1).then(|| Time::new(data));
        let inflation = data.zero_inflated.then(|| vec![FIRST_INFLATION; n]);
        Self { data, precisions, offsets, blocks, effects, time, inflation }
    }

    fn shifts(&self) -> Vec<&Matrix> {
        self.blocks.iter().map(|block| &block.shifts).collect()
    }

    pub fn posterior(&self, prior: &dyn Prior) -> Result<Posterior, Stopped> {
        if let Some(time) = &self.time {
            let spectrum = time.spectrum(prior, &self.precisions, &self.shifts(), false)?;
            return Ok(Posterior::of_spectrum(spectrum, prior, &self.precisions));
        }
        Posterior::new(prior, &self.precisions).ok_or_else(Stopped::singular)
    }

    /// The posterior means, with their dependence in time taken out, in blocks.
    pub fn whitened(&self, posterior: &Posterior) -> Vec<Matrix> {
        if let Some(spectrum) = &posterior.spectrum {
            return spectrum.whitened();
        }
        let means = |block: &SiteBlock| {
            let mut means = Matrix::zeros(block.shifts.nrows(), block.shifts.ncols());
            posterior.write_means(&mut means, &block.shifts);
            means
        };
        self.blocks.par_iter().map(means).collect()
    }

    /// `S = Y Yᵀ / M + Q`.
    pub fn second_moments(&self, prior: &dyn Prior, monitor: &dyn Monitor) -> Result<Matrix, Stopped> {
        if self.time.is_some() || self.data.signals < 2 * self.data.nodes() {
            let posterior = self.posterior(prior)?;
            check(monitor)?;
            let means = self.whitened(&posterior);
            let (moments, covariance) =
                rayon::join(|| second_moments(self.data, &means, monitor), || posterior.into_covariance());
            return Ok(moments? + covariance);
        }
        // As `Y = Q b`, it needs only the sites' own second moments, which for many signals is quicker.
        let (shifts, posterior) =
            rayon::join(|| second_moments(self.data, self.shifts(), monitor), || self.posterior(prior));
        let covariance = posterior?.into_covariance();
        check(monitor)?;
        Ok(sandwich(&covariance, &shifts?) + covariance)
    }

    /// Moves every site toward matching its tilted moments. Gives the negative log marginal likelihood
    /// of a signal, as the sites had it before the move and without the likelihood's constant.
    pub fn refine(&mut self, prior: &dyn Prior, monitor: &dyn Monitor) -> Result<f64, Stopped> {
        let (n, m) = (self.data.nodes(), self.data.signals as f64);
        let posterior = self.posterior_with_persistence(prior)?;
        check(monitor)?;
        let mut blocks = std::mem::take(&mut self.blocks);
        let pass = self.pass(&posterior, &mut blocks);
        let refine = |(k, sites)| check(monitor).map(|()| vectorised!({ pass.refine(k, sites) }));
        let sums: Vec<BlockSums> = blocks.par_iter_mut().enumerate().map(refine).collect::<Result<_, _>>()?;
        self.blocks = blocks;
        let variances = blocks::total(n, sums.iter().map(|sums| &sums.variances));
        let shifts = blocks::total(n, sums.iter().map(|sums| &sums.shifts));
        let log_mass: f64 = sums.iter().map(|sums| sums.log_mass).sum();

        let mut log_evidence = log_mass / m + (prior.log_det() - posterior.log_det_precision) / 2.0;
        let mut moves = Vec::with_capacity(n);
        for (i, &c) in posterior.cavities.iter().enumerate() {
            log_evidence -= (c * posterior.variances[i]).ln() / 2.0;
            let wanted = (m / variances[i] - c).clamp(1e-8 * c, 1e10 * c);
            let change = DAMPING * (wanted - self.precisions[i]);
            self.precisions[i] += change;
            let drift = shifts[i] / m / self.precisions[i];
            self.offsets[i] += drift;
            moves.push((change, shifts[i] / m));
        }
        // `b` follows `d` so that the posterior means stay put, and is centred on the new offset.
        self.blocks.par_iter_mut().for_each(|block| {
            for (i, &(change, mean)) in moves.iter().enumerate() {
                let cells = column_mut(&mut block.shifts, i).iter_mut().zip(column(&block.means, i));
                cells.for_each(|(b, y)| *b += change * y - mean);
            }
        });
        if let Some(effects) = &mut self.effects {
            let shifts = self.blocks.iter_mut().map(|block| &mut block.shifts).collect();
            effects.update(shifts, &self.precisions, &prior.variances()?);
        }
        if let Some(inflation) = &mut self.inflation {
            let lost = blocks::total(n, sums.iter().map(|sums| &sums.lost));
            for (i, share) in inflation.iter_mut().enumerate() {
                *share = (lost[i] / self.data.seen(i) as f64).clamp(INFLATION_RANGE.0, INFLATION_RANGE.1);
            }
        }
        Ok(-log_evidence)
    }

    /// The posterior, after the persistence in time has been fitted to the sites.
    fn posterior_with_persistence(&mut self, prior: &dyn Prior) -> Result<Posterior, Stopped> {
        let Some(time) = &self.time else { return self.posterior(prior) };
        let spectrum = time.spectrum(prior, &self.precisions, &self.shifts(), true)?;
        self.time = Some(spectrum.time.clone());
        Ok(Posterior::of_spectrum(spectrum, prior, &self.precisions))
    }

    /// Without time a pass works out each block's means as it goes. With time they are set here.
    fn pass<'p>(&'p self, posterior: &'p Posterior, blocks: &mut [SiteBlock]) -> Pass<'p> {
        if let Some(spectrum) = &posterior.spectrum {
            blocks.iter_mut().zip(spectrum.means()).for_each(|(block, means)| block.means = means);
        }
        Pass {
            data: self.data,
            posterior,
            offsets: &self.offsets,
            effects: self.effects.as_ref(),
            inflation: self.inflation.as_deref(),
        }
    }

    /// The part of an estimate that the sites hold. Its signals are means under the tilted distributions.
    pub fn into_estimate(
        mut self,
        prior: &dyn Prior,
        posterior: &Posterior,
        monitor: &dyn Monitor,
    ) -> Result<Estimate, Stopped> {
        let mut blocks = std::mem::take(&mut self.blocks);
        let pass = self.pass(posterior, &mut blocks);
        let finish = |(k, sites)| check(monitor).map(|()| pass.finish(k, sites));
        let blocks: Vec<_> = blocks.into_par_iter().enumerate().map(finish).collect::<Result<_, _>>()?;
        let (latent, uncertainty, denoised) = blocks.into_iter().collect();
        let coefficients = match self.effects.as_ref().filter(|effects| effects.has_coefficients()) {
            Some(effects) => Some(effects.coefficients(&self.precisions, &prior.variances()?, self.time.as_ref())),
            None => None,
        };
        Ok(Estimate {
            offsets: self.offsets,
            latent,
            uncertainty,
            denoised,
            coefficients,
            inflation: self.inflation,
            persistence: self.data.time.then(|| self.time.map_or(0.0, |time| time.persistence)),
            ..Estimate::default()
        })
    }
}

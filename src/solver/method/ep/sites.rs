//! The E-step: a Gaussian site `exp(b y - d y² / 2)` for each cell, with one `d` for each node.
//!
//! `y` is measured from the node's offset, and the offsets are chosen so that each node's `b` averages 0.
//! The posterior of a signal is then `N(Q b, Q)`, with `Q = (P + diag d)⁻¹`.

use rayon::prelude::*;

use super::prior::Prior;
use crate::solver::data::{Block, FitData, centre_nodes};
use crate::solver::family::{Cavity, Moments};
use crate::solver::kernels::blocks::{self, MAX_WIDTH};
use crate::solver::kernels::dense::{Factor, multiply, sandwich};
use crate::solver::kernels::simd::{dot, sum, vectorised};
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::method::second_moments;
use crate::solver::{Monitor, Stopped, check};

/// The share of its full update that a site takes in a pass, at most.
const DAMPING: f64 = 0.8;

pub struct Sites<'a> {
    data: &'a FitData<'a>,
    /// `d`.
    precisions: Vec<f64>,
    offsets: Vec<f64>,
    blocks: Vec<SiteBlock>,
}

struct SiteBlock {
    /// `b`.
    shifts: Matrix,
    /// `Q b`.
    means: Matrix,
    /// The mode of each tilted distribution, which the next pass starts from.
    modes: Matrix,
    /// The tilted mean less the posterior mean, in posterior standard deviations.
    residuals: Matrix,
    /// One for each signal. A signal with many large counts oscillates under a common one.
    damping: Vec<f64>,
}

pub struct Posterior {
    /// `Q`.
    pub covariance: Matrix,
    log_det_precision: f64,
    /// For each node, the precision that the other nodes give it.
    cavities: Vec<f64>,
}

impl<'a> Sites<'a> {
    /// Sites from each cell's rough link, and the second moments to start from.
    pub fn new(data: &'a FitData, monitor: &dyn Monitor) -> Result<(Self, Matrix), Stopped> {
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
        let mut moments = second_moments(data, &signals, monitor)?;
        if !data.family.quadratic() {
            (0..n).for_each(|i| moments[(i, i)] += precisions[i].recip().min(1.0));
        }
        let site_block = |means: Matrix| {
            let mut shifts = means.clone();
            let mut modes = means.clone();
            for i in 0..n {
                shifts.column_mut(i).scale_mut(precisions[i]);
                modes.column_mut(i).add_scalar_mut(offsets[i]);
            }
            let residuals = Matrix::zeros(means.nrows(), n);
            let damping = vec![DAMPING; means.nrows()];
            SiteBlock { shifts, means, modes, residuals, damping }
        };
        let blocks = signals.into_par_iter().map(site_block).collect();
        Ok((Self { data, precisions, offsets, blocks }, moments))
    }

    pub fn offsets(&self) -> &[f64] {
        &self.offsets
    }

    pub fn posterior(&self, prior: &Prior) -> Result<Posterior, Stopped> {
        let mut precision = prior.precision();
        let alone = precision.diagonal();
        self.precisions.iter().enumerate().for_each(|(i, d)| precision[(i, i)] += d);
        let factor = Factor::new(precision).ok_or_else(Stopped::singular)?;
        let covariance = factor.inverse();
        // A cavity's precision lies between 0 and the prior's diagonal, which rounding must not undo.
        let cavity = |(i, d): (usize, &f64)| (1.0 / covariance[(i, i)] - d).clamp(1e-12 * alone[i], alone[i]);
        let cavities = self.precisions.iter().enumerate().map(cavity).collect();
        Ok(Posterior { covariance, log_det_precision: factor.log_det(), cavities })
    }

    /// `S = Y Yᵀ / M + Q`. As `Y = Q b`, it needs only the sites' own second moments.
    pub fn second_moments(&self, prior: &Prior, monitor: &dyn Monitor) -> Result<Matrix, Stopped> {
        let shifts = self.blocks.iter().map(|block| &block.shifts);
        let (shifts, posterior) = rayon::join(|| second_moments(self.data, shifts, monitor), || self.posterior(prior));
        let covariance = posterior?.covariance;
        Ok(sandwich(&covariance, &shifts?) + covariance)
    }

    /// Moves every site toward matching its tilted moments. Gives the negative log marginal likelihood
    /// of a signal, as the sites had it before the move and without the likelihood's constant.
    pub fn refine(&mut self, prior: &Prior, monitor: &dyn Monitor) -> Result<f64, Stopped> {
        let n = self.data.nodes();
        let m = self.data.signals as f64;
        let posterior = self.posterior(prior)?;
        let pass = Pass { data: self.data, posterior: &posterior, offsets: &self.offsets };
        let refine = |(block, sites)| check(monitor).map(|()| vectorised!({ pass.refine(block, sites) }));
        let sums: Vec<BlockSums> =
            self.data.blocks.par_iter().zip(&mut self.blocks).map(refine).collect::<Result<_, _>>()?;
        let variances = blocks::total(n, sums.iter().map(|sums| &sums.variances));
        let shifts = blocks::total(n, sums.iter().map(|sums| &sums.shifts));
        let log_mass: f64 = sums.iter().map(|sums| sums.log_mass).sum();

        let mut log_evidence = log_mass / m + (prior.log_det() - posterior.log_det_precision) / 2.0;
        let mut moves = Vec::with_capacity(n);
        for (i, &c) in posterior.cavities.iter().enumerate() {
            log_evidence -= (c * posterior.covariance[(i, i)]).ln() / 2.0;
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
        Ok(-log_evidence)
    }

    /// The latent values, their standard deviations and the denoised values, under the tilted distributions.
    pub fn into_signals(self, posterior: &Posterior, monitor: &dyn Monitor) -> Result<[Vec<Matrix>; 3], Stopped> {
        let pass = Pass { data: self.data, posterior, offsets: &self.offsets };
        let finish = |(block, sites)| check(monitor).map(|()| pass.finish(block, sites));
        let blocks: Vec<_> = self.data.blocks.par_iter().zip(self.blocks).map(finish).collect::<Result<_, _>>()?;
        let (latent, deviations, denoised) = blocks.into_iter().collect();
        Ok([latent, deviations, denoised])
    }
}

/// Sums over one block's signals.
struct BlockSums {
    /// Of each node's tilted variances.
    variances: Vec<f64>,
    /// Of each node's `b`.
    shifts: Vec<f64>,
    /// The block's part of the log marginal likelihood.
    log_mass: f64,
}

/// What the blocks of one pass share.
struct Pass<'a> {
    data: &'a FitData<'a>,
    posterior: &'a Posterior,
    offsets: &'a [f64],
}

impl Pass<'_> {
    /// The tilted moments of one node's cells. Gives their part of the log marginal likelihood.
    #[inline(always)]
    fn tilt(&self, block: &Block, sites: &mut SiteBlock, i: usize, fine: bool, moments: &mut Moments) -> f64 {
        let width = block.width().min(MAX_WIDTH);
        let c = self.posterior.cavities[i];
        let marginal = 1.0 / self.posterior.covariance[(i, i)];
        let y = &column(&sites.means, i)[..width];
        let b = &column(&sites.shifts, i)[..width];
        let mut mean = [0.0; MAX_WIDTH];
        let variance = 1.0 / c;
        let mean = &mut mean[..width];
        (0..width).for_each(|j| mean[j] = (y[j] * marginal - b[j]) * variance);
        let overlap = c / 2.0 * (dot(mean, mean) - dot(mean, y));
        mean.iter_mut().for_each(|mean| *mean += self.offsets[i]);
        self.data.family.tilt(
            block.cells(i),
            Cavity { mean, precision: c },
            column_mut(&mut sites.modes, i),
            fine,
            moments,
        );
        sum(&moments.log_mass[..width]) + overlap
    }

    #[inline(always)]
    fn refine(&self, block: &Block, sites: &mut SiteBlock) -> BlockSums {
        let n = self.offsets.len();
        let width = block.width().min(MAX_WIDTH);
        let mut moments = Moments::ZERO;
        let mut sums = BlockSums { variances: vec![0.0; n], shifts: vec![0.0; n], log_mass: 0.0 };
        let [mut agreement, mut last_size] = [[0.0; MAX_WIDTH]; 2];
        let per_deviation = |i: usize| self.posterior.covariance[(i, i)].sqrt().recip();
        multiply(&mut sites.means, &sites.shifts, &self.posterior.covariance);
        for i in 0..n {
            sums.log_mass += self.tilt(block, sites, i, false, &mut moments);
            sums.variances[i] = sum(&moments.variance[..width]);
            let y = &column(&sites.means, i)[..width];
            let residuals = &mut column_mut(&mut sites.residuals, i)[..width];
            let offset = self.offsets[i];
            let scale = per_deviation(i);
            for j in 0..width {
                let last = std::mem::replace(&mut residuals[j], (moments.mean[j] - offset - y[j]) * scale);
                agreement[j] += residuals[j] * last;
                last_size[j] += last * last;
            }
        }
        let most = DAMPING;
        for (j, damping) in sites.damping.iter_mut().enumerate() {
            let swinging = agreement[j] < -0.5 * last_size[j];
            *damping = if swinging { *damping / 2.0 } else { (*damping * 1.1).min(most) };
        }
        for i in 0..n {
            let shifts = column_mut(&mut sites.shifts, i);
            let scale = per_deviation(i);
            let cells = shifts.iter_mut().zip(column(&sites.residuals, i)).zip(&sites.damping);
            cells.for_each(|((b, residual), damping)| *b += damping * residual * scale);
            sums.shifts[i] = sum(shifts);
        }
        sums
    }

    /// Turns the block's own matrices into the latent values, their deviations and the denoised values.
    fn finish(&self, block: &Block, mut sites: SiteBlock) -> (Matrix, Matrix, Matrix) {
        let mut moments = Moments::ZERO;
        multiply(&mut sites.means, &sites.shifts, &self.posterior.covariance);
        for (i, offset) in self.offsets.iter().enumerate() {
            self.tilt(block, &mut sites, i, true, &mut moments);
            column_mut(&mut sites.means, i).iter_mut().zip(&moments.mean).for_each(|(y, mean)| *y = mean - offset);
            column_mut(&mut sites.residuals, i).iter_mut().zip(&moments.variance).for_each(|(sd, v)| *sd = v.sqrt());
            column_mut(&mut sites.modes, i).copy_from_slice(&moments.denoised[..block.width()]);
        }
        (sites.means, sites.residuals, sites.modes)
    }
}

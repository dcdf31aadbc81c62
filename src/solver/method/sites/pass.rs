//! One pass over a block's cells: their tilted moments, and what the sites take from them.

use super::effects::Effects;
use super::{DAMPING, Posterior};
use crate::solver::data::FitData;
use crate::solver::family::{Cavity, Cells, Moments};
use crate::solver::kernels::blocks::MAX_WIDTH;
use crate::solver::kernels::simd::{dot, sum};
use crate::solver::kernels::{Matrix, column, column_mut};

#[derive(Clone)]
pub struct SiteBlock {
    /// `b`.
    pub shifts: Matrix,
    /// The posterior means.
    pub means: Matrix,
    /// The mode of each tilted distribution, which the next pass starts from.
    pub modes: Matrix,
    /// The tilted mean less the posterior mean, in posterior standard deviations.
    pub residuals: Matrix,
    /// One for each signal. A signal with many large counts oscillates under a common one.
    pub damping: Vec<f64>,
}

/// Sums over one block's signals.
pub struct BlockSums {
    /// Of each node's tilted variances.
    pub variances: Vec<f64>,
    /// Of each node's `b`.
    pub shifts: Vec<f64>,
    /// The expected number of each node's cells that were lost to zero.
    pub lost: Vec<f64>,
    /// The block's part of the log marginal likelihood.
    pub log_mass: f64,
}

/// What the blocks of one pass share.
pub struct Pass<'a> {
    pub data: &'a FitData<'a>,
    pub posterior: &'a Posterior,
    pub offsets: &'a [f64],
    pub effects: Option<&'a Effects<'a>>,
    pub inflation: Option<&'a [f64]>,
}

/// One block, ready for its nodes to be tilted.
struct Opened<'a> {
    index: usize,
    sites: &'a mut SiteBlock,
    effects: Option<Matrix>,
}

/// One node's part of [`BlockSums`].
struct Tilted {
    log_mass: f64,
    lost: f64,
}

impl Pass<'_> {
    #[inline(always)]
    fn open<'s>(&self, index: usize, sites: &'s mut SiteBlock) -> Opened<'s> {
        if self.posterior.spectrum.is_none() {
            self.posterior.write_means(&mut sites.means, &sites.shifts);
        }
        Opened { index, sites, effects: self.effects.map(|effects| effects.of_block(index)) }
    }

    /// The tilted moments of the `eta` of one node's cells.
    #[inline(always)]
    fn tilt(&self, block: &mut Opened, i: usize, fine: bool, moments: &mut Moments) -> Tilted {
        let cells = self.data.blocks[block.index].cells(i);
        let width = cells.x.len().min(MAX_WIDTH);
        let c = self.posterior.cavities[i];
        let marginal = 1.0 / self.posterior.variances[i];
        let y = &column(&block.sites.means, i)[..width];
        let b = &column(&block.sites.shifts, i)[..width];
        let variance = 1.0 / c;
        let mut mean = [0.0; MAX_WIDTH];
        let mean = &mut mean[..width];
        (0..width).for_each(|j| mean[j] = (y[j] * marginal - b[j]) * variance);
        let overlap = c / 2.0 * (dot(mean, mean) - dot(mean, y));
        mean.iter_mut().for_each(|mean| *mean += self.offsets[i]);
        if let Some(effects) = &block.effects {
            mean.iter_mut().zip(column(effects, i)).for_each(|(mean, effect)| *mean += effect);
        }
        let cavity = Cavity { mean, precision: c };
        self.data.family.tilt(cells, cavity, column_mut(&mut block.sites.modes, i), fine, moments);
        let lost = self.inflation.map_or(0.0, |inflation| self.inflate(cells, cavity, inflation[i], fine, moments));
        Tilted { log_mass: sum(&moments.log_mass[..width]) + overlap, lost }
    }

    /// Mixes each zero's moments with its cavity's, by the chance that the cell was lost. Gives the sum of those chances.
    fn inflate(&self, cells: Cells, cavity: Cavity, share: f64, fine: bool, moments: &mut Moments) -> f64 {
        let mut predicted = [0.0; MAX_WIDTH];
        if fine {
            self.data.family.predict(cells.size, cavity.mean, 1.0 / cavity.precision, &mut predicted);
        }
        let log_kept = (1.0 - share).ln();
        let mut total = 0.0;
        for (j, &x) in cells.x.iter().enumerate() {
            if x > 0.0 {
                moments.log_mass[j] += log_kept;
            } else if x == 0.0 {
                let mass = share + (1.0 - share) * moments.log_mass[j].min(0.0).exp();
                let lost = share / mass;
                let gap = cavity.mean[j] - moments.mean[j];
                moments.mean[j] += lost * gap;
                moments.variance[j] += lost * (1.0 / cavity.precision - moments.variance[j] + (1.0 - lost) * gap * gap);
                moments.denoised[j] += lost * (predicted[j] - moments.denoised[j]);
                moments.log_mass[j] = mass.ln();
                total += lost;
            }
        }
        total
    }

    /// Moves the block's `b` toward its tilted means.
    #[inline(always)]
    pub fn refine(&self, index: usize, sites: &mut SiteBlock) -> BlockSums {
        let n = self.offsets.len();
        let width = sites.damping.len().min(MAX_WIDTH);
        let mut moments = Moments::ZERO;
        let mut sums = BlockSums { variances: vec![0.0; n], shifts: vec![0.0; n], lost: vec![0.0; n], log_mass: 0.0 };
        let [mut agreement, mut last_size] = [[0.0; MAX_WIDTH]; 2];
        let per_deviation = |i: usize| self.posterior.variances[i].sqrt().recip();
        let mut block = self.open(index, sites);
        for i in 0..n {
            let tilted = self.tilt(&mut block, i, false, &mut moments);
            sums.log_mass += tilted.log_mass;
            sums.lost[i] = tilted.lost;
            sums.variances[i] = sum(&moments.variance[..width]);
            if let Some(effects) = &block.effects {
                moments.mean.iter_mut().zip(column(effects, i)).for_each(|(mean, effect)| *mean -= effect);
            }
            let y = &column(&block.sites.means, i)[..width];
            let residuals = &mut column_mut(&mut block.sites.residuals, i)[..width];
            let offset = self.offsets[i];
            let scale = per_deviation(i);
            for j in 0..width {
                let last = std::mem::replace(&mut residuals[j], (moments.mean[j] - offset - y[j]) * scale);
                agreement[j] += residuals[j] * last;
                last_size[j] += last * last;
            }
        }
        for (j, damping) in sites.damping.iter_mut().enumerate() {
            let swinging = agreement[j] < -0.5 * last_size[j];
            *damping = if swinging { *damping / 2.0 } else { (*damping * 1.1).min(DAMPING) };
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
    pub fn finish(&self, index: usize, mut sites: SiteBlock) -> (Matrix, Matrix, Matrix) {
        let width = sites.damping.len();
        let mut moments = Moments::ZERO;
        let mut block = self.open(index, &mut sites);
        for (i, offset) in self.offsets.iter().enumerate() {
            self.tilt(&mut block, i, true, &mut moments);
            let SiteBlock { means, residuals, modes, .. } = block.sites;
            column_mut(means, i).iter_mut().zip(&moments.mean).for_each(|(y, mean)| *y = mean - offset);
            column_mut(residuals, i).iter_mut().zip(&moments.variance).for_each(|(sd, v)| *sd = v.sqrt());
            column_mut(modes, i).copy_from_slice(&moments.denoised[..width]);
        }
        (sites.means, sites.residuals, sites.modes)
    }
}

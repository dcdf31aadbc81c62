//! One group's values on a Gaussian scale, less its design.

use super::absence::{self, Category};
use super::completion::complete;
use super::dependence::shared_signals;
use super::scores::{MOST_NOISE, Recorded, Scores, Straightening};
use super::table::{Adjustment, centred, observed_variance};
use super::{Gram, Prepared};
use crate::solver::data::FitData;
use crate::solver::kernels::order::median;
use crate::solver::kernels::{Matrix, column, column_mut};
use crate::solver::method::signed::Params;
use crate::solver::method::signed::tuning::NEGLIGIBLE_NOISE;
use crate::solver::{Monitor, Stopped};

const CHANCE_MARGIN: f64 = 1.25;

pub struct Residuals {
    /// Signals x nodes, with NaN for a missing cell.
    pub values: Matrix,
    /// Each node's noise variance. `None` where the cells need sites, and these only say what the signals are worth.
    noise: Option<Vec<f64>>,
    straightening: Option<Straightening>,
}

impl Residuals {
    /// `None` where the cells need sites, unless the residuals are `wanted` all the same.
    pub fn new(
        data: &mut FitData,
        prepared: &mut Prepared,
        params: Params,
        categories: &[Category],
        wanted: bool,
        monitor: &dyn Monitor,
    ) -> Result<Option<Self>, Stopped> {
        let all: Vec<usize> = (0..data.nodes()).collect();
        let given_noise = data.family.noise_variance();
        if let Some(recorded) = params.scores {
            let mut values = data.values_of(&all);
            let absent = absence::mark(&mut values, categories);
            let scores = Scores::new(&values, Adjustment::of(data, &prepared.assays), recorded, monitor)?;
            if params.keeps_values {
                prepared.scales = scores.ordinal_scales();
            }
            values = scores.values();
            let residuals = Self::of_scores(&scores, &values, data, prepared, given_noise.unwrap_or(0.0));
            absence::restore(&mut values, &absent);
            data.replace_with_scores(&values, residuals.noise.as_deref().unwrap_or_default());
            return Ok(Some(residuals));
        }
        if given_noise.is_none() && !wanted {
            return Ok(None);
        }
        let values = centred(data.rough_values_of(&all));
        let is_negligible =
            |noise: &f64| all.iter().all(|&i| *noise <= NEGLIGIBLE_NOISE * observed_variance(column(&values, i)));
        let noise = given_noise.filter(is_negligible).map(|noise| vec![noise; all.len()]);
        let values = Adjustment::of(data, &prepared.assays).residuals_of_centred(values);
        Ok((noise.is_some() || wanted).then_some(Self { values, noise, straightening: None }))
    }

    /// Of the ranks of some of a group's nodes, whose assays `part` has.
    pub fn of_panel(
        values: &Matrix,
        data: &FitData,
        part: &mut Prepared,
        monitor: &dyn Monitor,
    ) -> Result<Self, Stopped> {
        let scores = Scores::new(values, Adjustment::of(data, &part.assays), Recorded::YesNo, monitor)?;
        Ok(Self::of_scores(&scores, &scores.values(), data, part, NEGLIGIBLE_NOISE / 10.0))
    }

    fn of_scores(scores: &Scores, values: &Matrix, data: &FitData, prepared: &mut Prepared, least_share: f64) -> Self {
        let values = Adjustment::of(data, &prepared.assays).without_design(values);
        let found = scores.noise_shares();
        let most = most_noise(found.len(), prepared.dof);
        let shares: Vec<f64> = found.iter().map(|share| share.min(most).max(least_share.min(MOST_NOISE))).collect();
        let per_dof = values.nrows() as f64 / prepared.dof;
        let noise =
            |(i, own): (usize, f64)| shares[i] * own.min(per_dof * observed_variance(column(&values, i))).max(1e-9);
        let noise = scores.own_variances().into_iter().enumerate().map(noise).collect();
        prepared.usual_noise = median(found).unwrap_or(0.0);
        prepared.ignored_noise = (prepared.usual_noise - most.max(0.0)).max(0.0);
        prepared.assays.iter_mut().for_each(|assay| assay.slopes = scores.slopes(assay));
        let straightening = scores.straightening(prepared.dof);
        Self { values, noise: Some(noise), straightening }
    }

    pub fn needs_sites(&self) -> bool {
        self.noise.is_none()
    }

    /// Takes the values less `filter` times the ones before. Each node keeps its variance, as the results need that scale.
    pub fn replace_with_filtered(&mut self, mut filtered: Matrix, filter: f64) {
        for (i, noise) in self.noise.iter_mut().flatten().enumerate() {
            let variance = observed_variance(column(&self.values, i));
            let gain = variance / observed_variance(column(&filtered, i)).max(1e-6 * variance).max(1e-300);
            column_mut(&mut filtered, i).iter_mut().for_each(|x| *x *= gain.sqrt());
            if *noise > NEGLIGIBLE_NOISE * variance {
                *noise = (*noise * gain * (1.0 + filter * filter)).min(MOST_NOISE * variance);
            }
        }
        self.values = filtered;
    }

    /// Gives the group its [`Gram`]. A pair counts only for the signals that have both of its nodes.
    pub fn sum_up(self, prepared: &mut Prepared, monitor: &dyn Monitor) -> Result<(), Stopped> {
        let Some(noise) = self.noise else { return Ok(()) };
        if self.values.iter().any(|x| x.is_nan()) {
            let seen = shared_signals(&self.values) / self.values.nrows() as f64;
            prepared.shares =
                Some(prepared.shares.take().into_iter().fold(seen, |seen, shares| seen.component_mul(&shares)));
        }
        let completed = complete(self.values, monitor)?;
        let mut moments = completed.scatter / prepared.dof;
        prepared.variance_factors = self.straightening.and_then(|straightening| straightening.apply(&mut moments));
        prepared.gram = Some(Gram::new(&completed.signals, moments, noise, prepared.dof * prepared.mean_share()));
        Ok(())
    }
}

/// A node keeps a larger share of signal than the correlation that some pair reaches by chance. Otherwise that pair's
/// latent correlation would come out above 1, and pass for a sure edge.
fn most_noise(nodes: usize, dof: f64) -> f64 {
    let by_chance = (4.0 * (nodes as f64).ln() / dof).sqrt();
    (1.0 - CHANCE_MARGIN * by_chance).min(MOST_NOISE)
}

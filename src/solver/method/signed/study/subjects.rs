//! Whether a subject's mean comes out.
//!
//! Where the nodes vary within subjects beyond their noise, the edges are those within subjects. Technical replicates
//! vary by their noise alone, and paired waves have one sample a subject in each group, so there nothing would be left.

use super::LEAST_SIGNALS;
use super::copies::Likeness;
use super::scores::{Recorded, Scores};
use super::table::{Adjustment, LocalAssay, Panel, observed_variance, to_unit_square, zero_filled};
use crate::solver::data::{CovariateBasis, Design, FitData, Partition, SubjectSource};
use crate::solver::kernels::dense::gram;
use crate::solver::kernels::order::median;
use crate::solver::kernels::{Matrix, column};
use crate::solver::{Monitor, Stopped, Subjects};

/// The nodes that are looked at.
const NODES: usize = 100;

/// The share of a node's variance that lies within subjects and is not known to be noise. Under the first, the samples
/// are replicates. Up to the second it may be an instrument's noise, unless the nodes share it.
const REPLICATES: f64 = 0.1;
const MAYBE_NOISE: f64 = 0.35;

pub struct SubjectPlan {
    /// For each group, each signal's subject.
    pub codes: Vec<Vec<Option<usize>>>,
    /// For each group, whether its subjects' means come out.
    within: Vec<bool>,
}

impl SubjectPlan {
    pub fn new(
        groups: &[FitData],
        assays: &[Vec<LocalAssay>],
        design: &Design,
        monitor: &dyn Monitor,
    ) -> Result<Option<Self>, Stopped> {
        let codes = match &design.subjects {
            None => return Ok(None),
            Some(SubjectSource::Given(codes)) => {
                groups.iter().map(|data| data.subset.columns.iter().map(|&j| codes[j]).collect()).collect()
            }
            Some(SubjectSource::NearCopies) => {
                let of_group = |(data, assays): (&FitData, &Vec<LocalAssay>)| near_copies(data, assays, monitor);
                groups.iter().zip(assays).map(of_group).collect::<Result<Vec<_>, _>>()?
            }
        };
        let leaves_enough = |(data, codes): (&FitData, &Vec<Option<usize>>)| {
            let subjects = Partition::new(codes).levels();
            data.degrees_of_freedom() + 1.0 - subjects as f64 >= (data.signals as f64 / 3.0).max(3.0)
        };
        let could: Vec<bool> = groups.iter().zip(&codes).map(leaves_enough).collect();
        let largest = (0..groups.len()).max_by_key(|&k| groups[k].signals).unwrap_or(0);
        let is_within = (0..groups.len()).all(|k| could[k] || (k != largest && groups[k].signals < LEAST_SIGNALS))
            && varies_within(&groups[largest], &assays[largest], &codes[largest], monitor)?;
        Ok(Some(Self { codes, within: could.iter().map(|could| is_within && *could).collect() }))
    }

    /// A group's subjects, if their means come out.
    pub fn within(&self, group: usize) -> Option<&[Option<usize>]> {
        self.within[group].then_some(&self.codes[group])
    }

    pub fn take_means_out(&self, groups: &mut [FitData], design: &Design) {
        for (group, data) in groups.iter_mut().enumerate() {
            if let Some(codes) = self.within(group) {
                let (covariates, subjects) = (design.covariates.as_ref(), Partition::new(codes));
                data.covariates = Some(CovariateBasis::new(covariates, data.subset.columns, data.nodes(), subjects));
            }
        }
    }

    pub fn summary(&self) -> Subjects {
        Subjects { count: Partition::new(&self.codes.concat()).levels(), within: self.within.contains(&true) }
    }
}

/// Each signal's subject is the first of its near copies, as a column of the table.
fn near_copies(data: &FitData, assays: &[LocalAssay], monitor: &dyn Monitor) -> Result<Vec<Option<usize>>, Stopped> {
    let clusters = match Likeness::new(&Panel::new(data, assays, Likeness::NODES).own_ranks(data)) {
        Some(likeness) => likeness.clusters(monitor)?,
        None => (0..data.signals).collect(),
    };
    Ok(clusters.into_iter().map(|signal| Some(data.subset.columns[signal])).collect())
}

fn varies_within(
    data: &FitData,
    assays: &[LocalAssay],
    codes: &[Option<usize>],
    monitor: &dyn Monitor,
) -> Result<bool, Stopped> {
    let panel = Panel::new(data, assays, NODES);
    let adjustment = Adjustment::of(data, &panel.assays);
    let scores = Scores::new(&panel.values, adjustment, Recorded::YesNo, monitor)?;
    let own = adjustment.own_parts(&adjustment.without_design(&scores.values()));
    let subjects = Partition::new(codes);
    let dof = (data.signals - subjects.levels()) as f64;
    let basis = CovariateBasis::new(None, data.subset.columns, own.ncols(), subjects);
    let within = Adjustment { basis: Some(&basis), assays: &[] }.without_design(&own);
    let beyond_noise = |(i, noise): (usize, f64)| {
        observed_variance(column(&within, i)) / observed_variance(column(&own, i)) * data.signals as f64 / dof - noise
    };
    let share = median(scores.noise_shares().into_iter().enumerate().map(beyond_noise)).unwrap_or(0.0);
    Ok(share > MAYBE_NOISE || (share > REPLICATES && are_dependent(&within, dof)))
}

/// Whether the correlations spread well beyond chance around their mean, which a level would move.
fn are_dependent(residuals: &Matrix, dof: f64) -> bool {
    let mut residuals = zero_filled(residuals);
    to_unit_square(&mut residuals);
    let correlations = gram(&[&residuals], 1.0 / residuals.nrows() as f64, &|| false);
    let pairs: Vec<f64> = (0..residuals.ncols()).flat_map(|k| column(&correlations, k)[..k].to_vec()).collect();
    let count = pairs.len() as f64;
    let mean = if pairs.len() > 10 { pairs.iter().sum::<f64>() / count } else { 0.0 };
    dof * pairs.iter().map(|r| (r - mean).powi(2)).sum::<f64>() / count > 1.5 + 4.0 * (2.0 / count).sqrt()
}

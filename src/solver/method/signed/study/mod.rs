//! From a study's cells to what the sampler may take for independent Gaussian signals.
//!
//! First the design is settled: the [`subjects`], and the terms that [`growth`] adds. Then ranks become latent
//! [`scores`], [`dependence`] says what the signals are worth, and a [`Gram`] sums them up. `docs/studies.md` has the reasons.

mod absence;
mod completion;
pub mod copies;
mod dependence;
mod gram;
mod growth;
mod ordinal;
mod residuals;
mod scores;
mod subjects;
pub mod table;
mod turns;
mod worth;

use rayon::prelude::*;

use self::dependence::Runs;
pub use self::gram::{Gram, fourth_moments};
pub use self::growth::most_added;
pub use self::ordinal::OrdinalScale;
use self::residuals::Residuals;
pub use self::scores::Recorded;
use self::subjects::SubjectPlan;
use self::table::{LocalAssay, local_assays};
use self::worth::Worth;
use super::{Level, Params};
use crate::solver::data::{Design, FitData, Reading};
use crate::solver::kernels::Matrix;
use crate::solver::{Monitor, Stopped, Subjects};

/// A group of fewer signals says next to nothing of a pair. It has no say on the subjects, and its expansion is too rough
/// to share. So is that of a group whose design leaves it as few degrees of freedom.
const LEAST_SIGNALS: usize = 20;

/// The groups that are fitted together.
#[derive(Default)]
pub struct Study {
    pub groups: Vec<Prepared>,
    pub subjects: Option<Subjects>,
}

/// What is known of one group, beside its [`FitData`].
#[derive(Default)]
pub struct Prepared {
    pub nodes: usize,
    pub dof: f64,
    /// Empty if no level comes out.
    pub assays: Vec<LocalAssay>,
    /// `None` where the cells need sites.
    pub gram: Option<Gram>,
    /// For each node, -1 if the `gram` has it the other way round, and else 1. `None` where its sign is not arbitrary.
    pub turns: Option<Vec<f64>>,
    /// For each pair, the share of the signals that it counts for. `None` for all.
    pub shares: Option<Matrix>,
    /// For each pair, what straightening its covariance multiplies that covariance's variance by.
    pub variance_factors: Option<Matrix>,
    /// What joined the design.
    pub added_terms: Vec<String>,
    /// The share of the usual node's own variance that is noise, as far as scores show it.
    pub usual_noise: f64,
    /// The part of that share that is fitted as signal, because the signals are too few to allow for it.
    pub ignored_noise: f64,
    /// Nodes x coefficients: the factor on each standard error, for the likeness of a subject's signals.
    pub error_factors: Option<Matrix>,
    /// Of series that the sites do not model.
    pub persistence: Option<f64>,
    /// One for each node, where scores must be turned back to values.
    pub scales: Vec<OrdinalScale>,
}

impl Study {
    /// Extends each group's design, and puts scores in place of its values where ranks are asked for.
    pub fn new(
        groups: &mut [FitData],
        params: Params,
        (design, reading): (&Design, &Reading),
        monitor: &dyn Monitor,
    ) -> Result<Self, Stopped> {
        let assays_of =
            |data: &FitData| if params.level == Level::None { Vec::new() } else { local_assays(reading, data) };
        let assays: Vec<Vec<LocalAssay>> = groups.iter().map(assays_of).collect();
        let subjects = SubjectPlan::new(groups, &assays, design, monitor)?;
        if let Some(subjects) = &subjects {
            subjects.take_means_out(groups, design);
        }
        let adjust = |(index, (data, assays)): (usize, (&mut FitData, Vec<LocalAssay>))| {
            let within = subjects.as_ref().and_then(|subjects| subjects.within(index));
            let codes = subjects.as_ref().map(|subjects| &subjects.codes[index][..]);
            let are_dependent = design.is_series || (codes.is_some() && within.is_none());
            let runs = are_dependent.then(|| (Runs::of_group(data, codes), design.is_series));
            let added_terms = if params.extend_design {
                growth::grow(data, design.variables(), &assays, runs, monitor)?
            } else {
                Vec::new()
            };
            let mut prepared = Prepared {
                nodes: data.nodes(),
                dof: data.degrees_of_freedom(),
                assays,
                added_terms,
                ..Prepared::default()
            };
            let categories = absence::categories(design.variables(), data.subset.columns, within);
            let residuals = Residuals::new(data, &mut prepared, params, &categories, subjects.is_some(), monitor)?;
            Ok((prepared, residuals))
        };
        let adjusted =
            groups.par_iter_mut().zip(assays).enumerate().map(adjust).collect::<Result<Vec<_>, Stopped>>()?;
        let (mut prepared, mut residuals): (Vec<Prepared>, Vec<Option<Residuals>>) = adjusted.into_iter().unzip();
        if let Some(worth) = Worth::new(groups, &prepared, &residuals, design, subjects.as_ref()) {
            worth.apply(groups, &mut prepared, &mut residuals);
        }
        let sum_up = |(prepared, residuals): (&mut Prepared, Option<Residuals>)| {
            residuals.map_or(Ok(()), |residuals| residuals.sum_up(prepared, monitor))
        };
        prepared.par_iter_mut().zip(residuals).try_for_each(sum_up)?;
        if params.has_arbitrary_signs {
            turns::settle(groups, &mut prepared);
        }
        Ok(Self { groups: prepared, subjects: subjects.map(|subjects| subjects.summary()) })
    }

    /// The groups that share evidence and can differ. Empty unless there are two.
    pub fn compared(&self) -> Vec<usize> {
        let large: Vec<usize> =
            (0..self.groups.len()).filter(|&k| self.groups[k].dof + 1.0 >= LEAST_SIGNALS as f64).collect();
        if large.len() > 1 { large } else { Vec::new() }
    }
}

impl Prepared {
    /// Some of a group's nodes, with a [`Gram`] whatever the family.
    pub fn excerpt(&self, data: &FitData, most_nodes: usize, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let panel = table::Panel::new(data, &self.assays, most_nodes);
        let select = |matrix: &Matrix| matrix.select_columns(&panel.nodes).select_rows(&panel.nodes);
        let mut part = Self {
            nodes: panel.nodes.len(),
            dof: self.dof,
            assays: panel.assays.clone(),
            gram: self.gram.as_ref().map(|gram| gram.select(&panel.nodes)),
            shares: self.shares.as_ref().map(select),
            variance_factors: self.variance_factors.as_ref().map(select),
            ..Self::default()
        };
        if part.gram.is_none() {
            if data.time {
                part.shares =
                    Some(Runs::of_group(data, None).shares(&panel.own_ranks(data), self.dof / data.signals as f64));
            }
            Residuals::of_panel(&panel.values, data, &mut part, monitor)?.sum_up(&mut part, monitor)?;
        }
        Ok(part)
    }

    pub fn turn(&self, node: usize) -> f64 {
        self.turns.as_ref().map_or(1.0, |turns| turns[node])
    }

    /// The share of the signals that the average pair counts for.
    pub fn mean_share(&self) -> f64 {
        self.shares.as_ref().map_or(1.0, Matrix::mean)
    }
}

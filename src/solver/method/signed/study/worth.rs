//! Applies [`Runs`] to a study: which signals depend on each other, over all of its groups.

use super::Prepared;
use super::dependence::{self, Runs};
use super::residuals::Residuals;
use super::subjects::SubjectPlan;
use super::table::Adjustment;
use crate::solver::data::{Design, FitData, Subset};
use crate::solver::kernels::{Matrix, column, column_mut};

pub struct Worth {
    runs: Runs,
    /// The table's nodes that any group has.
    nodes: Vec<usize>,
    /// For each pair of those.
    shares: Matrix,
    /// The share of the signal before that is subtracted from each.
    filter: f64,
    persistence: Option<f64>,
    has_subjects: bool,
}

impl Worth {
    /// `None` where the signals are independent, or the sites allow for their dependence.
    pub fn new(
        groups: &[FitData],
        prepared: &[Prepared],
        residuals: &[Option<Residuals>],
        design: &Design,
        subjects: Option<&SubjectPlan>,
    ) -> Option<Self> {
        if !design.is_series && subjects.is_none() {
            return None;
        }
        let residuals: Vec<&Residuals> = residuals.iter().map(Option::as_ref).collect::<Option<_>>()?;
        let trials: Vec<Option<usize>> = groups.iter().flat_map(dependence::trials).collect();
        let group_of: Vec<usize> = groups.iter().enumerate().flat_map(|(k, data)| vec![k; data.signals]).collect();
        let keys = subjects.map_or_else(|| trials.clone(), |subjects| subjects.codes.concat());
        let runs = Runs::new(&keys, |a, b| design.is_series && trials[a] == trials[b] && group_of[a] == group_of[b]);

        let nodes = Subset::all_nodes(groups.iter().map(|data| data.subset));
        let mut own = Matrix::from_element(keys.len(), nodes.len(), f64::NAN);
        let mut first = 0;
        for ((data, prepared), residuals) in groups.iter().zip(prepared).zip(&residuals) {
            let parts = Adjustment::of(data, &prepared.assays).own_parts(&residuals.values);
            for (i, place) in data.subset.places_among(&nodes).into_iter().enumerate() {
                column_mut(&mut own, place)[first..][..data.signals].copy_from_slice(column(&parts, i));
            }
            first += data.signals;
        }
        let can_filter = design.is_series && !residuals.iter().any(|residuals| residuals.needs_sites());
        let filter = if can_filter { runs.best_filter(&own) } else { 0.0 };
        let free = prepared.iter().map(|prepared| prepared.dof).sum::<f64>() / keys.len() as f64;
        Some(Self {
            shares: runs.shares(&runs.filtered(0, &own, filter), free),
            persistence: (design.is_series && !design.time).then(|| runs.persistence(&own)),
            has_subjects: subjects.is_some(),
            runs,
            nodes,
            filter,
        })
    }

    pub fn apply(&self, groups: &[FitData], prepared: &mut [Prepared], residuals: &mut [Option<Residuals>]) {
        let mut first = 0;
        for ((data, prepared), residuals) in groups.iter().zip(prepared).zip(residuals.iter_mut().flatten()) {
            let places = data.subset.places_among(&self.nodes);
            prepared.shares = Some(self.shares.select_columns(&places).select_rows(&places));
            prepared.persistence = self.persistence;
            let basis = data.covariates.as_ref().filter(|basis| self.has_subjects && basis.has_coefficients());
            prepared.error_factors =
                basis.map(|basis| self.runs.error_factors(first, &residuals.values, basis.estimators()));
            if self.filter > 0.0 {
                residuals.replace_with_filtered(self.runs.filtered(first, &residuals.values, self.filter), self.filter);
            }
            first += data.signals;
        }
    }
}

//! Causes that nobody recorded. No fit can take them out, so it must notice them.
//!
//! The checks look at the largest group, and at some of its nodes, so that they cost little beside the fit.

mod category;
mod hidden;
mod level;
mod locked;
mod repeats;

pub use self::hidden::HIDDEN_STRUCTURE;
use super::study::copies::Likeness;
use super::study::table::Panel;
use super::{Params, Study};
use crate::solver::data::{Design, FitData, Observations, Reading};
use crate::solver::warnings::some_names;
use crate::solver::{Column, Monitor, Settings, Stopped, Warning};

/// With fewer degrees of freedom, nothing here could be told from chance.
const LEAST_DOF: f64 = 15.0;

pub struct Context<'a> {
    pub params: Params,
    pub reading: &'a Reading,
    /// With the values as they were before any scores.
    pub table: &'a Observations,
    pub settings: &'a Settings,
    pub design: &'a Design,
    /// The sample columns that the model does not have.
    pub unused: &'a [Column],
}

impl Context<'_> {
    pub fn warnings(&self, groups: &[FitData], study: &Study, monitor: &dyn Monitor) -> Result<Vec<Warning>, Stopped> {
        let largest = groups.iter().zip(&study.groups).max_by(|a, b| a.1.dof.total_cmp(&b.1.dof));
        let Some((data, prepared)) = largest.filter(|(_, prepared)| prepared.dof >= LEAST_DOF) else {
            return Ok(Vec::from_iter(level::check(self, None)));
        };
        let panel = Panel::new(data, &prepared.assays, Likeness::NODES);
        // With nothing to predict them from, latent scores are normal scores already.
        let are_ranks = self.params.scores.is_some() && prepared.assays.is_empty() && data.covariates.is_none();
        let own = if are_ranks { panel.own(data, &panel.values) } else { panel.own_ranks(data) };
        let warnings = [
            level::check(self, Some(&own)),
            self.between_subjects(data).filter(|_| study.subjects.is_some_and(|subjects| subjects.within)),
            repeats::check(self, data, &own),
            locked::check(self, data, &own),
            category::check(self, data, &panel, &own, prepared.dof * prepared.mean_share()),
            hidden::check(self, data, prepared, monitor)?,
        ];
        Ok(warnings.into_iter().flatten().collect())
    }

    fn between_subjects(&self, data: &FitData) -> Option<Warning> {
        let aliased = Some(&data.covariates.as_ref()?.aliased).filter(|aliased| !aliased.is_empty())?;
        let message = format!(
            "Each subject's mean came out, and these covariates cannot be told from those means, so their coefficients are \
             null: {}. The graph is still adjusted for them.",
            some_names(&self.design.covariates.as_ref()?.names, aliased)
        );
        Some(Warning::new("aliased_covariates", message))
    }
}

//! What a fit noticed and decided, gathered for its warnings and its summary.

use super::Problem;
use super::plan::Subproblem;
use crate::solver::data::FitData;
use crate::solver::method::Estimate;
use crate::solver::method::config::MethodConfig;
use crate::solver::method::signed::{Study, checks};
use crate::solver::warnings::{self, residuals};
use crate::solver::{Decisions, Graph, GroupSize, Monitor, Stopped, Subjects, Transform, Warning, first_few};

/// The residuals of this many graphs are looked at for warnings.
const GRAPHS_LOOKED_AT: usize = 4;

/// Of one batch of subproblems.
pub struct Findings {
    pub warnings: Vec<Warning>,
    added_terms: Vec<String>,
    subjects: Option<Subjects>,
    /// The graphs that share evidence.
    compared: Vec<usize>,
    levels: usize,
    is_autoregression: bool,
    is_gaussian: bool,
    /// Each graph, with its usual share of noise.
    noise: Vec<(usize, f64)>,
}

impl Problem {
    pub(super) fn findings(
        &self,
        batch: &[Subproblem],
        data: &[FitData],
        study: &Study,
        monitor: &dyn Monitor,
    ) -> Result<Findings, Stopped> {
        let labels = self.data.labels();
        let own_scales =
            matches!(self.settings.transform, Some(Transform::Rank | Transform::Standardize)) || self.mixed_scales;
        let looked_at = data.iter().zip(batch).filter(|(_, subproblem)| subproblem.graph < GRAPHS_LOOKED_AT);
        let context = residuals::Context {
            config: self.config,
            design: &self.design,
            labels,
            unused: &self.unused_columns,
            own_scales,
            has_subjects: study.subjects.is_some(),
        };
        let mut warnings: Vec<Warning> = looked_at.flat_map(|(data, _)| context.warnings(data)).collect();
        if let (MethodConfig::Signed(params), Some(reading)) = (self.config, &self.reading)
            && batch[0].graph == self.plan.subproblems[0].graph
        {
            let context = checks::Context {
                params,
                reading,
                table: &self.data,
                settings: &self.settings,
                design: &self.design,
                unused: &self.unused_columns,
            };
            warnings.extend(context.warnings(data, study, monitor)?);
        }
        Ok(Findings {
            warnings,
            added_terms: study.groups.iter().flat_map(|group| group.added_terms.clone()).collect(),
            subjects: study.subjects,
            is_autoregression: self.design.time && study.groups.iter().any(|group| group.gram.is_none()),
            is_gaussian: study.groups.iter().all(|group| group.gram.is_some()),
            compared: study.compared().into_iter().map(|k| batch[k].graph).collect(),
            levels: study.groups.iter().map(|group| group.assays.len()).max().unwrap_or(0),
            noise: batch
                .iter()
                .zip(&study.groups)
                .map(|(subproblem, group)| (subproblem.graph, group.usual_noise))
                .collect(),
        })
    }

    pub(super) fn decisions(&self, findings: &[Findings], estimates: &[Estimate]) -> Option<Decisions> {
        let mut added_terms: Vec<String> = Vec::new();
        for term in findings.iter().flat_map(|findings| &findings.added_terms) {
            if !added_terms.contains(term) {
                added_terms.push(term.clone());
            }
        }
        let size = |(graph, name): (usize, &String)| GroupSize {
            name: name.clone(),
            signals: self.design.signals_in(graph),
            compared: findings[0].compared.contains(&graph),
        };
        Some(Decisions {
            values: self.reading.as_ref()?.kind,
            levels: findings.iter().map(|findings| findings.levels).max().unwrap_or(0),
            flat_level: estimates.iter().any(|estimate| estimate.has_flat_level),
            autoregression: findings.iter().any(|findings| findings.is_autoregression),
            gaussian: findings.iter().all(|findings| findings.is_gaussian),
            added_terms,
            subjects: findings[0].subjects,
            groups: self.design.groups.iter().flat_map(|groups| groups.names.iter().enumerate().map(size)).collect(),
        })
    }

    /// The warnings that rest on all batches. `edges` is their number over all graphs.
    pub(super) fn about_decisions(
        &self,
        decisions: Option<&Decisions>,
        findings: &[Findings],
        (estimates, edges): (&[Estimate], usize),
    ) -> Vec<Warning> {
        let Some(decisions) = decisions else { return Vec::new() };
        let mut noise = vec![0.0; self.design.graphs.len()];
        findings.iter().flat_map(|findings| &findings.noise).for_each(|&(graph, share)| noise[graph] = share);
        let associated = estimates.iter().map(|estimate| estimate.associations.pairs).sum();
        let likely = estimates.iter().flat_map(|estimate| &estimate.edges).flat_map(|edges| &edges.probability).sum();
        let is_amounts = decisions.values.has_depth()
            && self.settings.transform.is_none_or(|t| matches!(t, Transform::None | Transform::Rank));
        let depths = is_amounts.then(|| warnings::study::depths(&self.data, &self.plan.nodes, &self.design));
        let warnings = [
            warnings::study::design_extended(&decisions.added_terms),
            warnings::study::uneven_groups(&decisions.groups, depths.as_deref(), &noise),
            warnings::study::unresolved(
                (associated, likely, edges),
                noise.iter().copied().fold(1.0, f64::min),
                &self.settings,
                self.plan.nodes.len(),
            ),
        ];
        warnings.into_iter().flatten().collect()
    }

    pub(super) fn empty_graphs(&self, graphs: &[Graph], estimates: &[Estimate]) -> Option<Warning> {
        let is_empty = |graph: &Graph| graph.posterior.is_some() && graph.adjacency.iter().all(|&weight| weight == 0.0);
        let empty: Vec<usize> = (0..graphs.len()).filter(|&k| is_empty(&graphs[k])).collect();
        let first = *empty.first()?;
        let places = empty.iter().map(|&graph| self.design.place(graph, self.data.labels()));
        let place = if empty.len() == graphs.len() { String::new() } else { first_few(places, 1) };
        let of_first = self.plan.subproblems.iter().zip(estimates).find(|(subproblem, _)| subproblem.graph == first);
        let associations = of_first.map(|(_, estimate)| estimate.associations).unwrap_or_default();
        let shape = (self.plan.nodes.len(), self.design.signals_in(first));
        Some(warnings::fit::no_edges(&place, shape, associations, &self.settings))
    }
}

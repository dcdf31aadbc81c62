//! `glen-signed`: a posterior over sparse precision matrices `K` with edges of either sign.
//!
//! A signal's latent values are `y ~ N(0, K⁻¹ + U Uᵀ)`, where `U` has the common factors. `docs/sampler.md` derives
//! the method, and maps its symbols to the fields here.
//!
//! A [`Study`] first settles the design, and what the cells are worth. Each group of signals then has a [`Model`], which
//! holds a centre `K` and the [`expansion`] of its marginal likelihood around that. The [`Union`] lines up the groups'
//! nodes and pairs. In each pass of a [`chain`], the [`sampler`] draws graphs under the expansions, and the centres move
//! toward the draws. The [`ensemble`] runs as many chains as the table needs, and pools their [`posterior`]. From that
//! comes the [`comparison`] of groups, while the [`correlations`] need only the study. [`tuning`] has the values that steer
//! it all, and [`checks`] looks for what no fit can mend.

mod chain;
pub mod checks;
mod comparison;
mod correlations;
mod ensemble;
mod expansion;
mod model;
mod params;
mod posterior;
mod precision;
mod sampler;
mod study;
mod tuning;
mod union;

use rayon::prelude::*;

use self::ensemble::{LAST_SHARE, Pooled};
pub use self::model::Level;
use self::model::{Evidence, Model, Start};
pub use self::params::{Facts, Params};
use self::posterior::{DrawLimit, intervals, nodes};
pub use self::sampler::largest_patch;
use self::study::Prepared;
pub use self::study::{OrdinalScale, Study, most_added};
pub use self::tuning::DEFAULT_PASSES;
use self::union::Union;
use super::{Diagnostic, Estimate, JointEstimate, Overlap, PairEstimates};
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::multiple_testing::bayesian_q;
use crate::solver::progress::Tracker;
use crate::solver::result::Details;
use crate::solver::{Monitor, Progress, Stopped};

/// Fits the groups that are large enough together, and each of the others alone.
pub fn fit(groups: &[FitData], study: &Study, params: Params, monitor: &dyn Monitor) -> Result<JointEstimate, Stopped> {
    let compared = study.compared();
    let alone = (0..groups.len()).filter(|k| !compared.contains(k)).map(|k| vec![k]);
    let sets: Vec<Vec<usize>> = Some(compared.clone()).filter(|set| !set.is_empty()).into_iter().chain(alone).collect();
    let tracker = Tracker::new(monitor, sets.len());
    let limit = params.draw_limit(groups.iter().map(FitData::nodes).max().unwrap_or(0), groups.len());
    let mut estimates = Vec::new();
    let mut joint = JointEstimate { overlap: Some(Overlap::default()), ..JointEstimate::default() };
    for (index, set) in sets.into_iter().enumerate() {
        let (data, prepared): (Vec<_>, Vec<_>) = set.iter().map(|&k| (&groups[k], &study.groups[k])).unzip();
        let part = fit_together(&data, &prepared, (params, limit), &tracker.task(index))?;
        joint.overlap = joint.overlap.zip(part.overlap).map(|(total, part)| total + part);
        joint.chains = joint.chains.max(part.chains);
        joint.differences = joint.differences.or(part.differences);
        estimates.extend(set.into_iter().zip(part.estimates));
    }
    estimates.sort_by_key(|(group, _)| *group);
    Ok(JointEstimate { estimates: estimates.into_iter().map(|(_, estimate)| estimate).collect(), ..joint })
}

/// A pair is absent, shared by all of the groups, or free to differ.
fn fit_together(
    groups: &[&FitData],
    prepared: &[&Prepared],
    (params, limit): (Params, DrawLimit),
    monitor: &dyn Monitor,
) -> Result<JointEstimate, Stopped> {
    let union = Union::new(groups, params.structure);
    let start = |k: usize| {
        let evidence = Evidence::new(groups[k], prepared[k], monitor)?;
        Start::new(evidence, prepared[k], &union.members[k], params)
    };
    let new_models = || {
        let starts = (0..groups.len()).into_par_iter().map(start).collect::<Result<_, _>>()?;
        Model::of_groups(starts, &union.pairs, monitor)
    };
    let Pooled { models, mut marginals, overlap, chains, history, stalls } =
        ensemble::run(new_models()?, new_models, &union.pairs, (params, limit), monitor)?;
    let is_compared = groups.len() > 1 && !params.is_prediction;
    let strengths =
        is_compared.then(|| comparison::strengths(&models, prepared, &marginals, &union, monitor)).transpose()?;
    for (k, (own, member)) in prepared.iter().zip(&union.members).enumerate().filter(|_| params.has_arbitrary_signs) {
        marginals.turn(k, |e| member.pair(union.pairs.at(e)).map_or(1.0, |(i, j)| own.turn(i) * own.turn(j)));
    }

    let mut joint = JointEstimate { overlap: Some(overlap), chains: Some(chains), ..JointEstimate::default() };
    // On a wide table, each group's signals and then its correlations take as long as a pass.
    let report = |steps_done: usize| {
        let fraction = 1.0 - LAST_SHARE * (1.0 - steps_done as f64 / (2 * groups.len() + 1) as f64);
        monitor.progress(Progress {
            fraction,
            iteration: history.len(),
            change: history.last().and_then(|last| last.change),
        });
    };
    for (k, model) in models.into_iter().enumerate() {
        let member = &union.members[k];
        let (weights, probability) = (marginals.weight(k), marginals.probability(k));
        let intervals = intervals::of_weights((&weights, &probability), &marginals.drawn, k, prepared[k].dof);
        let draws = marginals.drawn.of_group(k, member, &union.pairs);
        let measures = nodes::measures(&draws, &model.predictability());
        let estimate = with_preparation(model.into_estimate(groups[k], monitor)?, prepared[k]);
        report(2 * k + 1);
        let (correlations, associations) = match params.is_prediction {
            true => Default::default(),
            false => correlations::of_group(groups[k], prepared[k], params.level, params.fdr, monitor)?,
        };
        report(2 * k + 2);
        let details = Details {
            nodes: groups[k].subset.nodes.to_vec(),
            intervals: union.in_table(intervals),
            measures,
            draws,
            correlations,
            own_strength: strengths.as_ref().map(|strengths| strengths[k]),
        };
        joint.estimates.push(Estimate {
            weights: member.own_pairs(&union.pairs, weights),
            edges: Some(with_q(member.own_pairs(&union.pairs, probability))),
            history: history.clone(),
            converged: stalls == 0,
            diagnostics: Vec::from_iter((stalls > 0).then_some(Diagnostic::Stalled { passes: stalls })),
            associations,
            details,
            ..estimate
        });
    }
    let least_dof = prepared.iter().map(|prepared| prepared.dof).fold(f64::INFINITY, f64::min);
    joint.differences = strengths.map(|strengths| comparison::differences(&marginals, &strengths, union, least_dof));
    Ok(joint)
}

/// Adds what the sites do not know of a group.
fn with_preparation(mut estimate: Estimate, prepared: &Prepared) -> Estimate {
    if let Some((coefficients, factors)) = estimate.coefficients.as_mut().zip(prepared.error_factors.as_ref()) {
        coefficients.se.component_mul_assign(factors);
        coefficients.dof = (coefficients.dof * prepared.mean_share()).max(1.0);
    }
    if !prepared.scales.is_empty() {
        let Estimate { latent, uncertainty, offsets, .. } = &estimate;
        let expected = |(means, sds): (&Matrix, &Matrix)| {
            means.map_with_location(|j, i, mean| prepared.scales[i].expected(mean + offsets[i], sds[(j, i)]))
        };
        estimate.denoised = latent.par_iter().zip(uncertainty).map(expected).collect();
    }
    Estimate { persistence: estimate.persistence.or(prepared.persistence), scales: prepared.scales.clone(), ..estimate }
}

fn with_q(probability: Vec<f64>) -> PairEstimates {
    PairEstimates { q: bayesian_q(&probability), probability }
}

//! `glen-signed`: a posterior over sparse precision matrices `K` with edges of either sign.
//!
//! A signal's latent values are `y ~ N(0, K⁻¹ + U Uᵀ)`, where `U` has the common factors. `docs/sampler.md` derives
//! the method, and maps its symbols to the fields here.
//!
//! A [`Study`] first settles the design, and what the cells are worth. Each group of signals then has a [`Model`], which holds a centre `K`. The [`Union`] lines up the groups' nodes and pairs.
//! In each pass of a [`Chain`], every model expands its marginal likelihood to second order around its centre, the
//! [`sampler`] draws graphs under those expansions, and the centres move toward the draws. Two independent chains do
//! this, and their [`Marginals`] are pooled. [`tuning`] has the values that steer it all, and [`checks`] looks for what no
//! fit can mend.

mod associations;
mod chain;
pub mod checks;
mod model;
mod params;
mod sampler;
mod study;
mod tuning;
mod union;

use rayon::prelude::*;

use self::chain::{Chain, Marginals};
pub use self::model::Level;
use self::model::{Evidence, Model, Start};
pub use self::params::{Facts, Params};
use self::study::Prepared;
pub use self::study::{OrdinalScale, Study, most_added};
use self::union::Union;
use super::{Diagnostic, DifferenceEstimates, Estimate, JointEstimate, Overlap, PairEstimates};
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::multiple_testing::bayesian_q;
use crate::solver::progress::Tracker;
use crate::solver::{Iteration, Monitor, Stopped};

/// Fits the groups that are large enough together, and each of the others alone.
pub fn fit(groups: &[FitData], study: &Study, params: Params, monitor: &dyn Monitor) -> Result<JointEstimate, Stopped> {
    let compared = study.compared();
    let alone = (0..groups.len()).filter(|k| !compared.contains(k)).map(|k| vec![k]);
    let sets: Vec<Vec<usize>> = Some(compared.clone()).filter(|set| !set.is_empty()).into_iter().chain(alone).collect();
    let tracker = Tracker::new(monitor, sets.len());
    let mut estimates = Vec::new();
    let mut joint = JointEstimate { overlap: Some(Overlap::default()), ..JointEstimate::default() };
    for (index, set) in sets.into_iter().enumerate() {
        let (data, prepared): (Vec<_>, Vec<_>) = set.iter().map(|&k| (&groups[k], &study.groups[k])).unzip();
        let part = fit_together(&data, &prepared, params, &tracker.task(index))?;
        joint.overlap = joint.overlap.zip(part.overlap).map(|(total, part)| total + part);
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
    params: Params,
    monitor: &dyn Monitor,
) -> Result<JointEstimate, Stopped> {
    let union = Union::new(groups, params.structure);
    let start = |k: usize| {
        let evidence = Evidence::new(groups[k], prepared[k], monitor)?;
        Start::new(evidence, prepared[k], &union.members[k], params)
    };
    let starts = (0..groups.len()).into_par_iter().map(start).collect::<Result<_, _>>()?;
    let models = Model::of_groups(starts, &union.pairs, monitor)?;
    let tracker = Tracker::new(monitor, 2);
    let run = |index: usize, models| Chain::new(models, &union, params, index).run(&tracker.task(index));
    let copies = models.clone();
    let (first, second) = rayon::join(|| run(0, models), || run(1, copies));
    let (first, second) = (first?, second?);

    let history = pooled_history(&first.history, &second.history);
    let stalls = first.stalls + second.stalls;
    let mut joint = JointEstimate { overlap: Some(Overlap::default()), ..JointEstimate::default() };
    let models = first.models.into_iter().zip(second.models);
    let marginals = first.marginals.into_iter().zip(second.marginals);
    for (k, ((model, other), (ours, theirs))) in models.zip(marginals).enumerate() {
        let member = &union.members[k];
        let [ours, theirs] = [ours, theirs].map(|Marginals { weight, probability }| Marginals {
            weight: member.own_pairs(&union.pairs, weight),
            probability: member.own_pairs(&union.pairs, probability),
        });
        let overlap = overlap(&ours.probability, &theirs.probability, params.fdr);
        joint.overlap = joint.overlap.map(|total| total + overlap);
        let edges = with_q(mean(ours.probability, &theirs.probability));
        let associations = match groups[k].time && prepared[k].gram.is_none() && edges.q.iter().all(|&q| q > params.fdr)
        {
            true => associations::of_ranks(groups[k], prepared[k], params, monitor)?,
            false => first.associations[k],
        };
        joint.estimates.push(Estimate {
            weights: mean(ours.weight, &theirs.weight),
            edges: Some(edges),
            history: history.clone(),
            converged: stalls == 0,
            diagnostics: Vec::from_iter((stalls > 0).then_some(Diagnostic::Stalled { passes: stalls })),
            associations,
            ..with_preparation(model.pooled_with(other).into_estimate(groups[k], monitor)?, prepared[k])
        });
    }
    if groups.len() > 1 {
        let estimates = with_q(mean(first.differs, &second.differs));
        joint.differences = Some(DifferenceEstimates { estimates, nodes: union.nodes, pairs: union.pairs });
    }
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

fn mean(mut ours: Vec<f64>, theirs: &[f64]) -> Vec<f64> {
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours = ((*ours + theirs) / 2.0).clamp(-1.0, 1.0) + 0.0);
    ours
}

fn with_q(probability: Vec<f64>) -> PairEstimates {
    PairEstimates { q: bayesian_q(&probability), probability }
}

fn overlap(ours: &[f64], theirs: &[f64], fdr: f64) -> Overlap {
    let (ours, theirs) = rayon::join(|| bayesian_q(ours), || bayesian_q(theirs));
    let edges = || ours.iter().zip(&theirs).map(|(&ours, &theirs)| (ours <= fdr, theirs <= fdr));
    Overlap { both: edges().filter(|&(a, b)| a && b).count(), either: edges().filter(|&(a, b)| a || b).count() }
}

fn pooled_history(ours: &[Iteration], theirs: &[Iteration]) -> Vec<Iteration> {
    let pooled = |(ours, theirs): (&Iteration, &Iteration)| Iteration {
        iteration: ours.iteration,
        change: ours.change.zip(theirs.change).map(|(ours, theirs)| ours.max(theirs)),
        objective: (ours.objective + theirs.objective) / 2.0,
    };
    ours.iter().zip(theirs).map(pooled).collect()
}

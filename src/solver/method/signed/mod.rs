//! `glen-signed`: a posterior over sparse precision matrices `K` with edges of either sign.
//!
//! A signal's latent values are `y ~ N(0, K⁻¹ + U Uᵀ)`, where `U` has the common factors. `docs/sampler.md` derives
//! the method, and maps its symbols to the fields here.
//!
//! Each group of signals has a [`Model`], which holds a centre `K`. The [`Union`] lines up the groups' nodes and pairs.
//! In each pass of a [`Chain`], every model expands its marginal likelihood to second order around its centre, the
//! [`sampler`] draws graphs under those expansions, and the centres move toward the draws. Two independent chains do
//! this, and their [`Marginals`] are pooled. [`tuning`] has the values that steer it all.

mod chain;
mod model;
mod sampler;
mod tuning;
mod union;

use rayon::prelude::*;

use self::chain::{Chain, Marginals};
pub use self::model::Level;
use self::model::Model;
use self::union::Union;
use super::{Diagnostic, DifferenceEstimates, Estimate, JointEstimate, Overlap, PairEstimates, Structure};
use crate::solver::data::FitData;
use crate::solver::kernels::multiple_testing::bayesian_q;
use crate::solver::progress::Tracker;
use crate::solver::{Family, Iteration, Monitor, Settings, Stopped, Transform};

#[derive(Clone, Copy, Debug)]
pub struct Params {
    pub passes: usize,
    pub seed: u64,
    pub fdr: f64,
    pub level: Level,
    pub hidden_factors: usize,
    pub structure: Structure,
}

impl Params {
    /// Fills in the defaults. `has_depth` says whether the untransformed values are proportions, or counts that vary in depth.
    pub fn new(settings: &mut Settings, family: Family, has_depth: bool) -> Self {
        let transform = settings.transform.unwrap_or(Transform::None);
        let is_counts = matches!(family, Family::Poisson | Family::NegativeBinomial);
        let by_default = match transform {
            Transform::None => is_counts,
            Transform::Clr => true,
            Transform::Log | Transform::Rank | Transform::Standardize => has_depth,
        };
        let on_a_link = family != Family::Gaussian || matches!(transform, Transform::Log | Transform::Clr);
        let level = match *settings.common_level.get_or_insert(by_default) {
            false => Level::None,
            true if on_a_link => Level::Equal,
            true => Level::Regressed,
        };
        Self {
            passes: *settings.max_iterations.get_or_insert(40),
            seed: *settings.seed.get_or_insert(0),
            fdr: *settings.fdr.get_or_insert(0.1),
            level,
            hidden_factors: *settings.hidden_factors.get_or_insert(0),
            structure: Structure::Graph,
        }
    }
}

/// Fits the groups together: a pair is absent, shared by all of them, or free to differ.
pub fn fit(groups: &[FitData], params: Params, monitor: &dyn Monitor) -> Result<JointEstimate, Stopped> {
    let union = Union::new(groups, params.structure);
    let start = |(data, member)| Model::new(data, member, &union.pairs, params, monitor);
    let models: Vec<Model> = groups.par_iter().zip(&union.members).map(start).collect::<Result<_, _>>()?;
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
    for (((model, other), (ours, theirs)), member) in models.zip(marginals).zip(&union.members) {
        let [ours, theirs] = [ours, theirs].map(|Marginals { weight, probability }| Marginals {
            weight: member.own_pairs(&union.pairs, weight),
            probability: member.own_pairs(&union.pairs, probability),
        });
        let overlap = overlap(&ours.probability, &theirs.probability, params.fdr);
        joint.overlap = joint.overlap.map(|total| total + overlap);
        joint.estimates.push(Estimate {
            weights: mean(ours.weight, &theirs.weight),
            edges: Some(with_q(mean(ours.probability, &theirs.probability))),
            history: history.clone(),
            converged: stalls == 0,
            diagnostics: Vec::from_iter((stalls > 0).then_some(Diagnostic::Stalled { passes: stalls })),
            ..model.pooled_with(other).into_estimate(monitor)?
        });
    }
    if groups.len() > 1 {
        let estimates = with_q(mean(first.differs, &second.differs));
        joint.differences = Some(DifferenceEstimates { estimates, nodes: union.nodes, pairs: union.pairs });
    }
    Ok(joint)
}

fn mean(mut ours: Vec<f64>, theirs: &[f64]) -> Vec<f64> {
    ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours = (*ours + theirs) / 2.0 + 0.0);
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

//! How the groups that were fitted together differ.

use super::model::Model;
use super::posterior::{Marginals, groups, intervals};
use super::study::Prepared;
use super::union::Union;
use super::with_q;
use crate::solver::method::DifferenceEstimates;
use crate::solver::result::{DifferenceDetails, Strength};
use crate::solver::{Monitor, Stopped};

/// A pair counts toward the strengths if it is this probable in any group.
const LIKELY: f64 = 0.5;

/// Ranks and the moments' ridge shrink every weight by about this many signals over those that a group has.
const SHRINKING_SIGNALS: f64 = 3.0;

/// The noise of scores is known to about this share of itself.
const NOISE_ERROR: f64 = 0.2;

/// Each group's own strength, on the same pairs for all. Choosing them for each would favour the largest group.
pub fn strengths(
    models: &[Model],
    prepared: &[&Prepared],
    marginals: &Marginals,
    union: &Union,
    monitor: &dyn Monitor,
) -> Result<Vec<Strength>, Stopped> {
    let likely_edges = |group: usize| {
        let pairs = marginals.probability(group).into_iter().zip(marginals.weight(group)).enumerate();
        pairs
            .filter(|(_, (probability, _))| *probability > LIKELY)
            .map(|(e, (_, weight))| (e, weight.signum()))
            .collect()
    };
    let of_groups: Vec<Vec<(usize, f64)>> = (0..models.len()).map(likely_edges).collect();
    let mut all = of_groups.concat();
    all.retain(|&(e, _)| union.members.iter().all(|member| member.pair(union.pairs.at(e)).is_some()));
    all.sort_by_key(|&(e, _)| e);
    all.dedup_by_key(|&mut (e, _)| e);
    let of_group = |(model, own): (&Model, &Vec<(usize, f64)>)| {
        let with_own_sign = |&(e, sign): &(usize, f64)| {
            own.binary_search_by_key(&e, |&(pair, _)| pair).map_or((e, sign), |place| own[place])
        };
        model.clone().own_strength(&all.iter().map(with_own_sign).collect::<Vec<_>>(), monitor)
    };
    let strengths: Vec<Strength> = models.iter().zip(&of_groups).map(of_group).collect::<Result<_, _>>()?;
    let largest = strengths.iter().map(|strength| strength.estimate).fold(0.0, f64::max);
    let with_bias = |(own, bias): (Strength, f64)| Strength { se: own.se.hypot(bias * largest), ..own };
    Ok(strengths.into_iter().zip(relative_biases(prepared)).map(with_bias).collect())
}

/// The share by which each group's strength may be off, beside that of the largest and cleanest. It is small for one
/// edge, but does not average out over them.
fn relative_biases(prepared: &[&Prepared]) -> Vec<f64> {
    let beyond_least = |of: fn(&Prepared) -> f64| {
        let least = prepared.iter().map(|group| of(group)).fold(f64::INFINITY, f64::min);
        prepared.iter().map(move |group| of(group) - least)
    };
    let shrinkages = beyond_least(|group| SHRINKING_SIGNALS / (group.dof * group.mean_share()) + group.ignored_noise);
    let noises = beyond_least(|group| group.usual_noise);
    shrinkages.zip(noises).map(|(shrinkage, noise)| shrinkage + NOISE_ERROR * noise).collect()
}

/// The smallest group rests on `least_dof` signals.
pub fn differences(marginals: &Marginals, strengths: &[Strength], union: Union, least_dof: f64) -> DifferenceEstimates {
    let differs = marginals.differs();
    let weights: Vec<Vec<f64>> = (0..strengths.len()).map(|group| marginals.weight(group)).collect();
    let intervals = union.in_table(intervals::of_differences(&weights, &differs, &marginals.drawn, least_dof));
    drop(weights);
    let probability = groups::probability_of_any(&marginals.pair_factors, strengths, &differs);
    let details = DifferenceDetails { intervals, probability };
    DifferenceEstimates { estimates: with_q(differs), details, nodes: union.nodes, pairs: union.pairs }
}

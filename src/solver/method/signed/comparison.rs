//! How the groups that were fitted together differ.

use super::model::Model;
use super::posterior::{Marginals, groups, intervals};
use super::union::Union;
use super::with_q;
use crate::solver::method::DifferenceEstimates;
use crate::solver::result::{DifferenceDetails, Strength};
use crate::solver::{Monitor, Stopped};

/// A pair counts toward the strengths if it is this probable in any group.
const LIKELY: f64 = 0.5;

/// Each group's own strength, on the same pairs for all. Choosing them for each would favour the largest group.
pub fn strengths(
    models: &[Model],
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
    models.iter().zip(&of_groups).map(of_group).collect()
}

/// The smallest group rests on `least_dof` signals.
pub fn differences(marginals: &Marginals, strengths: &[Strength], union: Union, least_dof: f64) -> DifferenceEstimates {
    let differs = marginals.differs();
    let weights: Vec<Vec<f64>> = (0..strengths.len()).map(|group| marginals.weight(group)).collect();
    let intervals = union.in_table(intervals::of_differences(&weights, &differs, &marginals.drawn, least_dof));
    drop(weights);
    let edges = (0..strengths.len()).map(|group| marginals.probability(group).iter().sum()).fold(0.0, f64::max);
    let probability = groups::probability_of_any(&differs, marginals.difference_rate(), edges, strengths);
    let details = DifferenceDetails { intervals, probability };
    DifferenceEstimates { estimates: with_q(differs), details, nodes: union.nodes, pairs: union.pairs }
}

//! Which pairs go together, directly or not. That tells independent nodes from ones whose edges cannot be resolved.

use super::expansion::Expansion;
use super::model::Model;
use super::study::Prepared;
use super::union::Union;
use super::{Level, Params};
use crate::solver::data::FitData;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::distributions::{normal_quantile, normal_tail};
use crate::solver::method::Associations;
use crate::solver::{Monitor, Stopped};

const RANKED_NODES: usize = 200;

/// By each pair's score test, in an expansion around nodes that are nearly all independent.
pub fn count(expansion: &Expansion, pairs: &Pairs, fdr: f64) -> Associations {
    let Expansion { information, pair_slopes, likelihood_powers, dof, .. } = expansion;
    let squared_z = |(e, (i, j)): (usize, (usize, usize))| {
        let variance = information[(i, i)] * information[(j, j)] + information[(j, i)].powi(2);
        (likelihood_powers[e] > 0.0).then(|| dof * likelihood_powers[e] * pair_slopes[e].powi(2) / variance)
    };
    let squares: Vec<f64> = pairs.iter().enumerate().filter_map(squared_z).collect();
    let count = squares.len() as f64;
    // Benjamini and Hochberg's step, on the only pairs that can pass it.
    let least = normal_quantile(fdr / 2.0).powi(2);
    let mut large: Vec<f64> = squares.iter().copied().filter(|&square| square >= least).collect();
    large.sort_unstable_by(|a, b| b.total_cmp(a));
    let passes = |&rank: &usize| 2.0 * normal_tail(large[rank - 1].sqrt()) * count <= fdr * rank as f64;
    Associations {
        pairs: (1..=large.len()).rfind(passes).unwrap_or(0),
        are_widespread: squares.iter().sum::<f64>() > 1.2 * count + 4.0 * (2.0 * count).sqrt(),
    }
}

/// The same from the ranks of some nodes. An autoregression that fits badly can hide all dependence from the sites.
pub fn of_ranks(
    data: &FitData,
    prepared: &Prepared,
    params: Params,
    monitor: &dyn Monitor,
) -> Result<Associations, Stopped> {
    let part = prepared.excerpt(data, RANKED_NODES, monitor)?;
    let union = Union::complete(part.nodes);
    let params = Params { level: Level::Regressed, ..params };
    let mut model = Model::of_excerpt(&part, &union, params, monitor)?;
    Ok(count(model.expansion(monitor)?, &union.pairs, params.fdr))
}

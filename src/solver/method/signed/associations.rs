//! Which pairs go together, directly or not. That tells independent nodes from ones whose edges cannot be resolved.

use super::model::Model;
use super::sampler::Expansion;
use super::study::Prepared;
use super::union::Union;
use super::{Level, Params};
use crate::solver::data::FitData;
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::distributions::normal_tail;
use crate::solver::kernels::multiple_testing::benjamini_hochberg;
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
    let p_values = squares.iter().map(|square| 2.0 * normal_tail(square.sqrt()));
    Associations {
        pairs: benjamini_hochberg(&p_values.collect::<Vec<_>>()).iter().filter(|&&q| q <= fdr).count(),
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
    Ok(count(&model.expand(0, monitor)?, &union.pairs, params.fdr))
}

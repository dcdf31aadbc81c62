//! Where the chains start.

use super::evidence::Evidence;
use super::factors::CommonFactors;
use super::levels::LevelStart;
use crate::solver::Stopped;
use crate::solver::graph_step::{Forest, Pairs};
use crate::solver::kernels::Matrix;
use crate::solver::method::signed::Params;
use crate::solver::method::signed::precision::Precision;
use crate::solver::method::signed::study::Prepared;
use crate::solver::method::signed::union::Member;

/// A weaker correlation is reached soon enough from independent nodes.
const STRONG: f64 = 0.7;

/// One group, before it has a precision.
pub struct Start<'a> {
    pub(super) evidence: Evidence<'a>,
    pub(super) prepared: &'a Prepared,
    pub(super) member: &'a Member,
    pub(super) factors: CommonFactors,
    /// The second moments of the nodes' own latent values, roughly.
    moments: Matrix,
}

/// A pair's place, and its correlation.
pub type Link = (usize, f64);

impl<'a> Start<'a> {
    /// `moments` are those of the latent values, roughly.
    pub fn new(
        (evidence, moments): (Evidence<'a>, Matrix),
        prepared: &'a Prepared,
        member: &'a Member,
        params: Params,
    ) -> Result<Self, Stopped> {
        let level = |assay| LevelStart::new(&moments, assay, params.level, params.is_level_flat);
        let levels: Vec<LevelStart> = prepared.assays.iter().map(level).collect();
        let factors = CommonFactors::new(&moments, &levels, params.hidden_factors)?;
        Ok(Self { moments: factors.own_moments(moments), evidence, prepared, member, factors })
    }

    fn noise(&self, i: usize) -> f64 {
        self.prepared.gram.as_ref().and_then(|gram| gram.noise.as_ref()).map_or(0.0, |noise| noise[i])
    }

    /// Noise that takes up all of a contrast must leave a finite precision.
    fn variance(&self, i: usize) -> f64 {
        self.moments[(i, i)].max(self.noise(i) / 4.0).max(1e-200)
    }

    /// It is taken with the noise in. Without, chance would reach 1, from where a pair cannot come back.
    fn correlation(&self, pair: (usize, usize)) -> Option<f64> {
        let (i, j) = self.member.pair(pair)?;
        let with_noise = |i: usize| self.variance(i) + self.noise(i);
        Some(self.moments[(j, i)] / (with_noise(i) * with_noise(j)).sqrt())
    }

    pub(super) fn precision(&self, forest: &[Link], pairs: &Pairs) -> Precision {
        let alone: Vec<f64> =
            self.member.places.iter().map(|place| place.map_or(1.0, |i| self.variance(i).recip())).collect();
        let mut start = Precision { diagonal: alone.clone(), weights: Vec::new() };
        for &(e, r) in forest.iter().filter(|&&(e, _)| self.member.pair(pairs.at(e)).is_some()) {
            let (i, j) = pairs.at(e);
            let gain = r / (1.0 - r * r);
            start.diagonal[i] += r * gain * alone[i];
            start.diagonal[j] += r * gain * alone[j];
            start.weights.push((e, gain * (alone[i] * alone[j]).sqrt()));
        }
        start
    }
}

/// The forest of the strongest correlations (Chow and Liu 1968). From independent nodes, the bounded steps of the
/// centre would spend most of the passes on reaching the large precisions that such correlations call for.
///
/// All groups have the same one. Among near copies each would choose its own by chance, and keep it as a difference.
pub fn forest(groups: &[Start], pairs: &Pairs) -> Vec<Link> {
    let dofs: Vec<f64> = groups.iter().map(|group| group.prepared.dof * group.prepared.mean_share()).collect();
    // Far beyond what the largest of the pairs would reach by chance.
    let least_z = (2.0 * (pairs.len() as f64).ln_1p()).sqrt() + 2.0;
    let strong = |(e, pair): (usize, (usize, usize))| {
        let weighed = groups.iter().zip(&dofs).filter_map(|(group, dof)| Some((dof * group.correlation(pair)?, dof)));
        let (sum, dof) = weighed.fold((0.0, 0.0), |(sum, all), (part, dof)| (sum + part, all + dof));
        let r = (sum / dof).clamp(-0.999, 0.999);
        (r.abs() > STRONG && r.abs().atanh() * dof.sqrt() > least_z).then_some((e, r))
    };
    let mut links: Vec<Link> = pairs.iter().enumerate().filter_map(strong).collect();
    links.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let mut forest = Forest::new(pairs.nodes());
    links.retain(|&(e, _)| forest.join(pairs.at(e).0, pairs.at(e).1));
    links.sort_by_key(|&(e, _)| e);
    links
}

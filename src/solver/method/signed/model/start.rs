//! The precision that the chains start from.

use super::precision::Precision;
use crate::solver::graph_step::{Forest, Pairs};
use crate::solver::kernels::Matrix;
use crate::solver::method::signed::union::Member;

/// A weaker correlation is reached soon enough from independent nodes.
const STRONG: f64 = 0.7;

/// The forest of the strongest correlations (Chow and Liu 1968). From independent nodes, the bounded steps of the
/// centre would spend most of the passes on reaching the large precisions that such correlations call for.
///
/// The correlations are taken with the `noise` in. Without it chance would reach 1, from where a pair cannot come back.
pub fn precision(moments: &Matrix, noise: &[f64], dof: f64, (member, pairs): (&Member, &Pairs)) -> Precision {
    // Noise that takes up all of a contrast must leave a finite precision.
    let least = |i: usize| noise.get(i).map_or(1e-200, |noise| noise / 2.0);
    let variances: Vec<f64> = (0..moments.nrows()).map(|i| moments[(i, i)].max(least(i))).collect();
    let diagonal = member.places.iter().map(|place| place.map_or(1.0, |i| variances[i].recip())).collect();
    let mut start = Precision { diagonal, off_diagonal: vec![0.0; pairs.len()] };

    // Far beyond what the largest of the pairs would reach by chance.
    let by_chance = ((2.0 * (pairs.len() as f64).ln_1p()).sqrt() + 2.0) / dof.sqrt();
    let least = by_chance.tanh().max(STRONG);
    let with_noise = |i: usize| variances[i] + noise.get(i).unwrap_or(&0.0);
    let strong = |(e, pair): (usize, (usize, usize))| {
        let (i, j) = member.pair(pair)?;
        let correlation = moments[(j, i)] / (with_noise(i) * with_noise(j)).sqrt();
        (correlation.abs() > least).then_some((correlation, e, pair))
    };
    let mut strong: Vec<_> = pairs.iter().enumerate().filter_map(strong).collect();
    strong.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let alone = start.diagonal.clone();
    let mut forest = Forest::new(pairs.nodes());
    for (correlation, e, (i, j)) in strong.into_iter().filter(|&(_, _, (i, j))| forest.join(i, j)) {
        let r = correlation.clamp(-0.999, 0.999);
        let gain = r / (1.0 - r * r);
        start.diagonal[i] += r * gain * alone[i];
        start.diagonal[j] += r * gain * alone[j];
        start.off_diagonal[e] = -gain * (alone[i] * alone[j]).sqrt();
    }
    start
}

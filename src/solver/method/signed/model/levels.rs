//! Each assay's level: how it moves the nodes, and whether the data may say how much it varies.

use crate::solver::kernels::Matrix;
use crate::solver::method::signed::study::table::LocalAssay;

/// A level is evident where the nodes' mean varies this many times as much as that of independent nodes would.
const EVIDENT: f64 = 5.0;

/// How a signal's common level moves each node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    None,
    /// Alike, as depth moves log rates.
    Equal,
    /// Each by its own slope, as depth moves scores.
    Regressed,
}

/// One assay's level, as the signals' second moments show it.
pub struct LevelStart {
    /// How far one standard deviation of it moves each node of the group.
    pub loadings: Vec<f64>,
    /// The mean variance of the assay's nodes, over the level's.
    pub relative_variance: f64,
    /// Whether only contrasts between the nodes may count. Dividing by a total ties the level to the most abundant
    /// nodes, and a level that is taken for independent of them would link those to all.
    pub is_flat: bool,
}

impl LevelStart {
    pub fn new(moments: &Matrix, assay: &LocalAssay, level: Level, is_flat: bool) -> Self {
        let count = assay.nodes.len() as f64;
        let mean = |of: &dyn Fn(usize) -> f64| assay.nodes.iter().map(|&i| of(i)).sum::<f64>() / count;
        let variance = mean(&|i| moments[(i, i)]);
        let with_mean: Vec<f64> = assay.nodes.iter().map(|&k| mean(&|i| moments[(i, k)])).collect();
        let of_mean = with_mean.iter().sum::<f64>() / count;
        // Nodes that sum to a constant leave their mean with less variance than independent ones would, and no slopes.
        let slopes = match &assay.slopes {
            Some(slopes) if level == Level::Regressed && slopes.iter().sum::<f64>() > 0.0 => slopes.clone(),
            _ if level == Level::Regressed && of_mean > 0.25 * variance / count => with_mean,
            _ => vec![1.0; assay.nodes.len()],
        };
        let of_level = of_mean.max(0.01 * variance);
        let scale = of_level.sqrt() * count / slopes.iter().sum::<f64>();
        let mut loadings = vec![0.0; moments.nrows()];
        assay.nodes.iter().zip(slopes).for_each(|(&i, slope)| loadings[i] = scale * slope);
        let is_evident = of_mean > EVIDENT * variance / count;
        Self { loadings, relative_variance: variance / of_level, is_flat: is_flat || assay.is_flat || is_evident }
    }
}

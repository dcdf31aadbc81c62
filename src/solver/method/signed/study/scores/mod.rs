//! Latent scores: an unbiased estimate of each cell's latent value, and the noise of each node's estimates.
//!
//! A cell says only that its latent value lies between two of its node's [`thresholds`]. Each node is an ordinal probit
//! regression on the design, and on the level that the other nodes of its assay show. A cell's score is its prediction
//! plus its surprise over the node's reliability. [`ties`] mends what is left in the scores' covariance.

mod thresholds;
mod ties;

use rayon::prelude::*;

use self::thresholds::{MISSING, Ranks, even_quantiles};
pub use self::ties::Straightening;
use super::OrdinalScale;
use super::table::{Adjustment, LocalAssay, centre};
use crate::solver::data::Depth;
use crate::solver::kernels::distributions::truncated_normal;
use crate::solver::kernels::order::median;
use crate::solver::kernels::simd::{add_scaled, dot, sum, vectorised};
use crate::solver::kernels::{Matrix, column, zeros};
use crate::solver::{Monitor, Stopped, check};

/// The steps of the regression, and the share of each that is taken. They are Fisher's scoring with one weight a node.
const STEPS: usize = 12;
const DAMPING: f64 = 0.7;

/// The prior variance of a standardised coefficient. It keeps a node that is absent from one site finite.
const COEFFICIENT_VARIANCE: f64 = 9.0;

/// A node that is less reliable than this would take steps that are all noise.
const LEAST_RELIABILITY: f64 = 0.02;

/// With more noise than this share, a node is seen too rarely to explain away its neighbours' edges.
pub const MOST_NOISE: f64 = 0.8;

/// Where ties hide less than this share of every node, they bend nothing.
const NEGLIGIBLE_TIES: f64 = 0.02;

/// Which nodes are fitted as they were recorded, and not as noisy readings of something behind them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Recorded {
    None,
    /// As in an Ising model.
    YesNo,
    All,
}

pub struct Scores {
    nodes: Vec<Node>,
    /// What takes each node's latent values to scores, whose variance is 1.
    scales: Vec<f64>,
}

/// One node's regression. Its latent values have variance 1 around `predicted`.
struct Node {
    ranks: Ranks,
    bounds: Vec<f64>,
    predicted: Vec<f64>,
    /// The mean of each cell's latent value, less its prediction. 0 for a missing cell.
    surprise: Vec<f64>,
    /// The share of each cell's latent variance that its value reveals.
    information: Vec<f64>,
    is_as_recorded: bool,
    is_counts: bool,
}

impl Scores {
    /// Of signals x nodes.
    pub fn new(
        values: &Matrix,
        adjustment: Adjustment,
        recorded: Recorded,
        monitor: &dyn Monitor,
    ) -> Result<Self, Stopped> {
        let quantiles = even_quantiles(values.nrows());
        let node = |i: usize| Node::new(Ranks::new(column(values, i), &quantiles), recorded);
        let mut nodes: Vec<Node> = (0..values.ncols()).into_par_iter().map(node).collect();
        for assay in adjustment.assays {
            assay.nodes.iter().for_each(|&i| nodes[i].is_counts = assay.is_counts);
        }
        if adjustment.basis.is_some() || !adjustment.assays.is_empty() {
            // On a long table, fresh memory for each step would cost as much as the arithmetic.
            let [mut own, mut effects] = [(); 2].map(|()| zeros(values.nrows(), values.ncols()));
            for _ in 1..STEPS {
                check(monitor)?;
                regress(&mut nodes, adjustment, &mut own, &mut effects);
            }
        }
        let scales = nodes.par_iter().map(Node::unit_scale).collect();
        Ok(Self { nodes, scales })
    }

    /// Signals x nodes, with NaN for a missing cell.
    pub fn values(&self) -> Matrix {
        let signals = self.nodes[0].predicted.len();
        let mut values = zeros(signals, self.nodes.len());
        let columns = values.as_mut_slice().par_chunks_mut(signals).zip(&self.nodes).zip(&self.scales);
        columns.for_each(|((cells, node), scale)| {
            cells.iter_mut().zip(node.scores()).for_each(|(cell, x)| *cell = x * scale)
        });
        values
    }

    /// The variance of each node's scores that the design and the level leave.
    pub fn own_variances(&self) -> Vec<f64> {
        self.nodes.iter().zip(&self.scales).map(|(node, scale)| scale * scale / node.reliability()).collect()
    }

    /// The share of each node's own variance that is noise: what its ties hide, and for counts the Poisson part.
    pub fn noise_shares(&self) -> Vec<f64> {
        let share = |node: &Node| {
            let counted = if node.is_counts { node.ranks.counting_noise(&node.bounds, &node.information) } else { 0.0 };
            if node.is_as_recorded { 0.0 } else { 1.0 - node.reliability() * (1.0 - counted) }
        };
        self.nodes.par_iter().map(share).collect()
    }

    /// `None` where there is nothing to straighten, or the covariance is too rough for it.
    pub fn straightening(&self, dof: f64) -> Option<Straightening> {
        let is_bent = self.nodes.iter().any(|node| !node.is_as_recorded && node.reliability() < 1.0 - NEGLIGIBLE_TIES);
        let units: Vec<f64> =
            self.nodes.iter().zip(&self.scales).map(|(node, scale)| scale / node.reliability()).collect();
        (is_bent && dof > self.nodes.len() as f64).then(|| Straightening::new(&self.nodes, &units, dof))
    }

    /// How far scaling or shifting all of an assay's values would move each of its nodes' scores. `None` where the
    /// data show that themselves.
    pub fn slopes(&self, assay: &LocalAssay) -> Option<Vec<f64>> {
        let position: fn(f64, f64) -> f64 = match assay.depth {
            Depth::Seen => return None,
            Depth::Divided => |below, above| ((below + above) / 2.0).ln(),
            Depth::Subtracted => |below, above| (below + above) / 2.0,
        };
        let slope = |&i: &usize| self.nodes[i].ranks.slope(&self.nodes[i].bounds, position);
        let slopes: Vec<Option<f64>> = assay.nodes.iter().map(slope).collect();
        let usual = median(slopes.iter().flatten().copied()).unwrap_or(1.0);
        Some(assay.nodes.iter().zip(slopes).map(|(&i, slope)| slope.unwrap_or(usual) * self.scales[i]).collect())
    }

    /// Each node's way back from scores to its own values.
    pub fn ordinal_scales(&self) -> Vec<OrdinalScale> {
        let scale = |(node, scale): (&Node, &f64)| OrdinalScale {
            values: node.ranks.values.clone(),
            bounds: node.bounds.iter().map(|bound| bound * scale).collect(),
        };
        self.nodes.iter().zip(&self.scales).map(scale).collect()
    }
}

/// One step of every node's regression. `own` and `effects` are space for signals x nodes.
fn regress(nodes: &mut [Node], adjustment: Adjustment, own: &mut Matrix, effects: &mut Matrix) {
    let signals = nodes[0].predicted.len();
    // A missing cell informs no step, so it counts against the reliability here.
    let reliabilities: Vec<f64> =
        nodes.iter().map(|node| (sum(&node.information) / signals as f64).max(LEAST_RELIABILITY)).collect();
    own.as_mut_slice().par_chunks_mut(signals).zip(&*nodes).zip(&reliabilities).for_each(
        |((own, node), reliability)| {
            own.copy_from_slice(&node.predicted);
            add_scaled(own, reliability.recip(), &node.surprise);
            centre(own);
        },
    );
    let shrink = |node: usize, spread: f64| 1.0 / (1.0 + 1.0 / (reliabilities[node] * COEFFICIENT_VARIANCE * spread));
    match adjustment.basis {
        Some(basis) => {
            // The last effects go first, so that both are never held.
            *effects = zeros(0, 0);
            *effects = basis.fitted(own, shrink);
            *own -= &*effects;
        }
        None => effects.as_mut_slice().par_chunks_mut(signals).for_each(|effects| effects.fill(0.0)),
    }
    for assay in adjustment.assays {
        take_level(own, effects, &assay.nodes, &reliabilities);
    }
    let dof = adjustment.degrees_of_freedom(signals);
    nodes.par_iter_mut().zip(&reliabilities).enumerate().for_each(|(i, (node, reliability))| {
        // Where the residuals vary more than the thresholds allow for, the effects are smaller on the latent scale.
        let excess = dot(column(own, i), column(own, i)) / dof - reliability.recip();
        let scale = (1.0 + excess * reliability * reliability).clamp(0.25, 4.0).sqrt().recip();
        for (predicted, effect) in node.predicted.iter_mut().zip(column(effects, i)) {
            *predicted += DAMPING * (scale * effect - *predicted);
        }
        node.read();
    });
}

/// Moves from `own` to `effects` each member's regression on the weighted sum of the other members.
fn take_level(own: &mut Matrix, effects: &mut Matrix, members: &[usize], reliabilities: &[f64]) {
    let signals = own.nrows();
    let mut weights = vec![None; own.ncols()];
    let mut total = vec![0.0; signals];
    for &i in members {
        let weight = (reliabilities[i] / dot(column(own, i), column(own, i)).max(1e-12)).sqrt();
        add_scaled(&mut total, weight, column(own, i));
        weights[i] = Some(weight);
    }
    let columns = own.as_mut_slice().par_chunks_mut(signals).zip(effects.as_mut_slice().par_chunks_mut(signals));
    columns.zip(weights).for_each_init(Vec::new, |others, ((own, effects), weight)| {
        let Some(weight) = weight else { return };
        others.clone_from(&total);
        add_scaled(others, -weight, own);
        // Among values that were centred, the others are the node's own negative, and no level.
        let slope = (dot(own, others) / dot(others, others).max(1e-12)).max(0.0);
        add_scaled(effects, slope, others);
        add_scaled(own, -slope, others);
    });
}

impl Node {
    fn new(ranks: Ranks, recorded: Recorded) -> Self {
        let zeros = vec![0.0; ranks.codes.len()];
        let mut node = Self {
            is_as_recorded: recorded == Recorded::All || (recorded == Recorded::YesNo && ranks.values.len() == 2),
            is_counts: false,
            ranks,
            bounds: Vec::new(),
            predicted: zeros.clone(),
            surprise: zeros.clone(),
            information: zeros,
        };
        node.read();
        node
    }

    /// Sets the bounds, and what each cell says, under the present predictions.
    fn read(&mut self) {
        self.bounds = self.ranks.bounds(&self.predicted);
        // The two vectors first hold each cell's bounds, so that the costly loop has no lookups.
        let (lows, highs) = (&mut self.surprise, &mut self.information);
        for ((low, high), &code) in lows.iter_mut().zip(highs.iter_mut()).zip(&self.ranks.codes) {
            let [first, last] =
                if code == MISSING { [0, self.bounds.len() - 1] } else { [code as usize, code as usize + 1] };
            (*low, *high) = (self.bounds[first], self.bounds[last]);
        }
        let predicted = &self.predicted;
        vectorised!({
            for ((low, high), mean) in lows.iter_mut().zip(highs.iter_mut()).zip(predicted) {
                let (surprise, unknown) = truncated_normal(*low - mean, *high - mean);
                (*low, *high) = (surprise, 1.0 - unknown);
            }
        });
    }

    /// The share of the latent variance that an observed cell reveals, on average.
    fn reliability(&self) -> f64 {
        (sum(&self.information) / self.ranks.seen().max(1) as f64).max(LEAST_RELIABILITY)
    }

    /// On the latent scale, with NaN for a missing cell.
    fn scores(&self) -> impl Iterator<Item = f64> {
        let gain = self.reliability().recip();
        let cells = self.predicted.iter().zip(&self.surprise).zip(&self.ranks.codes);
        cells.map(move |((mean, surprise), &code)| if code == MISSING { f64::NAN } else { mean + gain * surprise })
    }

    fn unit_scale(&self) -> f64 {
        let mut seen: Vec<f64> = self.scores().filter(|x| !x.is_nan()).collect();
        centre(&mut seen);
        (dot(&seen, &seen) / seen.len().max(1) as f64).max(1e-6).sqrt().recip()
    }
}

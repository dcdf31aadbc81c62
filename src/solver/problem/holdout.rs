//! Scores a model by how well it predicts cells that it did not see.

use rayon::prelude::*;

use super::plan::{Plan, Subproblem};
use crate::solver::Invalid;
use crate::solver::data::{Block, FitData, Observations, Sizes, Subset};
use crate::solver::family::{Cavity, Cells, Moments};
use crate::solver::method::Estimate;

/// A seeded share of the cells.
#[derive(Clone, Copy)]
pub struct Hidden {
    pub share: f64,
    pub seed: u64,
}

impl Hidden {
    /// Hashes the cell's place with SplitMix64, so that the choice is the same in every version and on every thread.
    pub fn contains(self, node: usize, column: usize) -> bool {
        let mix = |state: u64, value: u64| {
            let z = state.wrapping_add(value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ (z >> 31)
        };
        (mix(mix(mix(0, self.seed), node as u64), column as u64) as f64) < self.share * u64::MAX as f64
    }
}

/// What `holdout` hides, and the subproblems that remain without it.
pub struct HoldoutPlan {
    hidden: Hidden,
    /// A node that the hidden cells leave uninformative is in none, and is not scored.
    pub subproblems: Vec<Subproblem>,
}

/// For each block of a fit, the node, signal and value of the cells that were taken from it.
pub struct HiddenCells(Vec<Vec<(usize, usize, f64)>>);

impl HoldoutPlan {
    pub fn new(hidden: Hidden, data: &Observations, plan: &Plan) -> Result<Self, Invalid> {
        let split = |subproblem| plan.split(data, subproblem, |i, j| hidden.contains(i, j));
        let holdout = Self { hidden, subproblems: plan.subproblems.iter().flat_map(split).collect() };
        let sizes = holdout.sizes(data);
        let has_exposure = |i: usize, j: usize| sizes.as_ref().is_none_or(|sizes| sizes.at(i, j).is_finite());
        let scored =
            |i: usize, j: usize| hidden.contains(i, j) && !data.values()[(i, j)].is_nan() && has_exposure(i, j);
        let any_scored = |subproblem: &Subproblem| {
            subproblem.nodes.iter().any(|&i| subproblem.columns.iter().any(|&j| scored(i, j)))
        };
        if holdout.subproblems.iter().any(any_scored) {
            return Ok(holdout);
        }
        let detail = format!(
            "With `holdout` {} this table has no cell to score, or none to fit. Try a share nearer 0.2.",
            hidden.share
        );
        Err(Invalid::new("invalid_parameter", detail).about("holdout"))
    }

    /// An exposure that sums the values must not count the hidden ones, or it would give them away.
    pub fn sizes(&self, data: &Observations) -> Option<Sizes> {
        data.sizes_without(|i, j| self.hidden.contains(i, j))
    }

    /// Makes the hidden cells missing. So become those that are left with no exposure, which cannot be scored.
    pub fn hide(&self, data: &mut FitData) -> HiddenCells {
        let Subset { nodes, columns } = data.subset;
        let take = |block: &mut Block| {
            let mut taken = Vec::new();
            for (i, &node) in nodes.iter().enumerate() {
                for j in 0..block.width() {
                    if block.cells(i).size[j] == f64::NEG_INFINITY {
                        block.x[(j, i)] = f64::NAN;
                    } else if self.hidden.contains(node, columns[block.start + j]) && !block.x[(j, i)].is_nan() {
                        taken.push((i, j, std::mem::replace(&mut block.x[(j, i)], f64::NAN)));
                    }
                }
            }
            taken
        };
        HiddenCells(data.blocks.iter_mut().map(take).collect())
    }
}

impl HiddenCells {
    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// The sum of the cells' log probabilities. A missing cell's latent value and uncertainty are its prediction.
    pub fn log_probability(&self, data: &FitData, estimate: &Estimate) -> f64 {
        let of_block = |(k, taken): (usize, &Vec<(usize, usize, f64)>)| {
            let mut moments = Moments::ZERO;
            let log_probability = |&(i, j, x): &(usize, usize, f64)| {
                if let Some(scale) = estimate.scales.get(i) {
                    let mean = estimate.latent[k][(j, i)] + estimate.offsets[i];
                    return scale.log_probability(x, mean, estimate.uncertainty[k][(j, i)]);
                }
                let size = data.blocks[k].cells(i).size[j];
                let cell = Cells { x: &[x], size: &[size] };
                let mean = [estimate.latent[k][(j, i)] + estimate.offsets[i]];
                let cavity = Cavity { mean: &mean, precision: estimate.uncertainty[k][(j, i)].powi(-2) };
                let mut mode = [0.0];
                data.family.rough_link(cell, &mut mode, &mut [0.0]);
                data.family.tilt(cell, cavity, &mut mode, true, &mut moments);
                let if_kept = moments.log_mass[0] + data.family.log_constant(x, size);
                match estimate.inflation.as_ref().map(|inflation| inflation[i]) {
                    Some(lost) if x == 0.0 => (lost + (1.0 - lost) * if_kept.exp()).ln(),
                    Some(lost) => if_kept + (1.0 - lost).ln(),
                    None => if_kept,
                }
            };
            taken.iter().map(log_probability).sum()
        };
        let sums: Vec<f64> = self.0.par_iter().enumerate().map(of_block).collect();
        sums.iter().sum()
    }
}

//! Scores a model by how well it predicts cells that it did not see.

use rayon::prelude::*;

use super::plan::{Plan, Subproblem};
use crate::solver::data::{FitData, Observations};
use crate::solver::family::{Cavity, Cells, Moments};
use crate::solver::method::Stop;
use crate::solver::method::ep::{self, Structure};
use crate::solver::{Invalid, Monitor, Stopped};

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

    /// What remains of the plan's subproblems without these cells. A node that they leave uninformative is not scored.
    pub fn subproblems(self, data: &Observations, plan: &Plan) -> Result<Vec<Subproblem>, Invalid> {
        let subproblems: Vec<Subproblem> = plan
            .subproblems
            .iter()
            .flat_map(|subproblem| plan.split(data, subproblem, |i, j| self.contains(i, j)))
            .collect();
        let scored = |i: usize, j: usize| self.contains(i, j) && !data.values()[(i, j)].is_nan();
        if subproblems
            .iter()
            .any(|subproblem| subproblem.nodes.iter().any(|&i| subproblem.columns.clone().any(|j| scored(i, j))))
        {
            return Ok(subproblems);
        }
        let detail = format!(
            "With `holdout` {} this table has no cell to score, or none to fit. Try a share nearer 0.2.",
            self.share
        );
        Err(Invalid::new("invalid_parameter", detail).about("holdout"))
    }
}

/// Fits `data` without the cells at `hidden(node, signal)`. Gives the sum of their log probabilities, and their number.
pub fn score(
    mut data: FitData,
    hidden: impl Fn(usize, usize) -> bool,
    structure: Structure,
    stop: Stop,
    monitor: &dyn Monitor,
) -> Result<(f64, usize), Stopped> {
    let mut taken = vec![Vec::new(); data.blocks.len()];
    for (block, taken) in data.blocks.iter_mut().zip(&mut taken) {
        for (i, j) in (0..block.x.ncols()).flat_map(|i| (0..block.x.nrows()).map(move |j| (i, j))).collect::<Vec<_>>() {
            if hidden(i, block.start + j) && !block.x[(j, i)].is_nan() {
                taken.push((i, j, std::mem::replace(&mut block.x[(j, i)], f64::NAN)));
            }
        }
    }
    let [means, deviations] = ep::predict(&data, structure, stop, monitor)?;

    let of_block = |(k, taken): (usize, &Vec<(usize, usize, f64)>)| {
        let mut moments = Moments::ZERO;
        let log_probability = |&(i, j, x): &(usize, usize, f64)| {
            let size = data.blocks[k].cells(i).size[j];
            let mut mode = [0.0];
            let cell = Cells { x: &[x], size: &[size] };
            let precision = deviations[k][(j, i)].powi(-2);
            data.family.rough_link(cell, &mut mode, &mut [0.0]);
            data.family.tilt(cell, Cavity { mean: &[means[k][(j, i)]], precision }, &mut mode, true, &mut moments);
            moments.log_mass[0] + data.family.log_constant(x, size)
        };
        taken.iter().map(log_probability).sum()
    };
    let sums: Vec<f64> = taken.par_iter().enumerate().map(of_block).collect();
    Ok((sums.iter().sum(), taken.iter().map(Vec::len).sum()))
}

//! The centre `K`, which follows the draws, and its anchor, where the likelihood was last expanded.

use std::sync::Arc;

use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::Factor;
use crate::solver::kernels::sparse::SparseSymmetric;
use crate::solver::method::signed::precision::Precision;
use crate::solver::method::signed::tuning::StepBounds;
use crate::solver::method::signed::union::Member;
use crate::solver::{Monitor, Stopped, check};

/// A step that fails to factorise is cut to a quarter, this many times.
const STEP_TRIES: usize = 10;

#[derive(Clone)]
pub struct Centre<'a> {
    member: &'a Member,
    pairs: &'a Pairs,
    pub precision: Precision,
    /// It is known to be positive definite.
    pub anchor: Precision,
    /// Of the anchor.
    pub factor: Arc<Factor>,
    /// The most that the steps since the anchor can have changed the precision of a direction by, as a share.
    pub drift: f64,
}

/// A move of the centre.
pub struct Step {
    /// Relative to the centre, in Frobenius norm.
    pub change: f64,
    /// The largest share that the precision of a direction differed by, between the centre and the mean draw.
    pub distance: f64,
}

impl<'a> Centre<'a> {
    pub fn new(precision: Precision, member: &'a Member, pairs: &'a Pairs) -> Result<Self, Stopped> {
        let factor = Factor::new(precision.own(member, pairs).dense()).ok_or_else(Stopped::singular)?;
        Ok(Self { member, pairs, anchor: precision.clone(), precision, factor: Arc::new(factor), drift: 0.0 })
    }

    /// The anchor, over the group's own nodes.
    pub fn own_anchor(&self) -> SparseSymmetric {
        self.own(&self.anchor)
    }

    fn own(&self, precision: &Precision) -> SparseSymmetric {
        precision.own(self.member, self.pairs)
    }

    /// Moves toward `target`, as far as the `bounds` allow.
    pub fn step(&mut self, target: &Precision, bounds: StepBounds) -> Result<Step, Stopped> {
        let direction = target.minus(&self.precision);
        let own = self.own(&direction);
        let (lowest, highest) = own.extreme_ratios(&self.factor).ok_or_else(Stopped::singular)?;
        let length = bounds.length.min(bounds.fall / (-lowest).max(1e-12)).min(bounds.rise / highest.max(1e-12));
        let distance = highest.max(-lowest);
        self.precision = self.precision.plus(length, &direction);
        self.drift += length * distance;
        let moved = self.own(&self.precision);
        Ok(Step { change: length * own.norm(&moved.diagonal) / moved.norm(&moved.diagonal), distance })
    }

    /// Brings the anchor to the centre, or both as near to it as leaves them positive definite. Says whether it could move.
    pub fn move_anchor(&mut self, monitor: &dyn Monitor) -> Result<bool, Stopped> {
        let way = self.precision.minus(&self.anchor);
        let found = backtrack(|length| self.own(&self.anchor.plus(length, &way)), monitor)?;
        let has_moved = found.is_some();
        if let Some((length, factor)) = found {
            self.anchor = self.anchor.plus(length, &way);
            self.factor = Arc::new(factor);
        }
        self.precision = self.anchor.clone();
        self.drift = 0.0;
        Ok(has_moved)
    }
}

/// The first of ever shorter shares of a step that ends at a positive definite matrix. The bounds on a step should see
/// to that, but they rest on estimates.
fn backtrack(
    moved_by: impl Fn(f64) -> SparseSymmetric,
    monitor: &dyn Monitor,
) -> Result<Option<(f64, Factor)>, Stopped> {
    let mut length = 1.0;
    for _ in 0..STEP_TRIES {
        check(monitor)?;
        if let Some(factor) = Factor::new(moved_by(length).dense()) {
            return Ok(Some((length, factor)));
        }
        length /= 4.0;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_cut_until_it_factorises_and_a_stall_is_no_step() {
        let length_from = |start: f64| {
            let moved_by = |length: f64| SparseSymmetric { diagonal: vec![1.0, start - length], entries: Vec::new() };
            backtrack(moved_by, &()).unwrap().map(|(length, ..)| length)
        };
        assert_eq!([2.0, 0.1, 1e-9].map(length_from), [Some(1.0), Some(0.0625), None]);
    }
}

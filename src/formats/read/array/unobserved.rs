//! The times at which a recording's units were not observed, so that no spikes there is not a count of 0.

use std::ops::Range;

use crate::formats::read::context::Context;
use crate::formats::read::error::Result;

/// From one time in seconds to a later one.
pub type Interval = [f64; 2];

/// An interval that reaches less than this share of a bin into it, as rounding makes one do, leaves it whole.
const SLACK: f64 = 1e-6;

#[derive(Default)]
pub struct Unobserved {
    pub for_all: Vec<Interval>,
    /// One list for each unit, or no lists.
    pub for_each: Vec<Vec<Interval>>,
}

impl Unobserved {
    /// For each unit, the runs of bins that it was not observed throughout, in order. Empty if nothing is known.
    pub fn bins(&self, [units, bins]: [usize; 2], width: f64, context: &mut Context) -> Result<Vec<Vec<Range<usize>>>> {
        if self.for_all.is_empty() && self.for_each.is_empty() {
            return Ok(vec![]);
        }
        let mut all = context.vector(units)?;
        for unit in 0..units {
            let own = self.for_each.get(unit).map_or(&[][..], Vec::as_slice);
            context.spend((size_of_val(own) + size_of_val(&self.for_all[..])) as u64)?;
            let mut runs: Vec<Range<usize>> = context.vector(own.len() + self.for_all.len())?;
            let touched = |[start, end]: Interval| {
                (start / width + SLACK).floor() as usize..((end / width - SLACK).ceil() as usize).min(bins)
            };
            let merged = merge(own.iter().chain(&self.for_all).copied().collect());
            for run in merged.into_iter().map(touched).filter(|run| !run.is_empty()) {
                match runs.last_mut() {
                    Some(last) if run.start <= last.end => last.end = run.end,
                    _ => runs.push(run),
                }
            }
            all.push(runs);
        }
        Ok(all)
    }
}

/// The same times, as intervals that rise and lie apart.
pub fn merge(mut intervals: Vec<Interval>) -> Vec<Interval> {
    // A file may give the end of one interval and the start of the next with different rounding.
    const ROUNDING: f64 = 1e-9;
    intervals.retain(|[start, end]| start < end);
    intervals.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    intervals.dedup_by(|next, kept| {
        let touches = next[0] <= kept[1] + ROUNDING;
        if touches {
            kept[1] = kept[1].max(next[1]);
        }
        touches
    });
    intervals
}

/// The times outside the intervals in which a unit was observed. With none stated, it always was.
pub fn outside(observed: &[Interval]) -> Vec<Interval> {
    let observed = merge(observed.to_vec());
    if observed.is_empty() {
        return vec![];
    }
    let starts = [f64::NEG_INFINITY].into_iter().chain(observed.iter().map(|interval| interval[1]));
    let ends = observed.iter().map(|interval| interval[0]).chain([f64::INFINITY]);
    starts.zip(ends).map(Interval::from).collect()
}

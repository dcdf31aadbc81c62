//! The trials that a result covers.

use std::ops::Range;

use crate::formats::write::array::{Axis, Cells};
use crate::results::words::quote;
use crate::solver::{Invalid, Labels};

/// One trial, or all of them.
#[derive(Clone, Debug)]
pub struct Trials<'a> {
    pub range: Range<usize>,
    /// Present if a result of these trials has an axis for them.
    pub axis: Option<Axis<'a>>,
    /// The number of signals in each trial.
    width: usize,
}

impl<'a> Trials<'a> {
    /// The trial of this name, or all of them. Where no name is a number, a position from 0 serves too.
    pub fn pick(labels: &'a Labels, trial: Option<&str>) -> Result<Self, Invalid> {
        let width = labels.signals.len();
        let Some(trial) = trial else {
            let axis = labels.trials.as_deref().map(|names| Axis { key: "trials", heading: "trial", names });
            return Ok(Self { range: 0..labels.trial_count(), axis, width });
        };
        let names = labels.trials.as_deref().unwrap_or_default();
        let by_position = || {
            let is_unambiguous = names.iter().all(|name| name.parse::<usize>().is_err());
            trial.parse().ok().filter(|&k| is_unambiguous && k < labels.trial_count())
        };
        if let Some(k) = names.iter().position(|name| name == trial).or_else(by_position) {
            return Ok(Self { range: k..k + 1, axis: None, width });
        }
        let known = match names {
            [] => "The data have no trials, so leave `trial` out.".to_owned(),
            [only] => format!("The only trial is `{only}`."),
            [first, .., last] => format!("The {} trials run from `{first}` to `{last}`.", names.len()),
        };
        let detail = format!("There is no `trial` named {}. {known}", quote(trial));
        Err(Invalid::new("unknown_trial", detail).about("trial"))
    }

    /// The column of a table that has this signal of the `index`th of these trials.
    pub fn column(&self, index: usize, signal: usize) -> usize {
        (self.range.start + index) * self.width + signal
    }

    /// These trials and `signals` of a matrix whose `cell` takes a node and a column of a table.
    pub fn cells<'b>(&'b self, signals: &'b [String], cell: impl Fn(usize, usize) -> f64 + 'b) -> Cells<'b> {
        Cells::Rectangular {
            columns: Axis { key: "signals", heading: "signal", names: signals },
            cell: Box::new(move |trial, node, signal| cell(node, self.column(trial, signal))),
        }
    }
}

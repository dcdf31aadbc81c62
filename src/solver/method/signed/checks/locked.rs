//! Nodes that follow the time within a trial, as neurons follow a stimulus.

use super::Context;
use crate::solver::Warning;
use crate::solver::data::{FitData, TIME_IN_TRIAL};
use crate::solver::kernels::cosine::Cosine;
use crate::solver::kernels::{Matrix, column};

const LEAST_TRIALS: usize = 5;

/// A node is locked if the trials share this much of its variance, by this many standard errors.
const LEAST_SHARE: f64 = 0.01;
const LEAST_Z: f64 = 5.0;

/// A coefficient for each bin is suggested up to this many bins, and this many entries of the design.
const MOST_BINS: usize = 200;
const MOST_ENTRIES: usize = 1 << 24;

/// `own` is signals x nodes, less the design.
pub fn check(context: &Context, data: &FitData, own: &Matrix) -> Option<Warning> {
    let (bins, columns) = (data.trial_length, data.subset.columns);
    let is_whole_trial =
        |&j: &usize| columns[j].is_multiple_of(bins) && columns.get(j + bins - 1) == Some(&(columns[j] + bins - 1));
    let rows: Vec<usize> = (0..data.signals).filter(is_whole_trial).flat_map(|first| first..first + bins).collect();
    if bins < 2 || rows.len() < LEAST_TRIALS * bins {
        return None;
    }
    let mut coefficients = own.select_rows(&rows);
    Cosine::new(bins).forward(&mut coefficients);
    let locked = (0..own.ncols()).filter(|&i| is_locked(column(&coefficients, i), bins)).count();
    if locked < own.ncols().div_ceil(20).max(2) {
        return None;
    }
    let design = context.design;
    let given = design.covariates.as_ref().map_or(0, |covariates| covariates.names.len());
    let fewest = (0..design.graphs.len()).map(|graph| design.signals_in(graph)).min().unwrap_or(0);
    let is_bearable = bins <= MOST_BINS && 2 * (bins + given + 4) <= fewest && bins * data.signals <= MOST_ENTRIES;
    let term = if is_bearable { format!("factor({TIME_IN_TRIAL})") } else { TIME_IN_TRIAL.to_owned() };
    let is_given = design.variables().iter().any(|variable| variable.name == TIME_IN_TRIAL);
    let message = format!(
        "{}% of the nodes follow the time within the trial, as they would a stimulus. Nodes that respond alike get an edge, \
         though neither depends on the other. To take each node's mean response out, give `{}` in `covariates`. It needs no table.",
        100 * locked / own.ncols(),
        if is_given { format!("factor({TIME_IN_TRIAL})") } else { term.clone() },
    );
    Some(Warning::new("locked_to_trial", message).suggest_each("covariates", (!is_given).then_some(term)))
}

/// Sums the products of different trials' cosine coefficients. If each trial's could as well have the other sign, that
/// has mean 0 and a known variance, however the signals depend on each other within a trial.
fn is_locked(coefficients: &[f64], bins: usize) -> bool {
    let (mut shared, mut variance, mut total) = (0.0, 0.0, 0.0);
    for frequency in 1..bins {
        let moment = |power: i32| coefficients[frequency..].iter().step_by(bins).map(|c| c.powi(power)).sum::<f64>();
        shared += moment(1).powi(2) - moment(2);
        variance += 2.0 * (moment(2).powi(2) - moment(4));
        total += moment(2);
    }
    let trials = (coefficients.len() / bins) as f64;
    shared > LEAST_Z * variance.sqrt() && shared > LEAST_SHARE * (trials - 1.0) * total
}

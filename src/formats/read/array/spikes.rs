//! Spike times, counted in bins from time 0.

use std::ops::Range;

use super::unobserved::Unobserved;
use super::{Array, Axes, Order, Orientation};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result};
use crate::solver::numbered;

/// One spike of one unit.
#[derive(Clone, Copy)]
pub struct Spike {
    pub seconds: f64,
    /// A place among the units.
    pub unit: u32,
    /// A place among the trials, or 0.
    pub trial: u32,
}

/// The width of a bin, which a file of spike times cannot be read without.
pub fn bin(context: &Context) -> Result<f64> {
    context.options.bin.ok_or_else(|| {
        let detail = "The file holds spike times. Give `bin`, the width of a bin in seconds (such as 0.05), to count the spikes in bins.";
        ReadError::invalid("needs_bin", detail)
    })
}

/// Units x bins, up to the bin of the last spike. A bin holds its start and not its end, and is named by its start.
pub fn count(
    units: Vec<String>,
    trials: Option<Vec<String>>,
    spikes: &[Spike],
    context: &mut Context,
) -> Result<Array> {
    count_observed(units, trials, spikes, &Unobserved::default(), context)
}

/// With trials, all times must have been observed.
fn count_observed(
    units: Vec<String>,
    trials: Option<Vec<String>>,
    spikes: &[Spike],
    unobserved: &Unobserved,
    context: &mut Context,
) -> Result<Array> {
    let width = bin(context)?;
    if spikes.iter().any(|spike| spike.seconds.is_infinite()) {
        return Err(ReadError::invalid(
            "infinite_value",
            "A spike's time is infinite. Correct it, or remove the spike.",
        ));
    }
    let counted = || spikes.iter().filter(|spike| spike.seconds >= 0.0);
    // 0.3 / 0.1 is a little under 3 in binary, and yet 0.3 starts a bin.
    let bin_of = |spike: &Spike| (spike.seconds / width * (1.0 + 1e-14)) as usize;
    let bins = counted().map(bin_of).max().ok_or_else(ReadError::empty)?.saturating_add(1);
    let gaps = unobserved.bins([units.len(), bins], width, context)?;
    let missing = gaps.iter().flatten().fold(0_usize, |cells, gap| cells.saturating_add(gap.len()));
    let made = match &trials {
        None => Array::sparse([units.len(), bins], spikes.len().saturating_add(missing), Axes::NODES_FIRST, context),
        Some(trials) => {
            let axes = Axes { trials: Some(2), ..Axes::NODES_FIRST };
            Array::with_axes(vec![units.len(), bins, trials.len()], Order::ColumnMajor, axes, context)
        }
    };
    let mut array = made.map_err(|error| {
        let detail =
            format!("{} A wider `bin` gives fewer cells. The times are taken to be in seconds from 0.", error.detail);
        ReadError { detail, ..error }
    })?;
    for spike in counted() {
        let unit = spike.unit as usize;
        match trials {
            None => array.add(unit, bin_of(spike), 1.0).ok_or_else(ReadError::empty)?,
            Some(_) => array.values[(spike.trial as usize * bins + bin_of(spike)) * units.len() + unit] += 1.0,
        }
    }
    for (unit, gaps) in gaps.iter().enumerate() {
        let mut bins = gaps.iter().cloned().flatten();
        bins.try_for_each(|bin| array.add(unit, bin, f64::NAN)).ok_or_else(ReadError::empty)?;
    }
    if missing > 0 {
        let message = format!(
            "Bins in which a unit was not observed throughout, by the file's `obs_intervals` or `invalid_times`, are missing: {missing} of {} cells.",
            units.len().saturating_mul(bins)
        );
        context.warn("unobserved_times", message);
    }
    let unobserved_start =
        |gaps: &Vec<Range<usize>>| gaps.first().filter(|gap| gap.start == 0).map_or(0, |gap| gap.end);
    warn_of_times(spikes, gaps.iter().map(unobserved_start).min().unwrap_or(0) as f64 * width, context);
    context.reserve(bins, STRING_BYTES)?;
    let starts = (0..bins).map(|bin| ((bin as f64 * width * 1e9).round() / 1e9).to_string()).collect();
    array.names = [Some(units), Some(starts), trials];
    array.orientation = Orientation::Settled;
    context.read_as.bin = Some(width);
    Ok(array)
}

/// `start` is the time from which any unit was observed.
fn warn_of_times(spikes: &[Spike], start: f64, context: &mut Context) {
    let early = spikes.iter().filter(|spike| spike.seconds < 0.0).count();
    if early > 0 {
        let message =
            format!("Spikes before time 0 ({early}) were left out. To keep them, add the same offset to every time.");
        context.warn("spikes_left_out", message);
    }
    let times = || spikes.iter().map(|spike| spike.seconds).filter(|&seconds| seconds >= 0.0);
    let first = times().fold(f64::INFINITY, f64::min);
    let last = times().fold(0.0, f64::max);
    if spikes.len() >= 100 && first - start > (last - start) / 10.0 {
        let message = format!(
            "The first spike is at {first} s and the last at {last} s, but bins count from time 0. A silence that all units share looks like dependence: subtract the start of the recording from every time."
        );
        context.warn("late_first_spike", message);
    }
    if spikes.len() >= 100 && last > 1000.0 && times().all(|seconds| seconds.fract() == 0.0) {
        let message = "Every spike time is a whole number, and was read as seconds. If the times are milliseconds or samples, give `bin` in that unit too.";
        context.warn("spike_time_unit", message);
    }
}

/// The numbers of the units that occur, in rising order.
pub fn distinct(units: impl ExactSizeIterator<Item = f64>, context: &mut Context) -> Result<Vec<f64>> {
    let mut ids = context.vector(units.len())?;
    ids.extend(units.filter(|unit| !unit.is_nan()));
    ids.sort_unstable_by(f64::total_cmp);
    ids.dedup();
    Ok(ids)
}

/// The place of a unit among those of [`distinct`].
pub fn place(ids: &[f64], unit: f64) -> Option<u32> {
    ids.binary_search_by(|id| id.total_cmp(&unit)).ok().map(|place| place as u32)
}

/// Counts spikes that come as one list of times for each unit.
pub fn count_trains(units: Option<Vec<String>>, trains: &[impl AsRef<[f64]>], context: &mut Context) -> Result<Array> {
    count_observed_trains(units, trains, &Unobserved::default(), context)
}

/// As [`count_trains`], with missing cells where a unit was not observed.
pub fn count_observed_trains(
    units: Option<Vec<String>>,
    trains: &[impl AsRef<[f64]>],
    unobserved: &Unobserved,
    context: &mut Context,
) -> Result<Array> {
    let mut spikes = context.vector(trains.iter().map(|train| train.as_ref().len()).sum())?;
    for (train, unit) in trains.iter().zip(0..) {
        spikes.extend(train.as_ref().iter().map(|&seconds| Spike { seconds, unit, trial: 0 }));
    }
    let is_named = units.is_some();
    let mut array =
        count_observed(units.unwrap_or_else(|| numbered(trains.len())), None, &spikes, unobserved, context)?;
    array.names[0].take_if(|_| !is_named);
    Ok(array)
}

//! Neurodata Without Borders: the spike times of its table of units, or one of its time series.

use super::file::Node;
use super::{columns_of, plain};
use crate::formats::read::array::unobserved::{self, Interval, Unobserved};
use crate::formats::read::array::{Array, Orientation, spikes};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};

pub fn is_nwb(root: &Node) -> bool {
    root.attribute("nwb_version").is_some()
}

pub fn read(root: &Node, context: &mut Context) -> Result<Array> {
    let path = context.options.variable.clone().unwrap_or_else(|| "units".to_owned());
    if let Some(units) = root.get(&path)?.filter(|units| units.has("spike_times_index")) {
        context.read_as.variable = Some(path);
        return read_units(&units, root, context);
    }
    // Only what lies beside a time series describes it.
    let series = path.rsplit_once('/').map(|(group, _)| root.get(group)).transpose()?.flatten();
    let mut array = plain::read(series.as_ref().unwrap_or(root), context)?;
    let Some(series) = context.read_as.variable.as_ref().and_then(|path| path.strip_suffix("/data")) else {
        return Ok(array);
    };
    let series = root.need(series)?;
    if array.shape.len() == 2 {
        array.orientation = Orientation::Columns("a time series of NWB has one row for each moment");
    }
    // The values of a plain dataset lie as the file has them, with the moment moving slowest.
    let shape = series.need("data")?.shape();
    if context.read_as.layout.is_none() && !shape.is_empty() {
        convert(&mut array.values, &shape, &series, context)?;
        remove_invalid(&mut array.values, shape[0], &series, invalid_times(root, context)?, context)?;
    }
    Ok(array)
}

/// The numbers of a dataset, or none if there is no such dataset.
fn numbers(group: &Node, path: &str, context: &mut Context) -> Result<Vec<f64>> {
    let Some(dataset) = group.get(path)? else { return Ok(vec![]) };
    dataset.values(context)?.numbers()?.to_vec(context)
}

/// Turns stored values into those that were measured: `data * conversion * channel_conversion + offset`.
fn convert(values: &mut [f64], shape: &[usize], series: &Node, context: &mut Context) -> Result<()> {
    let data = series.need("data")?;
    // Early files have a NaN where the factor is not known.
    let conversion = data.number("conversion").filter(|factor| factor.is_normal()).unwrap_or(1.0);
    let offset = data.number("offset").filter(|offset| offset.is_finite()).unwrap_or(0.0);
    let by_channel = numbers(series, "channel_conversion", context)?;
    if !by_channel.is_empty() && by_channel.len() != shape.get(1).copied().unwrap_or(1) {
        return Err(ReadError::damaged("NWB", "`channel_conversion` does not have one factor for each channel"));
    }
    let codes: Vec<_> = context.options.missing_numbers().collect();
    let per_channel = shape.iter().skip(2).product::<usize>().max(1);
    let factors = by_channel.iter().copied().cycle().chain(std::iter::repeat(1.0));
    for (values, factor) in values.chunks_mut(per_channel).zip(factors) {
        for value in values {
            *value = if codes.contains(value) { f64::NAN } else { *value * conversion * factor + offset };
        }
    }
    Ok(())
}

/// The intervals that the file says to leave out of any analysis.
fn invalid_times(root: &Node, context: &mut Context) -> Result<Vec<Interval>> {
    let starts = numbers(root, "intervals/invalid_times/start_time", context)?;
    let stops = numbers(root, "intervals/invalid_times/stop_time", context)?;
    context.reserve(starts.len(), size_of::<Interval>())?;
    Ok(unobserved::merge(starts.into_iter().zip(stops).map(Interval::from).collect()))
}

/// Makes a time series missing at those of its moments that lie in the `invalid` intervals, which rise.
fn remove_invalid(
    values: &mut [f64],
    moments: usize,
    series: &Node,
    invalid: Vec<Interval>,
    context: &mut Context,
) -> Result<()> {
    if invalid.is_empty() {
        return Ok(());
    }
    let stamps = numbers(series, "timestamps", context)?;
    let start = numbers(series, "starting_time", context)?.first().copied();
    let rate = series.get("starting_time")?.and_then(|start| start.number("rate"));
    let time = |moment: usize| stamps.get(moment).copied().or_else(|| Some(start? + moment as f64 / rate?));
    let is_invalid = |time: f64| {
        invalid.get(invalid.partition_point(|[_, stop]| *stop <= time)).is_some_and(|[from, _]| *from <= time)
    };
    let mut removed = 0;
    for (moment, values) in values.chunks_mut((values.len() / moments.max(1)).max(1)).enumerate() {
        if time(moment).is_some_and(is_invalid) {
            values.fill(f64::NAN);
            removed += 1;
        }
    }
    if removed > 0 {
        let message = format!("Samples within the file's `invalid_times` are missing: {removed} of {moments}.");
        context.warn("unobserved_times", message);
    }
    Ok(())
}

/// Each unit's part of a column whose lists lie end to end. The column's index says where each ends.
fn split<'a, T>(items: &'a [T], units: &Node, column: &str, context: &mut Context) -> Result<Vec<&'a [T]>> {
    let index = format!("{column}_index");
    let ends = units.need(&index)?.values(context)?;
    let ends = ends.numbers()?;
    let count = units.need("id")?.shape().first().copied().unwrap_or(0);
    context.reserve(count, size_of::<&[T]>())?;
    let part =
        |unit: usize| items.get(unit.checked_sub(1).map_or(Some(0), |before| ends.index(before))?..ends.index(unit)?);
    let parts: Option<Vec<_>> = (0..count).map(part).collect();
    parts.ok_or_else(|| ReadError::damaged("NWB", format!("`{index}` does not fit `{column}`")))
}

fn read_units(units: &Node, root: &Node, context: &mut Context) -> Result<Array> {
    spikes::bin(context)?;
    let ids = units.need("id")?.strings(context)?;
    let times = numbers(units, "spike_times", context)?;
    let trains = split(&times, units, "spike_times", context)?;
    if trains.len() != ids.len() {
        return Err(ReadError::damaged("NWB", "`id` does not have one number for each unit"));
    }
    let mut unobserved = Unobserved { for_all: invalid_times(root, context)?, for_each: vec![] };
    if units.has("obs_intervals_index") {
        let ends = numbers(units, "obs_intervals", context)?;
        context.reserve(ends.len() + ids.len(), 3 * size_of::<Interval>())?;
        let observed = split(ends.as_chunks().0, units, "obs_intervals", context)?;
        unobserved.for_each = observed.into_iter().map(unobserved::outside).collect();
    }

    let names = units.member_names(context)?;
    let lists = names.iter().filter_map(|name| Some([name.strip_suffix("_index")?, name.as_str()]));
    let described =
        columns_of(units, ids.len(), &lists.flatten().chain(["id"]).take(1000).collect::<Vec<_>>(), context)?;
    let mut array = spikes::count_observed_trains(Some(ids), &trains, &unobserved, context)?;
    array.describe_axis(0, described);
    Ok(array)
}

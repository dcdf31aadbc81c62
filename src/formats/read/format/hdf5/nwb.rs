//! Neurodata Without Borders: the spike times of its table of units, or one of its time series.

use super::file::Node;
use super::{columns_of, plain};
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
        return read_units(&units, context);
    }
    // Only what lies beside a time series describes it.
    let series = path.rsplit_once('/').map(|(group, _)| root.get(group)).transpose()?.flatten();
    let mut array = plain::read(series.as_ref().unwrap_or(root), context)?;
    if array.shape.len() == 2 && context.read_as.variable.as_ref().is_some_and(|path| path.ends_with("/data")) {
        array.orientation = Orientation::Columns("a time series of NWB has one row for each moment");
    }
    Ok(array)
}

/// The times of all units lie end to end, and `spike_times_index` says where each unit's end.
fn read_units(units: &Node, context: &mut Context) -> Result<Array> {
    spikes::bin(context)?;
    let ids = units.need("id")?.strings(context)?;
    let times = units.need("spike_times")?.values(context)?.numbers()?.to_vec(context)?;
    let ends = units.need("spike_times_index")?.values(context)?;
    let ends = ends.numbers()?;
    let train =
        |unit: usize| times.get(unit.checked_sub(1).map_or(Some(0), |before| ends.index(before))?..ends.index(unit)?);
    let trains: Option<Vec<_>> = (0..ids.len()).map(train).collect();
    let trains = trains.ok_or_else(|| ReadError::damaged("NWB", "`spike_times_index` does not fit `spike_times`"))?;

    let names = units.member_names(context)?;
    let lists = names.iter().filter_map(|name| Some([name.strip_suffix("_index")?, name.as_str()]));
    let described =
        columns_of(units, ids.len(), &lists.flatten().chain(["id"]).take(1000).collect::<Vec<_>>(), context)?;
    let mut array = spikes::count_trains(Some(ids), &trains, context)?;
    array.describe_axis(0, described);
    Ok(array)
}

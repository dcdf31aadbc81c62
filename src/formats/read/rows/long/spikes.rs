//! Spike times in a table: one row a spike, or one column a unit.

use super::key::Key;
use crate::formats::read::Layout;
use crate::formats::read::array::spikes::{self, Spike};
use crate::formats::read::array::{Array, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::formats::read::rows::survey::Survey;
use crate::formats::read::rows::values;
use crate::formats::read::rows::wide::row_names;
use crate::formats::read::table::names::vocabulary::{self, Role};

/// The headings of a column of units, the likeliest first.
const UNITS: [&str; 6] = ["unit", "cluster", "neuron", "cell", "electrode", "channel"];

/// The columns of a list of spikes.
struct List {
    unit: usize,
    time: usize,
    trial: Option<usize>,
}

/// Reads the table as spike times, or gives `None` if it holds none.
pub fn read(survey: &Survey, context: &mut Context) -> Result<Option<Array>> {
    let options = context.options;
    let is_told = options.layout.is_some() || options.value_column.is_some() || options.row_names.is_some();
    if !context.is_data() || (options.bin.is_none() && (is_told || survey.columns.len() > 12)) {
        return Ok(None);
    }
    let list = find_list(survey, context)?;
    if options.bin.is_none() {
        return match list {
            Some(list) if is_evident(survey, &list) => spikes::bin(context).map(|_| None),
            _ => Ok(None),
        };
    }
    match list {
        Some(list) => read_list(survey, &list, context).map(Some),
        None => read_trains(survey, context).map(Some),
    }
}

fn find_list(survey: &Survey, context: &Context) -> Result<Option<List>> {
    let options = context.options;
    let given = |option, name: &Option<String>| name.as_ref().map(|name| survey.find(option, name)).transpose();
    let headed = |is_it: &dyn Fn(&str) -> bool| {
        survey
            .columns
            .iter()
            .copied()
            .take(100)
            .find(|&column| is_it(vocabulary::plain(survey.heading(column)).trim_start_matches("spike")))
    };
    let names_units = |word: &str, plain: &str| {
        plain
            .strip_prefix(word)
            .is_some_and(|rest| ["", "s", "id", "ids", "name", "no", "number", "index", "idx"].contains(&rest))
    };
    let is_time = |plain: &str| plain.starts_with("time") || matches!(plain, "t" | "ts" | "tms" | "seconds");
    let mut unit = given("node_column", &options.node_column)?
        .or_else(|| UNITS.iter().find_map(|word| headed(&|plain| names_units(word, plain))));
    let mut time = given("signal_column", &options.signal_column)?
        .or(given("value_column", &options.value_column)?)
        .or_else(|| headed(&is_time));
    let trial = given("trial_column", &options.trial_column)?
        .or_else(|| headed(&|plain| vocabulary::role(plain) == Some(Role::Trial)));
    // Of two columns, the units are the one that has no fractions.
    if let (&[a, b], Some(_)) = (&survey.columns[..], options.bin) {
        let other = |column: usize| if column == a { b } else { a };
        let is_real = |column: usize| survey.tallies[column].fractions > 0;
        time =
            time.or(unit.map(other)).or([a, b].into_iter().find(|&column| is_real(column) && !is_real(other(column))));
        unit = unit.or(time.map(other));
    }
    Ok(unit.zip(time).filter(|(unit, time)| unit != time).map(|(unit, time)| List { unit, time, trial }))
}

/// Whether the rows are spikes though nobody said so: units repeat, and no column holds their counts.
fn is_evident(survey: &Survey, list: &List) -> bool {
    let distinct = |column| Key::read(survey, column).names.len();
    let has_part = |column: usize| {
        [list.unit, list.time].contains(&column) || Some(column) == list.trial || row_names::is_index(survey, column)
    };
    let others: Vec<_> =
        survey.columns.iter().copied().filter(|&column| !has_part(column) && !survey.is_text(column)).collect();
    let has_values = others.iter().any(|&column| vocabulary::role(survey.heading(column)) == Some(Role::Value));
    let are_own_times = || survey.tallies[list.time].fractions > 0 && distinct(list.time) * 10 > survey.body.len() * 7;
    // Beside a time and one column for each of several nodes, `channel` or `cell` only describes the row.
    let is_list = others.is_empty() || (others.len() <= 4 && are_own_times());
    !has_values && !survey.is_text(list.time) && is_list && distinct(list.unit) * 2 <= survey.body.len()
}

/// The seconds in the unit that a heading names.
fn seconds_per_unit(heading: &str) -> Result<f64> {
    let lower = heading.to_lowercase();
    match lower.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty()) {
        Some("ms" | "msec" | "milliseconds") => Ok(1e-3),
        Some("us" | "µs" | "μs" | "usec" | "microseconds") => Ok(1e-6),
        Some("sample" | "samples" | "frame" | "frames") => {
            let detail = format!(
                "The times in column {} count samples. Divide them by the sampling rate, to give seconds.",
                quote(heading)
            );
            Err(ReadError::invalid("unsupported_type", detail))
        }
        _ => Ok(1.0),
    }
}

fn read_list(survey: &Survey, list: &List, context: &mut Context) -> Result<Array> {
    let scale = seconds_per_unit(survey.heading(list.time))?;
    let mut times = context.zeros(survey.body.len())?;
    values::convert(survey, &[list.time], &[list.unit], (&mut times, Order::RowMajor), context)?;
    let columns: Vec<_> = [list.unit].into_iter().chain(list.trial).collect();
    context.reserve(times.len(), 4 * columns.len())?;
    let mut keys: Vec<_> = columns.iter().map(|&column| Key::read(survey, column)).collect();
    super::check_names(survey, &columns, &keys)?;
    keys.iter_mut().for_each(Key::sort);
    let mut all = context.vector(times.len())?;
    all.extend(times.iter().enumerate().map(|(i, time)| Spike {
        seconds: time * scale,
        unit: keys[0].of_row[i],
        trial: keys.get(1).map_or(0, |key| key.of_row[i]),
    }));
    let others: Vec<_> =
        survey.columns.iter().copied().filter(|column| *column != list.time && !columns.contains(column)).collect();
    survey.leave_out(&others, "are not the unit or the time of a spike", &[], context);
    context.read_as.layout = Some(Layout::Long);
    context.read_as.node_column = Some(survey.title(list.unit));
    context.read_as.signal_column = Some(survey.title(list.time));
    context.read_as.trial_column = list.trial.map(|column| survey.title(column));
    spikes::count(keys[0].names.clone(), keys.get(1).map(|key| key.names.clone()), &all, context)
}

/// One column of rising times for each unit, padded with blanks.
fn read_trains(survey: &Survey, context: &mut Context) -> Result<Array> {
    let refusal = || {
        let known = quote_all(survey.columns.iter().map(|&column| survey.title(column)));
        ReadError::option(format!(
            "`bin` is for spike times. If each row is a spike, say which of the columns {known} hold its unit and its time, with `node_column` and `signal_column`. If the table holds counts, leave `bin` out."
        ))
    };
    let is_index = |column: usize| column == 0 && row_names::is_index(survey, column);
    let columns: Vec<_> = survey.columns.iter().copied().filter(|&column| !is_index(column)).collect();
    if columns.is_empty() || columns.iter().any(|&column| survey.is_text(column)) {
        return Err(refusal());
    }
    let mut times = context.zeros(survey.body.len() * columns.len())?;
    values::convert(survey, &columns, &[], (&mut times, Order::ColumnMajor), context)?;
    let trains: Vec<_> = times.chunks(survey.body.len()).collect();
    if !trains.iter().all(|train| train.iter().filter(|time| !time.is_nan()).is_sorted()) {
        return Err(refusal());
    }
    context.read_as.layout = Some(Layout::Wide);
    let units = survey.header.as_ref().map(|_| columns.iter().map(|&column| survey.title(column)).collect());
    spikes::count_trains(units, &trains, context)
}

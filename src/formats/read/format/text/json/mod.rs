//! JSON: nested lists, the data frames of pandas and jsonlite, this service's own matrices, and BIOM.

mod biom;
mod frame;
mod nested;
mod tree;

use std::borrow::Cow;

use crate::formats::read::array::{Array, Orientation, spikes};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use tree::Json;

pub fn is_json(text: &str) -> bool {
    find(text).is_some()
}

/// The JSON in a text, without comments above it or a Markdown fence around it.
fn find(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    while rest.starts_with('#') || rest.starts_with("//") || rest.starts_with("```") {
        rest = rest.split_once('\n')?.1.trim_start();
    }
    starts_as_json(rest).then(|| rest.trim_end().trim_end_matches("```"))
}

/// Whether text starts as JSON does, and not as a table whose first name is `[Ca]` or `{a}`.
fn starts_as_json(text: &str) -> bool {
    if let Some(rest) = text.strip_prefix('{') {
        return rest.trim_start().starts_with(['"', '}']);
    }
    let Some(rest) = text.strip_prefix('[').map(str::trim_start) else { return false };
    let is_word = ["null", "true", "false", "NaN"].iter().any(|word| rest.starts_with(word));
    let is_number = || {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
        // R prints `[1,]` before a matrix's first row.
        after.len() < rest.len() && !after.starts_with(",]") && after.trim_start().starts_with([',', ']'])
    };
    rest.is_empty() || rest.starts_with(['[', '{', '"', ']']) || is_word || is_number()
}

/// Reads nested lists of numbers, and nothing else.
pub fn read_lists(text: &str, context: &mut Context) -> Result<Array> {
    context.read_as.format = "json".to_owned();
    nested::read(&tree::parse(&tree::standardise(text), context)?, context)
}

pub fn read(text: &str, context: &mut Context) -> Result<Array> {
    context.read_as.format = "json".to_owned();
    let text = tree::standardise(find(text).unwrap_or(text));
    if let Cow::Owned(copy) = &text {
        context.reserve(1, copy.len())?;
    }
    let document = tree::parse(&text, context)?;
    let Some(key) = &context.options.variable else { return interpret(&document, context) };
    context.read_as.variable = Some(key.clone());
    let part = document.get(key).or_else(|| key.split('.').try_fold(&document, |object, key| object.get(key)));
    let part = part.ok_or_else(|| {
        let keys = if let Json::Object(members) = &document { &members[..] } else { &[] };
        let known = if keys.is_empty() { "none".to_owned() } else { quote_all(keys.iter().map(|(key, _)| key)) };
        ReadError::option(format!("`variable` is {}, but the JSON's keys are {known}.", quote(key)))
    })?;
    interpret(part, context)
}

fn is_rows(value: &Json) -> bool {
    value
        .items()
        .first()
        .is_some_and(|row| row.length().is_some_and(|length| length != 1) || matches!(row, Json::Object(_)))
}

/// The names of the units, and the spike times of each.
type Trains<'a> = (Option<Vec<String>>, Vec<&'a [f64]>);

/// `None` unless the value is lists of rising numbers.
fn trains<'a>(value: &'a Json) -> Option<Trains<'a>> {
    let times = |list: &'a Json| match list {
        Json::Numbers(times) if times.is_sorted() => Some(&times[..]),
        _ => None,
    };
    match value {
        Json::Object(members) if members.iter().all(|(name, _)| !name.contains("time")) => {
            let units = members.iter().map(|(name, _)| name.to_string()).collect();
            Some((Some(units), members.iter().map(|(_, list)| times(list)).collect::<Option<_>>()?))
        }
        Json::List(lists) => Some((None, lists.iter().map(times).collect::<Option<_>>()?)),
        _ => None,
    }
}

fn interpret(value: &Json, context: &mut Context) -> Result<Array> {
    if let Some((units, trains)) = context.options.bin.and_then(|_| trains(value)) {
        return spikes::count_trains(units, &trains, context);
    }
    match (value, value.items().first()) {
        (Json::Object(members), _) if members.is_empty() => Err(ReadError::empty()),
        (Json::Object(_), _) => interpret_object(value, context),
        (_, Some(Json::Object(_))) => frame::records(value.items(), "_row", context),
        (_, Some(row)) if row.items().iter().any(|cell| cell.as_str().is_some() && nested::number(cell).is_none()) => {
            frame::sheet(value.items(), context)
        }
        _ => nested::read(value, context),
    }
}

fn interpret_object(object: &Json, context: &mut Context) -> Result<Array> {
    let Json::Object(members) = object else { return Err(ReadError::empty()) };
    let list = |keys: &[&str]| keys.iter().find_map(|key| object.get(key).filter(|value| value.length().is_some()));
    if biom::is_biom(object) {
        return biom::read(object, context);
    }
    if let (Some(columns), Some(data)) = (list(&["columns"]), list(&["data"])) {
        return frame::split(columns, list(&["index"]), data, context);
    }
    if let (Some(schema), Some(data)) = (object.get("schema"), list(&["data"])) {
        let index = schema.get("primaryKey").and_then(|keys| keys.items().first()?.as_str());
        return frame::records(data.items(), index.unwrap_or_default(), context);
    }
    let tables: Vec<_> = members.iter().filter(|(_, value)| is_rows(value)).collect();
    match tables[..] {
        [] if members.iter().all(|(_, value)| matches!(value, Json::Object(_))) => {
            frame::keyed_columns(members, context)
        }
        [] => frame::listed_columns(members, context),
        [(key, table)] => {
            context.read_as.variable.get_or_insert_with(|| key.to_string());
            let mut array = interpret(table, context)?;
            let axes = array.axes;
            let named = [
                (Some(axes.nodes), &["nodes", "node_names"][..]),
                (Some(axes.signals), &["signals", "signal_names"]),
                (axes.trials, &["trials"]),
            ];
            for (axis, keys) in named {
                if let (Some(axis), Some(names)) = (axis, list(keys)) {
                    array.name_axis(axis, names.names())?;
                    array.orientation = Orientation::Settled;
                }
            }
            Ok(array)
        }
        _ => {
            let keys = quote_all(tables.iter().map(|(key, _)| key));
            Err(ReadError::invalid(
                "ambiguous_variable",
                format!("The JSON holds several tables: {keys}. Choose one with `variable`."),
            ))
        }
    }
}

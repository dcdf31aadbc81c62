//! A table that is laid out as a matrix, perhaps with annotations beside it.

mod gaps;
mod parts;
pub mod row_names;
mod trials;

use std::borrow::Cow;
use std::collections::HashSet;

use super::survey::Survey;
use super::{Cell, Kind, describe, values};
use crate::formats::read::Layout;
use crate::formats::read::array::{Array, Axes, Order, Orientation, columns};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{Result, quote_all};
use crate::formats::read::table::orientation::{self, Lines};
use crate::formats::read::table::row_levels::{self, MOST_LINES};
use parts::Parts;
use trials::Trials;

pub fn read(survey: &Survey, context: &mut Context) -> Result<Array> {
    let trials = Trials::find(survey, context)?;
    let mut columns = survey.columns.clone();
    columns.retain(|&column| trials.as_ref().is_none_or(|trials| trials.column != column));
    let rows = survey.body.len() / trials.as_ref().map_or(1, |trials| trials.names.len());
    let mut parts = Parts::find(survey, columns, rows, context)?;

    context.reserve(if parts.names.is_some() { survey.body.len() } else { 0 }, STRING_BYTES)?;
    let mut row_names: Option<Vec<_>> = parts.names.map(|column| survey.names(column).map(Cow::into_owned).collect());
    if let Some(trials) = &trials {
        trials.shorten(&mut row_names, survey)?;
    }
    let headings = |parts: &Parts| -> Option<Vec<_>> {
        survey.header.as_ref().map(|_| parts.values.iter().map(|&column| survey.heading(column).to_owned()).collect())
    };
    let corner = parts.names.map(|column| survey.heading(column));
    let clues = std::mem::take(&mut parts.clues);
    let turns = orientation::turns(
        Lines { count: rows, names: row_names.as_deref(), heading: corner },
        Lines { count: parts.values.len(), names: headings(&parts).as_deref(), heading: None },
        clues,
        || row_levels::differ_widely(&excerpt(survey, &parts.values)),
        context,
    );
    let nodes_in_columns = turns || context.options.nodes_in_columns();
    if turns && context.is_data() && context.options.node_names.is_none() {
        parts.set_metadata_aside(survey, context);
    }
    parts.warn_of_descriptions(survey, nodes_in_columns, context);

    let mut array = match &trials {
        None => {
            let axes = if turns { Axes::usual(2, true) } else { Axes::choose(2, context)? };
            Array::matrix([rows, parts.values.len()], axes, context)?
        }
        Some(Trials { names, .. }) => {
            let shape = vec![names.len(), rows, parts.values.len()];
            Array::with_axes(shape, Order::RowMajor, Axes::usual(3, nodes_in_columns), context)?
        }
    };
    values::convert(survey, &parts.values, parts.names.as_slice(), (&mut array.values, array.order), context)?;
    array.orientation = Orientation::Settled;
    let row_axis = array.shape.len() - 2;
    array.names[row_axis] = row_names;
    array.names[row_axis + 1] = headings(&parts);
    array.headings[row_axis] = corner.map(str::to_owned);
    context.read_as.row_names = Some(parts.names.is_some());
    context.read_as.set_aside = parts.annotations.iter().take(100).map(|&column| survey.title(column)).collect();
    context.read_as.layout = Some(Layout::Wide);
    if context.is_data() {
        describe_axes(&mut array, survey, &parts, context)?;
    }
    let Some(trials) = trials else { return gaps::restore(array, survey, &parts.values, context) };
    context.read_as.trial_column = Some(survey.title(trials.column));
    array.names[0] = Some(trials.names);
    Ok(array)
}

/// The numbers of some rows, from the top of the table to its bottom.
fn excerpt(survey: &Survey, columns: &[usize]) -> Vec<Vec<f64>> {
    let number = |cell: &Cell| if let Kind::Number(value) = cell.kind(survey.missing) { Some(value) } else { None };
    let numbers = |&row: &usize| {
        let cells = survey.rows.cells(row);
        columns.iter().take(MOST_LINES).filter_map(|&column| number(cells.get(column)?)).collect()
    };
    survey.body.iter().step_by(survey.body.len().div_ceil(MOST_LINES).max(1)).map(numbers).collect()
}

fn describe_axes(array: &mut Array, survey: &Survey, parts: &Parts, context: &mut Context) -> Result<()> {
    let row_axis = array.shape.len() - 2;
    let rows = array.shape[row_axis];
    // Names that repeat are also those of groups.
    let repeats = array.names[row_axis].as_ref().is_some_and(|names| names.iter().collect::<HashSet<_>>().len() < rows);
    let mut wanted: Vec<_> =
        parts.annotations.iter().chain(&survey.ignored).copied().chain(parts.names.filter(|_| repeats)).collect();
    wanted.sort_unstable();
    let mut described = describe::columns(survey, &wanted, context)?;
    if array.axes.nodes == row_axis && array.axes.trials.is_some() {
        described = described.iter().map(|column| columns::pick(column, (0..rows).map(Some))).collect();
    }
    array.descriptions[row_axis] = described;
    if let Some(label) = parts.names {
        let described = describe::rows(survey, label, &parts.values, context)?;
        // Other such rows have had their warning, as rows that do not look like data.
        if context.read_as.header.is_none() && !described.is_empty() {
            let names = quote_all(described.iter().map(|column| &column.name));
            context.warn("not_data", format!("Rows that the file declares to be metadata were set aside: {names}."));
        }
        array.descriptions[row_axis + 1] = described;
    }
    Ok(())
}

//! From an array as its file holds it to a table of nodes x signals.

pub mod aside;
pub mod data;
mod draft;
mod missing_codes;
pub mod names;
pub mod orientation;
pub mod row_levels;
mod symmetric;

use std::collections::HashSet;

use super::array::{Array, Orientation, columns};
use super::context::{Context, STRING_BYTES};
use super::error::Result;
use super::{ColumnWarning, Nodes, Reading, typing};
use crate::solver::{Column, Labels};
use draft::Draft;
use names::ranks;

/// Turns the array to nodes x signals, sets aside what is not data, and settles the names.
pub fn finish(mut array: Array, mut context: Context) -> Result<Reading> {
    let is_all_nodes = matches!(array.orientation, Orientation::Rows | Orientation::Columns(_));
    orientation::settle(&mut array, &mut context);
    let axes = array.axes;
    if context.read_as.node_column.is_none() {
        match axes.trials {
            Some(_) => context.read_as.axes = Some(axes.describe()),
            None => context.read_as.nodes = Some(if axes.nodes == 0 { Nodes::Rows } else { Nodes::Columns }),
        }
    }
    array.check_filled()?;
    // Each name is made, and is copied twice to find those that repeat.
    context.reserve(array.shape.iter().sum(), 3 * STRING_BYTES)?;
    let mut draft = Draft::take(&mut array, &mut context)?;
    if axes.trials.is_none() {
        aside::remove_all(&mut draft, is_all_nodes, &mut context)?;
        symmetric::warn(&draft, &mut context);
        missing_codes::warn(&draft, &mut context);
    }

    let Draft { values, nodes, signals } = draft;
    let node_names = names::of_nodes(nodes.names, nodes.length, signals.length, &mut context)?;
    let mut labels = Labels::new(node_names, names::of_signals(signals.names, signals.length, &mut context)?);
    let mut sample_columns = signals.columns;
    typing::finish(&mut sample_columns, &mut context)?;
    if let Some(axis) = axes.trials {
        labels = labels.with_trials(array.shape[axis]);
        labels.trials = array.names[axis].take().or(labels.trials);
        typing::finish(&mut array.descriptions[axis], &mut context)?;
        sample_columns = through_trials(sample_columns, &array.descriptions[axis], &labels, &mut context)?;
    }
    let mut node_columns = nodes.columns;
    typing::finish(&mut node_columns, &mut context)?;
    ranks::add(&labels.nodes, &mut node_columns, &mut context)?;
    ColumnWarning::retain_about(&mut context.column_warnings, sample_columns.iter().chain(&node_columns));
    Ok(Reading {
        table: values.into_data(labels, &mut context)?,
        read_as: context.read_as,
        warnings: context.warnings,
        sample_columns: with_own_names(sample_columns),
        node_columns: with_own_names(node_columns),
        column_warnings: context.column_warnings,
    })
}

/// Gives each column one value for each signal of each trial.
fn through_trials(
    of_signals: Vec<Column>,
    of_trials: &[Column],
    labels: &Labels,
    context: &mut Context,
) -> Result<Vec<Column>> {
    let width = labels.signals.len();
    let all = 0..width * labels.trial_count();
    let mut stretched = vec![];
    for column in of_signals {
        let length = columns::length(&column);
        context.reserve(all.len() / length, columns::bytes(&column))?;
        stretched.push(columns::pick(&column, all.clone().map(|at| Some(at % length))));
    }
    for column in of_trials {
        context.reserve(width, columns::bytes(column))?;
        stretched.push(columns::pick(column, all.clone().map(|at| Some(at / width))));
    }
    Ok(stretched)
}

/// Gives each column a name that no other has.
pub fn with_own_names(mut columns: Vec<Column>) -> Vec<Column> {
    let mut taken = HashSet::new();
    for (position, column) in columns.iter_mut().enumerate() {
        while !taken.insert(column.name.clone()) {
            column.name += &format!("_{}", position + 1);
        }
    }
    columns
}

//! Lines up a second table with the data: an exposure, binomial totals or a first graph.

use std::collections::HashMap;

use nalgebra::DMatrix;
use unicode_normalization::UnicodeNormalization;

use super::joined_by_position;
use crate::formats::formula::restore;
use crate::formats::read::ReadAs;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::table::names;
use crate::formats::read::table::names::vocabulary;
use crate::solver::{Cells, Labels, Table, Warning};

/// A data set's names, with the record of which of them came from its file.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    /// The names along each axis.
    pub labels: &'a Labels,
    /// How the data set was read.
    pub read_as: &'a ReadAs,
}

#[derive(Clone, Copy)]
struct Axis<'a> {
    noun: &'static str,
    names: &'a [String],
    named: bool,
}

impl<'a> Named<'a> {
    fn nodes(self) -> Axis<'a> {
        Axis { noun: "node", names: &self.labels.nodes, named: self.read_as.named_nodes }
    }

    fn signals(self) -> Axis<'a> {
        Axis { noun: "signal", names: &self.labels.signals, named: self.read_as.named_signals }
    }

    fn trials(self) -> Option<Axis<'a>> {
        let names = self.labels.trials.as_deref()?;
        Some(Axis { noun: "trial", names, named: self.read_as.trial_column.is_some() })
    }
}

impl Axis<'_> {
    fn len(self) -> usize {
        self.names.len()
    }

    /// Whether the names say more than the order does.
    fn has_words(self) -> bool {
        self.named && !names::are_positions(self.names)
    }

    fn has_numbers(self) -> bool {
        self.names.iter().all(|name| name.parse::<u64>().is_ok())
    }
}

/// A second table in the data's order.
pub struct Matched<T> {
    pub values: T,
    /// Given if names did not settle the order.
    pub warning: Option<Warning>,
}

/// The matching of one table.
struct Matching<'a> {
    /// The parameter's name, for messages.
    what: &'a str,
    /// The first axis that went by position.
    by_position: Option<&'static str>,
}

impl<'a> Matching<'a> {
    fn run<T>(what: &'a str, line_up: impl FnOnce(&mut Self) -> Result<T>) -> Result<Matched<T>> {
        let mut matching = Self { what, by_position: None };
        let values = line_up(&mut matching)?;
        Ok(Matched { values, warning: matching.by_position.map(|noun| joined_by_position(what, noun)) })
    }
}

/// For each place on the data's axis, the place on the other's.
fn align(matching: &mut Matching, data: Axis, other: Axis) -> Result<Vec<usize>> {
    let (what, noun) = (matching.what, data.noun);
    // Names that only count match numbers in another order, but say nothing about words.
    let by_name = match (data.has_words(), other.has_words()) {
        (true, true) => true,
        (true, false) => other.named && data.has_numbers() && same_set(data, other),
        (false, true) => data.named && other.has_numbers(),
        (false, false) => false,
    };
    if !by_name || data.names == other.names {
        if data.len() == other.len() {
            if !by_name && data.len() > 1 {
                matching.by_position.get_or_insert(noun);
            }
            return Ok((0..data.len()).collect());
        }
        let detail = format!(
            "`{what}` has values for {} {noun}s, but the data has {}. Give it the same {noun}s as the data.",
            other.len(),
            data.len()
        );
        return Err(ReadError::invalid("shape_mismatch", detail));
    }
    let ours = positions(data);
    let theirs = positions(other);
    let lacking = |names: &[String], among: &HashMap<String, usize>| {
        quote_all(names.iter().filter(|name| !among.contains_key(&name_key(name))))
    };
    let absent = lacking(data.names, &theirs);
    let extra = lacking(other.names, &ours);
    let cause = match (absent.is_empty(), extra.is_empty()) {
        (true, true) if ours.len() == data.len() && theirs.len() == other.len() => {
            return Ok(data.names.iter().map(|name| theirs[&name_key(name)]).collect());
        }
        (true, true) => "some names occur twice, and the two orders differ".to_owned(),
        (false, true) => format!("it lacks {absent}"),
        (true, false) => format!("it has {extra}, which the data lacks"),
        (false, false) => format!("it lacks {absent}, and has {extra}, which the data lacks"),
    };
    let detail = format!(
        "`{what}` does not name the same {noun}s as the data: {cause}. Make the names agree, or remove them to match by position."
    );
    Err(ReadError::invalid("name_mismatch", detail))
}

/// A name as it is matched. macOS and Windows spell accented letters with different code points, and an exported
/// table has a `'` before what looks like a formula.
pub fn name_key(name: &str) -> String {
    restore(name).trim().nfc().collect()
}

fn positions(axis: Axis) -> HashMap<String, usize> {
    axis.names.iter().enumerate().map(|(i, name)| (name_key(name), i)).collect()
}

fn same_set(a: Axis, b: Axis) -> bool {
    let known = positions(b);
    a.len() == b.len() && a.names.iter().all(|name| known.contains_key(&name_key(name)))
}

/// Puts an exposure or binomial totals in the data's order. `what` is the parameter's name, for messages.
///
/// # Errors
/// If `other` has neither one number a signal nor one a cell, or if its names are not the data's.
pub fn match_cells(what: &str, data: Named, other: &Table, other_read_as: &ReadAs) -> Result<Matched<Cells>> {
    Matching::run(what, |matching| cells(matching, data, other, other_read_as))
}

fn cells(matching: &mut Matching, data: Named, other: &Table, other_read_as: &ReadAs) -> Result<Cells> {
    let what = matching.what;
    let values = other.values();
    let other = Named { labels: other.labels(), read_as: other_read_as };
    let signals = data.signals().len();
    let trials = data.labels.trial_count();
    if values.len() == 1 && signals > 1 && !other.nodes().has_words() {
        return Ok(Cells::Constant(values[0]));
    }
    if other.trials().is_none() && (values.nrows() == 1 || values.ncols() == 1) {
        let (along, across) =
            if values.nrows() == 1 { (other.signals(), other.nodes()) } else { (other.nodes(), other.signals()) };
        refuse_descriptions(what, across, other_read_as)?;
        return match_vector(matching, data, along, values.as_slice()).map(Cells::PerSignal);
    }
    let rows = other.nodes();
    let columns = other.signals();
    if let (Some(trial_axis), None) = (data.trials(), other.trials())
        && rows.len() != data.nodes().len()
        && values.len() == trials * signals
    {
        let upright = rows.len() == trials;
        let (down, across) = if upright { (rows, columns) } else { (columns, rows) };
        let trial_at = align(matching, trial_axis, down)?;
        let signal_at = align(matching, data.signals(), across)?;
        let cell = |k: usize, j: usize| if upright { values[(k, j)] } else { values[(j, k)] };
        return Ok(Cells::PerSignal(
            trial_at.iter().flat_map(|&k| signal_at.iter().map(move |&j| cell(k, j))).collect(),
        ));
    }
    // One line a signal, and not one a node.
    let names_the_signals = |down: Axis| {
        let known = positions(down);
        let found = data.labels.signals.iter().filter(|name| known.contains_key(&name_key(name))).count();
        down.has_words() && 2 * found > signals
    };
    let is_list = |down: Axis, across: Axis| {
        (down.len() == signals || names_the_signals(down)) && across.len() != data.nodes().len() && across.has_words()
    };
    if (rows.len(), columns.len()) != (data.nodes().len(), signals) && other.trials().is_none() {
        let listed = [(rows, columns), (columns, rows)].into_iter().find(|&(down, across)| is_list(down, across));
        if let Some((_, across)) =
            listed.filter(|(_, across)| !across.names.iter().any(|name| data.labels.nodes.contains(name)))
        {
            return Err(describes_samples(what, across.names));
        }
    }
    if rows.len() != columns.len() && (columns.len(), rows.len()) == (data.nodes().len(), signals) {
        let detail = format!(
            "`{what}` is {} x {}, which is the data's shape transposed. Lay it out as the data is.",
            rows.len(),
            columns.len()
        );
        return Err(ReadError::invalid("shape_mismatch", detail));
    }
    let node_at = align(matching, data.nodes(), rows)?;
    let signal_at = align(matching, data.signals(), columns)?;
    let trial_at = match (data.trials(), other.trials()) {
        (Some(ours), Some(theirs)) => align(matching, ours, theirs)?,
        (None, Some(theirs)) if theirs.len() > 1 => {
            let detail =
                format!("`{what}` has {} trials, but the data has none. Give it the data's shape.", theirs.len());
            return Err(ReadError::invalid("shape_mismatch", detail));
        }
        _ => vec![0; trials],
    };
    let cell = |i: usize, j: usize| values[(node_at[i], trial_at[j / signals] * signals + signal_at[j % signals])];
    Ok(Cells::PerCell(DMatrix::from_fn(node_at.len(), trials * signals, cell)))
}

/// A table of sites, treatments and a pH has one column of numbers too, but it is no exposure.
fn refuse_descriptions(what: &str, heading: Axis, read_as: &ReadAs) -> Result<()> {
    let name = &heading.names[0];
    let is_unfit = ["ph", "age", "temperature", "temp", "latitude", "longitude", "year", "bmi", "batch", "group"]
        .contains(&vocabulary::plain(name).as_str());
    if read_as.set_aside.is_empty() && !is_unfit {
        return Ok(());
    }
    Err(describes_samples(what, &[&read_as.set_aside[..], &heading.names[..1]].concat()))
}

fn describes_samples(what: &str, columns: &[String]) -> ReadError {
    let detail = format!(
        "`{what}` looks like a table that describes the samples, with the columns {}. Give it as `samples`, and name its columns in `covariates` or `group`, or one that is an exposure in `exposure=samples:COLUMN`.",
        quote_all(columns)
    );
    ReadError::invalid("describes_samples", detail)
}

/// One number for each signal, for each trial, or for each signal of each trial.
fn match_vector(matching: &mut Matching, data: Named, along: Axis, values: &[f64]) -> Result<Vec<f64>> {
    let signals = data.signals().len();
    match data.trials() {
        Some(trials) if values.len() != signals && values.len() == trials.len() => {
            let trial_at = align(matching, trials, along)?;
            Ok(trial_at.into_iter().flat_map(|k| std::iter::repeat_n(values[k], signals)).collect())
        }
        Some(trials) if values.len() != signals && values.len() == trials.len() * signals => {
            matching.by_position = Some(data.signals().noun);
            Ok(values.to_vec())
        }
        _ => Ok(align(matching, data.signals(), along)?.into_iter().map(|j| values[j]).collect()),
    }
}

/// Puts an adjacency matrix in the order of the data's nodes. `what` is the parameter's name, for messages.
///
/// # Errors
/// If `other` is not square with one row a node, or if its names are not the data's.
pub fn match_graph(what: &str, data: Named, other: &Table, other_read_as: &ReadAs) -> Result<Matched<DMatrix<f64>>> {
    let values = other.values();
    let other = Named { labels: other.labels(), read_as: other_read_as };
    let nodes = data.nodes().len();
    if !values.is_square() || other.labels.trial_count() > 1 {
        let (rows, columns) = values.shape();
        let detail = format!("`{what}` is {rows} x {columns}. Give an adjacency matrix of {nodes} x {nodes}.");
        return Err(ReadError::invalid("shape_mismatch", detail));
    }
    // Names on one axis alone hold for both.
    let rows = other.nodes();
    let columns = other.signals();
    Matching::run(what, |matching| {
        let row_at =
            align(matching, data.nodes(), if rows.has_words() || !columns.has_words() { rows } else { columns })?;
        let column_at = if columns.has_words() { align(matching, data.nodes(), columns)? } else { row_at.clone() };
        Ok(DMatrix::from_fn(nodes, nodes, |i, j| values[(row_at[i], column_at[j])]))
    })
}

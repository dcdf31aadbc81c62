//! Files that hold several named arrays: which one is the table, and which ones name its axes.

use std::collections::HashSet;

use super::spikes::{self, Spike};
use super::{Array, Axes, Order, Orientation, columns};
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{ReadError, Result, dimensions, list, quote};
use crate::formats::read::table::names::vocabulary::{self, Role};
use crate::formats::read::{ErrorKind, ReadOptions};
use crate::solver::Column;

/// An array of numbers that has not been unpacked.
pub struct Variable<T> {
    pub name: String,
    pub shape: Vec<usize>,
    pub content: T,
}

impl<T> Variable<T> {
    fn cells(&self) -> usize {
        self.shape.iter().fold(1, |cells, &length| cells.saturating_mul(length))
    }

    /// 0 for a scalar or nothing, 1 for a vector, and 2 for anything more.
    fn rank(&self) -> usize {
        if self.shape.contains(&0) { 0 } else { self.shape.iter().filter(|&&length| length > 1).count().min(2) }
    }
}

/// All that a file holds.
pub struct Workspace<T> {
    pub arrays: Vec<Variable<T>>,
    /// Named lists of strings.
    pub lists: Vec<(String, Vec<String>)>,
    /// What cannot be read, each with what it holds and the remedy. A shape is empty if it is not known.
    pub unread: Vec<Variable<&'static str>>,
}

impl<T> Default for Workspace<T> {
    fn default() -> Self {
        Self { arrays: vec![], lists: vec![], unread: vec![] }
    }
}

/// Unpacks one array of a file.
pub type Build<'b, T> = &'b dyn Fn(&Variable<T>, &mut Context) -> Result<Array>;

/// No more vectors than this become columns.
const MOST_COLUMNS: usize = 200;

impl<T> Workspace<T> {
    pub fn len(&self) -> usize {
        self.arrays.len() + self.lists.len() + self.unread.len()
    }

    /// The table, named and described by the lists and vectors beside it. `None` means that the file has no numbers.
    pub fn read(self, context: &mut Context, build: Build<T>) -> Result<Option<Array>> {
        if context.purpose == Purpose::Attributes && self.arrays.iter().all(|variable| variable.rank() < 2) {
            return self.read_attributes(context, build);
        }
        if let Some(array) = self.read_spikes(context, build)? {
            return Ok(Some(array));
        }
        let wanted = context.options.variable.as_ref();
        let refused =
            self.unread.iter().find(|other| wanted.map_or(self.arrays.is_empty(), |name| *name == other.name));
        if let Some(Variable { name, content, .. }) = refused {
            return Err(ReadError::invalid("unsupported_type", format!("{} holds {content}.", quote(name))));
        }
        let Some(chosen) = choose(&self.arrays, context)? else { return Ok(None) };
        self.warn_of_unread(chosen, context);
        let mut array = build(chosen, context)?;
        if array.orientation == Orientation::Open && context.purpose != Purpose::Attributes {
            let beside = self.vectors().filter(|vector| vector.name != chosen.name && context.is_data());
            for vector in beside.take(MOST_COLUMNS).collect::<Vec<_>>() {
                if let Some(axis) = only_axis(&array, vector.cells())
                    && let Some(numbers) = unpack_vector(vector, context, build)?
                {
                    array.describe_axis(axis, [Column::numbers(short_name(&vector.name), numbers)]);
                }
            }
        }
        attach_names(&mut array, self.lists, context);
        Ok(Some(array))
    }

    fn vectors(&self) -> impl Iterator<Item = &Variable<T>> {
        self.arrays.iter().filter(|variable| variable.rank() == 1)
    }

    /// What could not be read may be the table, and what was read only a part of its metadata.
    fn warn_of_unread(&self, chosen: &Variable<T>, context: &mut Context) {
        let is_rival =
            |other: &&Variable<&str>| other.shape.is_empty() || other.rank() == 2 || other.cells() > chosen.cells();
        for other in self.unread.iter().filter(|other| context.options.variable.is_none() && is_rival(other)).take(3) {
            let message = format!(
                "The table was read from {} ({}). If it is in {}, that was not read, since it holds {}.",
                quote(&chosen.name),
                dimensions(&chosen.shape),
                quote(&other.name),
                other.content
            );
            context.warn("array_not_read", message);
        }
    }

    /// Vectors and lists of one length, as the columns of a table.
    fn read_attributes(self, context: &mut Context, build: Build<T>) -> Result<Option<Array>> {
        let mut found = vec![];
        for vector in self.vectors().take(MOST_COLUMNS) {
            found.extend(
                unpack_vector(vector, context, build)?
                    .map(|numbers| Column::numbers(short_name(&vector.name), numbers)),
            );
        }
        found.extend(
            self.lists.into_iter().take(MOST_COLUMNS).map(|(name, list)| columns::of_texts(short_name(&name), list)),
        );
        let lengths: Vec<_> = found.iter().map(columns::length).filter(|&length| length > 1).collect();
        let commonest = lengths.iter().max_by_key(|length| lengths.iter().filter(|other| other == length).count());
        Ok(commonest.map(|&rows| {
            let mut array = Array::bare(vec![rows, 0], Order::ColumnMajor, Axes::NODES_FIRST);
            array.describe_axis(0, found);
            array
        }))
    }

    /// A vector of times beside a vector of units, such as `spike_times` and `spike_clusters`.
    fn read_spikes(&self, context: &mut Context, build: Build<T>) -> Result<Option<Array>> {
        let plain = |vector: &Variable<T>| vocabulary::plain(short_name(&vector.name));
        let is_sure = |vector: &Variable<T>| {
            context.options.bin.is_some()
                || (plain(vector).contains("spike") && self.arrays.iter().all(|other| other.rank() < 2))
        };
        let times = self.vectors().take(MOST_COLUMNS).find(|vector| plain(vector).contains("time") && is_sure(vector));
        let Some(times) = times.filter(|_| context.is_data() && context.options.variable.is_none()) else {
            return Ok(None);
        };
        let names_units =
            |vector: &Variable<T>| vocabulary::role(plain(vector).trim_start_matches("spike")) == Some(Role::Node);
        let Some(units) = self.vectors().find(|vector| vector.cells() == times.cells() && names_units(vector)) else {
            return Ok(None);
        };
        spikes::bin(context)?;
        context.read_as.variable = Some(times.name.clone());
        let (Some(seconds), Some(units)) =
            (unpack_vector(times, context, build)?, unpack_vector(units, context, build)?)
        else {
            return Ok(None);
        };
        let ids = spikes::distinct(units.iter().copied(), context)?;
        let mut all = context.vector(seconds.len())?;
        all.extend(
            seconds
                .into_iter()
                .zip(units)
                .filter_map(|(seconds, unit)| Some(Spike { seconds, unit: spikes::place(&ids, unit)?, trial: 0 })),
        );
        spikes::count(ids.iter().map(f64::to_string).collect(), None, &all, context).map(Some)
    }
}

/// A vector's numbers, unless it turns out to hold something else.
fn unpack_vector<T>(vector: &Variable<T>, context: &mut Context, build: Build<T>) -> Result<Option<Vec<f64>>> {
    match context.aside(Purpose::Companion, &ReadOptions::default(), |context| build(vector, context)) {
        Ok(array) => Ok(Some(array.values).filter(|values| values.len() == vector.cells())),
        Err(error) if error.kind == ErrorKind::Invalid => Ok(None),
        Err(error) => Err(error),
    }
}

/// A field's name without those of the structs or groups around it.
fn short_name(name: &str) -> &str {
    name.rsplit(['.', '/', '$']).next().unwrap_or(name)
}

/// The axis of this length, if there is just one.
fn only_axis(array: &Array, length: usize) -> Option<usize> {
    let mut fitting = (0..array.shape.len()).filter(|&axis| array.shape[axis] == length);
    fitting.next().filter(|_| fitting.next().is_none())
}

/// The variable that the user named, or else the only matrix, or else the only vector.
fn choose<'a, T>(variables: &'a [Variable<T>], context: &mut Context) -> Result<Option<&'a Variable<T>>> {
    let describe = |variables: &[&Variable<T>]| {
        list(variables.iter().map(|variable| format!("{} ({})", quote(&variable.name), dimensions(&variable.shape))))
    };
    let mut candidates: Vec<_> = variables.iter().collect();
    let Some(rank) = variables.iter().map(Variable::rank).max() else { return Ok(None) };
    let chosen = if let Some(name) = &context.options.variable {
        variables.iter().find(|variable| variable.name == *name).ok_or_else(|| {
            ReadError::option(format!(
                "`variable` is {}, but the file's arrays of numbers are {}.",
                quote(name),
                describe(&candidates)
            ))
        })?
    } else {
        candidates.retain(|variable| variable.rank() == rank);
        let [only] = candidates[..] else {
            let remedy =
                if context.is_data() { "Choose one with `variable`" } else { "Save the one that is meant by itself" };
            let detail = format!("The file holds several arrays: {}. {remedy}.", describe(&candidates));
            return Err(ReadError::invalid("ambiguous_variable", detail));
        };
        only
    };
    context.read_as.variable = Some(chosen.name.clone());
    Ok(Some(chosen))
}

/// The axis that a variable's own name points to.
fn hinted_axis(name: &str, array: &Array) -> Option<usize> {
    let name = short_name(name);
    let plain = vocabulary::plain(name);
    match vocabulary::role(name) {
        _ if plain.starts_with("row") || plain == "index" => Some(array.shape.len() - 2),
        _ if plain.starts_with("col") => Some(array.shape.len() - 1),
        Some(Role::Node) => Some(array.axes.nodes),
        Some(Role::Signal) => Some(array.axes.signals),
        Some(Role::Trial) => array.axes.trials,
        _ => None,
    }
}

/// Names each axis by a list of distinct strings that has its length. The other lists describe their axis.
pub fn attach_names(array: &mut Array, lists: Vec<(String, Vec<String>)>, context: &mut Context) {
    let mut lists: Vec<_> = lists.into_iter().map(|(name, list)| (hinted_axis(&name, array), name, list)).collect();
    lists.retain(|(_, _, list)| list.len() > 1 && array.shape.contains(&list.len()));
    lists.sort_by_key(|(hint, ..)| hint.is_none());
    for (hint, name, names) in lists.into_iter().take(MOST_COLUMNS) {
        let fitting: Vec<_> = (0..array.shape.len()).filter(|&axis| array.shape[axis] == names.len()).collect();
        let is_free = |axis: &usize| array.names[*axis].is_none();
        let hinted = hint.filter(|axis| fitting.contains(axis));
        // Labels of groups repeat.
        let guessed = || {
            fitting.iter().copied().find(is_free).filter(|_| names.iter().collect::<HashSet<_>>().len() == names.len())
        };
        let Some(axis) = hinted.or_else(guessed).filter(is_free) else {
            if let Some(axis) = only_axis(array, names.len()) {
                array.describe_axis(axis, [columns::of_texts(short_name(&name), names)]);
            }
            continue;
        };
        let is_matrix = array.axes.trials.is_none();
        let noun =
            if is_matrix { ["rows", "columns"][axis].to_owned() } else { format!("places on axis {}", axis + 1) };
        let message = format!("The {noun} were named from {}, which has one string for each.", quote(&name));
        if hint.is_none() || (hinted.is_none() && !is_matrix) {
            context.warn("names_guessed", message);
        } else if hinted.is_none() && context.options.nodes.is_some() && !context.is_auto() {
            let message = format!("{message} The table may be transposed: `nodes` says which way it lies.");
            let other = if context.options.nodes_in_columns() { "rows" } else { "columns" };
            context.warn_and_suggest("maybe_transposed", message, "nodes", [other]);
        }
        array.names[axis] = Some(names);
        array.headings[axis] = Some(short_name(&name).to_owned());
    }
}

//! Files that hold several named arrays: which one is the table, and which ones name its axes.

use std::collections::HashSet;

use super::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, dimensions, list, quote};
use crate::formats::read::table::vocabulary::{self, Role};

/// An array of numbers that has not been unpacked.
pub struct Variable<T> {
    pub name: String,
    pub shape: Vec<usize>,
    pub content: T,
}

impl<T> Variable<T> {
    /// 0 for a scalar or nothing, 1 for a vector, and 2 for anything more.
    fn rank(&self) -> usize {
        if self.shape.contains(&0) { 0 } else { self.shape.iter().filter(|&&length| length > 1).count().min(2) }
    }
}

/// The variable that the user named, or else the only matrix, or else the only vector.
pub fn choose<'a, T>(variables: &'a [Variable<T>], context: &mut Context) -> Result<Option<&'a Variable<T>>> {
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
                if context.companion { "Save the one that is meant by itself" } else { "Choose one with `variable`" };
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
    let name = name.rsplit('.').next().unwrap_or(name);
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

/// Names each axis by a list of distinct strings that has its length.
pub fn attach_names(array: &mut Array, lists: Vec<(String, Vec<String>)>, context: &mut Context) {
    let mut lists: Vec<_> = lists.into_iter().map(|(name, list)| (hinted_axis(&name, array), name, list)).collect();
    lists.retain(|(_, _, list)| list.len() > 1 && array.shape.contains(&list.len()));
    lists.sort_by_key(|(hint, ..)| hint.is_none());
    for (hint, name, names) in lists {
        let fitting: Vec<_> = (0..array.shape.len()).filter(|&axis| array.shape[axis] == names.len()).collect();
        let is_free = |axis: &usize| array.names[*axis].is_none();
        let Some(axis) =
            hint.filter(|axis| fitting.contains(axis)).or(fitting.iter().copied().find(is_free)).filter(is_free)
        else {
            continue;
        };
        if hint != Some(axis) {
            // Labels of groups repeat.
            if names.iter().collect::<HashSet<_>>().len() < names.len() {
                continue;
            }
            let noun = [(array.axes.nodes, "nodes"), (array.axes.signals, "signals")]
                .iter()
                .find(|(at, _)| *at == axis)
                .map_or("trials", |(_, noun)| noun);
            let (code, advice) = match hint {
                Some(_) if array.axes.trials.is_none() => {
                    ("maybe_transposed", " The table may be transposed: `nodes` says which way it lies.")
                }
                _ => ("names_guessed", ""),
            };
            context.warn(
                code,
                format!("The {noun} were named from {}, which has one string for each.{advice}", quote(&name)),
            );
        }
        array.names[axis] = Some(names);
    }
}

//! The names of nodes and signals: given, blank or repeated.

pub mod lineage;
pub mod patterns;
pub mod ranks;
pub mod vocabulary;

use std::collections::{HashMap, HashSet};

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, list, quote, quote_all};
use crate::formats::read::{Layout, Nodes};
use crate::solver::numbered;

/// One distinct name for each node.
pub fn of_nodes(
    found: Option<Vec<String>>,
    count: usize,
    signals: usize,
    context: &mut Context,
) -> Result<Vec<String>> {
    let names = choose("node", context.options.node_names.as_ref(), found, count, context)?;
    context.read_as.named_nodes = names.is_some();
    let Some(mut names) = names else { return Ok(numbered(count)) };
    let mut taken: HashSet<String> = names.iter().cloned().collect();
    let mut copies = HashMap::new();
    let mut renamed = vec![];
    for name in &mut names {
        let copy = copies.entry(name.clone()).or_insert(0_usize);
        *copy += 1;
        if *copy > 1 {
            while !taken.insert(format!("{name}_{copy}")) {
                *copy += 1;
            }
            let new = format!("{name}_{copy}");
            renamed.push(format!("{} to {}", quote(name), quote(&new)));
            *name = new;
        }
    }
    if !renamed.is_empty() {
        let may_be_long = renamed.len() * 2 >= count;
        let long = if may_be_long { " If each row is one cell, set `layout=long`." } else { "" };
        let message = format!("Some nodes share a name, so the later ones were renamed: {}.{long}", list(renamed));
        // With more columns than a node's, a signal's and a value's, `layout` alone would not say which is which.
        let read_as = &context.read_as;
        let has_three_columns =
            read_as.layout == Some(Layout::Wide) && read_as.nodes == Some(Nodes::Rows) && signals == 2;
        context.warn_and_suggest(
            "duplicate_names",
            message,
            "layout",
            (may_be_long && has_three_columns).then_some("long"),
        );
    }
    Ok(names)
}

/// One name for each signal. They may repeat.
pub fn of_signals(found: Option<Vec<String>>, count: usize, context: &mut Context) -> Result<Vec<String>> {
    let names = choose("signal", context.options.signal_names.as_ref(), found, count, context)?;
    context.read_as.named_signals = names.is_some();
    let Some(names) = names else { return Ok(numbered(count)) };
    let mut seen = HashSet::with_capacity(count);
    let repeated: Vec<_> = names.iter().filter(|name| !seen.insert(name.as_str())).collect();
    if !repeated.is_empty() {
        let message = format!("Some signals share a name, and each was kept: {}.", quote_all(repeated));
        context.warn("duplicate_signal_names", message);
    }
    Ok(names)
}

/// The option's names or else the file's, with each blank one replaced by its position.
fn choose(
    axis: &str,
    given: Option<&Vec<String>>,
    found: Option<Vec<String>>,
    count: usize,
    context: &mut Context,
) -> Result<Option<Vec<String>>> {
    let Some(mut names) = given.cloned().or(found) else { return Ok(None) };
    if names.len() != count {
        let detail = format!(
            "`{axis}_names` has {} names, but the table has {count} {axis}s. Give one name a {axis}, or set `nodes` if the table lies the other way.",
            names.len()
        );
        return Err(ReadError::invalid("shape_mismatch", detail));
    }
    let blank: Vec<_> = (0..count).filter(|&i| names[i].trim().is_empty()).collect();
    if blank.len() == count {
        return Ok(None);
    }
    if !blank.is_empty() {
        for &i in &blank {
            names[i] = i.to_string();
        }
        let numbers = list(blank.iter().map(usize::to_string));
        context.warn("blank_names", format!("Some {axis}s have no name, and go by their position from 0: {numbers}."));
    }
    Ok(Some(names))
}

/// Whether names only count, as those do that pandas (0, 1, ...), R (1, 2, ... or V1, V2, ...) and MATLAB make up.
pub fn are_positions(names: &[impl AsRef<str>]) -> bool {
    [("", 0), ("", 1), ("V", 1), ("X", 1), ("Var", 1)].into_iter().any(|(prefix, first)| {
        names
            .iter()
            .zip(first..)
            .all(|(name, i)| name.as_ref().strip_prefix(prefix).and_then(|n| n.parse().ok()) == Some(i))
    })
}

//! Names that come back from an exported table, with the `'` that kept a spreadsheet from running them.

use std::{borrow::Cow, collections::HashSet};

use crate::{formats::formula::restore, solver::Settings};

/// The settings, with each escaped name as `nodes` has it. A node that is really named with a `'` keeps its name.
pub(super) fn with_node_names<'a>(settings: &'a Settings, nodes: &[String]) -> Cow<'a, Settings> {
    let mut named = settings.allowed_edges.iter().flatten().flatten().chain(settings.exclude_nodes.iter().flatten());
    if named.all(|name| restore(name) == *name) {
        return Cow::Borrowed(settings);
    }
    let nodes: HashSet<&str> = nodes.iter().map(String::as_str).collect();
    let mut settings = settings.clone();
    let paired = settings.allowed_edges.iter_mut().flatten().flatten();
    for name in paired.chain(settings.exclude_nodes.iter_mut().flatten()) {
        if !nodes.contains(name.as_str())
            && let Some(&node) = nodes.get(&*restore(name))
        {
            *name = node.to_owned();
        }
    }
    Cow::Owned(settings)
}

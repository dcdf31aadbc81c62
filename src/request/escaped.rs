//! Names that come back from an exported table, with the `'` that kept a spreadsheet from running them.

use std::{borrow::Cow, collections::HashSet};

use crate::{
    formats::formula::restore,
    solver::{Labels, Settings},
};

/// The settings, with each escaped name as `labels` has it. What is really named with a `'` keeps its name.
pub(super) fn with_own_names<'a>(settings: &'a Settings, labels: &Labels) -> Cow<'a, Settings> {
    let listed = [&settings.exclude_nodes, &settings.exclude_samples].into_iter().flatten().flatten();
    if settings.allowed_edges.iter().flatten().flatten().chain(listed).all(|name| restore(name) == *name) {
        return Cow::Borrowed(settings);
    }
    let mut settings = settings.clone();
    let paired = settings.allowed_edges.iter_mut().flatten().flatten();
    restore_each(paired.chain(settings.exclude_nodes.iter_mut().flatten()), &labels.nodes);
    restore_each(settings.exclude_samples.iter_mut().flatten(), &labels.signals);
    Cow::Owned(settings)
}

fn restore_each<'a>(names: impl Iterator<Item = &'a mut String>, known: &[String]) {
    let known: HashSet<&str> = known.iter().map(String::as_str).collect();
    for name in names {
        if !known.contains(name.as_str())
            && let Some(&own) = known.get(&*restore(name))
        {
            *name = own.to_owned();
        }
    }
}

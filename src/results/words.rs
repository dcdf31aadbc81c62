//! Names, lists and counts in messages, captions and the methods paragraph.

use std::fmt::Display;

use crate::solver::first_few;

/// A user's text in a message, cut if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The first names of a list, for a message.
pub fn quote_some(names: &[impl Display]) -> String {
    first_few(names.iter().map(|name| quote(&name.to_string())), 25)
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} and {last}", first.join(", ")),
    }
}

/// `no edges`, `1 edge`, `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// The name inside `factor(...)`, which makes numbers categories.
pub fn unfactored(name: &str) -> &str {
    name.strip_prefix("factor(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(name)
}

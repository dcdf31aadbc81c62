//! Prints warnings, with each suggestion as a flag that can be pasted.

use serde_json::{Value, json};

use crate::{
    request::{Request, Scope, Shape},
    solver::{Suggestion, Warning},
};

/// Knows what was given, since a suggestion for a list adds to it.
pub(super) struct Printer {
    given: [Value; 2],
}

impl Printer {
    pub fn new(request: &Request) -> Self {
        Self { given: [json!(request.settings), json!(request.options)] }
    }

    pub fn print(&self, warning: &Warning) {
        eprintln!("warning: {}", warning.message);
        // Nodes to leave out and missing codes are no alternatives: the warning stays until all of them are gone.
        let go_together = |a: &Suggestion, b: &Suggestion| {
            matches!(a.parameter.as_str(), "exclude_nodes" | "missing_values") && b.parameter == a.parameter
        };
        for (index, suggestions) in warning.suggestions.chunk_by(go_together).enumerate() {
            eprintln!("{:>8} {}", if index == 0 { "try:" } else { "or:" }, self.flag(suggestions));
        }
    }

    /// `suggestions` are for one parameter, and only a list has several.
    fn flag(&self, suggestions: &[Suggestion]) -> String {
        let Suggestion { parameter, value } = &suggestions[0];
        let is_list = Scope::Job.parameter(parameter).is_ok_and(|parameter| parameter.shape == Shape::Names);
        let text = if is_list {
            let given = self.given.iter().filter_map(|given| given[parameter].as_array()).flatten();
            let added = suggestions.iter().map(|suggestion| suggestion.value.as_str());
            list(&given.filter_map(Value::as_str).chain(added).collect::<Vec<_>>())
        } else {
            value.clone()
        };
        let between = if text.starts_with('-') { '=' } else { ' ' };
        format!("--{}{between}{}", parameter.replace('_', "-"), for_shell(&text))
    }
}

/// With commas between the items, or as JSON where that would be misread.
fn list(items: &[&str]) -> String {
    let is_plain = |item: &&str| *item != "-" && item.trim() == *item && !item.contains([',', '"', '[', '\n', '\r']);
    if items.iter().all(is_plain) { items.join(",") } else { json!(items).to_string() }
}

fn for_shell(text: &str) -> String {
    let is_safe = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_.,:/".contains(c));
    if is_safe { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

//! Long lists and long names in messages.

use std::fmt::Display;

/// The first `most` items with commas between them, and the number of the rest: "a, b and 3 more".
pub fn first_few(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    first_few_with(", ", items, most)
}

/// The same with another separator, for items that are lists or lines themselves: "a, b; c, d; and 3 more".
pub fn first_few_with(separator: &str, items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(separator);
    let before_rest = if separator == ", " { " " } else { separator };
    match items.count() {
        0 => shown,
        rest => format!("{shown}{before_rest}and {rest} more"),
    }
}

/// As much of a user's text as a message can bear.
pub fn start(text: &str) -> String {
    text.chars().take(80).collect()
}

/// The one of `names` that is most like `name`.
pub fn nearest<'a>(name: &str, names: &'a [String]) -> &'a str {
    let name = start(name).to_lowercase();
    names.iter().min_by_key(|other| strsim::levenshtein(&name, &start(other).to_lowercase())).map_or("", |name| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_list_that_is_cut_counts_its_rest() {
        assert_eq!(first_few(1..=2, 2), "1, 2");
        assert_eq!(first_few(1..=5, 2), "1, 2 and 3 more");
        assert_eq!(first_few_with("; ", ["a, b", "c", "d"], 2), "a, b; c; and 1 more");
    }
}

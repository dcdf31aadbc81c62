//! Long lists in messages.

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

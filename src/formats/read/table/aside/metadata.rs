//! Numbers that describe the samples, such as a depth or an age, among the nodes.
//!
//! A name alone is not enough, since a species may be named like a heading. Metadata also stands before or after the
//! nodes, or differs from them in the form of its name or in its values.

use crate::formats::read::table::names::patterns::{self, Pattern};
use crate::formats::read::table::names::vocabulary;

pub const SET_ASIDE: &str = "Numbers that describe the samples were set aside as sample columns";

/// The lines that are metadata, in rising order. `values` gives some of a line's values.
pub fn find(names: &[impl AsRef<str>], values: impl Fn(usize) -> Vec<f64>) -> Vec<usize> {
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    let is_place = |name: &str| matches!(vocabulary::plain(name).as_str(), "lat" | "lon" | "long" | "lng");
    let has_places = names.iter().filter(|name| name.len() <= 5 && is_place(name)).count() >= 2;
    let is_named = |line: usize| vocabulary::is_descriptor(names[line]) || (has_places && is_place(names[line]));
    let looked_at: Vec<_> =
        (0..names.len()).step_by(names.len().div_ceil(200).max(1)).filter(|&line| !is_named(line)).collect();
    let pattern = patterns::of_most(&looked_at.iter().map(|&line| names[line]).collect::<Vec<_>>())
        .map(|(pattern, _)| pattern)
        .filter(|pattern| pattern.is_node());
    let are_counts = looked_at.len() >= 5
        && looked_at.iter().filter(|&&line| share_of_reals(&values(line)) == 0.0).count() * 5 >= looked_at.len() * 4;

    let is_node = |line: usize| patterns::of(names[line]).is_some_and(Pattern::is_node) || is_remainder(names[line]);
    let has_odd_values = |line: usize| are_counts && share_of_reals(&values(line)) > 0.5;
    let has_telling_name = |line: usize| {
        let among_codes = pattern.is_some_and(|pattern| pattern != Pattern::Binomial);
        (is_named(line) || (among_codes && vocabulary::mentions_descriptor(names[line])))
            && is_plausible(names[line], &values(line))
    };
    let is_outer = |&line: &usize| {
        !is_node(line) && (has_telling_name(line) || has_odd_values(line) || pattern.is_some_and(Pattern::is_strict))
    };
    let is_inner =
        |&line: &usize| has_telling_name(line) && !is_node(line) && (pattern.is_some() || has_odd_values(line));

    let start = (0..names.len()).take_while(is_outer).count();
    let end = names.len() - (start..names.len()).rev().take_while(is_outer).count();
    // Nobody puts metadata in the midst of thousands of nodes.
    let inner = (start..end).filter(|line| line - start < 100 || end - line <= 100).filter(is_inner);
    let found: Vec<_> = (0..start).chain(inner).chain(end..names.len()).collect();
    let left = names.len() - found.len();
    // In a table of mostly such variables, they are the nodes.
    if left >= 2 && (pattern.is_some() || found.len() <= left) { found } else { vec![] }
}

/// The share of the values that no count could be.
fn share_of_reals(values: &[f64]) -> f64 {
    let given = || values.iter().filter(|value| !value.is_nan());
    given().filter(|value| value.fract() != 0.0 || **value < 0.0).count() as f64 / given().count().max(1) as f64
}

/// Whether a name stands for the taxa that have none.
fn is_remainder(name: &str) -> bool {
    let plain = vocabulary::plain(name);
    ["unassigned", "unclassified", "unknown", "other", "remainder"].iter().any(|word| plain.starts_with(word))
}

/// Whether the values could be what the name says. A date may be a fruit.
fn is_plausible(name: &str, values: &[f64]) -> bool {
    let range = match vocabulary::plain(name).as_str() {
        "date" | "dates" => 10_000.0..=f64::INFINITY,
        "ph" => 0.1..=14.0,
        _ => return true,
    };
    values.iter().filter(|value| value.is_nan() || range.contains(value)).count() * 10 >= values.len() * 9
}

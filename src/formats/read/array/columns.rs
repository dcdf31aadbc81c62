//! Columns that describe the places on an axis.

use crate::formats::read::context::STRING_BYTES;
use crate::solver::{Column, ColumnValues};

pub fn length(column: &Column) -> usize {
    match &column.values {
        ColumnValues::Numbers(numbers) => numbers.len(),
        ColumnValues::Categories(levels) => levels.len(),
    }
}

/// The bytes that a column takes.
pub fn bytes(column: &Column) -> usize {
    match &column.values {
        ColumnValues::Numbers(numbers) => size_of_val(&numbers[..]),
        ColumnValues::Categories(levels) => {
            levels.iter().map(|level| STRING_BYTES + level.as_ref().map_or(0, String::len)).sum()
        }
    }
}

/// The column's values at these places. `None` gives a missing value.
pub fn pick(column: &Column, places: impl Iterator<Item = Option<usize>>) -> Column {
    let name = column.name.clone();
    match &column.values {
        ColumnValues::Numbers(numbers) => {
            Column::numbers(name, places.map(|at| at.map_or(f64::NAN, |at| numbers[at])).collect())
        }
        ColumnValues::Categories(levels) => Column::categories(name, places.map(|at| levels[at?].clone()).collect()),
    }
}

/// Whether the values at two places are the same, or both missing.
pub fn agree(column: &Column, a: usize, b: usize) -> bool {
    match &column.values {
        ColumnValues::Numbers(numbers) => numbers[a] == numbers[b] || (numbers[a].is_nan() && numbers[b].is_nan()),
        ColumnValues::Categories(levels) => levels[a] == levels[b],
    }
}

/// A column of categories, in which an empty text is missing.
pub fn of_texts(name: &str, texts: impl IntoIterator<Item = String>) -> Column {
    Column::categories(name, texts.into_iter().map(|text| (!text.trim().is_empty()).then_some(text)).collect())
}

/// The column's values as text, which is empty where one is missing.
pub fn texts(column: &Column) -> Vec<String> {
    match &column.values {
        ColumnValues::Numbers(numbers) => {
            numbers.iter().map(|x| if x.is_nan() { String::new() } else { x.to_string() }).collect()
        }
        ColumnValues::Categories(levels) => levels.iter().map(|level| level.clone().unwrap_or_default()).collect(),
    }
}

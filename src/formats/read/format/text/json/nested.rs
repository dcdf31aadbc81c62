//! Lists of numbers, lists of such lists, and so on.

use super::tree::Json;
use crate::formats::read::array::{Array, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::{Cell, Kind};

/// The number that a value stands for. jsonlite writes `"NA"` and `"Inf"` as strings.
pub fn number(value: &Json) -> Option<f64> {
    match value {
        Json::Number(value) => Some(*value),
        Json::Answer(yes) => Some(f64::from(*yes)),
        Json::Text(text) if Cell::Text(text).kind(&[]) == Kind::Missing => Some(f64::NAN),
        Json::Text(text) => text.parse().ok(),
        _ => None,
    }
}

pub fn read(list: &Json, context: &mut Context) -> Result<Array> {
    let shape: Vec<_> =
        std::iter::successors(Some(list), |list| list.items().first()).map_while(Json::length).collect();
    if shape.is_empty() {
        return Err(ReadError::invalid(
            "no_numbers",
            "The JSON holds no list. Give rows of numbers, such as `[[1, 0], [2, 5]]`.",
        ));
    }
    check(list, &shape, &mut vec![])?;
    let mut array = Array::zeros(&shape, Order::RowMajor, context)?;
    array.values.clear();
    flatten(list, &mut array.values);
    Ok(array)
}

fn place(path: &[usize]) -> String {
    path.iter().map(|i| format!("[{i}]")).collect()
}

/// Checks that every list has the length of the first at its depth, and that the innermost hold numbers.
fn check(value: &Json, shape: &[usize], path: &mut Vec<usize>) -> Result<()> {
    let Some((&expected, inner)) = shape.split_first() else {
        return number(value).map(drop).ok_or_else(|| {
            let found = if value.length().is_some() { "A list".to_owned() } else { quote(&value.name()) };
            let detail = format!(
                "{found} at {} (counted from 0) is not a number. Give a number, or `null` for a missing one.",
                place(path)
            );
            ReadError::invalid("not_a_number", detail)
        });
    };
    if value.length() != Some(expected) {
        let found = value.length().map_or_else(|| "is not a list".to_owned(), |length| format!("has {length}"));
        let detail = format!(
            "The first row has {expected} values, but row {} (counted from 0) {found}. Give every row the same number, with `null` for a missing value.",
            place(path)
        );
        return Err(ReadError::invalid("ragged_row", detail));
    }
    if inner.is_empty() && matches!(value, Json::Numbers(_)) {
        return Ok(());
    }
    value.each(|i, item| {
        path.push(i);
        check(item, inner, path)?;
        path.pop();
        Ok(())
    })
}

fn flatten(value: &Json, out: &mut Vec<f64>) {
    match value {
        Json::Numbers(numbers) => out.extend(numbers),
        Json::List(items) => items.iter().for_each(|item| flatten(item, out)),
        _ => out.extend(number(value)),
    }
}

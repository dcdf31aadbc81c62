//! BIOM 1.0: observations x samples, dense or sparse.

use std::collections::HashSet;

use super::nested;
use super::tree::Json;
use crate::formats::read::array::{Array, Axes, Orientation, columns};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result};
use crate::solver::Column;

pub fn is_biom(object: &Json) -> bool {
    let has_ids = |key| object.get(key).and_then(|list| list.items().first()?.get("id")).is_some();
    object.get("matrix_type").is_some() || (has_ids("rows") && has_ids("columns"))
}

fn damaged(cause: String) -> ReadError {
    ReadError::damaged("BIOM", cause)
}

pub fn read(document: &Json, context: &mut Context) -> Result<Array> {
    context.read_as.format = "biom".to_owned();
    let part = |key| document.get(key).ok_or_else(|| damaged(format!("it has no `{key}`")));
    let axes = [part("rows")?, part("columns")?];
    let data = part("data")?;
    let shape = axes.map(|axis| axis.length().unwrap_or(0));
    if document.get("shape").is_some_and(|stated| stated.names() != shape.map(|length| length.to_string())) {
        return Err(damaged(format!("`shape` is not that of its {} rows and {} columns", shape[0], shape[1])));
    }
    let is_dense = match document.get("matrix_type").map(|kind| kind.name().to_lowercase()).as_deref() {
        Some("dense") => true,
        Some("sparse") => false,
        None | Some("") => looks_dense(data, shape)?,
        _ => return Err(damaged("`matrix_type` is neither `dense` nor `sparse`".to_owned())),
    };
    let mut array = if is_dense { nested::read(data, context)? } else { read_sparse(data, shape, context)? };
    if array.shape != shape {
        return Err(damaged(format!("`data` is not {} x {}", shape[0], shape[1])));
    }
    for (axis, list) in axes.into_iter().enumerate() {
        array.names[axis] = Some(list.names());
        array.describe_axis(axis, metadata(list.items(), context)?);
    }
    array.orientation = Orientation::Rows;
    Ok(array)
}

/// Some writers leave `matrix_type` out.
fn looks_dense(data: &Json, [rows, columns]: [usize; 2]) -> Result<bool> {
    let fits = data.length() == Some(rows) && data.items().iter().all(|row| row.length() == Some(columns));
    let mut seen = HashSet::new();
    let is_entry = |entry| {
        triple(entry).is_some_and(|(row, column, _)| row < rows && column < columns && seen.insert((row, column)))
    };
    if fits && data.items().iter().all(is_entry) {
        let detail =
            "The BIOM file has no `matrix_type`, and its `data` could be dense or sparse. Add `matrix_type` to it.";
        return Err(ReadError::invalid("ambiguous_layout", detail));
    }
    Ok(fits)
}

fn read_sparse(data: &Json, shape: [usize; 2], context: &mut Context) -> Result<Array> {
    let mut array = Array::sparse(shape, data.length().unwrap_or(0), Axes::choose(2, context)?, context)?;
    data.each(|i, entry| {
        triple(entry)
            .and_then(|(row, column, value)| array.add(row, column, value))
            .ok_or_else(|| damaged(format!("entry {i} of `data` is not a row, a column and a value inside the table")))
    })?;
    Ok(array)
}

/// A column for each key in the `metadata` of the rows or the columns. A list, such as a lineage, is joined by `; `.
fn metadata(items: &[Json], context: &mut Context) -> Result<Vec<Column>> {
    let mut keys: Vec<&str> = vec![];
    for item in items {
        let Some(Json::Object(members)) = item.get("metadata") else { continue };
        for (key, _) in members {
            if keys.len() < 200 && !keys.contains(&key.as_ref()) {
                keys.push(key);
            }
        }
    }
    context.reserve(keys.len() * items.len(), 2 * STRING_BYTES)?;
    let text = |value: &Json| if value.length().is_some() { value.names().join("; ") } else { value.name() };
    let column = |key: &str| {
        let cell = |item: &Json| item.get("metadata").and_then(|all| all.get(key)).map(text).unwrap_or_default();
        columns::of_texts(key, items.iter().map(cell))
    };
    Ok(keys.into_iter().map(column).collect())
}

fn triple(entry: &Json) -> Option<(usize, usize, f64)> {
    let Json::Numbers(numbers) = entry else { return None };
    let &[row, column, value] = numbers.as_slice() else { return None };
    let index = |x: f64| (x >= 0.0 && x.fract() == 0.0).then_some(x as usize);
    Some((index(row)?, index(column)?, value))
}

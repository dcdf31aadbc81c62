//! BIOM 1.0: observations x samples, dense or sparse.

use super::nested;
use super::tree::Json;
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};

pub fn read(document: &Json, context: &mut Context) -> Result<Array> {
    context.read_as.format = "biom".to_owned();
    let damaged = |cause: String| ReadError::damaged("BIOM", cause);
    let part = |key| document.get(key).ok_or_else(|| damaged(format!("it has no `{key}`")));
    let rows = part("rows")?.names();
    let columns = part("columns")?.names();
    let data = part("data")?;
    let shape = [rows.len(), columns.len()];
    if document.get("shape").is_some_and(|stated| stated.names() != shape.map(|length| length.to_string())) {
        return Err(damaged(format!("`shape` is not that of its {} rows and {} columns", shape[0], shape[1])));
    }
    let mut array = match part("matrix_type")?.name().to_lowercase().as_str() {
        "dense" => nested::read(data, context)?,
        "sparse" => {
            let mut array = Array::matrix(shape[0], shape[1], context)?;
            data.each(|i, entry| {
                let (cell, value) =
                    triple(entry).and_then(|(row, column, value)| Some((array.cell(row, column)?, value))).ok_or_else(
                        || damaged(format!("entry {i} of `data` is not a row, a column and a value inside the table")),
                    )?;
                *cell += value;
                Ok(())
            })?;
            array
        }
        _ => return Err(damaged("`matrix_type` is neither `dense` nor `sparse`".to_owned())),
    };
    if array.shape != shape {
        return Err(damaged(format!("`data` is not {} x {}", shape[0], shape[1])));
    }
    array.names = [Some(rows), Some(columns), None];
    Ok(array)
}

fn triple(entry: &Json) -> Option<(usize, usize, f64)> {
    let Json::Numbers(numbers) = entry else { return None };
    let &[row, column, value] = numbers.as_slice() else { return None };
    let index = |x: f64| (x >= 0.0 && x.fract() == 0.0).then_some(x as usize);
    Some((index(row)?, index(column)?, value))
}

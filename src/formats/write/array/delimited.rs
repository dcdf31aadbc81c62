//! Arrays as CSV or TSV, with a row for each layer and node.

use std::io;

use super::model::{Array, Cells};
use crate::formats::write::attribute::Value;
use crate::formats::write::text::Sheet;

pub fn write(array: &Array, mut sheet: Sheet) -> io::Result<()> {
    let mut headings: Vec<&str> = array.layers.map(|axis| axis.heading).into_iter().chain(["node"]).collect();
    match &array.cells {
        Cells::Vector { heading, .. } => headings.push(heading),
        Cells::Symmetric(_) => headings.extend(array.nodes.iter().map(String::as_str)),
        Cells::Rectangular { columns, .. } => headings.extend(columns.names.iter().map(String::as_str)),
    }
    sheet.row(headings.into_iter().map(Value::Text))?;
    for layer in 0..array.layer_count() {
        for (node, name) in array.nodes.iter().enumerate() {
            let names = array.layers.map(|axis| &axis.names[layer]).into_iter().chain([name]);
            let values = array.row(layer, node).into_iter().map(Value::Number);
            sheet.row(names.map(|name| Value::Text(name)).chain(values))?;
        }
    }
    sheet.finish()
}

//! Arrays as Matrix Market: sparse and symmetric for a graph, dense for the rest. Comments hold the names.

use std::io::{self, Write};

use super::model::{Array, Cells};
use crate::formats::write::text::Digits;

pub fn write(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    let is_symmetric = matches!(array.cells, Cells::Symmetric(_));
    let kind = if is_symmetric { "coordinate real symmetric" } else { "array real general" };
    writeln!(out, "%%MatrixMarket matrix {kind}")?;
    for axis in array.axes() {
        for (index, name) in axis.names.iter().enumerate() {
            // As a JSON string, a name stays on its line.
            writeln!(out, "% {} {} {}", axis.key, index + 1, serde_json::to_string(name)?)?;
        }
    }
    let rows = array.nodes.len();
    let columns = array.column_count();
    let mut digits = Digits::default();
    if let Cells::Symmetric(layers) = &array.cells {
        let all = layers[0].iter().enumerate().flat_map(|(j, line)| line.iter().map(move |&(i, value)| (i, j, value)));
        let mut lower = all.filter(|&(i, j, value)| i >= j && value != 0.0);
        writeln!(out, "{rows} {columns} {}", lower.clone().count())?;
        lower.try_for_each(|(i, j, value)| writeln!(out, "{} {} {}", i + 1, j + 1, digits.or(value, "NaN")))
    } else {
        writeln!(out, "{rows} {columns}")?;
        let mut cells = (0..columns).flat_map(|column| array.column(0, column));
        cells.try_for_each(|value| writeln!(out, "{}", digits.or(value, "NaN")))
    }
}

//! Arrays as Matrix Market: sparse and symmetric for a graph, dense for the rest. Comments hold the names.

use std::io::{self, Write};

use super::array::{Array, Columns};
use super::text::Digits;

pub fn array(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    let is_graph = matches!(array.columns, Columns::Nodes);
    let kind = if is_graph { "coordinate real symmetric" } else { "array real general" };
    writeln!(out, "%%MatrixMarket matrix {kind}")?;
    for (axis, names) in array.axes() {
        for (index, name) in names.iter().enumerate() {
            // As a JSON string, a name stays on its line.
            writeln!(out, "% {axis} {} {}", index + 1, serde_json::to_string(name)?)?;
        }
    }
    let [_, rows, columns] = array.extents();
    let mut digits = Digits::default();
    if is_graph {
        let lower = (0..columns).flat_map(|j| (j..rows).map(move |i| (i, j, (array.cell)(0, j, i))));
        let mut entries = lower.filter(|&(.., value)| value != 0.0);
        writeln!(out, "{rows} {columns} {}", entries.clone().count())?;
        entries.try_for_each(|(i, j, value)| writeln!(out, "{} {} {}", i + 1, j + 1, digits.or(value, "NaN")))
    } else {
        writeln!(out, "{rows} {columns}")?;
        let mut cells = (0..columns).flat_map(|j| (0..rows).map(move |i| (array.cell)(0, i, j)));
        cells.try_for_each(|value| writeln!(out, "{}", digits.or(value, "NaN")))
    }
}

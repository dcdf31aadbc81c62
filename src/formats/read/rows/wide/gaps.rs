//! Empty rows and columns in a table whose rows or columns are known only by their position.
//!
//! Elsewhere they are spacing. Here each is a line of missing values, and to drop it would renumber the rest.

use crate::formats::read::Absent;
use crate::formats::read::array::{Array, columns};
use crate::formats::read::context::Context;
use crate::formats::read::error::{Result, list};
use crate::formats::read::rows::survey::Survey;

/// The matrix with its empty lines put back. `values` is the columns that it was read from.
pub fn restore(mut array: Array, survey: &Survey, values: &[usize], context: &mut Context) -> Result<Array> {
    let above = |place: usize| {
        let is_inside = array.names[0].is_none() && (place > 0 || survey.header.is_some());
        if is_inside { survey.rows.empty_rows_before(survey.body[place]) } else { 0 }
    };
    let before = |place: usize| {
        let blanks_before = |column: usize| survey.blank_columns.partition_point(|&blank| blank < column);
        if survey.header.is_some() || place == 0 {
            0
        } else {
            blanks_before(values[place]) - blanks_before(values[place - 1])
        }
    };
    let sources = [sources(array.shape[0], above), sources(array.shape[1], before)];
    if sources.iter().all(Option::is_none) {
        return Ok(array);
    }
    let [rows, columns] =
        [0, 1].map(|axis| sources[axis].clone().unwrap_or_else(|| (0..array.shape[axis]).map(Some).collect()));
    let (blank, reading) =
        if context.options.absent == Some(Absent::Zero) { (0.0, "0") } else { (f64::NAN, "missing") };
    let mut whole = Array::matrix([rows.len(), columns.len()], array.axes, context)?;
    whole.values.fill(blank);
    for (row, from_row) in rows.iter().enumerate().filter_map(|(row, from)| Some((row, (*from)?))) {
        for (column, from_column) in columns.iter().enumerate().filter_map(|(column, from)| Some((column, (*from)?))) {
            if let (Some(to), Some(from)) = (whole.cell(row, column), array.cell(from_row, from_column)) {
                *to = *from;
            }
        }
    }
    for (axis, (noun, lines)) in [("rows", &rows), ("columns", &columns)].into_iter().enumerate() {
        for column in &mut array.descriptions[axis] {
            *column = columns::pick(column, lines.iter().copied());
        }
        let empty = list((0..lines.len()).filter(|&line| lines[line].is_none()).map(|line| line.to_string()));
        if !empty.is_empty() {
            let message = format!(
                "The {noun} have no names, so the empty ones were read as {reading} and keep their position from 0: {empty}. If they are only spacing, remove them."
            );
            context.warn("empty_lines_kept", message);
        }
    }
    Ok(Array { values: whole.values, shape: whole.shape, order: whole.order, ..array })
}

/// For each line of the whole axis, the line that was read for it. `None` if there are no gaps, or so many that they are spacing.
fn sources(lines: usize, gap_before: impl Fn(usize) -> usize) -> Option<Vec<Option<usize>>> {
    let gaps: usize = (0..lines).map(&gap_before).sum();
    let with_gap = |line| std::iter::repeat_n(None, gap_before(line)).chain([Some(line)]);
    (gaps > 0 && gaps + 1 < lines).then(|| (0..lines).flat_map(with_gap).collect())
}

//! Fields that describe rows or columns, as typed columns of numbers or of categories.

use std::collections::HashSet;

use super::effort::Effort;
use super::outline::Outline;
use super::survey::Survey;
use super::{Cell, Declared, Rows};
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::Result;
use crate::formats::read::table::names::vocabulary;
use crate::formats::read::typing::{self, Fields, Storage};
use crate::solver::{Column, ColumnValues};

/// A data set keeps no more columns than this from beside its table.
const MOST_COLUMNS: usize = 1000;

/// These columns of the body.
pub fn columns(survey: &Survey, wanted: &[usize], context: &mut Context) -> Result<Vec<Column>> {
    typing::columns(&down(survey, &wanted[..wanted.len().min(MOST_COLUMNS)], context)?, context)
}

/// The rows that describe these columns, each named by its field in the column `label`.
pub fn rows(survey: &Survey, label: usize, columns: &[usize], context: &mut Context) -> Result<Vec<Column>> {
    let across = |&row: &usize| {
        let all = survey.rows.cells(row);
        let cell = |column: usize| all.get(column).copied().unwrap_or(Cell::BLANK);
        Fields {
            name: cell(label).name().into_owned(),
            cells: columns.iter().map(|&column| cell(column)).collect(),
            storage: Storage::Untyped,
            labels: &[],
        }
    };
    context.reserve(survey.described.len() * columns.len(), size_of::<Cell>())?;
    typing::columns(&survey.described.iter().map(across).collect::<Vec<_>>(), context)
}

/// A whole table of attributes, as an array that has only descriptions.
pub fn table(rows: &dyn Rows, outline: Outline, context: &mut Context) -> Result<Array> {
    let survey = Survey::new(rows, outline, Effort::ALL, context)?;
    let mut all = down(&survey, &survey.columns, context)?;
    let types = survey.described.first().map(|&row| rows.cells(row)).unwrap_or_default();
    for (fields, &column) in all.iter_mut().zip(&survey.columns) {
        match types.get(column).map(|cell| cell.name().to_lowercase()).as_deref() {
            Some("categorical") => fields.storage = Storage::Categories,
            Some("numeric") => fields.storage = Storage::Numbers,
            _ => {}
        }
    }
    let mut array = Array::bare(vec![survey.body.len(), 0], Order::ColumnMajor, Axes::NODES_FIRST);
    let heading = survey.heading(survey.columns[0]);
    let is_headed = (survey.header.is_some() && all.len() > 1 && vocabulary::is_placeholder(heading))
        || vocabulary::heads_row_ids(heading);
    if context.options.row_names.unwrap_or(is_headed) {
        array.names[0] = Some(spell(&all.remove(0), context)?);
        array.headings[0] = Some(heading.to_owned());
    }
    array.descriptions[0] = typing::columns(&all, context)?;
    for (fields, column) in all.iter().zip(&array.descriptions[0]) {
        // The column spells `1.10` otherwise, and has no `missing`.
        let is_as_written =
            matches!(&column.values, ColumnValues::Categories(levels) if levels.iter().all(Option::is_some));
        let may_name = !is_as_written && is_distinct(fields);
        array.spellings.push(may_name.then(|| spell(fields, context)).transpose()?);
    }
    Ok(array)
}

fn is_distinct(fields: &Fields) -> bool {
    let mut seen = HashSet::new();
    fields.cells.iter().all(|cell| seen.insert(cell.name()))
}

fn spell(fields: &Fields, context: &mut Context) -> Result<Vec<String>> {
    context.reserve(1, fields.cells.iter().map(|cell| STRING_BYTES + cell.text().map_or(24, str::len)).sum())?;
    Ok(fields.cells.iter().map(|cell| cell.name().into_owned()).collect())
}

fn down<'a>(survey: &Survey<'a>, columns: &[usize], context: &mut Context) -> Result<Vec<Fields<'a>>> {
    let mut all = vec![];
    for &column in columns {
        let (storage, labels) = match survey.rows.declared(column) {
            Some(Declared::Labelled(labels)) => (Storage::Untyped, &labels[..]),
            Some(Declared::Factor) => (Storage::Factor, &[][..]),
            Some(Declared::Annotation) | None => (Storage::Untyped, &[][..]),
        };
        all.push(Fields { name: survey.title(column), cells: context.vector(survey.body.len())?, storage, labels });
    }
    let Some(&last) = columns.iter().max() else { return Ok(all) };
    let mut cells = vec![];
    for &row in &survey.body {
        survey.rows.read(row, last + 1, &mut cells);
        for (fields, &column) in all.iter_mut().zip(columns) {
            fields.cells.push(cells.get(column).copied().unwrap_or(Cell::BLANK));
        }
    }
    // The packages send a factor as JSON's strings.
    let of_text = if context.read_as.format == "json" { Storage::Factor } else { Storage::Text };
    for fields in all.iter_mut().filter(|fields| survey.rows.is_frame() && fields.storage == Storage::Untyped) {
        if fields.cells.iter().any(|cell| matches!(cell, Cell::Text(text) if !typing::is_plainly_missing(text))) {
            fields.storage = of_text;
        }
    }
    Ok(all)
}

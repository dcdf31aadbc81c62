//! The outline of a table of attributes, which may hold no numbers to tell its header by.

use std::collections::BTreeMap;

use super::{Outline, is_marked, names, ragged};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, list};
use crate::formats::read::rows::{Cell, Kind, Rows};
use crate::formats::read::table::names::vocabulary;

/// How QIIME 2 starts the row that gives each column's type.
const TYPES: &str = "#q2:types";

/// The rows that are looked at to tell the table's width and its header.
const TOP: usize = 200;

pub fn find(rows: &dyn Rows, context: &mut Context) -> Result<Outline> {
    let opening = |row| rows.cells(row).first().map(|cell| cell.name().into_owned()).unwrap_or_default();
    let filled = |row| rows.cells(row).iter().filter(|cell| !cell.is_blank()).count();
    let is_comment = |row| is_marked(rows.opening(row));
    let top: Vec<_> = (0..rows.count()).filter(|&row| !is_comment(row)).take(TOP).collect();
    let most_filled = top.iter().map(|&row| filled(row)).max().ok_or_else(ReadError::empty)?;
    let mut lengths = BTreeMap::<usize, usize>::new();
    top.iter().for_each(|&row| *lengths.entry(rows.cells(row).len()).or_default() += filled(row));
    let usual = lengths.iter().max_by_key(|(_, weight)| **weight).map_or(0, |(&length, _)| length);

    // A header has a heading for each column but perhaps the first. `#SampleID` starts one, though it looks like a comment.
    let is_header = |row: usize| {
        let is_cornered = rows.cells(row).len() + 1 == usual || opening(row).is_empty();
        let is_full =
            filled(row) + usize::from(is_cornered) >= most_filled || (filled(row) > 2 && filled(row) * 2 > most_filled);
        is_full && (!is_comment(row) || vocabulary::heads_names(&opening(row)))
    };
    let first = (0..rows.count()).find(|&row| is_header(row)).ok_or_else(ReadError::empty)?;
    let below = first + 1..rows.count();
    let types = below.clone().take(TOP).filter(|&row| opening(row).eq_ignore_ascii_case(TYPES)).take(1).collect();
    // `#12` and `% cover` are names, if their rows are full.
    let is_data = |row: usize| {
        !is_comment(row)
            || (filled(row) == most_filled
                && most_filled > 1
                && !opening(row).starts_with("# ")
                && !opening(row).starts_with("#q2:"))
    };
    let mut body: Vec<_> = below.filter(|&row| is_data(row) && !rows.same(row, first)).collect();
    remove_notes(rows, &mut body, usual, context);

    let mut header = Some(names(&rows.cells(first)));
    if !is_comment(first) && is_data_row(rows, first, &body) {
        body = (first..=body.last().copied().unwrap_or(first)).filter(|&row| is_data(row)).collect();
        header = None;
        let message = format!(
            "No header was found, since {} holds numbers as the rest do. The columns go by their position from 1.",
            rows.place(first)
        );
        context.warn("header_guessed", message);
    }
    if let Some(header) = &mut header {
        header[0] = header[0].trim_start_matches('#').trim().to_owned();
        shift_short_header(rows, header, &body, context)?;
        // A separator may end the header alone.
        while header.len() > usual && header.pop_if(|heading| heading.is_empty()).is_some() {}
    }
    let width = header.as_ref().map_or(usual, Vec::len);
    check_widths(rows, &body, width, context)?;
    context.read_as.header = Some(header.is_some());
    context.read_as.skipped_lines = (0..first).take(100).map(|row| rows.line(row)).collect();
    Ok(Outline { header, body, width, described: types, annotations: 0 })
}

/// Takes away last rows that hold one field of prose.
fn remove_notes(rows: &dyn Rows, body: &mut Vec<usize>, width: usize, context: &mut Context) {
    let is_note = |row: &mut usize| {
        let cells = rows.cells(*row);
        let words = cells[0].name();
        let is_prose = words.contains(": ") || words.split(' ').count() > 3 || words.starts_with(['(', '*']);
        width > 1 && cells[1..].iter().all(|cell| cell.is_blank()) && (is_prose || rows.follows_gap(*row))
    };
    let notes = list(std::iter::from_fn(|| body.pop_if(is_note)).map(|row| rows.place(row)));
    if !notes.is_empty() {
        context.warn("rows_left_out", format!("Rows that do not look like data were left out: {notes}."));
    }
}

/// Whether a row has a number in each column where the next rows have numbers, and there are such columns.
fn is_data_row(rows: &dyn Rows, row: usize, body: &[usize]) -> bool {
    let cells = rows.cells(row);
    let next: Vec<_> = body.iter().take(20).map(|&row| rows.cells(row)).collect();
    let is_number =
        |cells: &[Cell], column: usize| cells.get(column).is_some_and(|cell| matches!(cell.kind(&[]), Kind::Number(_)));
    let mut numeric = (0..cells.len())
        .filter(|&column| next.iter().filter(|cells| is_number(cells, column)).count() * 2 > next.len())
        .peekable();
    let is_headed = cells[0].is_blank()
        || vocabulary::role(&cells[0].name()).is_some_and(|_| !cells[0].name().ends_with(|c: char| c.is_ascii_digit()));
    !is_headed && numeric.peek().is_some() && numeric.all(|column| is_number(&cells, column))
}

/// R writes no heading over the rows' names.
fn shift_short_header(rows: &dyn Rows, header: &mut Vec<String>, body: &[usize], context: &Context) -> Result<()> {
    let top: Vec<_> = body.iter().take(TOP).map(|&row| rows.cells(row)).collect();
    let overhangs = |cells: &Vec<Cell>| cells.get(header.len()).is_some_and(|cell| !cell.is_blank());
    let is_digits = |cell: &Cell| matches!(cell, Cell::Bare(text) if text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit()));
    if header.len() == 1
        && context.read_as.delimiter.as_deref() == Some(",")
        && top.iter().any(overhangs)
        && top.iter().flatten().all(is_digits)
    {
        let detail = "There is one heading, and the commas under it could be decimal marks or delimiters. Save the file with decimal points.";
        return Err(ReadError::invalid("ambiguous_decimal", detail));
    }
    if top.iter().all(|cells| cells.len() == header.len() + 1) && top.iter().any(overhangs) {
        header.insert(0, String::new());
    }
    Ok(())
}

/// Editors trim the tabs at the end of a line, so with tabs a row may be short.
fn check_widths(rows: &dyn Rows, body: &[usize], width: usize, context: &Context) -> Result<()> {
    let may_be_short = context.read_as.delimiter.as_deref() == Some("\t");
    for &row in body {
        let cells = rows.cells(row);
        if (cells.len() < width && !may_be_short) || cells.iter().skip(width).any(|cell| !cell.is_blank()) {
            return Err(ragged(rows, row, cells.len(), width));
        }
    }
    if body.is_empty() { Err(ReadError::empty()) } else { Ok(()) }
}

//! Excel's `.xlsx`, `.xlsb` and `.xls`.

use std::collections::HashSet;
use std::io::{Read, Seek};

use calamine::{Data, DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsb, Xlsx};

use super::bounds::{self, Watched};
use super::{Choice, Sheet, wanted};
use crate::formats::read::array::Array;
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::Stored;

pub fn is_xls(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub fn is_xlsx(archive: &Archive) -> bool {
    archive.has("xl/workbook.xml")
}

pub fn is_xlsb(archive: &Archive) -> bool {
    archive.has("xl/workbook.bin")
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("Excel", cause)
}

/// Fills each sheet that could hold the table, and reads the best.
fn read<R: Read + Seek, W: Reader<R>>(
    mut workbook: W,
    package: Option<&Watched>,
    context: &mut Context,
    fill: impl Fn(&mut W, &mut Sheet, &mut Context) -> Result<()>,
) -> Result<Array> {
    let sheets: Vec<_> =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let wanted = wanted(&sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>(), context)?;
    let mut choice = Choice::default();
    let mut ends = HashSet::new();
    for (_, metadata) in
        sheets.into_iter().enumerate().filter(|(index, _)| wanted.is_none_or(|wanted| wanted == *index))
    {
        let mut sheet = Sheet::new(metadata.name, metadata.visible != SheetVisible::Visible);
        fill(&mut workbook, &mut sheet, context)?;
        // Two sheets that end at one place of the archive are one part, which could be read any number of times.
        if package.is_some_and(|package| !ends.insert(package.position())) {
            return Err(damaged("several of its sheets share one part"));
        }
        choice.offer(sheet);
    }
    choice.read(context)
}

fn put(sheet: &mut Sheet, (row, column): (u32, u32), value: &DataRef, context: &mut Context) -> Result<()> {
    let cell = match value {
        DataRef::Int(value) => Stored::Number(*value as f64),
        DataRef::Float(value) => Stored::Number(*value),
        DataRef::Bool(yes) => Stored::Answer(*yes),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return sheet.put_text(row, column, text, context);
        }
        DataRef::SharedString(text) => return sheet.put_text(row, column, text, context),
        DataRef::DateTime(moment) => date(sheet, moment),
        DataRef::Error(error) => sheet.grid.text(&error.to_string()),
        DataRef::Empty => Stored::Blank,
    };
    sheet.put(row, column, cell, context)
}

/// A date is a name, never a number: one among the values is an error, since Excel makes dates of typed fractions.
fn date(sheet: &mut Sheet, moment: &ExcelDateTime) -> Stored {
    let days = moment.as_f64();
    if moment.is_duration() || !(1.0..3e6).contains(&days) {
        let seconds = (days * 86_400.0).round() as i64;
        return sheet.grid.text(&format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60));
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let date = chrono::NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
    sheet
        .grid
        .moment(date.and_then(|date| date.and_hms_milli_opt(hour.into(), minute.into(), second.into(), milli.into())))
}

/// `calamine` keeps the shared strings and the styles whole.
fn open_package<'a>(archive: &Archive<'a>, context: &mut Context) -> Result<Watched<'a>> {
    for part in ["sharedstrings.xml", "sharedstrings.bin", "styles.xml", "workbook.xml"] {
        context.reserve(4, archive.size_of(part))?;
    }
    Ok(Watched::new(archive.bytes))
}

pub fn read_xlsx(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "xlsx".to_owned();
    let uncomputed = std::cell::RefCell::new(vec![]);
    let package = open_package(archive, context)?;
    let array =
        read(Xlsx::new(package.clone()).map_err(damaged)?, Some(&package), context, |workbook, sheet, context| {
            let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            let mut first = None;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                if cell.formula.is_some() && cell.value == DataRef::Empty {
                    first.get_or_insert(cell.pos.0);
                }
                put(sheet, cell.pos, &cell.value, context)?;
            }
            uncomputed.borrow_mut().extend(first.map(|row| (sheet.name.clone(), u64::from(row) + 1)));
            Ok(())
        })?;
    if let Some((sheet, row)) =
        uncomputed.take().into_iter().find(|(sheet, _)| Some(sheet) == context.read_as.sheet.as_ref())
    {
        let message = format!(
            "Formulas on sheet {}, first on row {row}, were saved without their results and read as blank. Open the workbook in a spreadsheet program and save it.",
            quote(&sheet)
        );
        context.warn("uncomputed_formulas", message);
    }
    Ok(array)
}

pub fn read_xlsb(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "xlsb".to_owned();
    let package = open_package(archive, context)?;
    read(Xlsb::new(package.clone()).map_err(damaged)?, Some(&package), context, |workbook, sheet, context| {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            put(sheet, cell.get_position(), cell.get_value(), context)?;
        }
        Ok(())
    })
}

pub fn read_xls(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "xls".to_owned();
    let has_stream = |name: &str| {
        let name: Vec<_> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        memchr::memmem::find(bytes, &name).is_some()
    };
    if has_stream("EncryptedPackage") {
        return Err(ReadError::unsupported("a workbook with a password", "Save a copy without the password"));
    }
    let mut options = XlsOptions::default();
    // These sheets are held whole, and one has at most 2^24 cells.
    options.max_cells = context.limits.max_fields().min(1 << 25);
    bounds::measure_xls(bytes, context)?;
    read(
        Xls::new_with_options(std::io::Cursor::new(bytes), options).map_err(damaged)?,
        None,
        context,
        |workbook, sheet, context| {
            let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, value)| {
                let value = match value {
                    Data::Int(value) => DataRef::Int(*value),
                    Data::Float(value) => DataRef::Float(*value),
                    Data::Bool(yes) => DataRef::Bool(*yes),
                    Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                        DataRef::SharedString(text)
                    }
                    Data::DateTime(moment) => DataRef::DateTime(*moment),
                    Data::Error(error) => DataRef::Error(error.clone()),
                    Data::Empty => DataRef::Empty,
                };
                put(sheet, (top + row as u32, left + column as u32), &value, context)
            })
        },
    )
}

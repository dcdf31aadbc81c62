//! OpenDocument spreadsheets.
//!
//! `calamine` expands their runs of repeated cells before any limit can be applied.

use quick_xml::events::{BytesStart, Event};

use super::{Choice, Sheet, wanted};
use crate::formats::read::array::Array;
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::Stored;

fn content_index(archive: &Archive) -> Option<usize> {
    archive.names().position(|name| name == "content.xml")
}

pub fn is_ods(archive: &Archive) -> bool {
    content_index(archive).is_some()
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("OpenDocument", cause)
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let value = tag.try_get_attribute(name).ok()??.value;
    Some(quick_xml::escape::unescape(&value).ok()?.into_owned())
}

fn repeats(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}

/// A cell that has been opened, and the block of the sheet that it fills.
struct Run {
    columns: std::ops::Range<u32>,
    value: Option<Stored>,
    text: String,
    /// Whether the paragraphs inside it are its value, rather than how that value is shown.
    is_text: bool,
    is_formula: bool,
}

impl Run {
    fn open(tag: &BytesStart, column: u32) -> Self {
        let number = attribute(tag, "office:value").and_then(|value| value.parse().ok()).map(Stored::Number);
        let answer = || attribute(tag, "office:boolean-value").map(|value| Stored::Answer(value == "true"));
        let date = attribute(tag, "office:date-value").map(|date| date.trim_end_matches("T00:00:00").replace('T', " "));
        let columns = column..column.saturating_add(repeats(tag, "table:number-columns-repeated"));
        Self {
            columns,
            value: number.or_else(answer),
            is_text: date.is_none(),
            is_formula: attribute(tag, "table:formula").is_some(),
            text: date.unwrap_or_default(),
        }
    }

    fn fill(mut self, sheet: &mut Sheet, rows: std::ops::Range<u32>, context: &mut Context) -> Result<()> {
        // A formula that failed keeps the value 0, and only its text shows the error.
        let shown = self.text.trim();
        let is_error = shown.starts_with("Err:")
            || shown.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        if is_error && (self.is_formula || self.value.is_some()) {
            self.text = if shown == "#N/A" { "#N/A" } else { "#VALUE!" }.to_owned();
            self.value = None;
        }
        if self.columns.is_empty() || (self.value.is_none() && self.text.trim().is_empty()) {
            return Ok(());
        }
        context.limits.check_fields(rows.len().saturating_mul(self.columns.len()))?;
        // A run costs a few bytes of the file, and this many of memory.
        context.spend((rows.len() * self.columns.len()) as u64 * 32)?;
        rows.flat_map(|row| self.columns.clone().map(move |column| (row, column))).try_for_each(|(row, column)| {
            match self.value {
                Some(value) => sheet.put(row, column, value, context),
                None => sheet.put_text(row, column, &self.text, context),
            }
        })
    }
}

pub fn read(archive: &Archive, context: &mut Context) -> Result<Array> {
    context.read_as.format = "ods".to_owned();
    let content = archive.member(content_index(archive).ok_or_else(ReadError::empty)?, context)?;
    let mut reader = quick_xml::Reader::from_str(std::str::from_utf8(&content).map_err(damaged)?);
    reader.config_mut().expand_empty_elements = true;
    let mut sheets: Vec<Sheet> = vec![];
    let mut rows = 0..0_u32;
    let mut column = 0;
    let mut run = None::<Run>;
    loop {
        let event = reader.read_event().map_err(damaged)?;
        let text = run.as_mut().filter(|run| run.is_text).map(|run| &mut run.text);
        match (event, text) {
            (Event::Eof, _) => break,
            (Event::Start(tag), text) => match (tag.name().as_ref(), text) {
                ("table:table", _) => {
                    context.spend(1024)?;
                    sheets.push(Sheet::new(attribute(&tag, "table:name").unwrap_or_default(), false));
                    rows = 0..0;
                }
                ("table:table-row", _) => {
                    rows = rows.end..rows.end.saturating_add(repeats(&tag, "table:number-rows-repeated"));
                    column = 0;
                }
                ("table:table-cell" | "table:covered-table-cell", _) => run = Some(Run::open(&tag, column)),
                ("office:annotation", _) => _ = reader.read_to_end(tag.name()).map_err(damaged)?,
                ("text:s" | "text:p", Some(text)) => text.push(' '),
                _ => {}
            },
            (Event::Text(part), Some(text)) => text.push_str(&part),
            (Event::GeneralRef(entity), Some(text)) => {
                text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*entity)).map_err(damaged)?);
            }
            (Event::End(tag), _) if tag.name().as_ref().ends_with("table-cell") => {
                if let (Some(run), Some(sheet)) = (run.take(), sheets.last_mut()) {
                    column = run.columns.end;
                    run.fill(sheet, rows.clone(), context)?;
                }
            }
            _ => {}
        }
    }
    if let Some(index) = wanted(&sheets.iter().map(|sheet| sheet.name.as_str()).collect::<Vec<_>>(), context)? {
        sheets = vec![sheets.swap_remove(index)];
    }
    let mut choice = Choice::default();
    sheets.into_iter().for_each(|sheet| choice.offer(sheet));
    choice.read(context)
}

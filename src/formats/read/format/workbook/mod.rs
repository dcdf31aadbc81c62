//! Workbooks: Excel's three formats and OpenDocument.

mod bounds;
mod excel;
mod ods;
mod sheet;

pub use excel::{is_xls, is_xlsb, is_xlsx, read_xls, read_xlsb, read_xlsx};
pub use ods::{is_ods, read as read_ods};

use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};
use crate::formats::read::rows;
use sheet::Sheet;

/// The position of the sheet that the user named, if any.
fn wanted(names: &[&str], context: &Context) -> Result<Option<usize>> {
    let Some(name) = &context.options.sheet else { return Ok(None) };
    let found = (names.iter().position(|sheet| sheet == name))
        .or_else(|| names.iter().position(|sheet| sheet.trim().to_lowercase() == name.trim().to_lowercase()))
        .or_else(|| name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len()));
    found.map(Some).ok_or_else(|| {
        ReadError::option(format!(
            "`sheet` is {}, but the workbook's sheets are {}. Give a name, or a position from 1.",
            quote(name),
            quote_all(names)
        ))
    })
}

/// Keeps, of the sheets that it is offered, the first visible one with the most values.
#[derive(Default)]
struct Choice {
    best: Option<Sheet>,
    /// The name and the number of values of each sheet.
    offered: Vec<(String, usize)>,
}

impl Choice {
    fn offer(&mut self, sheet: Sheet) {
        self.offered.push((sheet.name.clone(), sheet.values));
        let rank = |sheet: &Sheet| (!sheet.hidden && sheet.values > 0, sheet.values);
        if self.best.as_ref().is_none_or(|best| rank(&sheet) > rank(best)) {
            self.best = Some(sheet);
        }
    }

    fn read(self, context: &mut Context) -> Result<Array> {
        let sheet = self.best.ok_or_else(ReadError::empty)?;
        let name = sheet.name.clone();
        let others =
            self.offered.iter().filter(|(other, values)| *other != name && *values >= 4).map(|(other, _)| other);
        let rivals = quote_all(others.clone());
        if !rivals.is_empty() {
            let message = format!(
                "The sheet {} was read, as the one with the most numbers. To read another ({rivals}), set `sheet`.",
                quote(&name)
            );
            context.warn_and_suggest("sheet_guessed", message, "sheet", others);
        }
        context.read_as.sheet = Some(name.clone());
        let grid = sheet.into_grid(context)?;
        rows::read_sheet(&grid, context)
            .map_err(|error| ReadError { detail: format!("Sheet {}: {}", quote(&name), error.detail), ..error })
    }
}

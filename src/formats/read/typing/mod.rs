//! Gives a column that describes samples or nodes its type and its values, whichever format it came from.
//!
//! Every such column passes here once: as [`Fields`] where its format has rows, and else at [`finish`]. [`numbers`]
//! decides whether it is a measurement, [`decimal`] how its numbers are written, and [`levels`] spells the rest.
//! [`codes`] looks for -999 and its like. What they guess becomes a [`ColumnWarning`]. Dates stay texts, which name
//! samples and groups, until [`dates`] is asked for their days.

mod codes;
pub mod dates;
mod decimal;
mod levels;
mod numbers;
mod warning;

pub use levels::is_plainly_missing;
pub use warning::ColumnWarning;

use super::context::{Context, STRING_BYTES};
use super::error::Result;
use super::rows::Cell;
use super::table::names::vocabulary;
use crate::solver::{Column, ColumnValues};

/// What a file says of a column's type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// Nothing, as in delimited text.
    Untyped,
    /// It is text, in a format that could have held numbers or a factor.
    Text,
    /// It is a factor, or text that may stand for one. Programs make factors of whatever has a word in it.
    Factor,
    /// Its author declared it to be numbers.
    Numbers,
    /// Its author declared it to be categories.
    Categories,
}

/// One column's fields, or one row's.
pub struct Fields<'a> {
    pub name: String,
    pub cells: Vec<Cell<'a>>,
    pub storage: Storage,
    /// The words for its numbers, if they are codes.
    pub labels: &'a [(f64, String)],
}

impl Fields<'_> {
    fn label(&self, code: f64) -> Option<&str> {
        self.labels.iter().take(1000).find(|(known, _)| *known == code).map(|(_, label)| label.as_str())
    }

    fn may_be_numbers(&self) -> bool {
        self.storage == Storage::Numbers || (self.storage != Storage::Categories && !vocabulary::ends_in_id(&self.name))
    }
}

/// The columns of one table.
pub fn columns(all: &[Fields], context: &mut Context) -> Result<Vec<Column>> {
    let marks = decimal::Marks::of(all, context);
    let column = |(place, fields): (usize, &Fields)| {
        context.reserve(1, STRING_BYTES + fields.name.len())?;
        context.typed_columns.insert(fields.name.clone());
        let numbers =
            if fields.may_be_numbers() { numbers::read(fields, &marks.of_column(place), context)? } else { None };
        match numbers {
            Some(numbers) => Ok(Column::numbers(fields.name.as_str(), numbers)),
            None => levels::read(fields, context),
        }
    };
    all.iter().enumerate().map(column).collect()
}

/// Types the texts that a reader handed over as they were, and checks the numbers of all.
pub fn finish(described: &mut [Column], context: &mut Context) -> Result<()> {
    let is_untyped = matches!(context.read_as.format.as_str(), "biom" | "biom2" | "phy");
    let storage = if is_untyped { Storage::Untyped } else { Storage::Factor };
    let mut places = vec![];
    let mut all = vec![];
    for (place, column) in described.iter().enumerate() {
        let ColumnValues::Categories(texts) = &column.values else { continue };
        if !context.typed_columns.contains(&column.name) {
            let mut cells = context.vector(texts.len())?;
            cells.extend(texts.iter().map(|text| text.as_deref().map_or(Cell::BLANK, Cell::Text)));
            places.push(place);
            all.push(Fields { name: column.name.clone(), cells, storage, labels: &[] });
        }
    }
    // The other axis may have a column of the same name.
    let typed_before = context.typed_columns.clone();
    for (place, column) in places.into_iter().zip(columns(&all, context)?) {
        described[place] = column;
    }
    context.typed_columns = typed_before;
    let declared: Vec<f64> = context.options.missing_numbers().collect();
    described
        .iter_mut()
        .flat_map(|column| check_numbers(column, &declared))
        .try_for_each(|one| context.warn_of_column(one))
}

/// Makes the infinite values and the evident codes of a column of numbers missing. The user `declared` further codes.
pub fn check_numbers(column: &mut Column, declared: &[f64]) -> Vec<ColumnWarning> {
    let ColumnValues::Numbers(numbers) = &mut column.values else { return vec![] };
    let infinite = codes::remove_infinite(&column.name, numbers);
    infinite.into_iter().chain(codes::check(&column.name, numbers, declared)).collect()
}

//! A table that describes the signals or the nodes.

use std::collections::HashSet;

use crate::formats::read::array::{Array, columns};
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::table;
use crate::formats::read::table::names::ranks;
use crate::formats::read::{ColumnWarning, Limits, ReadAs, ReadOptions, typing};
use crate::solver::{Column, ColumnValues, Warning};

/// Typed columns, with one value for each row.
#[derive(Clone, Debug)]
pub struct Attributes {
    /// The rows' names, if the first column has no heading or one such as `sample-id`.
    pub names: Option<Vec<String>>,
    pub names_heading: Option<String>,
    pub rows: usize,
    pub columns: Vec<Column>,
    /// For each column whose values are all there and all differ, their text as the file has it.
    pub spellings: Vec<Option<Vec<String>>>,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
    pub column_warnings: Vec<ColumnWarning>,
}

impl Attributes {
    /// Each list that could name the rows, the likeliest first, with its column or `None` for `names`.
    pub fn keys(&self) -> impl Iterator<Item = (Option<usize>, &[String])> {
        let spelled =
            self.spellings.iter().enumerate().filter_map(|(column, names)| Some((Some(column), names.as_deref()?)));
        self.names.as_deref().map(|names| (None, names)).into_iter().chain(spelled)
    }

    /// The table as one of nodes: with a column for each rank of its taxonomy, if it has one.
    ///
    /// # Errors
    /// If they would be past the limit on memory.
    pub fn with_ranks(mut self, limits: &Limits) -> Result<Self> {
        let options = ReadOptions::default();
        let mut context = Context::new(Purpose::Attributes, &options, limits);
        // As much again for the spellings.
        context.reserve(2, self.columns.iter().map(columns::bytes).sum())?;
        ranks::add(self.names.as_deref().unwrap_or_default(), &mut self.columns, &mut context)?;
        let added = &self.columns[self.spellings.len()..];
        self.spellings.extend(added.iter().map(|column| Some(columns::texts(column)).filter(|texts| are_keys(texts))));
        Ok(self)
    }
}

/// The columns of a table, or else those of a matrix of numbers.
pub fn finish(mut array: Array, mut context: Context) -> Result<Attributes> {
    let &[mut rows, width] = &array.shape[..] else {
        return Err(ReadError::invalid(
            "too_many_axes",
            "The array has three axes. Give a table with one row for each signal, trial or node.",
        ));
    };
    let mut names = array.names[0].take();
    let mut all = std::mem::take(&mut array.descriptions[0]);
    if rows == 1 && width > 1 {
        names = array.names[1].take();
        rows = width;
        all = vec![Column::numbers("1", std::mem::take(&mut array.values))];
    } else {
        context.reserve(rows.saturating_mul(width), 8)?;
        for column in 0..width {
            let name = array.names[1].as_ref().map_or_else(|| (column + 1).to_string(), |names| names[column].clone());
            all.push(Column::numbers(
                name,
                (0..rows).map(|row| array.cell(row, column).map_or(f64::NAN, |cell| *cell)).collect(),
            ));
        }
    }
    let mut spellings = vec![];
    for (place, column) in all.iter().enumerate() {
        context.reserve(2, columns::bytes(column))?;
        let is_whole = |numbers: &[f64]| numbers.iter().all(|number| number.fract() == 0.0);
        let texts = match (array.spellings.get_mut(place).and_then(Option::take), &column.values) {
            (Some(spelled), _) => Some(spelled),
            (None, ColumnValues::Numbers(numbers)) if !is_whole(numbers) => None,
            (None, _) => Some(columns::texts(column)),
        };
        spellings.push(texts.filter(|texts| are_keys(texts)));
    }
    typing::finish(&mut all, &mut context)?;
    context.read_as.row_names = Some(names.is_some());
    Ok(Attributes {
        names,
        names_heading: array.headings[0].take().filter(|heading| !heading.is_empty()),
        rows,
        columns: table::with_own_names(all),
        spellings,
        read_as: context.read_as,
        warnings: context.warnings,
        column_warnings: context.column_warnings,
    })
}

/// Whether texts are all there and all differ.
fn are_keys(texts: &[String]) -> bool {
    texts.iter().filter(|text| !text.is_empty()).collect::<HashSet<_>>().len() == texts.len()
}

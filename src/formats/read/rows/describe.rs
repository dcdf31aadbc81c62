//! Fields that describe rows or columns, as typed columns of numbers or of categories.

use std::collections::HashSet;

use super::cell::number::{self, Decimal};
use super::effort::Effort;
use super::outline::Outline;
use super::survey::Survey;
use super::{Cell, Declared, Kind, Rows};
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::{Context, Purpose, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::table::names::vocabulary;
use crate::solver::{Column, ColumnValues};

/// Among categories only these are missing: `none` and `unknown` may well be levels.
const NO_CATEGORY: [&str; 9] = ["", "NA", "na", "N/A", "n/a", "NaN", "nan", "#N/A", "<NA>"];
/// What the sequence archives ask submitters to write for a number that they lack.
const NO_NUMBER: [&str; 5] = ["not applicable", "not collected", "not provided", "restricted access", "missing:"];

/// A data set keeps no more columns than this from beside its table.
const MOST_COLUMNS: usize = 1000;

/// What a column is known to hold.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Open,
    Numbers,
    Categories,
}

/// One column's fields, or one row's.
struct Fields<'a> {
    name: String,
    cells: Vec<Cell<'a>>,
    kind: Type,
    labels: &'a [(f64, String)],
}

/// These columns of the body.
pub fn columns(survey: &Survey, wanted: &[usize], context: &mut Context) -> Result<Vec<Column>> {
    convert(&down(survey, &wanted[..wanted.len().min(MOST_COLUMNS)], context)?, context)
}

/// The rows that describe these columns, each named by its field in the column `label`.
pub fn rows(survey: &Survey, label: usize, columns: &[usize], context: &mut Context) -> Result<Vec<Column>> {
    let across = |&row: &usize| {
        let all = survey.rows.cells(row);
        let cell = |column: usize| all.get(column).copied().unwrap_or(Cell::BLANK);
        Fields {
            name: cell(label).name().into_owned(),
            cells: columns.iter().map(|&column| cell(column)).collect(),
            kind: Type::Open,
            labels: &[],
        }
    };
    context.reserve(survey.described.len() * columns.len(), size_of::<Cell>())?;
    convert(&survey.described.iter().map(across).collect::<Vec<_>>(), context)
}

/// A whole table of attributes, as an array that has only descriptions.
pub fn table(rows: &dyn Rows, outline: Outline, context: &mut Context) -> Result<Array> {
    let survey = Survey::new(rows, outline, Effort::ALL, context)?;
    let mut all = down(&survey, &survey.columns, context)?;
    let types = survey.described.first().map(|&row| rows.cells(row)).unwrap_or_default();
    for (fields, &column) in all.iter_mut().zip(&survey.columns) {
        match types.get(column).map(|cell| cell.name().to_lowercase()).as_deref() {
            Some("categorical") => fields.kind = Type::Categories,
            Some("numeric") => fields.kind = Type::Numbers,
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
    array.descriptions[0] = convert(&all, context)?;
    for (fields, column) in all.iter().zip(&array.descriptions[0]) {
        let may_name = matches!(column.values, ColumnValues::Numbers(_)) && is_distinct(fields);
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
        let (kind, labels) = match survey.rows.declared(column) {
            Some(Declared::Labelled(labels)) => (Type::Open, &labels[..]),
            Some(Declared::Factor) => (Type::Categories, &[][..]),
            None if vocabulary::ends_in_id(survey.heading(column)) => (Type::Categories, &[][..]),
            Some(Declared::Annotation) | None => (Type::Open, &[][..]),
        };
        all.push(Fields { name: survey.title(column), cells: context.vector(survey.body.len())?, kind, labels });
    }
    let Some(&last) = columns.iter().max() else { return Ok(all) };
    let mut cells = vec![];
    for &row in &survey.body {
        survey.rows.read(row, last + 1, &mut cells);
        for (fields, &column) in all.iter_mut().zip(columns) {
            fields.cells.push(cells.get(column).copied().unwrap_or(Cell::BLANK));
        }
    }
    for fields in all.iter_mut().filter(|_| survey.rows.is_frame()) {
        if fields.cells.iter().any(|cell| matches!(cell, Cell::Text(text) if !NO_CATEGORY.contains(text))) {
            fields.kind = Type::Categories;
        }
    }
    Ok(all)
}

fn convert(all: &[Fields], context: &mut Context) -> Result<Vec<Column>> {
    let usual = match (context.read_as.decimal.as_deref(), context.read_as.delimiter.as_deref()) {
        (Some(","), _) | (None, Some(";")) => Decimal::Comma,
        _ => Decimal::Point,
    };
    let marks: Vec<_> = all.iter().map(Fields::only_mark).collect();
    let usual = marks.iter().flatten().next().copied().unwrap_or(usual);
    all.iter().zip(marks).map(|(fields, mark)| fields.convert(mark.unwrap_or(usual), context)).collect()
}

impl Fields<'_> {
    /// The decimal mark under which all are numbers, if there is just one.
    fn only_mark(&self) -> Option<Decimal> {
        let fits =
            |mark| self.kind != Type::Categories && self.cells.iter().all(|&cell| as_number(cell, mark, &[]).is_some());
        match (fits(Decimal::Point), fits(Decimal::Comma)) {
            (true, false) => Some(Decimal::Point),
            (false, true) => Some(Decimal::Comma),
            _ => None,
        }
    }

    fn convert(&self, mark: Decimal, context: &mut Context) -> Result<Column> {
        let missing = context.options.missing_values.as_deref().unwrap_or_default();
        let mut numbers = context.vector(self.cells.len())?;
        numbers.extend(self.cells.iter().map(|&cell| as_number(cell, mark, missing).unwrap_or(f64::NAN)));
        let given = || numbers.iter().filter(|number| !number.is_nan());
        let mut others = self.cells.iter().filter(|&&cell| as_number(cell, mark, missing).is_none());
        let is_coded = !self.labels.is_empty() && given().all(|&code| self.label(code).is_some());
        match (self.kind, others.next()) {
            (Type::Numbers, Some(other)) => {
                let detail = format!(
                    "The column {} is declared numeric, but holds {}. Correct it, or leave it blank.",
                    quote(&self.name),
                    quote(&other.name())
                );
                return Err(ReadError::invalid("not_a_number", detail));
            }
            (Type::Numbers, None) => return Ok(Column::numbers(self.name.as_str(), numbers)),
            (Type::Open, None)
                if !is_coded && given().next().is_some() && !self.cells.iter().any(|&cell| is_identifier(cell)) =>
            {
                return Ok(Column::numbers(self.name.as_str(), numbers));
            }
            (Type::Open, Some(other))
                if context.purpose == Purpose::Attributes && given().count() > 4 * (others.count() + 1) =>
            {
                let message = format!(
                    "The column {} is mostly numbers, but was read as categories since it holds {}. If it is a measurement, write a number or NA there.",
                    quote(&self.name),
                    quote(&other.name())
                );
                context.warn("text_among_numbers", message);
            }
            _ => {}
        }
        let mut levels = context.vector(numbers.len())?;
        for (text, code) in spell(self, context)?.into_iter().zip(numbers) {
            let is_missing = NO_CATEGORY.contains(&text.as_str()) || missing.contains(&text);
            levels.push(match self.label(code) {
                Some(label) => Some(context.string(label)?),
                None => (!is_missing).then_some(text),
            });
        }
        Ok(Column::categories(self.name.as_str(), levels))
    }

    fn label(&self, code: f64) -> Option<&str> {
        self.labels.iter().take(1000).find(|(known, _)| *known == code).map(|(_, label)| label.as_str())
    }
}

/// The field as a number, which is NaN if it is missing.
fn as_number(cell: Cell, mark: Decimal, missing: &[String]) -> Option<f64> {
    let Some(text) = cell.text() else { return Some(if let Cell::Number(value) = cell { value } else { f64::NAN }) };
    if missing.iter().any(|code| code == text) {
        return Some(f64::NAN);
    }
    let is_missing = || {
        matches!(Kind::of_word(text, &[]), Kind::Blank | Kind::Missing)
            || NO_NUMBER
                .iter()
                .any(|words| text.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words)))
    };
    number::parse(text, mark).map(|number| number.value).or_else(|| is_missing().then_some(f64::NAN))
}

/// Whether digits would not survive as a number: `001`, or more than a float holds.
fn is_identifier(cell: Cell) -> bool {
    cell.text().is_some_and(|text| {
        text.bytes().all(|byte| byte.is_ascii_digit()) && (text.len() > 15 || (text.len() > 1 && text.starts_with('0')))
    })
}

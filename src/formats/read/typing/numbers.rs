//! Whether a column is numbers, and what becomes of its cells that are none.

use super::decimal::Mark;
use super::warning::{ColumnWarning, Examples};
use super::{Fields, Storage, levels};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::{Cell, Kind, parse_number};
use crate::formats::read::table::names::vocabulary;

/// More distinct numbers than this are seldom the levels of a design.
const MOST_LEVELS: usize = 12;
/// What laboratories write for a value below their limit, as [`vocabulary::plain`] spells it.
const BELOW_LIMIT: [&str; 10] =
    ["bdl", "bld", "lod", "loq", "blq", "bql", "belowlod", "belowdetection", "notdetected", "trace"];

/// A column's cells, sorted by what they are.
#[derive(Default)]
struct Census {
    /// NaN where a cell is no number.
    numbers: Vec<f64>,
    /// Such as `None` and `not collected`, but not `NA`.
    missing_words: Examples,
    /// Such as `<0.7`.
    limits: Examples,
    other_texts: Examples,
    /// Numbers with the decimal mark that the rest do not have.
    other_mark: Examples,
    grouped: Examples,
    with_decimals: Examples,
    percentages: Examples,
    /// Whether some digits would not survive as a number: `001`, or more than a float holds.
    has_identifiers: bool,
}

/// The column's numbers, or `None` if it holds categories.
pub fn read(fields: &Fields, mark: &Mark, context: &mut Context) -> Result<Option<Vec<f64>>> {
    let census = Census::take(fields, mark, context)?;
    let mut warn = |code, rest: String| context.warn_of_column(ColumnWarning::new(&fields.name, code, &rest));
    if let (Storage::Numbers, Some(text)) = (fields.storage, census.other_texts.describe()) {
        let name = quote(&fields.name);
        let detail = format!("The column {name} is declared numeric, but holds {text}. Correct it, or leave it blank.");
        return Err(ReadError::invalid("not_a_number", detail));
    }
    if fields.storage != Storage::Numbers && !census.is_numbers(fields) {
        let odd = census.other_texts.describe().or(census.limits.describe());
        if let Some(odd) = odd.filter(|_| fields.storage == Storage::Untyped && census.is_mostly_numbers()) {
            let rest = format!(
                "is mostly numbers, but was read as categories since it holds {odd}. If it is a measurement, write a number or NA there."
            );
            warn("text_among_numbers", rest)?;
        }
        return Ok(None);
    }
    if matches!(fields.storage, Storage::Text | Storage::Factor) {
        let rest = "is stored as text, and was read as numbers. If they stand for categories, name it inside `factor()` in `covariates`.";
        warn("numbers_from_text", rest.to_owned())?;
    }
    for (examples, code, reading) in census.doubts(mark) {
        if let Some(cells) = examples.describe() {
            warn(code, format!("has {cells}, read as {reading}"))?;
        }
    }
    Ok(Some(census.numbers))
}

impl Census {
    fn take(fields: &Fields, mark: &Mark, context: &mut Context) -> Result<Self> {
        let declared = context.options.missing_values.as_deref().unwrap_or_default();
        // For a sorted copy of the numbers.
        context.reserve(fields.cells.len(), 8)?;
        let mut census = Self { numbers: context.vector(fields.cells.len())?, ..Self::default() };
        for &cell in &fields.cells {
            let number = match (cell, cell.text()) {
                (Cell::Number(number), _) => Some(number),
                (_, Some(text)) if !declared.iter().any(|code| code == text) => census.note(text, mark),
                _ => None,
            };
            census.numbers.push(number.unwrap_or(f64::NAN));
        }
        Ok(census)
    }

    /// Counts a text under its kind, and gives its number.
    fn note(&mut self, text: &str, mark: &Mark) -> Option<f64> {
        if let Some(number) = parse_number(text, mark.decimal) {
            let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
            self.has_identifiers |= is_digits && (text.len() > 15 || (text.len() > 1 && text.starts_with('0')));
            if number.percent {
                self.percentages.add(text);
            }
            if !mark.is_certain && text.contains(mark.decimal.other().mark()) {
                self.grouped.add(text);
            } else if mark.may_be_thousands && text.contains(mark.decimal.mark()) {
                self.with_decimals.add(text);
            }
            return Some(number.value);
        }
        if let Some(number) = parse_number(text, mark.decimal.other()) {
            self.other_mark.add(text);
            return Some(number.value);
        }
        if levels::is_plainly_missing(text) {
            return None;
        }
        if Kind::of_word(text, &[]) == Kind::Missing || levels::is_missing_word(text) {
            self.missing_words.add(text);
        } else if text.starts_with(['<', '>', '≤', '≥']) || BELOW_LIMIT.contains(&vocabulary::plain(text).as_str())
        {
            self.limits.add(text);
        } else {
            self.other_texts.add(text);
        }
        None
    }

    fn given(&self) -> impl Iterator<Item = f64> {
        self.numbers.iter().copied().filter(|number| !number.is_nan())
    }

    fn is_mostly_numbers(&self) -> bool {
        self.given().count() > 4 * (self.other_texts.count + self.limits.count)
    }

    fn is_numbers(&self, fields: &Fields) -> bool {
        let count = self.given().count();
        let is_coded = !fields.labels.is_empty() && self.given().all(|code| fields.label(code).is_some());
        let texts = self.other_texts.count + self.other_mark.count;
        if count == 0 || is_coded || self.has_identifiers || count <= 4 * self.other_texts.count {
            return false;
        }
        if fields.storage == Storage::Untyped && texts + self.limits.count == 0 {
            return true;
        }
        let mut distinct: Vec<f64> = self.given().collect();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        let is_varied = distinct.len() > MOST_LEVELS || (distinct.len() >= 4 && 2 * distinct.len() > count);
        let has_fractions = distinct.iter().any(|number| number.fract().abs() > 0.0);
        let is_measured = has_fractions || (is_varied && !are_codes(&fields.name, &distinct));
        // Whoever makes a factor of whole numbers means it, but one word among them makes a factor unasked.
        let has_words = texts + self.limits.count + self.missing_words.count > 0;
        is_measured && (fields.storage != Storage::Factor || (is_varied && (has_fractions || has_words)))
    }

    /// Each kind of cell that gets a warning, with its code and the words that follow "read as".
    fn doubts(&self, mark: &Mark) -> [(&Examples, &'static str, String); 7] {
        let seen = mark.decimal.other().name();
        let doubts = [
            (
                &self.other_texts,
                "text_among_numbers",
                "missing, since the rest are numbers. If it is a slip, correct it.",
            ),
            (
                &self.limits,
                "text_among_numbers",
                "missing, since the rest are numbers. That leaves out the samples beyond the limit. To keep them, write a number there, such as half of a lower limit.",
            ),
            (
                &self.missing_words,
                "missing_guessed",
                "missing, since the rest are numbers. If it stands for 0, write 0 there.",
            ),
            (
                &self.other_mark,
                "decimal_guessed",
                &format!(
                    "having a decimal {seen}, which the rest do not have. Check them, and use one mark throughout."
                ),
            ),
            (
                &self.grouped,
                "thousands_separator",
                &format!(
                    "having grouped thousands. If the {seen} is a decimal mark, write one of them with a fourth decimal."
                ),
            ),
            (
                &self.with_decimals,
                "decimal_guessed",
                "having three decimals. If the mark groups thousands, save the file without it.",
            ),
            (&self.percentages, "percentages", "fractions, so that 50% is 0.5."),
        ];
        doubts.map(|(examples, code, reading)| (examples, code, reading.to_owned()))
    }
}

/// Whether sorted whole numbers only tell things apart, as those of subjects, clusters and chromosomes do.
fn are_codes(heading: &str, distinct: &[f64]) -> bool {
    let count_up = (0.0..=1.0).contains(&distinct[0]) && distinct[distinct.len() - 1] <= 1.2 * distinct.len() as f64;
    vocabulary::names_codes(heading) || (count_up && !vocabulary::names_quantity(heading))
}

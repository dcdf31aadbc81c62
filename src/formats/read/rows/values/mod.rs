//! Converts the columns of values to numbers, on all cores and straight into their final place.

pub mod decimal;

use rayon::prelude::*;

use super::cell::number::{self, Decimal};
use super::survey::Survey;
use super::{Cell, Kind, cell, outline};
use crate::formats::read::Absent;
use crate::formats::read::array::{Order, PARALLEL_CELLS};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::solver::Warning;

/// The first field of each unusual kind, with its row, and some counts.
#[derive(Clone, Copy, Default)]
struct Seen<'a> {
    grouped: Option<(usize, &'a str)>,
    percent: Option<(usize, &'a str)>,
    doubtful: Option<(usize, &'a str)>,
    answer: Option<(usize, &'a str)>,
    blanks: usize,
}

impl Seen<'_> {
    fn then(self, later: Self) -> Self {
        Self {
            grouped: self.grouped.or(later.grouped),
            percent: self.percent.or(later.percent),
            doubtful: self.doubtful.or(later.doubtful),
            answer: self.answer.or(later.answer),
            blanks: self.blanks + later.blanks,
        }
    }
}

struct Converter<'a, 's> {
    survey: &'s Survey<'a>,
    columns: &'s [usize],
    /// The columns that say which row a message is about.
    keys: &'s [usize],
    decimal: Decimal,
    blank: f64,
}

/// Fills `out` with the body's values in these columns.
pub fn convert(
    survey: &Survey,
    columns: &[usize],
    keys: &[usize],
    (out, order): (&mut [f64], Order),
    context: &mut Context,
) -> Result<()> {
    let decimal = decimal::decide(survey, columns, context)?;
    if context.read_as.delimiter.is_some() || decimal == Decimal::Comma {
        context.read_as.decimal = Some(decimal.mark().to_string());
    }
    let blank = if context.options.absent == Some(Absent::Zero) { 0.0 } else { f64::NAN };
    let converter = Converter { survey, columns, keys, decimal, blank };
    // The band that a transposed table is converted in.
    context.reserve(
        if order == Order::ColumnMajor { out.len().min(2 * PARALLEL_CELLS + 8 * columns.len()) } else { 0 },
        8,
    )?;
    let seen = match order {
        Order::RowMajor => converter.spread(&survey.body, out)?,
        Order::ColumnMajor => converter.transposed(out)?,
    };
    converter.report(seen, out, context);
    Ok(())
}

impl<'a> Converter<'a, '_> {
    /// Converts a band of rows at a time, and copies it across, so that the matrix is held only once.
    fn transposed(&self, out: &mut [f64]) -> Result<Seen<'a>> {
        let height = self.survey.body.len();
        let width = self.columns.len();
        let band = (2 * PARALLEL_CELLS / width).max(8).min(height);
        let mut scratch = vec![0.0; band * width];
        let mut seen = Seen::default();
        for (index, rows) in self.survey.body.chunks(band).enumerate() {
            let scratch = &mut scratch[..rows.len() * width];
            seen = seen.then(self.spread(rows, scratch)?);
            let copy = |(j, column): (usize, &mut [f64])| {
                for (i, value) in column[index * band..][..rows.len()].iter_mut().enumerate() {
                    *value = scratch[i * width + j];
                }
            };
            if scratch.len() < PARALLEL_CELLS {
                out.chunks_mut(height).enumerate().for_each(copy);
            } else {
                out.par_chunks_mut(height).enumerate().for_each(copy);
            }
        }
        Ok(seen)
    }

    /// Converts rows on all cores. The error is that of the first bad row, whichever thread meets it.
    fn spread(&self, rows: &[usize], out: &mut [f64]) -> Result<Seen<'a>> {
        if out.len() < PARALLEL_CELLS {
            return self.block(rows, out);
        }
        let step = (PARALLEL_CELLS / 16).div_ceil(self.columns.len());
        let blocks = rows.par_chunks(step).zip(out.par_chunks_mut(step * self.columns.len()));
        let results: Vec<_> = blocks.map(|(rows, out)| self.block(rows, out)).collect();
        results.into_iter().try_fold(Seen::default(), |seen, block| Ok(seen.then(block?)))
    }

    fn block(&self, rows: &[usize], out: &mut [f64]) -> Result<Seen<'a>> {
        let survey = self.survey;
        let width = self.survey.tallies.len();
        let mut seen = Seen::default();
        let mut cells = Vec::with_capacity(width);
        for (&row, out) in rows.iter().zip(out.chunks_mut(self.columns.len())) {
            survey.rows.read(row, usize::MAX, &mut cells);
            if cells.len() < width || cells[width..].iter().any(|cell| !cell.is_blank()) {
                return Err(outline::ragged(survey.rows, row, cells.len(), width));
            }
            // Only a sample can have missed these, and the error has all rows surveyed.
            if let Some(&column) = survey.blank_columns.iter().find(|&&column| !cells[column].is_blank()) {
                return Err(self.not_a_number(row, &cells, column));
            }
            for (&column, out) in self.columns.iter().zip(out) {
                let quick = match cells[column] {
                    Cell::Number(value) => Some(value),
                    Cell::Bare(text) | Cell::Quoted(text, _) | Cell::Text(text) => number::plain(text, self.decimal),
                };
                *out = match quick.or_else(|| self.unusual(row, cells[column], &mut seen)) {
                    Some(value) => value,
                    None => return Err(self.not_a_number(row, &cells, column)),
                };
            }
        }
        Ok(seen)
    }

    #[inline(never)]
    fn unusual(&self, row: usize, cell: Cell<'a>, seen: &mut Seen<'a>) -> Option<f64> {
        let text = cell.text()?;
        let note = |first: &mut Option<_>, applies: bool| *first = first.or(applies.then_some((row, text)));
        if let Some(number) = number::parse(text, self.decimal) {
            note(&mut seen.grouped, number.grouped);
            note(&mut seen.percent, number.percent);
            return Some(number.value);
        }
        match Kind::of_word(text, self.survey.missing) {
            Kind::Blank => {
                seen.blanks += 1;
                Some(self.blank)
            }
            Kind::Missing => {
                note(
                    &mut seen.doubtful,
                    cell::is_doubtful(text) && !self.survey.missing.iter().any(|code| code == text),
                );
                Some(if matches!(text, "-" | "." | "–" | "—") { self.blank } else { f64::NAN })
            }
            Kind::Letter(_) if !self.survey.answers => None,
            Kind::Word(yes) | Kind::Letter(yes) => {
                note(&mut seen.answer, !self.survey.answers);
                Some(f64::from(yes))
            }
            Kind::Number(_) | Kind::Text => None,
        }
    }

    fn not_a_number(&self, row: usize, cells: &[Cell], column: usize) -> ReadError {
        let survey = self.survey;
        let text = cells[column].name();
        let keys: Vec<_> = self.keys.iter().map(|&key| quote(&cells[key].name())).collect();
        let named = if keys.is_empty() { String::new() } else { format!(" ({})", keys.join(", ")) };
        let advice = if number::parse(&text, self.decimal.other()).is_some() {
            format!(
                "The decimal mark is taken to be `{}`. Use one mark throughout, or set `decimal`.",
                self.decimal.mark()
            )
        } else if survey.header.is_none() && row == survey.body[0] {
            "Correct it, or set `header=true` if this row holds names.".to_owned()
        } else if self.keys.is_empty() && column == survey.columns[0] {
            "Correct it, or set `row_names=true` if this column holds names.".to_owned()
        } else {
            "Correct it, list it in `missing_values`, or leave the column out with `ignore_columns`.".to_owned()
        };
        let detail = format!(
            "{} is not a number, on {}{named} in column {}. {advice}",
            quote(&text),
            survey.rows.place(row),
            quote(&survey.title(column))
        );
        ReadError::invalid("not_a_number", detail)
    }

    fn report(&self, seen: Seen, values: &[f64], context: &mut Context) {
        let options = context.options;
        let warning = |code, first: Option<(usize, &str)>, reading: &str| {
            let (row, text) = first?;
            let place = self.survey.rows.place(row);
            Some(Warning::new(code, format!("Values such as {} on {place} were read {reading}", quote(text))))
        };
        let other = self.decimal.other();
        let by_mark = seen.grouped.filter(|(_, text)| options.decimal.is_none() && text.contains(other.mark()));
        let grouped =
            format!("as having grouped thousands. If that is a decimal mark, set `decimal={}`.", other.name());
        let doubtful = seen.doubtful.filter(|_| options.absent.is_none());
        let warnings = [
            warning("thousands_separator", by_mark, &grouped).map(|warning| {
                warning.suggest_each("decimal", decimal::is_open(self.survey, self.columns).then_some(other.mark()))
            }),
            warning("percentages", seen.percent, "as fractions, so that 50% is 0.5."),
            warning(
                "yes_no_among_numbers",
                seen.answer,
                "as 1 for yes and 0 for no, in a table that is mostly numbers.",
            ),
            warning("missing_guessed", doubtful, "as missing. If a dash or a dot means 0, set `absent=zero`.")
                .map(|warning| warning.suggest("absent", "zero")),
        ];
        context.warnings.extend(warnings.into_iter().flatten());
        if seen.blanks > 0 {
            context.read_as.absent = Some(options.absent.unwrap_or(Absent::Missing));
            let like_counts = || values.iter().all(|x| x.is_nan() || (*x >= 1.0 && x.fract() == 0.0));
            if options.absent.is_none() && like_counts() {
                let message = format!(
                    "Blank cells ({}) were read as missing, but the table has no 0. If a blank means none seen, set `absent=zero`.",
                    seen.blanks
                );
                context.warn_and_suggest("blanks_may_be_zeros", message, "absent", ["zero"]);
            }
        }
    }
}

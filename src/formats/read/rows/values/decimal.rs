//! Decides between the decimal point and the decimal comma.

use crate::formats::read::ReadOptions;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::Cell;
use crate::formats::read::rows::cell::number::{self, Decimal};
use crate::formats::read::rows::survey::Survey;

/// The mark that the user gave.
pub fn given(options: &ReadOptions) -> Result<Option<Decimal>> {
    match options.decimal.as_deref().map(str::trim) {
        None => Ok(None),
        Some("." | "point" | "dot" | "period") => Ok(Some(Decimal::Point)),
        Some("," | "comma") => Ok(Some(Decimal::Comma)),
        Some(other) => Err(ReadError::option(format!("`decimal` is {}. Give `.` or `,`.", quote(other)))),
    }
}

#[derive(Default)]
struct Evidence<'a> {
    /// Numbers that make sense only with a decimal point.
    point: usize,
    /// Numbers that make sense only with a decimal comma.
    comma: usize,
    /// Whole numbers from 1 to 999, which a table of grouped counts is full of.
    small: usize,
    /// Numbers such as `1,204` and `1.204`, which make sense both ways.
    open: usize,
    example: Option<(usize, &'a str)>,
}

impl<'a> Evidence<'a> {
    fn gather(survey: &Survey<'a>, columns: &[usize], rows: &[usize]) -> Self {
        let mut evidence = Self::default();
        let mut cells = vec![];
        for &row in rows {
            survey.rows.read(row, usize::MAX, &mut cells);
            for cell in columns.iter().filter_map(|&column| cells.get(column)) {
                let Some(text) = cell.text() else {
                    evidence.small +=
                        usize::from(matches!(cell, Cell::Number(x) if (1.0..1000.0).contains(x) && x.fract() == 0.0));
                    continue;
                };
                if !text.bytes().any(|byte| byte == b'.' || byte == b',') {
                    evidence.small += usize::from(text.len() <= 3 && text.starts_with(|c| matches!(c, '1'..='9')));
                    continue;
                }
                match (number::parse(text, Decimal::Point), number::parse(text, Decimal::Comma)) {
                    (Some(_), None) => evidence.point += 1,
                    (None, Some(_)) => evidence.comma += 1,
                    (Some(_), Some(_)) => {
                        evidence.open += 1;
                        evidence.example.get_or_insert((row, text));
                    }
                    (None, None) => {}
                }
            }
            if evidence.point.abs_diff(evidence.comma) > 1000 {
                break;
            }
        }
        evidence
    }
}

/// Whether the numbers of these columns all make sense with either mark.
pub fn is_open(survey: &Survey, columns: &[usize]) -> bool {
    let evidence = Evidence::gather(survey, columns, &survey.sample);
    evidence.point + evidence.comma == 0
}

/// The decimal mark of these columns. A number that has the other mark is then an error, so a mixture is never misread.
pub fn decide(survey: &Survey, columns: &[usize], context: &mut Context) -> Result<Decimal> {
    if let Some(decimal) = given(context.options)? {
        return Ok(decimal);
    }
    let evidence = Evidence::gather(survey, columns, &survey.sample);
    if evidence.point + evidence.comma > 0 {
        return Ok(if evidence.comma > evidence.point { Decimal::Comma } else { Decimal::Point });
    }
    let Some((row, text)) = evidence.example else { return Ok(Decimal::Point) };
    let seen = if text.contains(',') { Decimal::Comma } else { Decimal::Point };
    let among_counts = evidence.small > evidence.open;
    let place = survey.rows.place(row);
    let decimal = match (context.read_as.delimiter.as_deref(), seen) {
        (Some(","), _) | (None, Decimal::Point) => return Ok(Decimal::Point),
        // The conversion warns that it took the mark to group thousands.
        (Some(";"), _) | (_, Decimal::Comma) if among_counts => return Ok(seen.other()),
        (Some(";"), _) => seen,
        (_, Decimal::Point) if among_counts => seen,
        (_, Decimal::Point) => return Ok(seen),
        (_, Decimal::Comma) => {
            let detail = format!(
                "{} on {place} could have a decimal comma or grouped thousands, and no other value tells which. Set `decimal=comma` for the first, or `decimal=point` for the second.",
                quote(text)
            );
            return Err(ReadError::invalid("ambiguous_decimal", detail));
        }
    };
    let other = decimal.other().name();
    let message = format!(
        "{} on {place} was read as a number with three decimals. If the mark groups thousands, set `decimal={other}`.",
        quote(text)
    );
    context.warn_and_suggest("decimal_guessed", message, "decimal", [decimal.other().mark()]);
    Ok(decimal)
}

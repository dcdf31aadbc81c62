//! Columns of dates, as numbers of days.

use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime};

use super::warning::Examples;
use crate::solver::{Column, ColumnValues};

/// Ways to write a day. A column has one.
const FORMATS: [&str; 16] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d-%B-%Y",
    "%d-%B-%y",
    "%d %B %Y",
    "%d%B%Y",
    "%B %d, %Y",
    "%B %d %Y",
];
const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
const YEARS: std::ops::RangeInclusive<i32> = 1700..=2200;
const SECONDS_A_DAY: f64 = 86_400.0;

/// A column of dates.
pub struct Days {
    /// Days since the first date, with NaN for a cell that is none.
    pub numbers: Vec<f64>,
    /// The first and the last date, as the column has them.
    pub first: String,
    pub last: String,
    /// The cells that are not dates, for a message.
    pub others: Option<String>,
    /// Whether the day and the month could each be the other. `numbers` then has the day first.
    pub is_ambiguous: bool,
}

/// The days of a column, if over four fifths of its values are dates.
pub fn days(column: &Column) -> Option<Days> {
    let ColumnValues::Categories(texts) = &column.values else { return None };
    let given = || texts.iter().flatten().map(String::as_str);
    let fit = |format: &str| given().take(50).filter(|text| moment(text, format).is_some()).count();
    let likely: Vec<_> = FORMATS.into_iter().filter(|format| fit(format) > 0).collect();
    let distinct: HashSet<&str> = given().filter(|_| !likely.is_empty()).collect();
    let read = |format: &str| -> HashMap<_, _> {
        distinct.iter().filter_map(|&text| Some((text, moment(text, format)?))).collect()
    };
    let readings: Vec<_> = likely.into_iter().map(read).collect();
    let best = readings.iter().rev().max_by_key(|moments| moments.len())?;
    let mut others = Examples::default();
    given().filter(|text| !best.contains_key(text)).for_each(|text| others.add(text));
    let in_order = || best.iter().map(|(text, moment)| (*moment, *text));
    let ((start, first), (_, last)) = (in_order().min()?, in_order().max()?);
    let since_start = |moment: &NaiveDateTime| (*moment - start).as_seconds_f64() / SECONDS_A_DAY;
    (5 * others.count < given().count()).then(|| Days {
        numbers: texts
            .iter()
            .map(|text| text.as_deref().and_then(|text| best.get(text)).map_or(f64::NAN, since_start))
            .collect(),
        first: first.to_owned(),
        last: last.to_owned(),
        others: others.describe(),
        is_ambiguous: readings.iter().any(|other| other.len() == best.len() && other != best),
    })
}

/// A day in this format, perhaps with a time, and in UTC if that has a zone.
fn moment(text: &str, format: &str) -> Option<NaiveDateTime> {
    let (day, rest) =
        NaiveDate::parse_and_remainder(text, format).ok().filter(|(day, _)| YEARS.contains(&day.year()))?;
    if rest.is_empty() {
        return Some(day.into());
    }
    let time = rest.strip_prefix([' ', 'T'])?.trim_end_matches(" UTC");
    let local = TIMES.iter().find_map(|format| NaiveTime::parse_from_str(time, format).ok());
    let zoned = || DateTime::parse_from_str(&format!("{day} {time}"), "%Y-%m-%d %H:%M:%S%.f%#z").ok();
    local.map(|time| day.and_time(time)).or_else(|| Some(zoned()?.naive_utc()))
}

//! Sizes and durations in flags.

use std::time::Duration;

use bytesize::ByteSize;

/// A flag's value, or `None` if it is empty. Compose passes a variable that is not set as an empty one.
pub(super) type OrEmpty<T> = Option<T>;

pub(super) fn or_empty<T>(parse: fn(&str) -> Result<T, String>) -> impl Fn(&str) -> Result<OrEmpty<T>, String> + Clone {
    move |text| (!text.is_empty()).then(|| parse(text)).transpose()
}

/// A number above 0, and what follows it in lower case. So `5M` is five minutes, and never humantime's five months.
fn split(text: &str) -> Option<(f64, String)> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number = number.trim().parse().ok().filter(|number| *number > 0.0)?;
    Some((number, unit.trim().to_ascii_lowercase()))
}

pub(super) fn bytes(text: &str) -> Result<u64, String> {
    let bytes = split(text).and_then(|(number, unit)| {
        let one: ByteSize = format!("1{}b", unit.trim_end_matches('b').trim_end()).parse().ok()?;
        Some(number * one.as_u64() as f64)
    });
    // Sums of sizes must fit a database's signed integers.
    bytes.map(|bytes| bytes.min(1e18) as u64).ok_or_else(|| "give a size above 0, such as 500MB or 4GiB".into())
}

pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = split(text).and_then(|(number, unit)| match unit.as_str() {
        "" => Some(number),
        unit if unit.chars().all(char::is_alphabetic) => Some(number * seconds(&format!("1{unit}"))?),
        _ => seconds(&text.to_ascii_lowercase()),
    });
    // A century, so that adding it to a time cannot overflow.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(3e9)))
        .ok_or_else(|| "give a time above 0, such as 90s, 12h or 30d".into())
}

/// A limit on memory. A worker fails every job that is past its limit, so `32` for 32 GB must not start one.
pub(super) fn memory(text: &str) -> Result<u64, String> {
    match bytes(text)? {
        bytes if bytes < 1_000_000 => Err("no job fits in less than 1MB. Give the unit, as in 500MB or 32GB".into()),
        bytes => Ok(bytes),
    }
}

/// How long to keep something before it is deleted.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Retention {
    For(Duration),
    /// The text may have been meant as far longer than [`duration`] reads it.
    Ambiguous(String),
}

pub(super) fn retention(text: &str) -> Result<Retention, String> {
    let period = duration(text)?;
    let may_be_days = !text.contains(char::is_alphabetic) && period < Duration::from_secs(86_400);
    let may_be_months = text.split(|c: char| !c.is_alphabetic()).any(|unit| unit == "M");
    Ok(if may_be_days || may_be_months { Retention::Ambiguous(text.to_owned()) } else { Retention::For(period) })
}

fn seconds(text: &str) -> Option<f64> {
    humantime::parse_duration(text).ok().map(|duration| duration.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale_their_numbers() {
        assert_eq!(["512", "1.5 kB", "4GiB", "2g"].map(bytes), [512, 1500, 4 << 30, 2_000_000_000].map(Ok));
        assert_eq!(
            ["90", "1.5m", "30d", "250ms"].map(|text| duration(text).unwrap().as_millis()),
            [90_000, 90_000, 2_592_000_000, 250]
        );
        for text in ["", "0", "-1", "lots", "3 fortnights", "inf", "1e3"] {
            assert!(bytes(text).is_err() && duration(text).is_err(), "{text}");
        }
        assert_eq!(["1h 30m", "2 weeks"].map(|text| duration(text).unwrap().as_secs()), [5400, 1_209_600]);
    }

    #[test]
    fn a_period_that_may_mean_days_or_months_is_ambiguous() {
        for text in ["90", " 86399 ", "0.5", "6M", "6 M", "1y 6M"] {
            assert_eq!(retention(text), Ok(Retention::Ambiguous(text.to_owned())));
        }
        for (text, seconds) in [("86400", 86_400), ("90s", 90), ("6m", 360), ("6MIN", 360), ("1Month", 2_630_016)] {
            assert_eq!(retention(text), Ok(Retention::For(Duration::from_secs(seconds))));
        }
    }

    #[test]
    fn every_spelling_of_the_first_release_keeps_its_meaning() {
        let sizes = [("", 1.0), ("B", 1.0), ("K", 1e3), ("mb", 1e6), ("G B", 1e9), ("Tb", 1e12), ("ki", 1024.0)];
        let times = [("", 1.0), ("MS", 1e-3), ("S", 1.0), ("M", 60.0), ("H", 3600.0), ("D", 86_400.0)];
        for (spelling, number) in [("5", 5.0), ("+5 ", 5.0), (" .5", 0.5), ("5.", 5.0), ("1.0001", 1.0001)] {
            for (unit, scale) in sizes {
                assert_eq!(bytes(&format!("{spelling}{unit}")), Ok((number * scale) as u64), "{spelling}{unit}");
            }
            for (unit, scale) in times {
                assert_eq!(duration(&format!("{spelling}{unit}")), Ok(Duration::from_secs_f64(number * scale)));
            }
        }
    }
}

//! Sizes and durations in flags.

use std::time::Duration;

fn scaled(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let (_, scale) = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit.trim()))?;
    number.trim().parse().ok().map(|number: f64| number * scale).filter(|value| *value > 0.0)
}

pub(super) fn bytes(text: &str) -> Result<u64, String> {
    let binary = |power| 1024_f64.powi(power);
    let units = [("", 1.0), ("k", 1e3), ("m", 1e6), ("g", 1e9), ("t", 1e12)];
    let binary_units = [("ki", binary(1)), ("mi", binary(2)), ("gi", binary(3)), ("ti", binary(4))];
    let bytes = scaled(text.trim_end_matches(['b', 'B']), &[&units[..], &binary_units].concat());
    // Sums of sizes must fit a database's signed integers.
    bytes.map(|bytes| bytes.min(1e18) as u64).ok_or_else(|| "give a size above 0, such as 500MB or 4GiB".into())
}

pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = scaled(text, &[("ms", 1e-3), ("", 1.0), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0)]);
    // A century, so that adding it to a time cannot overflow.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(3e9)))
        .ok_or_else(|| "give a time above 0, such as 90s, 12h or 30d".into())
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
        for text in ["", "0", "-1", "lots", "3 weeks", "inf"] {
            assert!(bytes(text).is_err() && duration(text).is_err(), "{text}");
        }
    }
}

//! Numbers as people write them: with either decimal mark, grouped thousands or a percent sign.

use unicode_normalization::UnicodeNormalization;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    pub fn mark(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Point { "point" } else { "comma" }
    }

    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// A number, and what was unusual about its spelling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spelled {
    pub value: f64,
    pub grouped: bool,
    pub percent: bool,
}

/// A number as a program writes it. Nearly every cell takes this path.
#[inline]
pub fn plain(text: &str, decimal: Decimal) -> Option<f64> {
    let bytes = text.as_bytes();
    if (1..=4).contains(&bytes.len()) && bytes.iter().all(u8::is_ascii_digit) {
        return Some(f64::from(bytes.iter().fold(0_u32, |n, digit| n * 10 + u32::from(digit - b'0'))));
    }
    if decimal == Decimal::Point {
        return fast_float2::parse(bytes).ok().filter(|value: &f64| !value.is_nan());
    }
    let mut buffer = [0; 32];
    let copy = buffer.get_mut(..bytes.len())?;
    for (to, &from) in copy.iter_mut().zip(bytes) {
        *to = match from {
            b',' => b'.',
            b'.' => return None,
            other => other,
        };
    }
    fast_float2::parse(copy).ok().filter(|value: &f64| !value.is_nan())
}

/// A number in any of the usual spellings.
pub fn parse(text: &str, decimal: Decimal) -> Option<Spelled> {
    // `5,` is a field cut at the wrong delimiter.
    if text.ends_with(',') {
        return None;
    }
    if let Some(value) = plain(text, decimal) {
        return Some(Spelled { value, grouped: false, percent: false });
    }
    if text.contains(|c| matches!(c, '０'..='９')) {
        return parse(&text.nfkc().collect::<String>(), decimal);
    }
    let (text, percent) = text.strip_suffix('%').map_or((text, false), |rest| (rest.trim_end(), true));
    let (text, sign) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (rest, "-"),
        None => (text.strip_prefix('+').unwrap_or(text), ""),
    };
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == decimal.mark()) {
        return None;
    }
    // Fortran writes `1.5D+03`. Without its sign, `1D3` is more likely a name.
    let fortran = || text.split_once(['D', 'd']).filter(|(_, exponent)| exponent.starts_with(['+', '-']));
    let (mantissa, exponent) = text.split_once(['e', 'E']).or_else(fortran).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(decimal.mark()).unwrap_or((mantissa, ""));
    let group_mark = whole.chars().find(|c| !c.is_ascii_digit());
    if !is_digits(fraction) || group_mark.is_some_and(|mark| !is_grouped(whole, mark)) {
        return None;
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    let exponent = exponent.replace('−', "-").parse::<i32>().ok()?.saturating_sub(if percent { 2 } else { 0 });
    let value = format!("{sign}{whole}.{fraction}e{exponent}").parse().ok()?;
    Some(Spelled { value, grouped: group_mark.is_some(), percent })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether digits are in groups of three, or in India's groups of two before the last.
fn is_grouped(whole: &str, mark: char) -> bool {
    if !matches!(mark, ',' | '.' | ' ' | '\'' | '’' | '\u{a0}' | '\u{202f}' | '\u{2009}') {
        return false;
    }
    let groups: Vec<_> = whole.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let all_of = |length| middle.iter().all(|group| group.len() == length);
    groups.iter().all(|group| is_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (all_of(3) || (mark == ',' && first.len() < 3 && all_of(2)))
}

/// The number that a text is under either decimal mark, the point first.
pub fn either(text: &str) -> Option<f64> {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)).map(|number| number.value)
}

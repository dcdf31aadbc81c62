//! Numbers that stand for a missing value, such as a pH of -999.

use super::warning::{ColumnWarning, Examples};

/// Codes of surveys, which lie close to values that are real.
const SHORT_CODES: [f64; 6] = [-9.0, -8.0, -7.0, -1.0, 8.0, 9.0];
/// With either sign.
const LONG_CODES: [f64; 18] = [
    77.0, 88.0, 97.0, 98.0, 99.0, 99.9, 99.99, 777.0, 888.0, 997.0, 998.0, 999.0, 999.9, 999.99, 8888.0, 9999.0,
    9999.9, 99999.0,
];
/// In fewer values, a gap between a scale and a code may be chance.
const LEAST_VALUES: usize = 20;

pub fn remove_infinite(column: &str, numbers: &mut [f64]) -> Option<ColumnWarning> {
    let rest =
        format!("has {}, read as missing. The log of 0 is one way to get that.", remove(numbers, f64::is_infinite)?);
    Some(ColumnWarning::new(column, "missing_guessed", &rest))
}

/// A code far below the other values becomes missing. One above them could be a dose or the number of a group, so it
/// stays unless the user `declared` it.
pub fn check(column: &str, numbers: &mut [f64], declared: &[f64]) -> Vec<ColumnWarning> {
    let all: Vec<f64> = SHORT_CODES.into_iter().chain(LONG_CODES.into_iter().flat_map(|code| [code, -code])).collect();
    let mut times = vec![0; all.len()];
    numbers.iter().filter_map(|number| all.iter().position(|code| code == number)).for_each(|place| times[place] += 1);
    let Some(others) = times.iter().any(|&count| count > 0).then(|| Others::of(numbers)).flatten() else {
        return vec![];
    };
    let found = all.into_iter().zip(times).filter(|&(code, times)| times > 0 && others.lie_far_from(code, times));
    let codes: Vec<f64> = found.map(|(code, _)| code).collect();
    remove(numbers, |number| codes.contains(&number) && declared.contains(&number));
    let range = format!("among values from {} to {}", others.low, others.high);
    let removed = remove(numbers, |number| number < -1.0 && codes.contains(&number))
        .map(|cells| format!("has {cells} {range}, read as missing. If it is a measurement, change its last digit."));
    let mut kept = Examples::default();
    numbers.iter().filter(|number| codes.contains(number)).for_each(|number| kept.add(&number.to_string()));
    let kept = kept
        .describe()
        .map(|cells| format!("has {cells} {range}, read as a value. If it stands for a missing one, write NA there."));
    removed.into_iter().chain(kept).map(|rest| ColumnWarning::new(column, "maybe_missing_code", &rest)).collect()
}

/// Makes some numbers missing, and describes them.
fn remove(numbers: &mut [f64], is_missing: impl Fn(f64) -> bool) -> Option<String> {
    let mut removed = Examples::default();
    for number in numbers.iter_mut().filter(|number| is_missing(**number)) {
        removed.add(&std::mem::replace(number, f64::NAN).to_string());
    }
    removed.describe()
}

/// The values of a column but for the long codes and the negative short ones.
struct Others {
    count: usize,
    low: f64,
    high: f64,
    /// Without 8 and 9.
    highest_rating: f64,
    are_whole: bool,
    negatives: usize,
}

impl Others {
    fn of(numbers: &[f64]) -> Option<Self> {
        let is_code = |x: f64| LONG_CODES.contains(&x.abs()) || (x < 0.0 && SHORT_CODES.contains(&x));
        let others = || numbers.iter().copied().filter(|&x| !x.is_nan() && !is_code(x));
        let (low, high) = (others().reduce(f64::min)?, others().reduce(f64::max)?);
        let highest_rating = others().filter(|x| !SHORT_CODES.contains(x)).reduce(f64::max).unwrap_or(high);
        let are_whole = others().all(|x| x.fract() == 0.0);
        let negatives = others().filter(|&x| x < 0.0).count();
        (low < high).then(|| Self { count: others().count(), negatives, low, high, highest_rating, are_whole })
    }

    /// Whether a code that occurs so many `times` cannot be one of these values.
    fn lie_far_from(&self, code: f64, times: usize) -> bool {
        let range = self.high - self.low;
        let are_many = self.count >= LEAST_VALUES;
        match code {
            // Contrasts are coded as -1, 0 and 1, and scales from -3 to 3.
            -1.0 => are_many && times > 1 && self.low >= 0.0 && self.high > 3.0,
            -9.0..0.0 => are_many && self.low >= 0.0 && (times > 1 || self.low - code > range),
            // A row of totals or means is negative because of the code.
            ..0.0 => self.negatives <= usize::from(are_many) || self.low - code > 2.0 * range,
            // The tail of small counts reaches 8 and 9 too, but counts start at 0.
            ..=9.0 => are_many && self.are_whole && self.low == 1.0 && self.highest_rating <= 5.0,
            _ => code - self.high > 2.0 * range && code > 2.0 * self.high,
        }
    }
}

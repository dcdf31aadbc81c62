//! Codes for no answer among ratings, such as 99 or -9 on a scale from 1 to 5.

use super::draft::{Draft, Values};
use crate::formats::read::context::Context;

const CODES: [i16; 12] = [8, 9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999];
const HIGHEST_RATING: i16 = 11;
/// In fewer answers, a gap between the scale and a code may be chance.
const LEAST_ANSWERS: usize = 60;
const INSPECTED_SIGNALS: usize = 10_000;

pub fn warn(draft: &Draft, context: &mut Context) {
    let (Values::Dense(values), true) = (&draft.values, context.is_data()) else { return };
    let is_answer = |x: f64| {
        x.fract() == 0.0 && x.abs() < 1000.0 && (x.abs() as i16 <= HIGHEST_RATING || CODES.contains(&(x.abs() as i16)))
    };
    // At the place of each answer plus 1000.
    let mut counts = [0_usize; 2000];
    let place = |answer: i16| (answer + 1000) as usize;
    let mut items = 0;
    for row in values.row_iter() {
        let given = || row.iter().copied().take(INSPECTED_SIGNALS).filter(|x| !x.is_nan());
        if given().all(is_answer) {
            given().for_each(|x| counts[place(x as i16)] += 1);
            items += 1;
        }
    }
    let times = |answer: i16| counts[place(answer)];
    // A survey may have an age among its items. Counts of rare taxa are mostly zeros.
    let answers: usize = counts.iter().sum();
    if items * 5 < values.nrows() * 4 || answers < LEAST_ANSWERS || times(0) * 4 > answers * 3 {
        return;
    }
    let found: Vec<i16> = (-999..1000).filter(|&answer| times(answer) > 0).collect();
    let (negative, rest) = found.split_at(found.partition_point(|&answer| answer < 0));
    // A scale that has negative values runs through -1 and 0, or reaches as far down as up.
    let is_mirrored = |&answer: &i16| answer > -7 && rest.iter().rfind(|&&other| other < 7) == Some(&-answer);
    let is_bipolar = (times(-1) > 0 && times(0) > 0) || negative.iter().any(is_mirrored);
    let below = if is_bipolar {
        negative.iter().take_while(|&&answer| answer < -HIGHEST_RATING).count()
    } else {
        negative.len()
    };
    // The tail of small counts reaches 8 and 9 too, but counts start at 0.
    let is_gap = |pair: &[i16]| pair[1] > HIGHEST_RATING || (pair[1] >= 8 && pair[0] <= 5 && times(0) == 0);
    let gap = rest.windows(2).position(is_gap).filter(|&last| rest[last + 1..].iter().all(|code| CODES.contains(code)));
    let end = gap.map_or(found.len(), |last| negative.len() + last + 1);
    let codes = [&found[..below], &found[end..]].concat();
    let cells: usize = codes.iter().map(|&code| times(code)).sum();
    let scale = &found[below..end];
    let (Some(low), Some(high @ ..=HIGHEST_RATING), false) = (scale.first(), scale.last().copied(), codes.is_empty())
    else {
        return;
    };
    let codes: Vec<String> = codes.iter().map(i16::to_string).collect();
    let message = format!(
        "The values run from {low} to {high}, but for {} (in {cells} of the cells), which was read as a value. If it stands for no answer, set `missing_values=[\"{}\"]`.",
        codes.join(" and "),
        codes.join("\",\"")
    );
    context.warn_and_suggest("maybe_missing_code", message, "missing_values", codes);
}

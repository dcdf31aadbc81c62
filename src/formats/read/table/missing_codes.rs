//! Codes for no answer among ratings, such as 99 on a scale from 1 to 5.

use super::draft::{Draft, Values};
use crate::formats::read::context::Context;

const CODES: [usize; 12] = [8, 9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999];
const HIGHEST_RATING: usize = 11;
/// In fewer answers, a gap between the scale and a code may be chance.
const LEAST_ANSWERS: usize = 60;
const INSPECTED_SIGNALS: usize = 10_000;

pub fn warn(draft: &Draft, context: &mut Context) {
    let (Values::Dense(values), true) = (&draft.values, context.is_data()) else { return };
    let is_answer =
        |x: f64| x >= 0.0 && x.fract() == 0.0 && (x as usize <= HIGHEST_RATING || CODES.contains(&(x as usize)));
    let mut times = [0_usize; 1000];
    let mut items = 0;
    for row in values.row_iter() {
        let given = || row.iter().copied().take(INSPECTED_SIGNALS).filter(|x| !x.is_nan());
        if given().all(is_answer) {
            given().for_each(|x| times[x as usize] += 1);
            items += 1;
        }
    }
    // A survey may have an age among its items. Counts of rare taxa are mostly zeros.
    let answers: usize = times.iter().sum();
    if items * 5 < values.nrows() * 4 || answers < LEAST_ANSWERS || times[0] * 4 > answers * 3 {
        return;
    }
    let found: Vec<usize> = (0..times.len()).filter(|&value| times[value] > 0).collect();
    // The tail of small counts reaches 8 and 9 too, but counts start at 0.
    let is_gap = |pair: &[usize]| pair[1] > HIGHEST_RATING || (pair[1] >= 8 && pair[0] <= 5 && times[0] == 0);
    let Some(last) = found.windows(2).position(is_gap) else { return };
    let (scale, codes) = found.split_at(last + 1);
    if scale[last] > HIGHEST_RATING || !codes.iter().all(|code| CODES.contains(code)) {
        return;
    }
    let cells: usize = codes.iter().map(|&code| times[code]).sum();
    let codes: Vec<String> = codes.iter().map(usize::to_string).collect();
    let message = format!(
        "The values run from {} to {}, but for {} (in {cells} of the cells), which was read as a value. If it stands for no answer, set `missing_values=[\"{}\"]`.",
        scale[0],
        scale[last],
        codes.join(" and "),
        codes.join("\",\"")
    );
    context.warn_and_suggest("maybe_missing_code", message, "missing_values", codes);
}

//! Codes such as -9 "Refused", which a file labels as no answer and does not declare missing.

use std::collections::{BTreeSet, HashSet};

use super::{Meaning, TypedFrame};
use crate::formats::read::context::Context;
use crate::formats::read::error::{list, quote, quote_all};
use crate::formats::read::rows::{Rows, Stored};

/// As [`letters`] spells them. "Does not apply" and "trifft nicht zu" are not here, since they also end scales.
const LABELS: &str = "refused refusal refusedtoanswer declinedtoanswer prefernottosay prefernottoanswer dontknow \
    donotknow idontknow doesntknow dk cantchoose noanswer notanswered noresponse nonresponse itemnonresponse notasked \
    notascertained skipped legitimateskip validskip notapplicable inapplicable iap na missing missingdata unknown \
    keineangabe weißnicht weissnicht verweigert nesaitpas refus nosabe nocontesta weetniet geenantwoord";

/// No more such codes than this are looked for in one column.
const MOST_CODES: usize = 50;

fn letters(text: &str) -> String {
    text.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// A label may start with its code, and may go on: `-8. Don't know (volunteered)`.
fn says_no_answer(label: &str) -> bool {
    let opening = label.split(['/', '(', ',', ';']).map(letters).find(|phrase| !phrase.is_empty());
    [letters(label), opening.unwrap_or_default()].iter().any(|words| LABELS.split(' ').any(|known| known == words))
}

/// Makes them missing where they lie beyond a column's other values. In the middle of a scale, one is an answer.
pub fn make_missing(frame: &mut TypedFrame, context: &mut Context) {
    let mut columns = vec![];
    let mut examples = BTreeSet::new();
    for (column, meaning) in frame.meanings.iter().enumerate() {
        let Meaning::Labelled(labels) = meaning else { continue };
        let mut codes: Vec<_> = labels.iter().filter(|(_, label)| says_no_answer(label)).take(MOST_CODES).collect();
        if codes.is_empty() || context.keeps(&frame.header[column]) {
            continue;
        }
        let values = || frame.down(column).filter_map(number);
        let answers = || values().filter(|value| codes.iter().all(|(code, _)| code != value));
        // In a table of samples, a column whose values all have labels is categories, and these are levels like any.
        let labelled: HashSet<_> = labels.iter().map(|(code, _)| code.to_bits()).collect();
        if !context.is_data() && answers().all(|value| labelled.contains(&value.to_bits())) {
            continue;
        }
        let scale = answers().fold(f64::INFINITY, f64::min)..=answers().fold(f64::NEG_INFINITY, f64::max);
        codes.retain(|(code, _)| !scale.contains(code) && values().any(|value| value == *code));
        if codes.is_empty() {
            continue;
        }
        for row in 0..frame.grid.count() {
            if codes.iter().any(|(code, _)| frame.grid.get(row, column) == Stored::Number(*code)) {
                frame.grid.set(row, column, Stored::Number(f64::NAN));
            }
        }
        examples.extend(codes.iter().map(|(code, label)| format!("{code} {}", quote(label))));
        columns.push(&frame.header[column]);
    }
    if columns.is_empty() {
        return;
    }
    let way_back = if context.is_data() { " To read a column's codes as values, list it in `keep`." } else { "" };
    let message = format!(
        "Codes whose labels say that there is no answer ({}) were read as missing in {}.{way_back}",
        list(examples.into_iter()),
        quote_all(&columns)
    );
    context.warn_and_suggest("labels_as_missing", message, "keep", columns);
}

fn number(cell: Stored) -> Option<f64> {
    if let Stored::Number(value) = cell { Some(value).filter(|value| !value.is_nan()) } else { None }
}

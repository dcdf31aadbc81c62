//! The levels of a column of categories.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::Fields;
use super::warning::{ColumnWarning, Examples};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{Result, list, quote};
use crate::formats::read::rows::Cell;
use crate::solver::Column;

/// What programs write for a missing value.
const NO_VALUE: [&str; 12] = ["", "NA", "na", "N/A", "n/a", "NaN", "nan", "#N/A", "<NA>", "NaT", "\\N", "#NA"];
/// What people, databases and spreadsheets write, in any case. `none`, `unknown` and `-` may well be levels.
const MISSING_WORDS: [&str; 15] = [
    "missing",
    "(missing)",
    "null",
    "n.a.",
    "k.a.",
    "no data",
    "not available",
    ".",
    "?",
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
    "#name?",
    "#nv",
];
/// How the terms start that the sequence archives ask for, where a value is lacking.
const ARCHIVE_TERMS: [&str; 6] =
    ["not applicable", "not collected", "not provided", "not recorded", "restricted access", "missing:"];
/// Beside these, `null` is a genotype or a hypothesis.
const BESIDE_NULL: [&str; 8] = ["wt", "wildtype", "wild type", "wild-type", "het", "ko", "control", "alternative"];

pub fn is_plainly_missing(text: &str) -> bool {
    NO_VALUE.contains(&text)
}

pub fn is_missing_word(text: &str) -> bool {
    let starts_with = |term: &&str| {
        let spaced = text.bytes().map(|byte| if byte == b'_' { b' ' } else { byte.to_ascii_lowercase() });
        spaced.take(term.len()).eq(term.bytes())
    };
    is_among(&MISSING_WORDS, text) || ARCHIVE_TERMS.iter().any(starts_with)
}

fn is_among(words: &[&str], text: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn read(fields: &Fields, context: &mut Context) -> Result<Column> {
    let declared = context.options.missing_values.as_deref().unwrap_or_default();
    let has_null_level = fields.cells.iter().filter_map(|cell| cell.text()).any(|text| is_among(&BESIDE_NULL, text));
    let mut missing = Examples::default();
    let mut levels = context.vector(fields.cells.len())?;
    for &cell in &fields.cells {
        let label = if let Cell::Number(code) = cell { fields.label(code) } else { None };
        let text = label.map_or_else(|| cell.name(), |label| label.trim().into());
        let is_level = has_null_level && matches!(&*text, "null" | "Null");
        levels.push(if is_plainly_missing(&text) || declared.iter().any(|code| *code == text) {
            None
        } else if is_missing_word(&text) && !is_level {
            missing.add(&text);
            None
        } else {
            context.spend(label.map_or(0, str::len) as u64)?;
            context.reserve(1, STRING_BYTES + text.len())?;
            // macOS and Windows spell accented letters with different code points.
            Some(if text.is_ascii() { text.into_owned() } else { text.nfc().collect() })
        });
    }
    if let Some(cells) = missing.describe() {
        let rest = format!("has {cells}, read as missing. If that is a level of its own, give it another name.");
        context.warn_of_column(ColumnWarning::new(&fields.name, "missing_guessed", &rest))?;
    }
    if let Some(warning) = similar(&fields.name, &levels) {
        context.warn_of_column(warning)?;
    }
    Ok(Column::categories(fields.name.as_str(), levels))
}

/// Levels that differ only in case, spacing or a last full stop stay apart, as the genotypes `AA` and `Aa` must.
fn similar(column: &str, levels: &[Option<String>]) -> Option<ColumnWarning> {
    /// A column with more is one of names.
    const MOST_COMPARED: usize = 1000;
    let mut spellings = HashSet::new();
    let mut first_spelling = HashMap::new();
    let mut pairs = vec![];
    for level in levels.iter().flatten().filter(|level| spellings.insert(*level)).take(MOST_COMPARED) {
        let letters = level
            .trim_end_matches(['.', ',', ';'])
            .nfkc()
            .filter(|c| !c.is_whitespace() && *c != '_')
            .flat_map(char::to_lowercase);
        let first = *first_spelling.entry(letters.take(200).collect::<String>()).or_insert(level);
        if first != level && level.len() <= 200 {
            pairs.push(format!("{} and {}", quote(first), quote(level)));
        }
    }
    let rest = format!(
        "has levels that differ only in capitals, spacing or the like, and each was kept as its own: {}. If they are one level, spell them alike.",
        list(pairs.iter().cloned())
    );
    (!pairs.is_empty()).then(|| ColumnWarning::new(column, "similar_levels", &rest))
}

//! Tells the dialect of delimited text from its first rows.

use std::collections::BTreeMap;

use super::split::{Dialect, Record, SPACES};
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::rows::{Cell, Escape, Kind, is_marked};
use crate::formats::read::table::names::vocabulary;

/// The delimiter that an option or a `sep=` line names.
pub fn delimiter_named(name: &str) -> Result<u8> {
    match name.to_lowercase().as_str() {
        "tab" | "\\t" => Ok(b'\t'),
        "space" | "spaces" | "whitespace" | "\\s+" => Ok(SPACES),
        "comma" => Ok(b','),
        "semicolon" => Ok(b';'),
        "pipe" => Ok(b'|'),
        _ => match name.as_bytes() {
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
            _ => Err(ReadError::option(format!(
                "`delimiter` is {}. Give one ASCII punctuation mark, or `tab`, `comma`, `semicolon` or `space`.",
                quote(name)
            ))),
        },
    }
}

/// The first records, enough to get past a title. Comments count only if there is nothing else.
fn sample(text: &str, dialect: Dialect) -> Vec<Record<'_>> {
    let first = |marked: bool| {
        let mut bytes = 0;
        let records =
            dialect.records(text, 1).take(100_000).flatten().filter(|record| is_marked(record.text) == marked);
        let wanted = records.take(300).enumerate().take_while(|(i, record)| {
            bytes += record.text.len();
            *i < 3 || bytes < 1 << 17
        });
        wanted.map(|(_, record)| record).collect::<Vec<_>>()
    };
    let mut records = first(false);
    if records.len() < 2 {
        records.extend(first(true));
    }
    records
}

/// No more of a row than this is needed to tell its dialect.
const MOST_FIELDS: usize = 5000;

/// How well a dialect does: the values that it finds in rows of one length, times the share of rows of that length.
fn score(text: &str, dialect: Dialect) -> f64 {
    let records = sample(text, dialect);
    let mut cells = vec![];
    let mut by_length = BTreeMap::<usize, (usize, usize)>::new();
    for record in &records {
        dialect.fields(record.text, MOST_FIELDS, &mut cells);
        let (rows, values) = by_length.entry(cells.len()).or_default();
        *rows += 1;
        *values += cells.iter().filter(|cell| !matches!(cell.kind(&[]), Kind::Text | Kind::Blank)).count();
    }
    let best = by_length.iter().filter(|(length, _)| **length > 1).map(|(_, (rows, values))| rows * values).max();
    // A delimiter that only a title has does not split the table.
    let unsplit = by_length.get(&1).map_or(0, |(rows, values)| rows * values);
    best.filter(|&best| best * 4 > unsplit).unwrap_or(0) as f64 / records.len().max(1) as f64
}

fn escape(text: &str) -> Escape {
    let top = &text[..text.floor_char_boundary(1 << 20)];
    let mut lines = top.split(['\n', '\r']).take(300);
    if top.match_indices("\\\"").any(|(at, _)| top[at + 2..].starts_with(char::is_alphanumeric)) {
        Escape::Backslash
    } else if !top.contains('"') && lines.any(|line| line.starts_with('\'') && line.matches('\'').count() % 2 == 0) {
        Escape::DoubledSingle
    } else {
        Escape::Doubled
    }
}

/// The dialect that finds the most values. Tabs and semicolons weigh double, since names and numbers seldom hold them.
pub fn dialect(text: &str, delimiter: Option<u8>, decimal_comma: bool) -> Dialect {
    let mut escape = escape(text);
    // An apostrophe may also just start a name.
    let closes = |delimiter| Dialect { delimiter, escape }.records(text, 1).take(300).all(|record| record.is_ok());
    if escape == Escape::DoubledSingle && ![b',', b'\t', b';', SPACES].into_iter().all(closes) {
        escape = Escape::Doubled;
    }
    if let Some(delimiter) = delimiter {
        return Dialect { delimiter, escape };
    }
    let comma = if decimal_comma && !text.contains('"') { 0.0 } else { 1.0 };
    let mut best = (0.0, if decimal_comma { b';' } else { b',' });
    for (delimiter, weight) in [(b'\t', 2.0), (b';', 2.0), (b',', comma), (b'|', 1.0), (SPACES, 1.0)] {
        let score = weight * score(text, Dialect { delimiter, escape });
        if score > best.0 {
            best = (score, delimiter);
        }
    }
    let found = Dialect { delimiter: best.1, escape };
    let rivals = [b'\t', b',', b';'].map(|delimiter| Dialect { delimiter, escape });
    rivals.into_iter().find(|&rival| rival != found && splits_lists(text, found, rival)).unwrap_or(found)
}

fn length(record: &Record, dialect: Dialect) -> usize {
    let mut cells = vec![];
    dialect.fields(record.text, MOST_FIELDS, &mut cells);
    cells.len()
}

/// Whether `found` only splits lists inside the fields of `rival`, such as featureCounts' exons: it leaves the header
/// whole, and `rival` gives the header and every row the same length.
fn splits_lists(text: &str, found: Dialect, rival: Dialect) -> bool {
    let records = sample(text, rival);
    let Some(header) = records.iter().position(|record| length(record, rival) >= 4) else { return false };
    let width = length(&records[header], rival);
    let even = records[header..].iter().filter(|record| length(record, rival) == width).count();
    length(&records[header], found) == 1
        && even >= 2
        && even * 10 >= (records.len() - header) * 8
        && score(text, rival) > 0.0
}

/// The dialect of a table that may hold no numbers: the one that splits the most rows, and the header, alike.
pub fn dialect_of_words(text: &str, delimiter: Option<u8>) -> Dialect {
    let escape = dialect(text, Some(b','), false).escape;
    let evenness = |delimiter: u8| {
        let dialect = Dialect { delimiter, escape };
        let records = sample(text, dialect);
        let lengths: Vec<_> = records.iter().map(|record| length(record, dialect)).collect();
        let times = |length: usize| lengths.iter().filter(|&&other| other == length).count();
        let usual =
            lengths.iter().copied().filter(|&length| length > 1).max_by_key(|&length| (times(length), length))?;
        // Editors trim the tabs that end a line, and R's header is one field short.
        let is_r_header = lengths[0] + 1 == usual && (usual > 2 || records[0].text.starts_with('"'));
        let even = if delimiter == b'\t' { lengths.len() - times(1) } else { times(usual) }
            + usize::from(is_r_header && (delimiter != b'\t' || usual == 2));
        let is_enough = if delimiter == SPACES {
            even * 10 >= lengths.len() * 9 && (lengths[0] > 1 || is_r_header)
        } else {
            even * 2 > lengths.len()
        };
        // One heading over `a;b;c` is a column of lineages.
        let is_split = delimiter == b',' || is_r_header || lengths[0] > 1 || has_header(&records, dialect);
        (is_enough && is_split).then_some(even * 100 / lengths.len())
    };
    // Of equals the last wins, and names hold spaces more often than tabs.
    let best = [SPACES, b'|', b',', b';', b'\t']
        .into_iter()
        .filter_map(|delimiter| Some((delimiter, evenness(delimiter)?)))
        .max_by_key(|&(_, even)| even);
    Dialect { delimiter: delimiter.or(best.map(|(delimiter, _)| delimiter)).unwrap_or(b'\t'), escape }
}

/// Whether the first row that a dialect splits is a header under a title, rather than the first row of data.
fn has_header(records: &[Record], dialect: Dialect) -> bool {
    let mut cells = vec![];
    records.iter().find(|record| length(record, dialect) > 1).is_some_and(|record| {
        dialect.fields(record.text, MOST_FIELDS, &mut cells);
        records[0].text.contains(' ') || cells[0].is_blank() || vocabulary::heads_names(&cells[0].name())
    })
}

/// The number of values that end each row, if the rows start with unquoted names of differing numbers of words.
pub fn values_after_spaced_names(text: &str, dialect: Dialect) -> Option<usize> {
    let mut cells = vec![];
    let mut shapes = vec![];
    for record in sample(text, dialect).iter().filter(|_| dialect.delimiter == SPACES) {
        dialect.fields(record.text, MOST_FIELDS, &mut cells);
        let words = cells.iter().take_while(|cell| is_word(cell)).count();
        if cells.len() < MOST_FIELDS && (1..cells.len()).contains(&words) && !cells[words..].iter().any(is_word) {
            shapes.push((words, cells.len() - words));
        }
    }
    let &(words, values) = shapes.last()?;
    shapes.retain(|shape| shape.1 == values);
    (values > 1 && shapes.iter().any(|shape| shape.0 != words)).then_some(values)
}

/// Whether a field is unquoted text that does not start as a number does.
pub fn is_word(cell: &Cell) -> bool {
    matches!(cell, Cell::Bare(text) if !text.starts_with(|c: char| c.is_ascii_digit())) && cell.kind(&[]) == Kind::Text
}

//! Cuts text into records, and records into fields.
//!
//! The `csv` crate knows neither runs of spaces nor which fields were quoted, and it copies each field.

use memchr::{memchr, memchr2, memchr3};

use crate::formats::read::rows::{Cell, Escape, is_marked};

/// Stands for any run of spaces and tabs.
pub const SPACES: u8 = b' ';

/// How fields are separated and quoted. The delimiter is ASCII, so a cut never falls inside a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub delimiter: u8,
    pub escape: Escape,
}

/// One row of the text.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub text: &'a str,
    /// The line that it starts on, from 1.
    pub line: usize,
    /// The number of rows just above it that have fields, all of them blank.
    pub empty_rows: usize,
}

/// A quote that opens on this line and is never closed.
#[derive(Clone, Copy, Debug)]
pub struct OpenQuote(pub usize);

fn line_breaks(bytes: &[u8]) -> usize {
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// The bytes before the first `a` or `b`. Fields are too short for a call to `memchr` to pay, and too varied for the
/// branch of a plain loop to be predicted, so eight bytes are tested at once.
#[inline]
fn field_length(bytes: &[u8], a: u8, b: u8) -> usize {
    // Most counts have one digit.
    if let [b'0'..=b'9', next, ..] = *bytes
        && next == a
    {
        return 1;
    }
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The lowest set bit is in the first byte that is zero.
    let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
    let (words, tail) = bytes.as_chunks::<8>();
    for (i, &word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let found = zeros(word ^ (ONES * u64::from(a))) | zeros(word ^ (ONES * u64::from(b)));
        if found != 0 {
            return 8 * i + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|&&byte| byte != a && byte != b).count()
}

impl Dialect {
    fn quote(self) -> u8 {
        if self.escape == Escape::DoubledSingle { b'\'' } else { b'"' }
    }

    fn separates(self, byte: u8) -> bool {
        byte == self.delimiter || (self.delimiter == SPACES && byte == b'\t')
    }

    /// The first position from `at` that is not a space.
    fn skip_spaces(self, bytes: &[u8], mut at: usize) -> usize {
        while bytes.get(at).is_some_and(|&byte| byte == b' ' || (byte == b'\t' && self.delimiter != b'\t')) {
            at += 1;
        }
        at
    }

    /// The position of the quote that closes the one at `open`, if it also ends the field.
    fn closing(self, bytes: &[u8], open: usize) -> Option<usize> {
        let mut at = open + 1;
        loop {
            at += memchr(self.quote(), &bytes[at..])?;
            if self.escape == Escape::Backslash && bytes[at - 1] == b'\\' {
                at += 1;
            } else if self.escape != Escape::Backslash && bytes.get(at + 1) == Some(&self.quote()) {
                at += 2;
            } else {
                let next = if self.delimiter == SPACES { at + 1 } else { self.skip_spaces(bytes, at + 1) };
                return bytes.get(next).is_none_or(|&b| self.separates(b) || b == b'\n' || b == b'\r').then_some(at);
            }
        }
    }

    /// Whether only spaces lie between the start of a field and the end of `before`.
    fn starts_field(self, before: &[u8]) -> bool {
        let last = before.iter().rfind(|&&byte| self.separates(byte) || !matches!(byte, b' ' | b'\t'));
        last.is_none_or(|&byte| self.separates(byte))
    }

    /// The length of the first record of `text`, and the line breaks inside its quotes.
    fn record_length(self, text: &str) -> Option<(usize, usize)> {
        let bytes = text.as_bytes();
        let line_end = |from| memchr2(b'\n', b'\r', &bytes[from..]).map_or(bytes.len(), |length| from + length);
        if is_marked(text) {
            return Some((line_end(0), 0));
        }
        let mut at = 0;
        let mut breaks = 0;
        while let Some(length) = memchr3(b'\n', b'\r', self.quote(), &bytes[at..]) {
            at += length;
            if bytes[at] != self.quote() {
                return Some((at, breaks));
            }
            if self.starts_field(&bytes[..at]) {
                match self.closing(bytes, at) {
                    Some(close) => {
                        breaks += line_breaks(&bytes[at..close]);
                        at = close;
                    }
                    // In `"Big" tree` the quotes are part of the name.
                    None => {
                        memchr3(b'\n', b'\r', self.quote(), &bytes[at + 1..])
                            .filter(|n| bytes[at + 1 + n] == self.quote())?;
                    }
                }
            }
            at += 1;
        }
        Some((bytes.len(), breaks))
    }

    /// Whether a record holds nothing, or only rules off a table.
    fn is_blank(self, record: &str) -> bool {
        let is_rule =
            || record.bytes().all(|b| b"-=+|: \t".contains(&b)) && (record.contains("---") || record.contains("==="));
        record.chars().all(|c| c.is_whitespace() || c == '"' || c == char::from(self.delimiter)) || is_rule()
    }

    /// The records that hold anything. `line` is the number of the first line.
    pub fn records(self, mut text: &str, mut line: usize) -> impl Iterator<Item = Result<Record<'_>, OpenQuote>> {
        std::iter::from_fn(move || {
            let mut empty_rows = 0;
            while !text.is_empty() {
                let start = line;
                let found = self.record_length(text);
                let (length, breaks) = found.unwrap_or_else(|| (text.find(['\n', '\r']).unwrap_or(text.len()), 0));
                let (record, rest) = text.split_at(length);
                text = after_line_break(rest);
                line += breaks + 1;
                if found.is_none() {
                    return Some(Err(OpenQuote(start)));
                }
                if !self.is_blank(record) {
                    return Some(Ok(Record { text: record, line: start, empty_rows }));
                }
                // In a table of one column, pandas writes a missing value as `""`.
                let has_fields =
                    record == "\"\"" || (self.delimiter != SPACES && record.contains(char::from(self.delimiter)));
                empty_rows += usize::from(has_fields && !record.contains(['-', '=']));
            }
            None
        })
    }

    /// Replaces `out` with the first `most` fields of a record.
    pub fn fields<'a>(self, record: &'a str, most: usize, out: &mut Vec<Cell<'a>>) {
        out.clear();
        let bytes = record.as_bytes();
        let quote = self.quote();
        let spaces = self.delimiter == SPACES;
        let also = if spaces { b'\t' } else { self.delimiter };
        let mut at = 0;
        while out.len() < most {
            at = self.skip_spaces(bytes, at);
            if at == bytes.len() && spaces {
                return;
            }
            if bytes.get(at) == Some(&quote)
                && let Some(close) = self.closing(bytes, at)
            {
                out.push(Cell::Quoted(&record[at + 1..close], self.escape));
                at = if spaces { close + 1 } else { self.skip_spaces(bytes, close + 1) };
            } else {
                let start = at;
                at += field_length(&bytes[at..], self.delimiter, also);
                out.push(Cell::Bare(&record[start..at]));
            }
            if at == bytes.len() {
                return;
            }
            at += 1;
        }
    }
}

/// The text after the line break that it starts with. Python's `csv` module writes CR CR LF on Windows.
pub fn after_line_break(text: &str) -> &str {
    ["\n", "\r\n", "\r\r\n", "\r"].iter().find_map(|end| text.strip_prefix(end)).unwrap_or(text)
}

//! Delimited text: CSV, TSV and columns set apart by spaces.

pub mod gct;
mod sniff;
mod split;

use crate::formats::read::array::Array;
use crate::formats::read::context::{Context, Purpose};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{self, Cell, Decimal, Rows};
use split::{Dialect, OpenQuote, Record, SPACES, after_line_break};

struct Text<'a> {
    records: Vec<Record<'a>>,
    dialect: Dialect,
    /// The number of values that end each row, if names hold spaces and have no quotes.
    values_after_name: Option<usize>,
}

pub fn read(mut text: &str, context: &mut Context) -> Result<Array> {
    let options = context.options;

    context.read_as.format = "csv".to_owned();
    let mut delimiter = options.delimiter.as_deref().map(sniff::delimiter_named).transpose()?;
    let mut line = 1;
    while !text.is_empty() {
        let (first, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
        // Excel takes the delimiter from a first line such as `sep=;`.
        let declared =
            first.trim_matches('"').strip_prefix("sep=").and_then(|rest| rest.get(..1)).filter(|_| line == 1);
        if declared.is_none() && line > options.skip_rows.unwrap_or(0) {
            break;
        }
        delimiter = delimiter.or_else(|| sniff::delimiter_named(declared?).ok());
        text = after_line_break(rest);
        line += 1;
    }
    if context.purpose == Purpose::Attributes {
        let dialect = sniff::dialect_of_words(text, delimiter);
        return rows::read_sheet(&split(text, dialect, line, context)?, context);
    }
    let dialect = sniff::dialect(text, delimiter, rows::given_decimal(options)? == Some(Decimal::Comma));
    let values_after_name = sniff::values_after_spaced_names(text, dialect);
    rows::read_sheet(&Text { values_after_name, ..split(text, dialect, line, context)? }, context)
}

/// Cuts text into records, within the limits. `line` is the number of its first line.
fn split<'a>(text: &'a str, dialect: Dialect, line: usize, context: &mut Context) -> Result<Text<'a>> {
    let limits = context.limits;
    context.read_as.delimiter = Some(char::from(dialect.delimiter).to_string());
    let mut records = vec![];
    let mut longest = 1 << 12;
    for record in dialect.records(text, line) {
        let record = record.map_err(|OpenQuote(line)| {
            let detail = format!(
                "A quote opens on line {line} and does not close at the end of a field. Close it, or remove it."
            );
            ReadError::invalid("unclosed_quote", detail)
        })?;
        if record.text.len() > limits.max_axis() {
            limits.check_cells(&[1, count_fields(record.text, dialect).saturating_sub(100).max(1)])?;
        }
        if record.text.len() > 2 * longest {
            longest = record.text.len();
            // Several rows are held as fields while the table is laid out.
            context.reserve(count_fields(record.text, dialect), 8 * size_of::<Cell>())?;
        }
        if records.len() == records.capacity() {
            context.reserve(records.len(), size_of::<Record>())?;
        }
        records.push(record);
        if records.len() > limits.max_cells.saturating_add(100_000) {
            return Err(limits.too_many_fields());
        }
    }
    Ok(Text { records, dialect, values_after_name: None })
}

/// At least as many as the record has fields, found with no allocation.
fn count_fields(record: &str, dialect: Dialect) -> usize {
    match dialect.delimiter {
        SPACES => record.split_ascii_whitespace().count(),
        delimiter => memchr::memchr_iter(delimiter, record.as_bytes()).count() + 1,
    }
}

impl Rows for Text<'_> {
    fn count(&self) -> usize {
        self.records.len()
    }

    fn line(&self, row: usize) -> usize {
        self.records[row].line
    }

    fn noun(&self) -> &'static str {
        "line"
    }

    fn read<'a>(&'a self, row: usize, most: usize, out: &mut Vec<Cell<'a>>) {
        let record = self.records[row].text;
        let Some(values) = self.values_after_name else { return self.dialect.fields(record, most, out) };
        self.dialect.fields(record, usize::MAX, out);
        let words = out.len().saturating_sub(values);
        if words > 1 && out[..words].iter().all(sniff::is_word) && !rows::is_marked(record) {
            let rest = (0..words).fold(record, |rest, _| {
                rest.trim_start_matches([' ', '\t']).trim_start_matches(|c| c != ' ' && c != '\t')
            });
            out.splice(..words, [Cell::Bare(&record[..record.len() - rest.len()])]);
        }
    }

    fn opening(&self, row: usize) -> &str {
        self.records[row].text.trim_start_matches(' ')
    }

    fn same(&self, a: usize, b: usize) -> bool {
        self.records[a].text == self.records[b].text
    }

    fn empty_rows_before(&self, row: usize) -> usize {
        self.records[row].empty_rows
    }

    fn follows_gap(&self, row: usize) -> bool {
        let lines_before = || self.records[row - 1].text.lines().count();
        row > 0 && self.line(row) > self.line(row - 1) + 1 && self.line(row) > self.line(row - 1) + lines_before()
    }
}

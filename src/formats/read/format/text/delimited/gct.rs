//! GCT 1.2 and 1.3: genes x samples, under a line of sizes that says how much is metadata.

use super::{sniff, split};
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{self, Rows};

struct Head<'a> {
    rows: usize,
    columns: usize,
    /// The columns between the names and the values.
    row_metadata: usize,
    /// The rows between the header and the values.
    column_metadata: usize,
    /// The text from the header on.
    table: &'a str,
}

fn head(text: &str) -> Option<Head<'_>> {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let mut table = text.trim_start_matches('"').strip_prefix("#1.")?;
    let mut line = || {
        let (line, rest) = table.split_at(table.find(['\n', '\r'])?);
        table = split::after_line_break(rest);
        Some(line.trim_matches(is_padding))
    };
    let version = line()?;
    let sizes: Vec<usize> = line()?
        .split(is_padding)
        .filter(|size| !size.is_empty())
        .take(5)
        .map(|size| size.parse().ok())
        .collect::<Option<_>>()?;
    match (version, &sizes[..]) {
        ("2", &[rows, columns]) => Some(Head { rows, columns, row_metadata: 1, column_metadata: 0, table }),
        ("3", &[rows, columns, row_metadata, column_metadata]) => {
            Some(Head { rows, columns, row_metadata, column_metadata, table })
        }
        _ => None,
    }
}

pub fn is_gct(text: &str) -> bool {
    head(text).is_some()
}

pub fn read(text: &str, context: &mut Context) -> Result<Array> {
    context.read_as.format = "gct".to_owned();
    let head = head(text).ok_or_else(ReadError::empty)?;
    let delimiter = context.options.delimiter.as_deref().map(sniff::delimiter_named).transpose()?;
    let rows = split(head.table, sniff::dialect(head.table, delimiter, false), 3, context)?;
    let array = rows::read_annotated(&rows, head.row_metadata, head.column_metadata, context)?;
    let found = rows.count() - 1 - head.column_metadata;
    let is_cut = context.options.ignore_columns.is_none() && array.shape[1] < head.columns;
    if found != head.rows || is_cut {
        let message = format!(
            "The GCT file says that it holds {} x {} values, but holds {found} x {}. Check that it is whole.",
            head.rows, head.columns, array.shape[1]
        );
        context.warn("size_mismatch", message);
    }
    Ok(array)
}

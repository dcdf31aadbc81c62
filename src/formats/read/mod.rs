//! Bytes to a named matrix.
//!
//! The format is told from the bytes. Its reader gives an array as the file holds it, and one last step turns that to
//! nodes x signals. A guess goes into [`ReadAs`] if the file leaves no doubt, into a warning too if it leaves some, and
//! is not made at all if both readings are as likely. Everything here blocks.
//!
//! [`container`] takes off what lies around the file, and [`format`](mod@format) has a reader for each format. Those of text,
//! workbooks and data frames hand their fields to [`rows`], which finds the matrix among them. Every reader ends with an
//! [`array`](mod@array), of which [`table`] makes the result. [`typing`] reads the columns that describe its
//! samples and nodes.

mod array;
mod container;
mod context;
mod error;
mod format;
mod options;
mod rows;
mod side;
mod table;
mod typing;

use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use context::STRING_BYTES;
pub use context::limits::Limits;
pub use error::{ErrorKind, ReadError};
pub use options::{Absent, Layout, Nodes, ReadAs, ReadOptions};
pub use side::attributes::Attributes;
pub use side::companion::{Matched, Named, match_cells, match_graph, name_key};
pub use side::{joined_by_position, side_warnings};
pub use table::data::{Data, SparseTable};
pub use table::names::are_positions;
pub use table::names::ranks::rank_of;
pub use typing::dates::days;
pub use typing::{ColumnWarning, check_numbers};

use crate::solver::{Column, Warning};
use array::Array;
use context::{Context, Purpose};
use error::Result;

/// A table, and how it was got from its file.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Nodes x signals.
    pub table: Data,
    /// The format and its settings.
    pub read_as: ReadAs,
    /// The guesses that could be wrong, and what was left out.
    pub warnings: Vec<Warning>,
    /// What the file says about each signal of each trial.
    pub sample_columns: Vec<Column>,
    /// What the file says about each node.
    pub node_columns: Vec<Column>,
    /// The guesses about the cells of those columns.
    pub column_warnings: Vec<ColumnWarning>,
}

/// Reads a file in any of the formats.
///
/// # Errors
/// If the file holds no table, is ambiguous or damaged, or is past a limit.
pub fn read_file(path: &Path, options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    read_table(Context::new(Purpose::Data, options, limits), |context| format::read(&load(path, context)?, context))
}

/// Reads a file that is already in memory.
///
/// # Errors
/// As [`read_file`].
pub fn read_bytes(bytes: &[u8], options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    limits.check_bytes(bytes.len() as u64)?;
    read_table(Context::new(Purpose::Data, options, limits), |context| format::read(bytes, context))
}

/// Reads an exposure, binomial totals or a graph that goes with data read by `data_options`.
///
/// # Errors
/// As [`read_file`].
pub fn read_companion(path: &Path, data_options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    let options = data_options.for_companion();
    let context = Context::new(Purpose::Companion, &options, limits);
    read_table(context, |context| format::read(&load(path, context)?, context)).map_err(|error| match error.code {
        "no_numbers" => ReadError {
            detail: format!("{} A table that describes the samples is given as `samples`.", error.detail),
            ..error
        },
        _ => error,
    })
}

/// Reads a table that describes the signals or the nodes, in any of the formats.
///
/// # Errors
/// As [`read_file`].
pub fn read_attributes(path: &Path, limits: &Limits) -> Result<Attributes> {
    read_columns(limits, |context| format::read(&load(path, context)?, context))
}

/// Reads such a table from memory.
///
/// # Errors
/// As [`read_file`].
pub fn read_attributes_bytes(bytes: &[u8], limits: &Limits) -> Result<Attributes> {
    limits.check_bytes(bytes.len() as u64)?;
    read_columns(limits, |context| format::read(bytes, context))
}

/// Reads JSON rows of numbers, with `null` for a missing one.
///
/// # Errors
/// If the rows differ in length, hold anything else, do not fit the names, or are past a limit.
pub fn read_inline(json: &str, node_names: Option<Vec<String>>, limits: &Limits) -> Result<Reading> {
    let options = ReadOptions { node_names, ..ReadOptions::default() };
    read_table(Context::new(Purpose::Data, &options, limits), |context| format::read_json_lists(json, context))
}

fn load(path: &Path, context: &mut Context) -> Result<Vec<u8>> {
    let limits = context.limits;
    let failed = |error| ReadError {
        kind: ErrorKind::Io,
        ..ReadError::invalid("unreadable_file", format!("{} could not be read: {error}.", path.display()))
    };
    let file = std::fs::File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    limits.check_bytes(length)?;
    // A pipe states no length.
    let mut bytes = context.vector(length as usize)?;
    file.take(limits.max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(failed)?;
    limits.check_bytes(bytes.len() as u64)?;
    Ok(bytes)
}

fn read_table(mut context: Context, read: impl FnOnce(&mut Context) -> Result<Array>) -> Result<Reading> {
    if let Some(bin) = context.options.bin.filter(|bin| !(*bin > 0.0 && bin.is_finite())) {
        return Err(ReadError::option(format!("`bin` is {bin}. Give the width of a bin in seconds, such as 0.05.")));
    }
    let array = guarded(&mut context, read)?;
    if context.options.bin.is_some() && context.read_as.bin.is_none() {
        let detail = format!(
            "`bin` is for spike times, and none were found in this {} file. If it holds counts, leave `bin` out.",
            context.read_as.format
        );
        return Err(ReadError::option(detail));
    }
    warn_of_unused_options(&mut context);
    table::finish(array, context)
}

fn read_columns(limits: &Limits, read: impl FnOnce(&mut Context) -> Result<Array>) -> Result<Attributes> {
    let options = ReadOptions::default();
    let mut context = Context::new(Purpose::Attributes, &options, limits);
    let array = guarded(&mut context, read)?;
    side::attributes::finish(array, context)
}

/// The libraries behind some formats panic on damaged files.
fn guarded(context: &mut Context, read: impl FnOnce(&mut Context) -> Result<Array>) -> Result<Array> {
    catch_unwind(AssertUnwindSafe(|| read(context)))
        .unwrap_or_else(|_| Err(ReadError::damaged(&context.read_as.format, "it could not be parsed")))
}

fn warn_of_unused_options(context: &mut Context) {
    let options = context.options;
    let read_as = &context.read_as;
    let no_columns = read_as.layout.is_none();
    let unused = [
        ("delimiter", options.delimiter.is_some() && read_as.delimiter.is_none()),
        ("encoding", options.encoding.is_some() && read_as.encoding.is_none()),
        ("sheet", options.sheet.is_some() && read_as.sheet.is_none()),
        ("variable", options.variable.is_some() && read_as.variable.is_none()),
        ("header", options.header == Some(true) && no_columns),
        ("row_names", options.row_names == Some(true) && no_columns),
        ("skip_rows", options.skip_rows.is_some() && read_as.header.is_none()),
        ("ignore_columns", options.ignore_columns.is_some() && no_columns),
        ("layout", options.layout == Some(Layout::Long) && no_columns),
        ("node_column", options.node_column.is_some() && no_columns),
        ("signal_column", options.signal_column.is_some() && no_columns),
        ("value_column", options.value_column.is_some() && no_columns),
        ("trial_column", options.trial_column.is_some() && no_columns),
    ];
    let names = error::quote_all(unused.iter().filter(|(_, unused)| *unused).map(|(name, _)| name));
    if !names.is_empty() {
        let message = format!("Options that do not apply to this {} file had no effect: {names}.", read_as.format);
        context.warn("unused_option", message);
    }
}

#[cfg(test)]
mod tests;

//! Bytes to a named matrix.
//!
//! The format is told from the bytes. Its reader gives an array as the file holds it, and one last step turns that to
//! nodes x signals. A guess goes into [`ReadAs`] if the file leaves no doubt, into a warning too if it leaves some, and
//! is not made at all if both readings are as likely. Everything here blocks.

mod array;
mod container;
mod context;
mod error;
mod format;
mod options;
mod side;
mod table;
mod tabular;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use context::limits::Limits;
pub use error::{ErrorKind, ReadError};
pub use options::{Absent, Layout, Nodes, ReadAs, ReadOptions};
pub use side::companion::{Named, match_cells, match_graph};

use crate::solver::{Table, Warning};
use array::Array;
use context::Context;
use error::Result;

/// A table, and how it was got from its file.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Nodes x signals.
    pub table: Table,
    /// The format and its settings.
    pub read_as: ReadAs,
    /// The guesses that could be wrong, and what was left out.
    pub warnings: Vec<Warning>,
}

/// Reads a file in any of the formats.
///
/// # Errors
/// If the file holds no table, is ambiguous or damaged, or is past a limit.
pub fn read_file(path: &Path, options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    run(Context::new(options, limits), |context| format::read(&load(path, limits)?, context))
}

/// Reads a file that is already in memory.
///
/// # Errors
/// As [`read_file`].
pub fn read_bytes(bytes: &[u8], options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    limits.check_bytes(bytes.len() as u64)?;
    run(Context::new(options, limits), |context| format::read(bytes, context))
}

/// Reads an exposure, binomial totals or a graph that goes with data read by `data_options`.
///
/// # Errors
/// As [`read_file`], but its rows are not held to the limit on nodes.
pub fn read_companion(path: &Path, data_options: &ReadOptions, limits: &Limits) -> Result<Reading> {
    let options = data_options.for_companion();
    let mut context = Context::new(&options, limits);
    context.companion = true;
    run(context, |context| format::read(&load(path, limits)?, context))
}

/// Reads JSON rows of numbers, with `null` for a missing one.
///
/// # Errors
/// If the rows differ in length, hold anything else, do not fit the names, or are past a limit.
pub fn read_inline(json: &str, node_names: Option<Vec<String>>, limits: &Limits) -> Result<Reading> {
    let options = ReadOptions { node_names, ..ReadOptions::default() };
    run(Context::new(&options, limits), |context| format::read_json_lists(json, context))
}

fn load(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    use std::io::Read;
    let failed = |error| ReadError {
        kind: ErrorKind::Io,
        code: "unreadable_file",
        detail: format!("{} could not be read: {error}.", path.display()),
    };
    let file = std::fs::File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    limits.check_bytes(length)?;
    // A pipe states no length.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(limits.max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(failed)?;
    limits.check_bytes(bytes.len() as u64)?;
    Ok(bytes)
}

fn run(mut context: Context, read: impl FnOnce(&mut Context) -> Result<Array>) -> Result<Reading> {
    // The libraries behind some formats panic on damaged files.
    let array = catch_unwind(AssertUnwindSafe(|| read(&mut context)))
        .unwrap_or_else(|_| Err(ReadError::damaged(&context.read_as.format, "it could not be parsed")))?;
    warn_of_unused_options(&mut context);
    array.finish(context)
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

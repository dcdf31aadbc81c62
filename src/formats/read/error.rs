//! Why a file was refused, and the pieces that such messages are built from.

use std::fmt::Display;

use crate::solver::{Invalid, first_few};

/// The most items that a message lists.
pub const MOST_LISTED: usize = 10;

/// A file that could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
pub struct ReadError {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// A stable name for the kind of fault.
    pub code: &'static str,
    /// The cause, the place and the way out.
    pub detail: String,
    /// The bytes that the reading had come to need, if that was past the limit on memory. It may need yet more.
    pub needs_memory: Option<u64>,
}

/// The classes of [`ReadError`] that a caller answers differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The file or an option is wrong.
    Invalid,
    /// The file is past a limit.
    TooLarge,
    /// The file could not be got from the disk.
    Io,
}

pub type Result<T> = std::result::Result<T, ReadError>;

impl ReadError {
    pub fn invalid(code: &'static str, detail: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Invalid, code, detail: detail.into(), needs_memory: None }
    }

    /// For a format that is known and not read. `what` completes "The file is".
    pub fn unsupported(what: &str, remedy: &str) -> Self {
        Self::invalid("unsupported_format", format!("The file is {what}, and that format is not read. {remedy}."))
    }

    pub fn too_large(code: &'static str, detail: impl Into<String>) -> Self {
        Self { kind: ErrorKind::TooLarge, ..Self::invalid(code, detail) }
    }

    pub fn out_of_memory(bytes: u64) -> Self {
        let detail = format!(
            "The table takes at least {} MB of memory, which is more than there is. Send less, or save it in a sparse format if it is mostly zeros.",
            bytes.div_ceil(1_000_000)
        );
        Self::too_large("memory_limit", detail)
    }

    pub fn option(detail: impl Into<String>) -> Self {
        Self::invalid("invalid_option", detail)
    }

    pub fn empty() -> Self {
        Self::invalid("empty_table", "The file holds no values. Send a table of numbers, with one row for each node.")
    }

    /// A file that starts as `format` does, but does not follow it.
    pub fn damaged(format: &str, cause: impl Display) -> Self {
        let cause = shorten(&cause.to_string(), 200);
        let cause = cause.trim_end_matches('.');
        Self::invalid("damaged_file", format!("The {format} file is damaged or cut short: {cause}. Save it again."))
    }
}

impl From<Invalid> for ReadError {
    fn from(invalid: Invalid) -> Self {
        Self::invalid(invalid.code, invalid.detail)
    }
}

fn shorten(text: &str, length: usize) -> String {
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = letters.by_ref().take(length).collect();
    if letters.next().is_some() {
        short.push('…');
    }
    short
}

/// The user's text, fit to stand in a message.
pub fn quote(text: &str) -> String {
    format!("`{}`", shorten(text, 80))
}

/// The first few items, and the number of the rest.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    first_few(items, MOST_LISTED)
}

/// The first few names in quotes, and the number of the rest.
pub fn quote_all(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    list(names.into_iter().map(|name| quote(name.as_ref())))
}

/// A shape as "5 x 12".
pub fn dimensions(shape: &[usize]) -> String {
    shorten(&shape.iter().take(16).map(usize::to_string).collect::<Vec<_>>().join(" x "), 80)
}

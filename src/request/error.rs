//! Why a request was refused or could not be carried out.

use std::{fmt::Display, io};

use crate::{
    formats::read::{ErrorKind, ReadError},
    solver::Invalid,
};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    NotFound,
    /// The thing is in the wrong state for this.
    Conflict,
    Invalid,
    TooLarge,
    QueueFull,
    /// The database or the store does not answer.
    Unavailable,
    DiskFull,
    /// The store answers, and will go on saying no until someone corrects the setup.
    Refused,
    Internal,
}

#[derive(Debug, thiserror::Error)]
#[error("{detail}{}", .cause.as_ref().map_or(String::new(), |cause| format!(" ({cause})")))]
pub(crate) struct Error {
    pub kind: Kind,
    pub code: &'static str,
    /// For the caller: the cause, the place and the way out.
    pub detail: String,
    pub parameter: Option<String>,
    /// For the log alone, since it may name paths and hosts.
    pub cause: Option<String>,
    /// The bytes that the work had come to when it was refused for lack of memory. With more it may succeed.
    pub needs_memory: Option<u64>,
}

impl Error {
    pub fn new(kind: Kind, code: &'static str, detail: impl Into<String>) -> Self {
        Self { kind, code, detail: detail.into(), parameter: None, cause: None, needs_memory: None }
    }

    pub fn invalid(code: &'static str, detail: impl Into<String>) -> Self {
        Self::new(Kind::Invalid, code, detail)
    }

    pub fn parameter(name: &str, detail: impl Into<String>) -> Self {
        Self::invalid("invalid_parameter", detail).about(name)
    }

    pub fn not_found(what: &str, id: &str) -> Self {
        Self::new(Kind::NotFound, "not_found", format!("There is no {what} with the id `{}`.", excerpt(id)))
    }

    pub fn internal(cause: impl Display) -> Self {
        Self::new(Kind::Internal, "internal_error", "The server met a fault of its own. Its log has the details.")
            .because(cause)
    }

    pub fn corrupt(cause: impl Display) -> Self {
        let detail = "A stored file is damaged or missing. Restore it from a backup, or send the data again.";
        Self::new(Kind::Internal, "corrupt_data", detail).because(cause)
    }

    pub fn disk_full(cause: impl Display) -> Self {
        let detail = "The server's disk is full. Nothing was lost: try again once space has been freed.";
        Self::new(Kind::DiskFull, "disk_full", detail).because(cause)
    }

    pub fn about(self, parameter: &str) -> Self {
        Self { parameter: Some(parameter.to_owned()), ..self }
    }

    pub fn because(self, cause: impl Display) -> Self {
        Self { cause: Some(cause.to_string()), ..self }
    }

    /// Whether the same call may work later with no change by the caller.
    pub fn is_transient(&self) -> bool {
        matches!(self.kind, Kind::Unavailable | Kind::DiskFull)
    }
}

/// The start of a user's text, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A size for people to read.
pub(crate) fn size(bytes: u64) -> String {
    bytesize::ByteSize(bytes).display().si().to_string()
}

impl From<Invalid> for Error {
    fn from(invalid: Invalid) -> Self {
        Self { parameter: invalid.parameter.map(str::to_owned), ..Self::invalid(invalid.code, invalid.detail) }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        let kind = match error.kind {
            ErrorKind::Invalid => Kind::Invalid,
            ErrorKind::TooLarge => Kind::TooLarge,
            ErrorKind::Io => Kind::Unavailable,
        };
        Self { needs_memory: error.needs_memory, ..Self::new(kind, error.code, error.detail) }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if matches!(error.kind(), io::ErrorKind::InvalidData) {
            return Self::corrupt(error);
        }
        let first: &dyn std::error::Error = &error;
        // `io::Error::source` skips the error that it wraps, so that step is taken by hand.
        let mut chain = std::iter::successors(Some(first), |error| match error.downcast_ref::<io::Error>() {
            Some(outer) => outer.get_ref().map(|inner| inner as _),
            None => error.source(),
        });
        let full =
            |error: &io::Error| matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded);
        if chain.any(|error| error.downcast_ref().is_some_and(full)) {
            return Self::disk_full(error);
        }
        let detail = "The server cannot use its storage just now. Nothing was lost: try again shortly.";
        Self::new(Kind::Unavailable, "storage_unavailable", detail).because(error)
    }
}

/// Only stored JSON is parsed with `?`. A caller's JSON gets a message of its own.
impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::corrupt(error)
    }
}

//! Why a result was not written.

use std::io;

use crate::solver::Invalid;

/// Why a result was not written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The fit has no such result. It says how to get one.
    #[error("{0}")]
    Absent(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}

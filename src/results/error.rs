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
    /// It takes this many bytes, which its allowance lacks. Nothing has been written.
    #[error("The result needs {0} bytes of memory.")]
    NeedsMemory(u64),
    #[error(transparent)]
    Io(#[from] io::Error),
}

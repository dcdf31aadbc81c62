//! What every reader is given, and where it notes its guesses.

pub mod limits;

use super::error::Result;
use super::{Limits, ReadAs, ReadOptions};
use crate::solver::Warning;

/// The state of one reading.
#[derive(Clone)]
pub struct Context<'a> {
    pub options: &'a ReadOptions,
    pub limits: Limits,
    /// Whether the file goes with a data set, so that its rows need not be nodes.
    pub companion: bool,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
    /// Bytes that decompression has made so far.
    unpacked: u64,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a ReadOptions, limits: &Limits) -> Self {
        Self { options, limits: *limits, companion: false, read_as: ReadAs::default(), warnings: vec![], unpacked: 0 }
    }

    pub fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    /// Does part of the reading under other options.
    pub fn with_options<T>(&mut self, options: &ReadOptions, read: impl FnOnce(&mut Context) -> T) -> T {
        let mut inner = Context { options, ..self.clone() };
        let result = read(&mut inner);
        *self = Context { options: self.options, ..inner };
        result
    }

    /// How many more bytes may be unpacked.
    pub fn allowance(&self) -> u64 {
        self.limits.max_bytes.saturating_sub(self.unpacked)
    }

    /// Counts unpacked bytes against the limit, which all the parts of a file share.
    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        self.unpacked = self.unpacked.saturating_add(bytes);
        self.limits.check_bytes(self.unpacked)
    }
}

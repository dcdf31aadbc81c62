//! What every reader is given, and where it notes its guesses and the memory that it takes.

pub mod limits;

use std::collections::HashSet;
use std::fmt::Display;

use super::error::{MOST_LISTED, ReadError, Result};
use super::{ColumnWarning, Nodes, ReadAs, ReadOptions};
use crate::solver::Warning;
use limits::Limits;

/// What a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The observations.
    Data,
    /// Numbers that go with a data set, such as an exposure.
    Companion,
    /// Columns that describe a data set's signals or nodes.
    Attributes,
}

/// The formats that release 0.1.0 read. Calls that were written for it must not get their table turned.
const ROWS_BY_DEFAULT: [&str; 13] =
    ["csv", "json", "biom", "npy", "npz", "mat", "octave", "mtx", "parquet", "xlsx", "xlsb", "xls", "ods"];

/// What a `String` takes beside its text: itself, and the allocator's share.
pub const STRING_BYTES: usize = 56;

/// The state of one reading.
#[derive(Clone)]
pub struct Context<'a> {
    pub options: &'a ReadOptions,
    pub limits: Limits,
    pub purpose: Purpose,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
    pub column_warnings: Vec<ColumnWarning>,
    /// The names of the describing columns that have their type.
    pub typed_columns: HashSet<String>,
    /// Bytes that decompression has made so far.
    unpacked: u64,
    /// Bytes of memory that have been taken so far. None are given back, so this bounds the peak.
    held: u64,
}

impl<'a> Context<'a> {
    pub fn new(purpose: Purpose, options: &'a ReadOptions, limits: &Limits) -> Self {
        Self {
            options,
            limits: *limits,
            purpose,
            read_as: ReadAs::default(),
            warnings: vec![],
            column_warnings: vec![],
            typed_columns: HashSet::new(),
            unpacked: 0,
            held: 0,
        }
    }

    pub fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, message));
    }

    /// Warns, and suggests each of `values` for a read option. Of many, it suggests those that a message lists.
    pub fn warn_and_suggest(
        &mut self,
        code: &str,
        message: impl Into<String>,
        option: &str,
        values: impl IntoIterator<Item = impl Display>,
    ) {
        self.warnings.push(Warning::new(code, message).suggest_each(option, values.into_iter().take(MOST_LISTED)));
    }

    /// A table may have a great many columns, so their warnings count against the limit on memory.
    pub fn warn_of_column(&mut self, one: ColumnWarning) -> Result<()> {
        self.reserve(2, 3 * STRING_BYTES + one.column.len() + one.warning.message.len())?;
        self.column_warnings.push(one);
        Ok(())
    }

    /// Does part of the reading under other options.
    pub fn with_options<T>(&mut self, options: &ReadOptions, read: impl FnOnce(&mut Context) -> T) -> T {
        let mut inner = Context { options, ..self.clone() };
        let result = read(&mut inner);
        *self = Context { options: self.options, ..inner };
        result
    }

    /// Reads a lesser part of the file, such as a table of names. The user's options are not meant for it, and only
    /// what it takes of the limits, and what it found of its columns, is kept.
    pub fn aside<T>(&mut self, purpose: Purpose, options: &ReadOptions, read: impl FnOnce(&mut Context) -> T) -> T {
        let mut inner =
            Context { unpacked: self.unpacked, held: self.held, ..Context::new(purpose, options, &self.limits) };
        let result = read(&mut inner);
        self.unpacked = inner.unpacked;
        self.held = inner.held;
        self.column_warnings.append(&mut inner.column_warnings);
        self.typed_columns.extend(inner.typed_columns);
        result
    }

    pub fn is_data(&self) -> bool {
        self.purpose == Purpose::Data
    }

    /// Whether the file, and not the user, says which axis holds the nodes.
    pub fn is_auto(&self) -> bool {
        let by_default = || !ROWS_BY_DEFAULT.contains(&self.read_as.format.as_str());
        self.options.axes.is_none() && self.options.nodes.map_or_else(by_default, |nodes| nodes == Nodes::Auto)
    }

    /// Whether the user wants a row, column or unit of this name as data, whatever it looks like.
    pub fn keeps(&self, name: &str) -> bool {
        self.options.keep.iter().flatten().any(|kept| kept == "*" || kept.trim() == name)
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

    /// How many more bytes of memory may be taken.
    pub fn free_memory(&self) -> u64 {
        self.limits.max_memory.saturating_sub(self.held)
    }

    /// Counts `count` items of `size` bytes against the limit on memory. It comes before their allocation.
    pub fn reserve(&mut self, count: usize, size: usize) -> Result<()> {
        self.held = self.held.saturating_add(count.saturating_mul(size) as u64);
        self.limits.check_memory(self.held)
    }

    /// An empty vector with room for `count` items.
    pub fn vector<T>(&mut self, count: usize) -> Result<Vec<T>> {
        self.reserve(count, size_of::<T>())?;
        let mut items = vec![];
        items.try_reserve_exact(count).map_err(|_| ReadError::out_of_memory(self.held))?;
        Ok(items)
    }

    pub fn zeros<T: bytemuck::Zeroable>(&mut self, count: usize) -> Result<Vec<T>> {
        self.reserve(count, size_of::<T>())?;
        bytemuck::allocation::try_zeroed_vec(count).map_err(|()| ReadError::out_of_memory(self.held))
    }

    /// A copy of a text. Each use counts against the limit on bytes, since a file may store it once.
    pub fn string(&mut self, text: &str) -> Result<String> {
        self.spend(text.len() as u64)?;
        self.reserve(1, STRING_BYTES + text.len())?;
        Ok(text.to_owned())
    }
}

//! Warnings about one column, which matter only to a job that uses it.

use std::collections::HashSet;

use crate::formats::read::error::{quote, quote_all};
use crate::solver::{Column, Warning};

/// A doubt about the cells of a column that describes samples or nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnWarning {
    pub column: String,
    pub warning: Warning,
}

impl ColumnWarning {
    /// `rest` follows "The column `name`".
    pub(super) fn new(column: &str, code: &str, rest: &str) -> Self {
        Self { column: column.to_owned(), warning: Warning::new(code, format!("The column {} {rest}", quote(column))) }
    }

    /// One warning for each code: that of its first column, which also names the others.
    pub fn summarise(all: &[Self]) -> Vec<Warning> {
        let mut codes = HashSet::new();
        let summary = |first: &Self| {
            let others =
                all.iter().filter(|other| other.warning.code == first.warning.code && other.column != first.column);
            let others = quote_all(others.map(|other| &other.column));
            let mut warning = first.warning.clone();
            if !others.is_empty() {
                warning.message +=
                    &format!(" The like was seen in {others}. A job gives the details for the columns that it uses.");
            }
            warning
        };
        all.iter().filter(|one| codes.insert(&one.warning.code)).map(summary).collect()
    }

    /// Drops those about columns that were not kept.
    pub fn retain_about<'a>(all: &mut Vec<Self>, columns: impl IntoIterator<Item = &'a Column>) {
        let names: HashSet<&String> = columns.into_iter().map(|column| &column.name).collect();
        all.retain(|one| names.contains(&one.column));
    }
}

/// Cells of one kind, for a message.
#[derive(Default)]
pub(super) struct Examples {
    pub count: usize,
    /// The first few distinct ones.
    texts: Vec<String>,
}

impl Examples {
    const SHOWN: usize = 4;

    pub fn add(&mut self, text: &str) {
        self.count += 1;
        if self.texts.len() <= Self::SHOWN && self.texts.iter().all(|known| known != text) {
            self.texts.push(text.to_owned());
        }
    }

    /// As "`a`, `b` in 3 cells", or `None` if there were none.
    pub fn describe(&self) -> Option<String> {
        let texts = quote_all(self.texts.iter().take(Self::SHOWN));
        let more = if self.texts.len() > Self::SHOWN { " and the like" } else { "" };
        let noun = if self.count == 1 { "cell" } else { "cells" };
        (self.count > 0).then(|| format!("{texts}{more} in {} {noun}", self.count))
    }
}

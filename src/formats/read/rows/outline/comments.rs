//! Lines that start with a comment mark.

use std::collections::HashSet;

use super::{Finder, Header, names};
use crate::formats::read::error::list;
use crate::formats::read::rows::Cell;
use crate::formats::read::table::names::vocabulary;

const COMMENT_MARKS: [char; 4] = ['#', '%', '!', '/'];

/// Whether a line starts as a comment does. `#N/A` and its kin are values.
pub fn is_marked(opening: &str) -> bool {
    let is_error =
        || ["#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"].iter().any(|e| opening.starts_with(e));
    (opening.starts_with(['#', '%', '!']) || opening.starts_with("//")) && (!is_error() || opening.starts_with("#NAME"))
}

impl Finder<'_, '_, '_> {
    /// A marked row is data if it is shaped like data and the mark is part of a name, such as `#12` or `% cover`.
    pub fn remove_comments(&mut self, marked: &[usize]) {
        let mut removed = HashSet::new();
        let mut kept = vec![];
        for &row in marked {
            let profile = self.pattern.profile(row);
            let opening = self.pattern.rows.opening(row);
            let like_data = profile.fits && profile.values > profile.texts;
            let is_name = self.pattern.has_names() && !opening.starts_with("# ") && !opening.starts_with("//");
            let heads_names =
                || self.pattern.rows.cells(row).first().is_some_and(|cell| vocabulary::heads_names(&cell.name()));
            if like_data && (is_name || heads_names()) {
                kept.push(row);
                continue;
            }
            removed.insert(row);
            if like_data { &mut self.doubtful } else { &mut self.comments }.push(row);
        }
        self.body.retain(|row| !removed.contains(row));
        kept.retain(|&row| Some(&row) != self.body.first() && self.pattern.rows.opening(row).starts_with('#'));
        if !kept.is_empty() {
            let places = list(kept.iter().map(|&row| self.pattern.rows.place(row)));
            let message = format!(
                "Rows that start with `#` were read as data, since they hold values: {places}. If they are comments, put a space after the `#`."
            );
            self.context.warn("comment_read_as_data", message);
        }
    }

    /// A header in the last comment above the data, as `numpy.savetxt` and QIIME write it.
    pub fn commented_header(&mut self, first: usize) -> Option<Header> {
        let pattern = &self.pattern;
        let (index, header) =
            self.comments.iter().enumerate().rev().filter(|&(_, &row)| row < first).take(3).find_map(
                |(index, &row)| {
                    let mut cells = pattern.rows.cells(row);
                    let unmarked = cells.first()?.text()?.trim_start_matches(COMMENT_MARKS).trim_start();
                    if unmarked.is_empty() && self.context.read_as.delimiter.as_deref() == Some(" ") {
                        cells.remove(0);
                    } else {
                        cells[0] = Cell::Bare(unmarked);
                    }
                    let profile = pattern.measure(row, &cells);
                    let is_directive = unmarked.starts_with("q2:");
                    (pattern.is_heading(&profile) && (profile.fits || pattern.has_names()) && !is_directive)
                        .then(|| (index, Header { profile, names: names(&cells) }))
                },
            )?;
        if self.context.options.header.is_none() && !vocabulary::heads_names(&header.names[0]) {
            let place = pattern.rows.place(header.profile.row);
            let message = format!(
                "The comment on {place} was read as the header, since it has one word a column. If it is not, set `header=false`."
            );
            self.context.warn_and_suggest("header_guessed", message, "header", [false]);
        }
        self.comments.remove(index);
        Some(header)
    }
}

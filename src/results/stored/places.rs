//! Where a prepared table's nodes and signals are in the input.
//!
//! A fit keeps the signals of only the samples that were chosen, and with `aggregate` its nodes are sums of the data
//! set's. These lists lead from one to the other. A fit of the table as it came has none.

use super::{Matrices, StoredFit};
use crate::formats::read::Data;

/// For each column of the input, its column in the matrices of signals, or NaN if it was left out.
const COLUMN_PLACES: &str = "column_places";
/// The data set's nodes, one sum after another.
const MEMBERS: &str = "members";
/// Where each sum starts in [`MEMBERS`], and where the last ends.
const MEMBER_STARTS: &str = "member_starts";

impl StoredFit {
    pub fn keep_column_places(&mut self, places: &[Option<usize>]) {
        self.keep_list(COLUMN_PLACES, places.iter().map(|place| place.map_or(f64::NAN, |place| place as f64)));
    }

    /// `sums` has the data set's nodes for each of [`Self::node_names`].
    pub fn keep_members(&mut self, sums: &[Vec<usize>]) {
        let ends = sums.iter().scan(0, |end, members| {
            *end += members.len();
            Some(*end as f64)
        });
        self.keep_list(MEMBER_STARTS, [0.0].into_iter().chain(ends));
        self.keep_list(MEMBERS, sums.iter().flatten().map(|&node| node as f64));
    }

    /// Gives the column in the matrices of signals for a column of the input, unless that was left out.
    pub fn column_places(&self) -> impl Fn(usize) -> Option<usize> + '_ {
        let places = self.list(COLUMN_PLACES);
        move |column| places.map_or(Some(column), |places| (!places[column].is_nan()).then(|| places[column] as usize))
    }

    /// Gives the value that went into the fit, for a place in [`Self::node_names`] and a column of the input.
    pub fn prepared_cells<'a>(&'a self, data: &'a Data) -> impl Fn(usize, usize) -> f64 + 'a {
        let place = self.column_places();
        let sums = self.list(MEMBER_STARTS).zip(self.list(MEMBERS));
        move |node, column| match sums {
            _ if place(column).is_none() => f64::NAN,
            Some((starts, members)) => {
                let members = &members[starts[node] as usize..starts[node + 1] as usize];
                members.iter().map(|&member| data.cell(member as usize, column)).sum()
            }
            None => data.cell(node, column),
        }
    }

    fn keep_list(&mut self, name: &str, items: impl Iterator<Item = f64>) {
        self.matrices.insert(name.to_owned(), Matrices::Dense(vec![items.collect::<Vec<_>>()[..].into()]));
    }

    fn list(&self, name: &str) -> Option<&[f64]> {
        self.dense(name).first().map(|list| list.values.as_slice())
    }
}

//! One fit's signals, divided among the levels of a category or among subjects.

use std::ops::Range;

use crate::solver::kernels::{Matrix, column, column_mut};

#[derive(Clone, Default)]
pub struct Partition {
    /// Each signal's level, counted from 0 with none skipped. `None` for one that is left out.
    pub codes: Vec<Option<usize>>,
    /// The number of signals at each level.
    pub sizes: Vec<usize>,
}

impl Partition {
    /// The levels keep the order of their codes.
    pub fn new(codes: &[Option<usize>]) -> Self {
        let mut present: Vec<usize> = codes.iter().flatten().copied().collect();
        present.sort_unstable();
        let sizes = present.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
        present.dedup();
        Self { codes: codes.iter().map(|code| present.binary_search(code.as_ref()?).ok()).collect(), sizes }
    }

    pub fn levels(&self) -> usize {
        self.sizes.len()
    }

    /// Adds the signals in `rows` to their levels' sums, which are the rows of `sums` from `first` on.
    pub(super) fn add_to_levels(&self, rows: Range<usize>, signals: &Matrix, sums: &mut Matrix, first: usize) {
        for node in 0..signals.ncols() {
            let sums = &mut column_mut(sums, node)[first..];
            for (code, x) in self.codes[rows.clone()].iter().zip(column(signals, node)) {
                code.iter().for_each(|&level| sums[level] += x);
            }
        }
    }

    /// Adds to the signals in `rows` their levels' values, which are the rows of `values` from `first` on.
    pub(super) fn add_to_signals(&self, rows: Range<usize>, signals: &mut Matrix, values: &Matrix, first: usize) {
        for node in 0..signals.ncols() {
            let values = &column(values, node)[first..];
            for (code, x) in self.codes[rows.clone()].iter().zip(column_mut(signals, node)) {
                code.iter().for_each(|&level| *x += values[level]);
            }
        }
    }
}

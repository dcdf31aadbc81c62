//! The rows from which a table is laid out: all of a small one, and a sample of a large one.

use super::Rows;

/// How many rows to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort(usize);

impl Effort {
    pub const ALL: Self = Self(usize::MAX);

    /// About 200,000 cells.
    pub fn sample_of(rows: &dyn Rows) -> Self {
        let width = if rows.count() == 0 { 1 } else { rows.cells(rows.count() / 2).len().max(1) };
        let most = (200_000 / width).max(8);
        if rows.count() <= most { Self::ALL } else { Self(most) }
    }

    /// Rows spread evenly from the first to the last.
    pub fn pick(self, rows: &[usize]) -> Vec<usize> {
        if rows.len() <= self.0 {
            return rows.to_vec();
        }
        (0..self.0).map(|i| rows[i * (rows.len() - 1) / (self.0 - 1)]).collect()
    }
}

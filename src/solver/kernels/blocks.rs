//! Signals in blocks. A block is signals x nodes, so a node's cells lie together: what belongs to a
//! node is a scalar in the inner loops, and a sum over a signal's nodes is a vector addition.

use std::ops::Range;

use super::{Matrix, column};

/// The most signals in a block.
pub const MAX_WIDTH: usize = 256;

/// Space for one node's cells in a block.
pub type Lane = [f64; MAX_WIDTH];

/// Splits the signals. With few nodes a narrow block stays in cache; with many, the products need a wide one.
pub fn ranges(nodes: usize, signals: usize) -> impl Iterator<Item = Range<usize>> {
    let width = if nodes <= 200 { MAX_WIDTH / 2 } else { MAX_WIDTH };
    (0..signals).step_by(width).map(move |start| start..signals.min(start + width))
}

/// Adds up one vector from each block, in the blocks' order.
pub fn total<'a>(length: usize, parts: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<f64> {
    let mut total = vec![0.0; length];
    for part in parts {
        total.iter_mut().zip(part).for_each(|(total, part)| *total += part);
    }
    total
}

/// Writes a block into the given rows of `out`, which is one block's columns of a nodes x signals matrix.
pub fn scatter(block: &Matrix, rows: &[usize], out: &mut [f64]) {
    let height = out.len() / block.nrows();
    for (node, &row) in rows.iter().enumerate() {
        for (signal, &value) in column(block, node).iter().enumerate() {
            out[signal * height + row] = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_cover_the_signals_once() {
        for (nodes, signals) in [(2, 1), (2, 128), (2, 129), (500, 1000)] {
            assert!(ranges(nodes, signals).flatten().eq(0..signals));
            assert!(ranges(nodes, signals).all(|range| range.len() <= MAX_WIDTH));
        }
    }

    #[test]
    fn scatter_transposes_into_the_given_rows() {
        let mut out = [0.0; 6];
        scatter(&Matrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 4.0]), &[0, 2], &mut out);
        assert_eq!(out, [1.0, 0.0, 2.0, 3.0, 0.0, 4.0]);
    }
}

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

/// The blocks as one matrix of signals x nodes.
pub fn stack(blocks: &[&Matrix]) -> Matrix {
    let nodes = blocks[0].ncols();
    let signals = blocks.iter().map(|block| block.nrows()).sum();
    let mut values = Vec::with_capacity(signals * nodes);
    for node in 0..nodes {
        blocks.iter().for_each(|block| values.extend_from_slice(column(block, node)));
    }
    Matrix::from_vec(signals, nodes, values)
}

/// The inverse of [`stack`].
pub fn split(signals: &Matrix) -> Vec<Matrix> {
    ranges(signals.ncols(), signals.nrows()).map(|rows| signals.rows_range(rows).into_owned()).collect()
}

/// Writes a block into the given rows of `out`, which has a column of a nodes x signals matrix for each of its signals.
pub fn scatter(block: &Matrix, rows: &[usize], out: &mut [&mut [f64]]) {
    for (node, &row) in rows.iter().enumerate() {
        out.iter_mut().zip(column(block, node)).for_each(|(signal, &value)| signal[row] = value);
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
        scatter(
            &Matrix::from_row_slice(2, 2, &[1.0, 2.0, 3.0, 4.0]),
            &[0, 2],
            &mut out.chunks_mut(3).collect::<Vec<_>>(),
        );
        assert_eq!(out, [1.0, 0.0, 2.0, 3.0, 0.0, 4.0]);
    }
}

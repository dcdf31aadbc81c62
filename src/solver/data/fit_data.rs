//! The cells that one fit sees: some nodes over some signals, in blocks.

use std::ops::Range;

use rayon::prelude::*;

use super::Observations;
use crate::solver::family::{Cells, FamilyKernels};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::{Matrix, blocks, column, column_mut, zeros};

pub struct FitData<'a> {
    pub family: &'a dyn FamilyKernels,
    /// The pairs that may have an edge.
    pub pairs: Pairs,
    pub blocks: Vec<Block>,
    pub signals: usize,
    /// Signals that are this far apart start new trials.
    pub trial_length: usize,
}

pub struct Block {
    /// The block's first signal, counted within the fit.
    pub start: usize,
    /// Signals x nodes, with NaN for a missing cell.
    pub x: Matrix,
    /// Of the same shape, or a single column that all nodes share.
    size: Matrix,
}

impl Block {
    pub fn width(&self) -> usize {
        self.x.nrows()
    }

    pub fn cells(&self, node: usize) -> Cells<'_> {
        Cells { x: column(&self.x, node), size: column(&self.size, node.min(self.size.ncols() - 1)) }
    }

    /// Zeros in the block's shape.
    pub fn zeros(&self) -> Matrix {
        zeros(self.x.nrows(), self.x.ncols())
    }
}

impl<'a> FitData<'a> {
    pub fn new(
        data: &Observations,
        nodes: &[usize],
        columns: Range<usize>,
        pairs: Pairs,
        family: &'a dyn FamilyKernels,
    ) -> Self {
        let ranges: Vec<Range<usize>> = blocks::ranges(nodes.len(), columns.len()).collect();
        let block = |range: Range<usize>| {
            let first = columns.start + range.start;
            let sized = if data.size_varies_by_node() { nodes.len() } else { 1 };
            Block {
                start: range.start,
                x: Matrix::from_fn(range.len(), nodes.len(), |j, i| data.values()[(nodes[i], first + j)]),
                size: Matrix::from_fn(range.len(), sized, |j, i| data.size(nodes[i], first + j)),
            }
        };
        let blocks = ranges.into_par_iter().map(block).collect();
        Self { family, pairs, blocks, signals: columns.len(), trial_length: data.labels().signals.len() }
    }

    pub fn nodes(&self) -> usize {
        self.pairs.nodes()
    }

    /// The family's transform of the data, with nodes and then signals centred and missing cells at 0,
    /// and the means that were taken from the nodes.
    pub fn transformed(&self) -> (Vec<Matrix>, Vec<f64>) {
        let transform = |block: &Block| {
            let mut z = block.zeros();
            (0..self.nodes()).for_each(|i| self.family.transform(block.cells(i), column_mut(&mut z, i)));
            z
        };
        let mut signals: Vec<Matrix> = self.blocks.par_iter().map(transform).collect();
        let means = centre_nodes(&mut signals);
        signals.par_iter_mut().for_each(|z| {
            let level = z.column_mean();
            z.column_iter_mut().for_each(|mut node| node -= &level);
        });
        (signals, means)
    }
}

/// Takes from each node the mean of its numbers, turns its NaNs to 0, and gives the means.
pub fn centre_nodes(blocks: &mut [Matrix]) -> Vec<f64> {
    let mean = |node: usize| {
        let seen = blocks.iter().flat_map(|block| column(block, node)).filter(|z| !z.is_nan());
        let (sum, count) = seen.fold((0.0, 0.0), |(sum, count), z| (sum + z, count + 1.0));
        sum / f64::max(count, 1.0)
    };
    let means: Vec<f64> = (0..blocks[0].ncols()).into_par_iter().map(mean).collect();
    blocks.par_iter_mut().for_each(|block| {
        for (node, mean) in means.iter().enumerate() {
            column_mut(block, node).iter_mut().for_each(|z| *z = if z.is_nan() { 0.0 } else { *z - mean });
        }
    });
    means
}

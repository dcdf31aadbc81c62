//! The cells that one fit sees: some nodes over some signals, in blocks.

use std::ops::Range;

use rayon::prelude::*;

use super::{CovariateBasis, Design, Observations, Partition, Sizes};
use crate::solver::family::{Cells, FamilyKernels, SCORES};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::{Matrix, blocks, column, column_mut, zeros};

/// Some of a table's nodes and columns, each in order.
#[derive(Clone, Copy)]
pub struct Subset<'a> {
    pub nodes: &'a [usize],
    pub columns: &'a [usize],
}

impl Subset<'_> {
    /// The nodes that any of the subsets has, in order.
    pub fn all_nodes(subsets: impl Iterator<Item = Self>) -> Vec<usize> {
        let mut nodes: Vec<usize> = subsets.flat_map(|subset| subset.nodes).copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// The places of its nodes among [`Self::all_nodes`].
    pub fn places_among(self, all: &[usize]) -> Vec<usize> {
        self.nodes.iter().map(|node| all.partition_point(|other| other < node)).collect()
    }
}

pub struct FitData<'a> {
    pub subset: Subset<'a>,
    pub family: &'a dyn FamilyKernels,
    /// The pairs that may have an edge.
    pub pairs: Pairs,
    pub blocks: Vec<Block>,
    pub signals: usize,
    /// The signals in each trial of the table.
    pub trial_length: usize,
    pub covariates: Option<CovariateBasis>,
    /// The signals are whole trials of consecutive bins.
    pub time: bool,
    pub zero_inflated: bool,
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
    /// The cells of `subset`, with the `sizes` that go with them.
    pub fn new(
        data: &Observations,
        sizes: &Sizes,
        subset: Subset<'a>,
        pairs: Pairs,
        family: &'a dyn FamilyKernels,
    ) -> Self {
        let Subset { nodes, columns } = subset;
        let ranges: Vec<Range<usize>> = blocks::ranges(nodes.len(), columns.len()).collect();
        let block = |range: Range<usize>| {
            let columns = &columns[range.clone()];
            let sized = if sizes.varies_by_node() { nodes.len() } else { 1 };
            Block {
                start: range.start,
                x: Matrix::from_fn(columns.len(), nodes.len(), |j, i| data.values()[(nodes[i], columns[j])]),
                size: Matrix::from_fn(columns.len(), sized, |j, i| sizes.at(nodes[i], columns[j])),
            }
        };
        Self {
            family,
            subset,
            pairs,
            blocks: ranges.into_par_iter().map(block).collect(),
            signals: columns.len(),
            trial_length: data.labels().signals.len(),
            covariates: None,
            time: false,
            zero_inflated: false,
        }
    }

    pub fn with_design(self, design: &Design) -> Self {
        let basis =
            |covariates| CovariateBasis::new(Some(covariates), self.subset.columns, self.nodes(), Partition::default());
        let covariates = design.covariates.as_ref().map(basis);
        Self { covariates, time: design.time, zero_inflated: design.zero_inflated, ..self }
    }

    /// Some of the nodes, as signals x nodes.
    pub fn values_of(&self, nodes: &[usize]) -> Matrix {
        let cells = nodes.iter().flat_map(|&i| self.blocks.iter().flat_map(move |block| column(&block.x, i)));
        Matrix::from_iterator(self.signals, nodes.len(), cells.copied())
    }

    /// The same on the family's rough scale, which allows for each cell's size.
    pub fn rough_values_of(&self, nodes: &[usize]) -> Matrix {
        let mut values = zeros(self.signals, nodes.len());
        for (k, &i) in nodes.iter().enumerate() {
            let out = column_mut(&mut values, k);
            self.blocks
                .iter()
                .for_each(|block| self.family.transform(block.cells(i), &mut out[block.start..][..block.width()]));
        }
        values
    }

    /// Puts scores, as signals x nodes, in place of the values. `noise` has each node's variance.
    pub fn replace_with_scores(&mut self, scores: &Matrix, noise: &[f64]) {
        self.family = SCORES;
        self.blocks.par_iter_mut().for_each(|block| {
            block.x = scores.rows(block.start, block.width()).into_owned();
            block.size = Matrix::from_fn(block.width(), noise.len(), |_, i| noise[i]);
        });
    }

    pub fn has_missing_cells(&self) -> bool {
        self.blocks.iter().any(|block| block.x.iter().any(|x| x.is_nan()))
    }

    /// The number of signals, less those that the offsets and covariates use up.
    pub fn degrees_of_freedom(&self) -> f64 {
        (self.signals - 1 - self.covariates.as_ref().map_or(0, CovariateBasis::rank)) as f64
    }

    /// What second moments are divided by. Without covariates it is the number of signals, as in the paper.
    pub fn divisor(&self) -> f64 {
        if self.covariates.is_some() { self.degrees_of_freedom() } else { self.signals as f64 }
    }

    /// The number of a node's cells that are not missing.
    pub fn seen(&self, node: usize) -> usize {
        self.blocks.iter().flat_map(|block| column(&block.x, node)).filter(|x| !x.is_nan()).count()
    }

    /// Whether a signal directly follows the one before it, within one trial.
    pub fn follows_on(&self, signal: usize) -> bool {
        let columns = self.subset.columns;
        (1..columns.len()).contains(&signal)
            && columns[signal] == columns[signal - 1] + 1
            && !columns[signal].is_multiple_of(self.trial_length)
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

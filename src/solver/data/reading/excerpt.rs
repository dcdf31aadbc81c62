//! Some signals of some nodes, and a few numbers about each of those nodes.

use crate::solver::data::value_stats::is_whole;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::order::spaced;

/// The signals that are looked at are as many as have this many cells, within these bounds.
const CELLS: usize = 1 << 19;
const SIGNALS: (usize, usize) = (64, 4000);

/// The signals are taken in runs of this many, so that neighbours stay neighbours.
pub const RUN: usize = 8;

/// The share of the nodes that decides a vote.
pub const MOST: f64 = 0.7;

pub struct Excerpt {
    /// Nodes x signals.
    pub values: Matrix,
    pub nodes: Vec<Margin>,
}

/// Of one node's observed cells.
#[derive(Clone, Copy, Default)]
pub struct Margin {
    pub low: f64,
    pub high: f64,
    pub mean: f64,
    pub variance: f64,
    /// The number of cells that equal `high`.
    pub at_high: usize,
    pub seen: usize,
    /// Whether it takes no value but `low` and `high`.
    pub is_binary: bool,
    /// Whether most of its values other than 0 are whole numbers. Estimated counts have some fractions.
    pub is_whole: bool,
    /// Whether more than the odd cell is negative.
    pub is_signed: bool,
}

impl Excerpt {
    pub fn new(values: &Matrix, nodes: &[usize]) -> Self {
        let columns = values.ncols();
        let runs = spaced(columns.div_ceil(RUN), (CELLS / nodes.len()).clamp(SIGNALS.0, SIGNALS.1) / RUN);
        let signals: Vec<usize> = runs.into_iter().flat_map(|run| run * RUN..columns.min((run + 1) * RUN)).collect();
        let values = Matrix::from_fn(nodes.len(), signals.len(), |i, j| values[(nodes[i], signals[j])]);
        let margin = |i: usize| Margin::of(&values.row(i).iter().copied().filter(|x| !x.is_nan()).collect::<Vec<_>>());
        Self { nodes: (0..nodes.len()).map(margin).collect(), values }
    }

    pub fn select(&self, members: &[usize]) -> Self {
        Self { values: self.values.select_rows(members), nodes: members.iter().map(|&i| self.nodes[i]).collect() }
    }

    /// Each signal's cells.
    pub fn signals(&self) -> impl Iterator<Item = &[f64]> {
        self.values.as_slice().chunks_exact(self.nodes.len())
    }

    /// The share of the nodes that pass a test.
    pub fn share(&self, test: impl Fn(&Margin) -> bool) -> f64 {
        self.nodes.iter().filter(|node| test(node)).count() as f64 / self.nodes.len() as f64
    }

    pub fn is_counts(&self) -> bool {
        self.share(|node| node.is_whole && !node.is_signed) >= MOST
    }

    pub fn is_signed(&self) -> bool {
        self.share(|node| node.is_signed) > 1.0 - MOST
    }
}

impl Margin {
    fn of(values: &[f64]) -> Self {
        if values.is_empty() {
            return Self::default();
        }
        let count = |test: &dyn Fn(f64) -> bool| values.iter().filter(|&&x| test(x)).count();
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Self {
            low,
            high,
            mean,
            variance: values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / values.len() as f64,
            at_high: count(&|x| x == high),
            seen: values.len(),
            is_binary: count(&|x| x != low && x != high) == 0,
            is_whole: 3 * count(&|x| !is_whole(x)) <= count(&|x| x != 0.0),
            is_signed: count(&|x| x < 0.0) > 1 + values.len() / 100,
        }
    }
}

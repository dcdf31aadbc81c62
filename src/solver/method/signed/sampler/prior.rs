//! The prior of a pair, which is learned from the draws.

use crate::solver::method::signed::tuning::TUNING;

#[derive(Clone, Copy, Debug)]
pub struct EdgePrior {
    /// The chances of an edge that all groups share.
    pub positive: f64,
    pub negative: f64,
    /// The chance of being free to differ between groups.
    pub free: f64,
    /// The standard deviation of the half-normal that an edge's partial correlation has.
    pub slab: f64,
}

/// What a pass found, as expected numbers of pairs.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub positive: f64,
    pub negative: f64,
    pub free: f64,
    /// The edges in a draw, and the sum of their squared partial correlations.
    pub edges: f64,
    pub squares: f64,
}

impl EdgePrior {
    /// About two edges a node.
    pub fn new(nodes: usize, groups: usize) -> Self {
        let rate = (1.0 / nodes as f64).min(0.1);
        let free = if groups > 1 { rate / 2.0 } else { 0.0 };
        Self { positive: rate, negative: rate, free, slab: TUNING.first_slab }
    }

    pub fn absent(&self) -> f64 {
        1.0 - self.positive - self.negative - self.free
    }

    pub fn update(&mut self, counts: Counts, nodes: usize, pairs: usize) {
        let nodes = nodes as f64;
        let mean_square = (counts.squares + TUNING.first_slab.powi(2)) / (counts.edges + 1.0);
        self.slab = mean_square.sqrt().clamp(TUNING.least_slab, TUNING.most_slab);
        let rate = |count: f64| (count + 0.5) / (pairs as f64 + nodes);
        let [positive, negative] = [counts.positive, counts.negative].map(rate);
        let free = if self.free > 0.0 { rate(counts.free) } else { 0.0 };
        // A small group cannot tell a shared edge from a free one. If sharing could become the less likely, all edges
        // would pass for differences on no evidence of their own.
        let raise = (free / (positive + negative)).max(1.0);
        let rates = [raise * positive, raise * negative, free];
        let total: f64 = rates.iter().sum();
        // With more edges than this, or heavier ones, the prior itself would not be positive definite.
        let spread = TUNING.most_spread + TUNING.small_matrix_spread / nodes;
        let most = (spread / (nodes * self.slab * self.slab)).min(TUNING.most_edge_rate);
        [self.positive, self.negative, self.free] = rates.map(|rate| rate * (most / total).min(1.0));
    }
}

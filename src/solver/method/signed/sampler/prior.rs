//! The prior of a pair, which is learned from the draws.

/// The slab's first width, which also counts as one edge in its updates.
const FIRST_SLAB: f64 = 0.2;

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
        Self { positive: rate, negative: rate, free, slab: FIRST_SLAB }
    }

    pub fn absent(&self) -> f64 {
        1.0 - self.positive - self.negative - self.free
    }

    pub fn update(&mut self, counts: Counts, nodes: usize, pairs: usize) {
        let nodes = nodes as f64;
        self.slab = ((counts.squares + FIRST_SLAB.powi(2)) / (counts.edges + 1.0)).sqrt().clamp(0.1, 0.3);
        let rate = |count: f64| (count + 0.5) / (pairs as f64 + nodes);
        let rates =
            [rate(counts.positive), rate(counts.negative), if self.free > 0.0 { rate(counts.free) } else { 0.0 }];
        let total: f64 = rates.iter().sum();
        // With more edges than this, or heavier ones, the prior itself would not be positive definite.
        // Wigner's limit for `nodes rate slab²` is 1/4, and small matrices stay inside his semicircle.
        let most = ((0.2 + 4.0 / nodes) / (nodes * self.slab * self.slab)).min(0.9);
        [self.positive, self.negative, self.free] = rates.map(|rate| rate * (most / total).min(1.0));
    }
}

//! The prior of a pair, which is learned from the draws.

use crate::solver::method::signed::knob;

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
    /// Each node's propensity for edges is gamma distributed with this shape. The smaller it is, the more hubs there are.
    pub evenness: f64,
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
        Self { positive: rate, negative: rate, free, slab: FIRST_SLAB, evenness: 1e9 }
    }

    pub fn absent(&self) -> f64 {
        1.0 - self.positive - self.negative - self.free
    }

    pub fn update(&mut self, counts: Counts, degrees: &Degrees, pairs: usize) {
        let degrees = &degrees.of_nodes;
        let nodes = degrees.len() as f64;
        self.slab = ((counts.squares + FIRST_SLAB.powi(2)) / (counts.edges + 1.0))
            .sqrt()
            .clamp(knob("SLABLO", 0.1), knob("SLABHI", 0.3));
        let rate = |count: f64| (count + 0.5) / (pairs as f64 + nodes);
        let rates =
            [rate(counts.positive), rate(counts.negative), if self.free > 0.0 { rate(counts.free) } else { 0.0 }];
        let total: f64 = rates.iter().sum();
        // With more edges than this, or heavier ones, the prior itself would not be positive definite.
        let most = (knob("CAP", 0.2) / (nodes * self.slab * self.slab)).min(0.9);
        [self.positive, self.negative, self.free] = rates.map(|rate| rate * (most / total).min(1.0));

        let mean = degrees.iter().sum::<f64>() / nodes;
        let variance = degrees.iter().map(|degree| (degree - mean).powi(2)).sum::<f64>() / nodes;
        let excess = variance - mean * (1.0 - mean / nodes);
        self.evenness = if excess > 0.0 { (mean * mean / excess).clamp(knob("HUB", 1e9), 1e9) } else { 1e9 };
    }
}

/// Each node's edges, in any group.
#[derive(Default)]
pub struct Degrees {
    of_nodes: Vec<f64>,
    /// Their mean when the pass began.
    mean: f64,
}

impl Degrees {
    pub fn new(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut degrees = Self { of_nodes: vec![0.0; nodes], mean: 0.0 };
        edges.for_each(|edge| degrees.add(edge, 1.0));
        Self { mean: degrees.of_nodes.iter().sum::<f64>() / nodes as f64, ..degrees }
    }

    pub fn add(&mut self, (i, j): (usize, usize), edges: f64) {
        self.of_nodes[i] += edges;
        self.of_nodes[j] += edges;
    }

    /// The factor on a pair's prior odds that comes from its nodes' other edges.
    #[inline]
    pub fn preference(&self, prior: &EdgePrior, (i, j): (usize, usize), present: bool) -> f64 {
        let propensity = |node: usize| self.of_nodes[node] - f64::from(present) + prior.evenness;
        propensity(i) * propensity(j) / (self.mean + prior.evenness).powi(2)
    }
}

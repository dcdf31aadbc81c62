//! What `glen-signed` knows of a graph beyond its pairs' means. Only the service's results read it.

#![cfg_attr(not(feature = "service"), allow(dead_code))]

use crate::solver::kernels::interval::Interval;

/// Its measures, draws and correlations count their nodes within `nodes`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    /// The table's nodes that were fitted, in order.
    pub nodes: Vec<usize>,
    /// Of the weights.
    pub intervals: PairIntervals,
    /// One for each node.
    pub measures: Vec<NodePosterior>,
    /// Graphs from the posterior. Those of groups that were fitted together belong together, one for one.
    pub draws: Vec<DrawnGraph>,
    pub correlations: Correlations,
    /// For a group that shares evidence with others.
    pub own_strength: Option<Strength>,
}

/// In order of their pairs of the table's nodes. A pair that has none is 0 with such certainty that its interval only reaches to its mean.
pub(crate) type PairIntervals = Vec<([u32; 2], Interval)>;

/// Each edge's nodes and partial correlation, in order.
pub(crate) type DrawnGraph = Vec<([u32; 2], f32)>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct NodePosterior {
    /// Of the sum of its absolute weights.
    pub degree: Interval,
    /// Of being in the top tenth by degree.
    pub hub_probability: f64,
    /// The share of its latent variance that the other nodes explain.
    pub predictability: f64,
}

/// For every pair `i < j` of the nodes, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Correlations {
    pub weights: Vec<f64>,
    /// Benjamini and Hochberg's.
    pub q: Vec<f64>,
}

/// The sum of a graph's absolute weights, as one group's own signals have it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength {
    pub estimate: f64,
    pub se: f64,
}

/// What is known of the differences between groups, beyond each pair's probability.
#[derive(Clone, Debug)]
pub(crate) struct DifferenceDetails {
    /// Of a pair's weight in the group where its mean is largest, less that where it is least.
    pub intervals: PairIntervals,
    /// The probability that the groups differ in any way.
    pub probability: f64,
}

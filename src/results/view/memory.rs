//! What writing a result takes beside the stored fit, and how much it may.

use std::ops::Range;

use super::View;
use crate::formats::write::figure::{self, IsAbandoned};
use crate::results::error::Error;
use crate::results::stored::Matrices;
use crate::results::stored::posterior::{DIFFERENCE_INTERVALS, DRAWS, INTERVALS};

/// An edge with its attributes is copied as it is listed, stacked, sorted and named.
const EDGE_BYTES: usize = 260;
/// A node's measures in one graph, and its places in the lists that they are made from.
const NODE_BYTES: usize = 600;
/// One value in a table of records, whose columns grow by doubling.
const VALUE_BYTES: usize = 32;

/// The limits that a result is written under.
#[derive(Clone, Copy)]
pub struct Allowance<'a> {
    /// The memory that it may take.
    pub bytes: u64,
    pub is_abandoned: IsAbandoned<'a>,
}

impl Allowance<'_> {
    pub const UNLIMITED: Self = Self { bytes: u64::MAX, is_abandoned: &|| false };

    /// Comes before the allocations that it guards, and before the first byte is written.
    pub fn require(&self, bytes: u64) -> Result<(), Error> {
        if bytes > self.bytes { Err(Error::NeedsMemory(bytes)) } else { self.go_on() }
    }

    /// Comes after any work that an abandonment cuts short.
    pub fn go_on(&self) -> Result<(), Error> {
        Ok(figure::go_on(self.is_abandoned)?)
    }
}

impl View<'_> {
    /// The memory for the edges and the nodes of the graphs that are meant.
    pub fn graph_memory(&self) -> u64 {
        self.edge_memory(self.layers.clone()) + self.node_memory(self.layers.len())
    }

    /// For the stored pairs of these graphs that pass `fdr`.
    pub fn edge_memory(&self, layers: Range<usize>) -> u64 {
        let mut edges = 0;
        let never_listed = [INTERVALS.name, DIFFERENCE_INTERVALS.name, DRAWS.name];
        for (_, matrices) in self.fit.matrices.iter().filter(|(name, _)| !never_listed.contains(&name.as_str())) {
            let Matrices::Pairs(each) = matrices else { continue };
            for pairs in each.get(layers.clone()).unwrap_or(each) {
                edges += match pairs.get("q").zip(self.fdr) {
                    Some((q, fdr)) => q.iter().filter(|&&q| q <= fdr).count(),
                    None => pairs.ends.len(),
                };
            }
        }
        Self::listing_memory(edges)
    }

    /// For a list of this many edges.
    pub fn listing_memory(edges: usize) -> u64 {
        (EDGE_BYTES * edges) as u64
    }

    /// For a table of the nodes in each of this many graphs.
    pub fn node_memory(&self, graphs: usize) -> u64 {
        let row = NODE_BYTES + VALUE_BYTES * self.fit.node_attributes.len();
        // Betweenness keeps a sum for each fitted node and each 32 of them.
        let fitted = self.fit.labels.nodes.len();
        (graphs * self.nodes.names.len() * row + fitted * fitted / 4) as u64
    }

    /// For a table of this many `rows` and `columns`.
    pub fn record_memory(rows: usize, columns: usize) -> u64 {
        (VALUE_BYTES * rows * columns) as u64
    }
}

//! The edges of graphs, heaviest first.

use crate::solver::{Graph, Invalid};

/// A pair of nodes with a positive weight. `source` comes before `target` in the input.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The position of its graph among those that were listed.
    pub graph: usize,
    pub source: usize,
    pub target: usize,
    pub weight: f64,
    /// NaN where the fit gives no evidence.
    pub z: f64,
}

/// Which edges to keep. The default keeps all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EdgeFilter {
    /// The least evidence.
    pub min_z: Option<f64>,
    /// The least weight.
    pub min_weight: Option<f64>,
    /// The most edges, of those that pass the other two.
    pub top: Option<usize>,
}

impl EdgeFilter {
    /// Refuses a filter that would drop every edge for a reason that the user cannot see.
    pub(super) fn check(&self, graphs: &[Graph]) -> Result<(), Invalid> {
        for (name, bound) in [("min_z", self.min_z), ("min_weight", self.min_weight)] {
            if let Some(bound) = bound.filter(|bound| !bound.is_finite()) {
                return Err(Invalid::new("invalid_parameter", format!("`{name}` is {bound}. Give a finite number.")));
            }
        }
        if self.min_z.is_some() && graphs.iter().all(|graph| graph.z.is_none()) {
            let detail = "`min_z` needs the evidence z, which this graph lacks. Only `glen-ep` gives it, for more than \
                          3 nodes, without `allowed_edges`, and not for the mean of several trials' graphs. \
                          Filter by `min_weight` or `top` instead.";
            return Err(Invalid::new("no_evidence", detail));
        }
        Ok(())
    }

    pub(super) fn apply(&self, graphs: &[Graph]) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (index, graph) in graphs.iter().enumerate() {
            for (source, weights) in graph.adjacency.column_iter().enumerate() {
                for (target, &weight) in weights.iter().enumerate().skip(source + 1).filter(|(_, w)| **w > 0.0) {
                    let z = graph.z.as_ref().map_or(f64::NAN, |z| z[(target, source)]);
                    if self.min_z.is_none_or(|min| z >= min) && self.min_weight.is_none_or(|min| weight >= min) {
                        edges.push(Edge { graph: index, source, target, weight, z });
                    }
                }
            }
        }
        edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        edges.truncate(self.top.unwrap_or(usize::MAX));
        edges
    }
}

//! Thins a list of edges, and sorts it.

use super::Graph;
use crate::results::options::{Options, Sign};
use crate::solver::Invalid;

/// Which edges to keep. The default keeps all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EdgeFilter {
    pub min_z: Option<f64>,
    /// The least absolute weight.
    pub min_weight: Option<f64>,
    pub sign: Option<Sign>,
    /// The most edges, of those that pass the filters above.
    pub top: Option<usize>,
}

impl EdgeFilter {
    pub fn new(options: &Options) -> Self {
        Self { min_z: options.min_z, min_weight: options.min_weight, sign: options.sign, top: options.top }
    }

    pub fn lets_weight_pass(&self, weight: f64) -> bool {
        self.min_weight.is_none_or(|least| weight.abs() >= least)
            && self.sign.is_none_or(|sign| (weight < 0.0) == (sign == Sign::Negative))
    }

    /// The edges that pass, by falling absolute weight. With `top_of_each_layer`, every layer has a `top` of its own.
    ///
    /// It refuses a filter that would drop every edge for a reason that the user cannot see.
    pub fn apply<'a>(&self, graph: &Graph<'a>, top_of_each_layer: bool) -> Result<Graph<'a>, Invalid> {
        let z = graph.numbers("z");
        if self.min_z.is_some() && z.is_none() {
            let detail = "`min_z` needs `z`, which this graph lacks. Only `glen-ep` gives it, for more than 3 nodes, \
                          without `allowed_edges`, and not for the mean of several trials' graphs. \
                          Filter by `min_weight` or `top` instead, or by `fdr` with `glen-signed`.";
            return Err(Invalid::new("no_evidence", detail).about("min_z"));
        }
        let passes = |&place: &usize| {
            self.min_z.zip(z).is_none_or(|(least, z)| z[place] >= least)
                && self.lets_weight_pass(graph.edges[place].weight)
        };
        let mut places: Vec<usize> = (0..graph.edges.len()).filter(passes).collect();
        places.sort_by(|&a, &b| graph.edges[b].weight.abs().total_cmp(&graph.edges[a].weight.abs()));
        if let Some(top) = self.top {
            let mut counts = vec![0; graph.edges.iter().map(|edge| edge.layer + 1).max().unwrap_or(0)];
            places.retain(|&place| {
                let count = &mut counts[if top_of_each_layer { graph.edges[place].layer } else { 0 }];
                *count += 1;
                *count <= top
            });
        }
        Ok(graph.select(&places))
    }
}

//! Whole graphs from the sampler, spread evenly over its sweeps.

use crate::solver::graph_step::Pairs;
use crate::solver::method::signed::sampler::JointDraw;
use crate::solver::method::signed::union::Member;
use crate::solver::result::DrawnGraph;

/// The draws that each half of the chains keeps: of one graph, of all graphs together, and at least.
const MOST_DRAWS: usize = 100;
const MOST_OF_ALL_GRAPHS: usize = 400;
const LEAST_DRAWS: usize = 16;

/// Graphs with more edges a node than this are kept in smaller numbers, down to this many.
const EDGES_A_NODE: usize = 10;
const LEAST_OF_DENSE: usize = 4;

/// How much one half of the chains may keep of each graph.
#[derive(Clone, Copy)]
pub struct DrawLimit {
    draws: usize,
    pub edges: usize,
}

impl DrawLimit {
    /// For a job with this many graphs.
    pub fn new(nodes: usize, graphs: usize) -> Self {
        let draws = (MOST_OF_ALL_GRAPHS / graphs).clamp(LEAST_DRAWS, MOST_DRAWS);
        Self { draws, edges: draws * nodes * EDGES_A_NODE.min(nodes / 2) }
    }
}

pub struct DrawnGraphs {
    kept: Vec<JointDraw>,
    limit: DrawLimit,
    /// One of this many draws is kept.
    stride: usize,
    offered: usize,
}

impl DrawnGraphs {
    pub fn new(limit: DrawLimit) -> Self {
        Self { kept: Vec::new(), limit, stride: 1, offered: 0 }
    }

    pub fn offer(&mut self, draw: &JointDraw) {
        if self.offered.is_multiple_of(self.stride) {
            self.kept.push(draw.clone());
        }
        self.offered += 1;
        let edges: usize = self.kept.iter().flatten().map(Vec::len).sum();
        let is_too_large = edges > self.limit.edges * draw.len() && self.kept.len() >= 2 * LEAST_OF_DENSE;
        if is_too_large || self.kept.len() > self.limit.draws {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.kept.append(&mut other.kept);
    }

    pub fn turn(&mut self, group: usize, sign: impl Fn(usize) -> f64) {
        let edges = self.kept.iter_mut().flat_map(|draw| &mut draw[group]);
        edges.for_each(|(e, weight)| *weight *= sign(*e as usize) as f32);
    }

    pub fn iter(&self) -> impl Iterator<Item = &JointDraw> {
        self.kept.iter()
    }

    /// One group's, over its own nodes.
    pub fn of_group(&self, group: usize, member: &Member, pairs: &Pairs) -> Vec<DrawnGraph> {
        let own =
            |&(e, weight): &(u32, f32)| member.pair(pairs.at(e as usize)).map(|(i, j)| ([i as u32, j as u32], weight));
        let graph = |edges: &Vec<(u32, f32)>| {
            let mut graph = Vec::with_capacity(edges.len());
            graph.extend(edges.iter().filter_map(own));
            graph
        };
        self.kept.iter().map(|draw| graph(&draw[group])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The places of the draws that are kept, of 1,000 with this many edges.
    fn kept(edges: usize) -> Vec<u32> {
        let mut drawn = DrawnGraphs::new(DrawLimit::new(50, 1));
        (0..1000).for_each(|place| drawn.offer(&vec![vec![(place, 0.5); edges]]));
        drawn.iter().map(|draw| draw[0][0].0).collect()
    }

    #[test]
    fn draws_are_thinned_evenly_and_dense_ones_more() {
        assert_eq!(kept(500), (0..1000).step_by(16).collect::<Vec<_>>());
        assert_eq!(kept(1200), (0..1000).step_by(32).collect::<Vec<_>>());
    }
}

//! Measures of a whole graph, as networkx defines them.

use super::centrality::MAX_WORK;
use super::communities;
use crate::formats::write::array::SparseRows;
use crate::formats::write::figure::IsAbandoned;

pub const MEASURES: [&str; 5] = ["density", "strength", "modularity", "clustering", "path_length"];
/// The least and the most that each can be.
pub const BOUNDS: [(f64, f64); 5] = [(0.0, 1.0), (0.0, f64::INFINITY), (-0.5, 1.0), (0.0, 1.0), (1.0, f64::INFINITY)];
pub const STRENGTH: usize = 1;
pub const PATH_LENGTH: usize = 4;

/// A value for each of [`MEASURES`], with NaN for one that a graph does not have.
pub type Measures = [f64; MEASURES.len()];

/// What the graphs that are compared have in common.
pub struct Frame<'a> {
    /// The nodes that were fitted. No other has an edge.
    pub fitted: usize,
    /// For each node, -1 if it is read the other way round, and else 1.
    pub turns: &'a [f64],
    /// The user's own. Without them, each graph has those that suit it best.
    pub communities: Option<&'a [usize]>,
    pub is_abandoned: IsAbandoned<'a>,
}

impl Frame<'_> {
    /// Paths are followed from the `sources` alone. The last two measures are incomplete if the view is abandoned.
    pub fn measure(&self, weights: &SparseRows, sources: &[usize]) -> Measures {
        let ends = weights.iter().map(Vec::len).sum::<usize>() as f64;
        let is_affordable = self.fitted as f64 * ends / 2.0 <= MAX_WORK;
        [
            ends / (self.fitted * self.fitted.saturating_sub(1)) as f64,
            weights.iter().flatten().fold(0.0, |sum, (_, weight)| sum + weight.abs()) / 2.0,
            self.modularity(weights),
            if is_affordable { self.transitivity(weights) } else { f64::NAN },
            if is_affordable { self.path_length(weights, sources) } else { f64::NAN },
        ]
    }

    /// Of the edges that bind.
    fn modularity(&self, weights: &SparseRows) -> f64 {
        let bonds_of = |(node, row): (usize, &Vec<(usize, f64)>)| {
            let turned = row.iter().map(|&(other, weight)| (other, self.turns[node] * self.turns[other] * weight));
            turned.filter(|&(_, bond)| bond > 0.0).collect()
        };
        let bonds: SparseRows = weights.iter().enumerate().map(bonds_of).collect();
        let membership = self.communities.map_or_else(|| communities::communities(bonds.clone()), <[usize]>::to_vec);
        let mut volumes = vec![0.0; bonds.len()];
        let mut inside = 0.0;
        for (row, &home) in bonds.iter().zip(&membership) {
            volumes[home] += row.iter().map(|(_, bond)| bond).sum::<f64>();
            inside += row.iter().filter(|&&(other, _)| membership[other] == home).map(|(_, bond)| bond).sum::<f64>();
        }
        let total: f64 = volumes.iter().sum();
        inside / total - volumes.iter().map(|volume| (volume / total).powi(2)).sum::<f64>()
    }

    /// The share of the paths of two steps whose ends have an edge too.
    fn transitivity(&self, graph: &SparseRows) -> f64 {
        let mut neighbour_of = vec![usize::MAX; graph.len()];
        let (mut closed, mut paths) = (0, 0);
        for (node, row) in graph.iter().enumerate().take_while(|_| !(self.is_abandoned)()) {
            row.iter().for_each(|&(other, _)| neighbour_of[other] = node);
            let second_steps = row.iter().flat_map(|&(other, _)| &graph[other]);
            closed += second_steps.filter(|&&(end, _)| neighbour_of[end] == node).count();
            paths += row.len() * row.len().saturating_sub(1);
        }
        closed as f64 / paths.max(1) as f64
    }

    /// The mean of the fewest steps between two nodes, over the pairs that some path joins.
    pub fn path_length(&self, graph: &SparseRows, sources: &[usize]) -> f64 {
        let mut reached_from = vec![usize::MAX; graph.len()];
        let mut queue = Vec::new();
        let (mut steps, mut pairs) = (0, 0);
        for &source in sources.iter().take_while(|_| !(self.is_abandoned)()) {
            reached_from[source] = source;
            queue.clear();
            queue.push((source, 0usize));
            let mut next = 0;
            while let Some(&(node, distance)) = queue.get(next) {
                next += 1;
                steps += distance;
                for &(other, _) in &graph[node] {
                    if std::mem::replace(&mut reached_from[other], source) != source {
                        queue.push((other, distance + 1));
                    }
                }
            }
            pairs += queue.len() - 1;
        }
        steps as f64 / pairs as f64
    }
}

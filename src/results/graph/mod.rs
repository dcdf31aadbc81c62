//! A graph as a list of edges with named attributes, and what is measured on it.

mod centrality;
mod communities;
mod filter;
mod orientation;
mod roles;
pub mod whole;

pub use centrality::Centralities;
pub use communities::number_by_size;
pub use filter::EdgeFilter;
pub use orientation::Signs;
pub use roles::Roles;

use super::stored::Pairs;
use crate::formats::write::Attribute;
use crate::formats::write::array::SparseRows;
use crate::formats::write::figure::Edge;

/// One graph, or the edges of several on the same nodes.
#[derive(Clone)]
pub struct Graph<'a> {
    pub node_count: usize,
    /// By layer, `source` and `target`, until a filter has sorted them by strength.
    pub edges: Vec<Edge>,
    /// Each has a value for each edge.
    pub attributes: Vec<Attribute<'a>>,
}

impl<'a> Graph<'a> {
    /// The stored pairs with a `q` up to `fdr`. Their values become attributes, all but `weight`.
    pub fn of_pairs<'p>(
        stored: impl Iterator<Item = &'p Pairs>,
        node_count: usize,
        place: impl Fn(usize) -> Option<usize>,
        fdr: Option<f64>,
    ) -> Self {
        let mut edges = Vec::new();
        let mut tables = Vec::new();
        for pairs in stored {
            let weights = pairs.get("weight");
            let level = pairs.get("q").zip(fdr);
            let mut rows = Vec::new();
            for (row, ends) in pairs.ends.iter().enumerate() {
                if let [Some(source), Some(target)] = ends.map(|end| place(end as usize))
                    && level.is_none_or(|(q, fdr)| q[row] <= fdr)
                {
                    edges.push(Edge { layer: 0, source, target, weight: weights.map_or(0.0, |weights| weights[row]) });
                    rows.push(row);
                }
            }
            let others = pairs.values.iter().filter(|(name, _)| name != "weight");
            let attribute =
                |(name, values): &(String, Vec<f64>)| Attribute::numbers(name, rows.iter().map(|&row| values[row]));
            tables.push(others.map(attribute).collect());
        }
        let mut graph = Self { node_count, edges, attributes: Attribute::stack(tables) };
        if !graph.edges.is_sorted_by_key(Edge::ends) {
            let mut order: Vec<usize> = (0..graph.edges.len()).collect();
            order.sort_by_key(|&index| graph.edges[index].ends());
            graph = graph.select(&order);
        }
        graph
    }

    /// The edges of all the graphs in one list, where `layer` tells them apart.
    pub fn stack(graphs: impl Iterator<Item = Self>) -> Self {
        let mut graphs: Vec<Self> = graphs.collect();
        // A trial with 3 nodes or fewer has no `z`, where the other trials have.
        let fullest = graphs.iter().map(|graph| &graph.attributes).max_by_key(|attributes| attributes.len());
        let names: Vec<String> = fullest.into_iter().flatten().map(|attribute| attribute.name.clone()).collect();
        let mut edges = Vec::new();
        for (layer, graph) in graphs.iter_mut().enumerate() {
            names.iter().enumerate().for_each(|(place, name)| graph.ensure_attribute(place, name));
            edges.extend(graph.edges.drain(..).map(|edge| Edge { layer, ..edge }));
        }
        let node_count = graphs.first().map_or(0, |graph| graph.node_count);
        Self { node_count, edges, attributes: Attribute::stack(graphs.into_iter().map(|graph| graph.attributes)) }
    }

    /// The one graph that stands for several. A mean has weights, and no attributes.
    pub fn mean(graphs: impl Iterator<Item = Self>) -> Self {
        let mut graphs: Vec<Self> = graphs.collect();
        if graphs.len() == 1 {
            return graphs.remove(0);
        }
        let count = graphs.len() as f64;
        let Self { node_count, mut edges, .. } = Self::stack(graphs.into_iter());
        edges.sort_by_key(Edge::ends);
        let mean = |same: &[Edge]| Edge {
            layer: 0,
            weight: same.iter().map(|edge| edge.weight).sum::<f64>() / count,
            ..same[0]
        };
        let edges = edges.chunk_by(|a, b| a.ends() == b.ends()).map(mean).collect();
        Self { node_count, edges, attributes: Vec::new() }
    }

    /// The graph with only the edges at these places, in this order.
    pub fn select(&self, places: &[usize]) -> Self {
        Self {
            node_count: self.node_count,
            edges: places.iter().map(|&place| self.edges[place]).collect(),
            attributes: self.attributes.iter().map(|attribute| attribute.select(places)).collect(),
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&Edge) -> bool) {
        if !self.edges.iter().all(&keep) {
            *self = self.select(&(0..self.edges.len()).filter(|&place| keep(&self.edges[place])).collect::<Vec<_>>());
        }
    }

    pub fn weights(&self) -> Attribute<'a> {
        Attribute::numbers("weight", self.edges.iter().map(|edge| edge.weight))
    }

    /// The values of an attribute that is a number.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        self.attributes.iter().find(|attribute| attribute.name == name)?.as_numbers()
    }

    /// If there is no attribute of this name, puts one with no values at `place`.
    pub fn ensure_attribute(&mut self, place: usize, name: &str) {
        if self.attributes.iter().all(|attribute| attribute.name != name) {
            self.attributes.insert(place, Attribute::numbers(name, vec![f64::NAN; self.edges.len()]));
        }
    }

    /// The symmetric matrix that has `value(place)` for the edge at each place, where that is not 0.
    pub fn rows(&self, value: impl Fn(usize) -> f64) -> SparseRows {
        let mut rows = vec![Vec::new(); self.node_count];
        for (place, edge) in self.edges.iter().enumerate() {
            let value = value(place);
            if value != 0.0 {
                rows[edge.source].push((edge.target, value));
                rows[edge.target].push((edge.source, value));
            }
        }
        rows
    }

    /// The sum of each node's absolute weights.
    pub fn degrees(&self) -> Vec<f64> {
        self.sums_at_nodes(f64::abs)
    }

    /// The sum of each node's weights, with their signs.
    pub fn expected_influences(&self) -> Vec<f64> {
        self.sums_at_nodes(|weight| weight)
    }

    fn sums_at_nodes(&self, of_weight: fn(f64) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.node_count];
        for edge in &self.edges {
            edge.ends().into_iter().for_each(|node| sums[node] += of_weight(edge.weight));
        }
        sums
    }

    /// 1 for each node. Where signs are arbitrary, -1 for those that must be turned to give the weights the greatest sum.
    pub fn turns(&self, signs: Signs) -> Vec<f64> {
        match signs {
            Signs::Meaningful => vec![1.0; self.node_count],
            Signs::Arbitrary => orientation::orientation(self.rows(|place| self.edges[place].weight)),
        }
    }

    /// How strongly each edge binds its nodes: its weight after the [`Self::turns`] where that is positive, and else 0.
    pub fn bonds(&self, signs: Signs) -> Vec<f64> {
        let turns = self.turns(signs);
        self.edges.iter().map(|edge| (turns[edge.source] * turns[edge.target] * edge.weight).max(0.0)).collect()
    }

    /// Each node's community, by the edges that bind. They count from 0, largest first, and a node with no such edge
    /// has one of its own.
    pub fn communities(&self, signs: Signs) -> Vec<usize> {
        let bonds = self.bonds(signs);
        communities::communities(self.rows(|place| bonds[place]))
    }
}

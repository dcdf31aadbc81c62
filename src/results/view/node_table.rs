//! What is known of each node of one graph: its measures, and the user's attributes.

use std::ops::Range;

use super::View;
use crate::formats::write::{Attribute, Values};
use crate::results::graph::{Centralities, Graph};
use crate::results::stored::{Dense, OFFSETS};
use crate::solver::{Column, ColumnValues};

/// The name of each graph's shares of cells that are lost to zero.
pub const INFLATION: &str = "inflation";
/// The columns that [`NodeTable::with_centralities`] adds. They take the longest.
pub const CENTRALITIES: [&str; 3] = ["betweenness", "closeness", "eigenvector"];
const MEASURES: [&str; 6] = ["node", "degree", "offset", "community", "edges", INFLATION];

/// The columns of the result `nodes`, after the name.
pub struct NodeTable<'g, 'a> {
    graph: &'g Graph<'a>,
    measures: Vec<Attribute<'a>>,
    attributes: Vec<Attribute<'a>>,
}

impl<'g, 'a> NodeTable<'g, 'a> {
    /// `graph` stands for the fit's graphs in `layers`.
    pub fn new(view: &View<'a>, graph: &'g Graph<'a>, layers: Range<usize>) -> Self {
        let mean_of = |name| view.fit.dense(name).get(layers.clone()).map(|matrices| mean(view, matrices));
        let mut edge_counts = vec![0; graph.node_count];
        graph.edges.iter().flat_map(|edge| edge.ends()).for_each(|node| edge_counts[node] += 1);
        let mut measures = vec![
            Attribute::numbers("degree", graph.degrees()),
            Attribute::numbers("offset", mean_of(OFFSETS).unwrap_or_default()),
            Attribute::integers("community", graph.communities(view.signs())),
            Attribute::integers("edges", edge_counts),
        ];
        measures.extend(mean_of(INFLATION).map(|shares| Attribute::numbers(INFLATION, shares)));
        Self { graph, measures, attributes: attributes(view) }
    }

    /// They are incomplete if the view is abandoned.
    pub fn with_centralities(mut self, view: &View) -> Vec<Attribute<'a>> {
        let Centralities { betweenness, closeness, eigenvector } =
            Centralities::of(self.graph, view.source.allowance.is_abandoned);
        let columns = CENTRALITIES.into_iter().zip([betweenness, closeness, eigenvector]);
        self.measures.extend(columns.map(|(name, values)| Attribute::numbers(name, values)));
        self.without_centralities()
    }

    pub fn without_centralities(self) -> Vec<Attribute<'a>> {
        self.measures.into_iter().chain(self.attributes).collect()
    }
}

/// Over the graphs in which the node has a value.
fn mean(view: &View, matrices: &[Dense]) -> Vec<f64> {
    let columns: Vec<Vec<f64>> = matrices.iter().map(|matrix| view.column(matrix, 0)).collect();
    let mean = |node: usize| {
        let known = columns.iter().map(|column| column[node]).filter(|value| !value.is_nan());
        known.clone().sum::<f64>() / known.count() as f64
    };
    (0..view.nodes.names.len()).map(mean).collect()
}

fn attributes<'a>(view: &View<'a>) -> Vec<Attribute<'a>> {
    let fit = view.fit;
    let attribute = |column: &'a Column| {
        let inputs = view.nodes.inputs.iter();
        let values = match &column.values {
            ColumnValues::Numbers(values) => Values::Numbers(inputs.map(|&node| values[node]).collect()),
            ColumnValues::Categories(values) => Values::Text(inputs.map(|&node| values[node].as_deref()).collect()),
        };
        Attribute::new(&column.name, values)
    };
    let mut attributes: Vec<Attribute> = fit.node_attributes.iter().map(attribute).collect();
    let layer = [fit.per_trial.then_some("trial"), fit.groups.is_some().then_some("group")].into_iter().flatten();
    let taken: Vec<&str> = MEASURES.into_iter().chain(CENTRALITIES).chain(layer).collect();
    Attribute::avoid_names(&mut attributes, &taken);
    attributes
}

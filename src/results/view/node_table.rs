//! What is known of each node of one graph: its measures, and the user's attributes.

use std::ops::Range;

use super::View;
use crate::formats::write::{Attribute, Values};
use crate::results::graph::{Centralities, Graph, Roles};
use crate::results::stored::posterior::{NODE_COLUMNS, NODE_POSTERIORS};
use crate::results::stored::{Dense, OFFSETS};
use crate::solver::kernels::interval::Interval;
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
    /// Those that only `glen-signed` has. They were released after the attributes, and so come after them.
    later_measures: Vec<Attribute<'a>>,
}

impl<'g, 'a> NodeTable<'g, 'a> {
    /// `graph` stands for the fit's graphs in `layers`.
    pub fn new(view: &View<'a>, graph: &'g Graph<'a>, layers: Range<usize>) -> Self {
        let mean_of = |name| view.fit.dense(name).get(layers.clone()).map(|matrices| mean(view, matrices, 0));
        let communities = view.communities(graph);
        let mut edge_counts = vec![0; graph.node_count];
        graph.edges.iter().flat_map(|edge| edge.ends()).for_each(|node| edge_counts[node] += 1);
        let mut measures = vec![
            Attribute::numbers("degree", graph.degrees()),
            Attribute::numbers("offset", mean_of(OFFSETS).unwrap_or_default()),
            Attribute::integers("community", communities.iter().copied()),
            Attribute::integers("edges", edge_counts),
        ];
        measures.extend(mean_of(INFLATION).map(|shares| Attribute::numbers(INFLATION, shares)));
        let attributes = attributes(view);
        let mut later_measures =
            if view.is_signed() { of_signed(view, graph, layers, &communities) } else { Vec::new() };
        for measure in &mut later_measures {
            while attributes.iter().any(|attribute| attribute.name == measure.name) {
                measure.name.insert_str(0, "measure_");
            }
        }
        Self { graph, measures, attributes, later_measures }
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
        self.measures.into_iter().chain(self.attributes).chain(self.later_measures).collect()
    }
}

/// Those from the posterior have no values where a release kept none.
fn of_signed<'a>(view: &View, graph: &Graph, layers: Range<usize>, communities: &[usize]) -> Vec<Attribute<'a>> {
    let stored = view.fit.dense(NODE_POSTERIORS.name).get(layers).unwrap_or_default();
    let [predictability, lows, highs, hub_probability] =
        std::array::from_fn::<_, { NODE_COLUMNS.len() }, _>(|column| mean(view, stored, column));
    // The degree is that of the listed edges alone, and so may lie under those of all draws.
    let with_degree = |((low, high), degree)| Interval { low, high }.holding(degree);
    let degrees: Vec<Interval> = lows.into_iter().zip(highs).zip(graph.degrees()).map(with_degree).collect();
    let Roles { bridge_strength, participation, within_community_z } = Roles::of(graph, communities);
    vec![
        Attribute::numbers("expected_influence", graph.expected_influences()),
        Attribute::numbers("predictability", predictability),
        Attribute::numbers("bridge_strength", bridge_strength),
        Attribute::numbers("participation", participation),
        Attribute::numbers("within_community_z", within_community_z),
        Attribute::numbers("degree_low", degrees.iter().map(|degree| degree.low)),
        Attribute::numbers("degree_high", degrees.iter().map(|degree| degree.high)),
        Attribute::numbers("hub_probability", hub_probability),
    ]
}

/// Of a column, over the graphs in which the node has a value.
fn mean(view: &View, matrices: &[Dense], column: usize) -> Vec<f64> {
    let columns: Vec<Vec<f64>> = matrices.iter().map(|matrix| view.column(matrix, column)).collect();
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

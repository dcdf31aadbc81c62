//! A stored fit as one request sees it: the trials, graphs and nodes that its options pick.

mod communities;
mod memory;
mod node_table;
mod nodes;
mod source;
mod trials;

use std::io::Write;
use std::ops::Range;

pub use memory::Allowance;
pub use node_table::{CENTRALITIES, INFLATION, NodeTable};
pub use nodes::Nodes;
pub use source::{ExposureSource, Provenance, Source};
pub use trials::Trials;

use super::error::Error;
use super::graph::{EdgeFilter, Graph, Signs};
use super::options::{NodeChoice, Options};
use super::stored::{Dense, EDGES, Pairs, Stored, StoredFit, UNLIKELY_EDGES, posterior};
use super::words::{quote, quote_some};
use crate::formats::write::array::{self, Array, Axis, Cells};
use crate::formats::write::figure::{Edge, Extent, Page};
use crate::formats::write::records::Records;
use crate::formats::write::{Attribute, Format, Values};
use crate::solver::Invalid;

/// What a result's writer is given.
pub struct View<'a> {
    pub source: Source<'a>,
    pub fit: &'a StoredFit,
    pub options: &'a Options,
    pub format: Format,
    pub nodes: Nodes<'a>,
    pub trials: Trials<'a>,
    /// The graphs that are meant, among the fit's.
    pub layers: Range<usize>,
    /// Their trials or groups, if the result has an axis for them.
    pub layer_axis: Option<Axis<'a>>,
    /// That of the options or else of the job, if the method has one.
    pub fdr: Option<f64>,
    /// Each node's community, if the option `communities` gives them.
    pub own_communities: Option<Vec<usize>>,
}

impl<'a> View<'a> {
    pub fn new(source: Source<'a>, options: &'a Options, format: Format) -> Result<Self, Invalid> {
        let fit = source.fit;
        let trials = Trials::pick(&fit.labels, options.trial.as_deref())?;
        let (layers, layer_axis) = match (&fit.groups, &options.group) {
            (groups, Some(group)) => {
                let index = find_group(groups.as_deref().unwrap_or_default(), group)?;
                (index..index + 1, None)
            }
            (Some(names), None) => (0..names.len(), Some(Axis { key: "groups", heading: "group", names })),
            (None, None) if fit.per_trial => (trials.range.clone(), trials.axis),
            (None, None) => (0..1, None),
        };
        if options.fdr.is_some() && !source.provenance.is_signed() {
            let detail = format!(
                "`fdr` needs each edge's `q`, which method `{}` does not give. Run the job with `glen-signed`, or filter by \
                 `min_weight` or `top`.",
                source.provenance.method()
            );
            return Err(Invalid::new("no_evidence", detail).about("fdr"));
        }
        let nodes = if options.nodes == Some(NodeChoice::Fitted) { Nodes::fitted(fit) } else { Nodes::all(fit) };
        let fdr = options.fdr.or(source.provenance.settings.fdr);
        let own_communities =
            options.communities.as_deref().map(|name| communities::of_column(fit, &nodes, name)).transpose()?;
        Ok(Self { source, fit, options, format, nodes, trials, layers, layer_axis, fdr, own_communities })
    }

    /// Whether edges have a sign and a `q`.
    pub fn is_signed(&self) -> bool {
        self.source.provenance.is_signed()
    }

    pub fn signs(&self) -> Signs {
        Signs::of(&self.fit.summary)
    }

    /// One of the fit's graphs, at the view's `fdr`.
    pub fn graph(&self, layer: usize) -> Graph<'a> {
        let mut graph = self.pairs([EDGES, UNLIKELY_EDGES], layer, self.fdr);
        graph.retain(|edge| edge.weight != 0.0);
        if self.is_signed() {
            self.add_intervals(&mut graph, &posterior::INTERVALS, layer);
        }
        graph
    }

    /// Gives the edges the attributes `low` and `high`, from what is `stored` for one of the fit's graphs.
    pub fn add_intervals(&self, graph: &mut Graph<'a>, stored: &Stored, layer: usize) {
        let interval = self.fit.intervals(stored, layer);
        let ends = |edge: &Edge| {
            let interval = interval(edge.ends().map(|node| self.nodes.rows[node].unwrap_or(0) as u32), edge.weight);
            (interval.low, interval.high)
        };
        let (lows, highs): (Vec<f64>, Vec<f64>) = graph.edges.iter().map(ends).unzip();
        graph.attributes.extend([Attribute::numbers("low", lows), Attribute::numbers("high", highs)]);
    }

    /// Each node's community in a graph: the user's own, or else those that are found.
    pub fn communities(&self, graph: &Graph) -> Vec<usize> {
        self.own_communities.clone().unwrap_or_else(|| graph.communities(self.signs()))
    }

    /// Each graph that is meant.
    pub fn graphs(&self) -> impl Iterator<Item = Graph<'a>> {
        self.layers.clone().map(|layer| self.graph(layer))
    }

    /// The stored pairs under these two names, the likely and the unlikely ones, that have a `q` up to `fdr`.
    pub fn pairs(&self, names: [&str; 2], layer: usize, fdr: Option<f64>) -> Graph<'a> {
        self.graph_of(names.iter().filter_map(|name| self.fit.pairs(name).get(layer)), fdr)
    }

    /// Those of the `stored` pairs that have a `q` up to `fdr`.
    pub fn graph_of<'p>(&self, stored: impl Iterator<Item = &'p Pairs>, fdr: Option<f64>) -> Graph<'a> {
        Graph::of_pairs(stored, self.nodes.names.len(), |row| self.nodes.place_of_row(row), fdr)
    }

    /// The edges that pass the options' filters, by falling absolute weight. Each group has a `top` of its own.
    pub fn filter(&self, graph: &Graph<'a>) -> Result<Graph<'a>, Invalid> {
        EdgeFilter::new(self.options).apply(graph, self.fit.groups.is_some())
    }

    /// The node that the option `node` names.
    pub fn chosen_node(&self) -> Result<Option<usize>, Invalid> {
        self.options.node.as_deref().map(|name| self.nodes.find("node", name)).transpose()
    }

    pub fn keep_edges_of_chosen_node(&self, graph: &mut Graph) -> Result<(), Invalid> {
        if let Some(node) = self.chosen_node()? {
            graph.retain(|edge| edge.ends().contains(&node));
        }
        Ok(())
    }

    /// The columns `source` and `target`.
    pub fn end_columns(&self, graph: &Graph) -> [Attribute<'a>; 2] {
        [
            Attribute::text("source", graph.edges.iter().map(|edge| self.nodes.name(edge.source))),
            Attribute::text("target", graph.edges.iter().map(|edge| self.nodes.name(edge.target))),
        ]
    }

    /// The columns of a list of edges: each one's trial or group, its ends, its weight and its attributes.
    pub fn edge_columns(&self, graph: Graph<'a>) -> Vec<Attribute<'a>> {
        let layer = self.layer_column(graph.edges.iter().map(|edge| edge.layer));
        layer.into_iter().chain(self.end_columns(&graph)).chain([graph.weights()]).chain(graph.attributes).collect()
    }

    /// The table's columns that have these signals, in the trials and the group that are meant.
    pub fn table_columns(&self, signals: Range<usize>) -> impl Iterator<Item = usize> {
        let groups = self.fit.signal_groups.as_ref().filter(|_| self.options.group.is_some());
        (0..self.trials.range.len())
            .flat_map(move |trial| signals.clone().map(move |signal| self.trials.column(trial, signal)))
            .filter(move |&column| groups.is_none_or(|groups| groups[column] == Some(self.layers.start)))
    }

    /// For each node of the view, its entry in a column of a stored matrix.
    pub fn column(&self, matrix: &Dense, column: usize) -> Vec<f64> {
        self.nodes.rows.iter().map(|row| row.map_or(f64::NAN, |row| matrix.values[(row, column)])).collect()
    }

    /// The column `trial` or `group` of records that come from these graphs, counted from the first that is meant.
    pub fn layer_column(&self, layers: impl Iterator<Item = usize>) -> Option<Attribute<'a>> {
        let axis = self.layer_axis?;
        let names = layers.map(|layer| axis.names[layer].as_str());
        Some(if self.fit.per_trial {
            Attribute::new(axis.heading, Values::Numerals(names.collect()))
        } else {
            Attribute::text(axis.heading, names)
        })
    }

    /// The records of each graph that is meant, one graph after another, and led by its trial or group.
    pub fn records_of_each_graph(&self, mut columns: impl FnMut(usize) -> Vec<Attribute<'a>>) -> Vec<Attribute<'a>> {
        Attribute::stack(self.layers.clone().enumerate().map(|(index, layer)| {
            let columns = columns(layer);
            let count = columns.first().map_or(0, Attribute::count);
            self.layer_column(std::iter::repeat_n(index, count)).into_iter().chain(columns).collect()
        }))
    }

    /// Writes an array that has a layer for each graph that is meant.
    pub fn write_layers(&self, name: &'static str, cells: Cells, out: &mut dyn Write) -> Result<(), Error> {
        self.write_array(&Array { name, layers: self.layer_axis, nodes: &self.nodes.names, cells }, out)
    }

    pub fn write_array(&self, array: &Array, out: &mut dyn Write) -> Result<(), Error> {
        array::check(array, self.format)?;
        Ok(array::write(array, self.format, self.options.escape.unwrap_or(true), out)?)
    }

    /// Refuses a figure that is too large for its format, or for the allowance beside what is `held` already.
    pub fn check_figure(&self, extent: Extent, held: u64) -> Result<(), Error> {
        extent.check(self.format, self.options.width_mm)?;
        self.source.allowance.require(held + extent.memory(self.format, self.options.width_mm))
    }

    /// `held` is the memory that the result declares.
    pub fn write_page(&self, page: Page, held: u64, out: &mut dyn Write) -> Result<(), Error> {
        self.check_figure(page.extent(), held)?;
        Ok(page.write(self.format, self.options.width_mm, self.source.allowance.is_abandoned, out)?)
    }

    pub fn write_records(&self, records: &Records, out: &mut dyn Write) -> Result<(), Error> {
        Ok(records.write(self.format, self.options.escape.unwrap_or(true), out)?)
    }
}

fn find_group(groups: &[String], group: &str) -> Result<usize, Invalid> {
    groups.iter().position(|name| name == group).ok_or_else(|| {
        let known = match groups {
            [] => "The job has no groups, so leave `group` out.".to_owned(),
            _ => format!("The groups are {}.", quote_some(groups)),
        };
        Invalid::new("unknown_group", format!("There is no `group` named {}. {known}", quote(group))).about("group")
    })
}

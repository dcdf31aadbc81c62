//! Results that are lists of records: edges, nodes and iterations.

use std::io::{self, Write};

use super::array::Trials;
use super::edges::EdgeFilter;
use super::{delimited, json};
use crate::solver::{Fit, Invalid};

/// The formats of [`Records`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum RecordsFormat {
    /// A list of objects.
    Json,
    /// Comma-separated text.
    Csv,
    /// Tab-separated text.
    Tsv,
}

#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Name(&'a str),
    /// A name that JSON gives as a number, if it is one.
    Trial(&'a str),
    Number(f64),
}

/// A list of records, ready to be written.
pub struct Records<'a> {
    pub(super) name: &'static str,
    pub(super) headings: Vec<&'static str>,
    pub(super) rows: Box<dyn Iterator<Item = Vec<Field<'a>>> + 'a>,
    /// The heading and the value of a last column that only tables have.
    pub(super) constant_column: Option<(&'static str, &'static str)>,
}

impl<'a> Records<'a> {
    /// Each row comes with the position of its graph, which becomes a first column where there is a trial axis.
    fn new<const N: usize>(
        name: &'static str,
        trials: Option<&'a [String]>,
        headings: [&'static str; N],
        rows: impl Iterator<Item = (usize, [Field<'a>; N])> + 'a,
    ) -> Self {
        let headings = trials.map(|_| "trial").into_iter().chain(headings).collect();
        let rows =
            rows.map(move |(k, row)| trials.map(|names| Field::Trial(&names[k])).into_iter().chain(row).collect());
        Self { name, headings, rows: Box::new(rows), constant_column: None }
    }

    /// The edges that pass the filter, heaviest first.
    pub fn edges(fit: &'a Fit, trials: &Trials<'a>, filter: &EdgeFilter) -> Result<Self, Invalid> {
        let (graphs, trials) = trials.graphs(fit);
        filter.check(graphs)?;
        let node = |i: usize| Field::Name(&fit.labels.nodes[i]);
        let rows = filter.apply(graphs).into_iter().map(move |edge| {
            (edge.graph, [node(edge.source), node(edge.target), Field::Number(edge.weight), Field::Number(edge.z)])
        });
        // Without this column Gephi takes the edges as directed.
        let constant_column = Some(("type", "Undirected"));
        Ok(Self { constant_column, ..Self::new("edges", trials, ["source", "target", "weight", "z"], rows) })
    }

    /// Each node's degree, offset and community.
    pub fn nodes(fit: &'a Fit, trials: &Trials<'a>) -> Self {
        let (graphs, trials) = trials.graphs(fit);
        let rows = graphs.iter().enumerate().flat_map(|(k, graph)| {
            let (degrees, communities) = (graph.degrees(), graph.communities());
            fit.labels.nodes.iter().enumerate().map(move |(i, name)| {
                let [degree, offset, community] =
                    [degrees[i], graph.offsets[i], communities[i] as f64].map(Field::Number);
                (k, [Field::Name(name), degree, offset, community])
            })
        });
        Self::new("nodes", trials, ["node", "degree", "offset", "community"], rows)
    }

    /// The change and the objective at each iteration.
    pub fn history(fit: &'a Fit, trials: &Trials<'a>) -> Self {
        let (graphs, trials) = trials.graphs(fit);
        let rows = graphs.iter().enumerate().flat_map(|(k, graph)| {
            graph.history.iter().map(move |step| {
                (k, [step.iteration as f64, step.change.unwrap_or(f64::NAN), step.objective].map(Field::Number))
            })
        });
        Self::new("history", trials, ["iteration", "change", "objective"], rows)
    }

    /// Writes the records. `escape` keeps a spreadsheet from running the names in CSV and TSV.
    pub fn write(self, format: RecordsFormat, escape: bool, out: &mut dyn Write) -> io::Result<()> {
        match format {
            RecordsFormat::Json => json::records(self, out),
            RecordsFormat::Csv => delimited::records(self, b',', escape, out),
            RecordsFormat::Tsv => delimited::records(self, b'\t', escape, out),
        }
    }
}

//! One graph with all that a drawing of it needs, for the formats that network tools open.

use std::borrow::Cow;
use std::io::{self, Write};

use nalgebra::DMatrix;

use super::array::Trials;
use super::edges::{Edge, EdgeFilter};
use super::figure::{self, Layout, Marker};
use super::{cytoscape, gexf, graphml, svg};
use crate::solver::{Fit, Graph, Invalid};

/// The formats of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum NetworkFormat {
    /// Cytoscape JSON.
    #[serde(alias = "json")]
    Cytoscape,
    /// GraphML.
    Graphml,
    /// GEXF 1.2.
    Gexf,
    /// A picture.
    Svg,
}

pub(super) struct Node<'a> {
    pub name: &'a str,
    pub degree: f64,
    pub offset: f64,
    pub community: usize,
    /// In the picture, where y runs down.
    pub position: [f64; 2],
    pub marker: Marker,
}

/// A graph that has been laid out, ready to be written.
pub struct Network<'a> {
    pub(super) nodes: Vec<Node<'a>>,
    /// Those that pass the filter, heaviest first.
    pub(super) edges: Vec<Edge>,
    pub(super) filter: EdgeFilter,
    /// The number of edges before the filter.
    pub(super) total_edges: usize,
    /// How many of the heaviest edges a picture shows when it is given no filter.
    pub(super) legible_edges: usize,
    /// The width and the height of the picture.
    pub(super) size: [f64; 2],
    /// Which graph this is, where the fit has several.
    pub(super) trial: Option<String>,
}

/// The one graph that stands for these trials: the mean, if they have several.
pub fn graph_of<'a>(fit: &'a Fit, trials: &Trials<'a>) -> Cow<'a, Graph> {
    let graphs = match trials.graphs(fit).0 {
        [only] => return Cow::Borrowed(only),
        several => several,
    };
    let n = fit.labels.nodes.len();
    let adjacency = graphs.iter().fold(DMatrix::zeros(n, n), |sum, graph| sum + &graph.adjacency) / graphs.len() as f64;
    let offsets = (0..n).map(|i| {
        let known = graphs.iter().map(|graph| graph.offsets[i]).filter(|offset| !offset.is_nan());
        known.clone().sum::<f64>() / known.count() as f64
    });
    Cow::Owned(Graph { offsets: offsets.collect(), ..Graph::of(adjacency) })
}

impl<'a> Network<'a> {
    /// Lays out the graph of these trials. A node's position depends on neither the trial nor the filter.
    pub fn new(fit: &'a Fit, trials: &Trials<'a>, filter: EdgeFilter) -> Result<Self, Invalid> {
        let graph = graph_of(fit, trials);
        let graphs = std::slice::from_ref(&*graph);
        filter.check(graphs)?;
        let names = &fit.labels.nodes;
        let (degrees, communities) = (graph.degrees(), graph.communities());
        let all_edges = EdgeFilter::default().apply(graphs);
        let Layout { positions, size } = if fit.graphs.len() == 1 {
            Layout::new(names, &all_edges, &communities)
        } else {
            let mean = graph_of(fit, &Trials::all(&fit.labels)).into_owned();
            let communities = mean.communities();
            Layout::new(names, &EdgeFilter::default().apply(&[mean]), &communities)
        };
        let nodes = figure::markers(&degrees, &communities).into_iter().enumerate().map(|(i, marker)| Node {
            name: &names[i],
            degree: degrees[i],
            offset: graph.offsets[i],
            community: communities[i],
            position: positions[i],
            marker,
        });
        let trial = fit.labels.trials.as_ref().filter(|_| fit.per_trial).map(|all| match &all[trials.range.clone()] {
            [name] => format!("Trial {name}"),
            several => format!("Mean of {} trials", several.len()),
        });
        Ok(Self {
            nodes: nodes.collect(),
            edges: filter.apply(graphs),
            filter,
            total_edges: all_edges.len(),
            legible_edges: figure::legible_edges(&all_edges, &degrees),
            size,
            trial,
        })
    }

    /// Writes the network.
    pub fn write(&self, format: NetworkFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            NetworkFormat::Cytoscape => cytoscape::network(self, out),
            NetworkFormat::Graphml => graphml::network(self, out),
            NetworkFormat::Gexf => gexf::network(self, out),
            NetworkFormat::Svg => svg::network(self, out),
        }
    }
}

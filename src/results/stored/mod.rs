//! A fit as it is kept: names, and named matrices. Every result is written from this, and never from the solver's types.

mod contents;
mod pairs;
mod places;
pub mod posterior;

use std::collections::BTreeMap;

pub use contents::Contents;
use nalgebra::DMatrix;
pub use pairs::{LIKELY_Q, Pairs};

use crate::solver::{Column, Fit, Graph, Labels, Summary, Warning};

/// The part that every result reads. It has the names and all that is small.
pub const GRAPHS: &str = "graphs";
/// The part with the pairs whose `q` is above [`LIKELY_Q`], which are most pairs and are seldom asked for.
pub const UNLIKELY_PAIRS: &str = "pairs";
/// The name of the [`Pairs`] of each graph, with their `weight` and the evidence for them.
pub const EDGES: &str = "edges";
/// The name of the rest of a signed graph's pairs.
pub const UNLIKELY_EDGES: &str = "unlikely_edges";
/// The name of each graph's offsets. A node that has none was not fitted.
pub const OFFSETS: &str = "offsets";

/// Whether a part has pairs of nodes, and not signals.
pub fn holds_pairs(part: &str) -> bool {
    [GRAPHS, UNLIKELY_PAIRS, posterior::DRAWS_PART].contains(&part)
}

/// A fit, or those parts of it that were read.
#[derive(Clone, Debug)]
pub struct StoredFit {
    /// Its `nodes` are the rows of the matrices.
    pub labels: Labels,
    /// Present if the matrices hold only some of the input's nodes.
    pub all_nodes: Option<AllNodes>,
    /// Whether there is a graph for each trial.
    pub per_trial: bool,
    /// The name of each graph, if there is one for each group.
    pub groups: Option<Vec<String>>,
    /// The place in `groups` of each column of the table.
    pub signal_groups: Option<Vec<Option<usize>>>,
    /// Each has an entry for every node of the input.
    pub node_attributes: Vec<Column>,
    pub summary: Summary,
    pub warnings: Vec<Warning>,
    pub matrices: BTreeMap<String, Matrices>,
}

/// The nodes of an input of which only some went to the solver.
#[derive(Clone, Debug)]
pub struct AllNodes {
    pub names: Vec<String>,
    /// The place in `names` of each row of the matrices, rising.
    pub places: Vec<usize>,
}

/// What is stored under one name: a matrix for each graph, or one in all.
#[derive(Clone, Debug)]
pub enum Matrices {
    Dense(Vec<Dense>),
    Pairs(Vec<Pairs>),
}

/// A matrix with every cell.
#[derive(Clone, Debug)]
pub struct Dense {
    pub values: DMatrix<f64>,
    /// The names of its columns, where the labels do not have them.
    pub columns: Vec<String>,
}

/// Says what to keep of a fit, and where.
pub struct Stored {
    /// Its key in [`StoredFit::matrices`]. Stored fits have it, so it can never change.
    pub name: &'static str,
    /// Matrices with one part are one object, and are read together.
    pub part: &'static str,
    /// `None` if the fit has no such thing. What nothing else needs may be moved out of the fit.
    pub take: fn(&mut Fit) -> Option<Matrices>,
}

impl StoredFit {
    pub(super) fn keeping(mut fit: Fit, wanted: impl Iterator<Item = &'static Stored>) -> Self {
        let matrices = wanted.filter_map(|stored| Some((stored.name.to_owned(), (stored.take)(&mut fit)?))).collect();
        let Fit { labels, per_trial, groups, signal_groups, node_attributes, summary, warnings, .. } = fit;
        Self { labels, all_nodes: None, per_trial, groups, signal_groups, node_attributes, summary, warnings, matrices }
    }

    /// Makes the fit of the nodes at `places` a fit of all the `names`, in which the others are isolated.
    #[must_use]
    pub fn widen(mut self, names: Vec<String>, places: &[usize], node_attributes: Vec<Column>) -> Self {
        self.summary.nodes = names.len();
        self.all_nodes = Some(AllNodes { names, places: places.to_vec() });
        self.node_attributes = node_attributes;
        self
    }

    pub fn contents(&self) -> Contents {
        self.matrices.keys().cloned().collect()
    }

    /// Every node of the input.
    pub fn node_names(&self) -> &[String] {
        self.all_nodes.as_ref().map_or(&self.labels.nodes, |all| &all.names)
    }

    pub fn graph_count(&self) -> usize {
        self.pairs(EDGES).len()
    }

    /// The weights of a fit that has one graph and no signs, over `labels.nodes`.
    pub fn adjacency(&self) -> Option<DMatrix<f64>> {
        let [pairs] = self.pairs(EDGES) else { return None };
        let weights = pairs.get("weight").filter(|_| pairs.get("q").is_none())?;
        let mut adjacency = DMatrix::zeros(self.labels.nodes.len(), self.labels.nodes.len());
        for (ends, &weight) in pairs.ends.iter().zip(weights) {
            let [low, high] = ends.map(|end| end as usize);
            adjacency[(low, high)] = weight;
            adjacency[(high, low)] = weight;
        }
        Some(adjacency)
    }

    /// None if the fit lacks them, or their part was not read.
    pub fn dense(&self, name: &str) -> &[Dense] {
        match self.matrices.get(name) {
            Some(Matrices::Dense(matrices)) => matrices,
            _ => &[],
        }
    }

    /// None if the fit lacks them, or their part was not read.
    pub fn pairs(&self, name: &str) -> &[Pairs] {
        match self.matrices.get(name) {
            Some(Matrices::Pairs(pairs)) => pairs,
            _ => &[],
        }
    }
}

impl Matrices {
    /// One matrix for all the graphs.
    pub fn one(values: DMatrix<f64>) -> Self {
        Self::Dense(vec![values.into()])
    }

    /// A matrix for each graph, if every graph has one.
    pub(super) fn of_each_graph(fit: &Fit, matrix: impl Fn(&Graph) -> Option<Dense>) -> Option<Self> {
        fit.graphs.iter().map(matrix).collect::<Option<_>>().map(Self::Dense)
    }
}

impl From<DMatrix<f64>> for Dense {
    fn from(values: DMatrix<f64>) -> Self {
        Self { values, columns: Vec::new() }
    }
}

/// As one column.
impl From<&[f64]> for Dense {
    fn from(values: &[f64]) -> Self {
        DMatrix::from_column_slice(values.len(), 1, values).into()
    }
}

//! A result as numbers with named axes: trials (perhaps) x nodes x columns (perhaps).

use std::io::{self, Write};
use std::ops::Range;

use nalgebra::DMatrix;

use super::{delimited, json, mat, matrix_market, npy};
use crate::solver::{Fit, Graph, Invalid, Labels};

/// The formats of an [`Array`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum ArrayFormat {
    /// Names and nested lists.
    Json,
    /// Comma-separated text.
    Csv,
    /// Tab-separated text.
    Tsv,
    /// NumPy, without names.
    Npy,
    /// MATLAB level 5.
    Mat,
    /// Matrix Market.
    Mtx,
}

/// The arrays that each graph has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphResult {
    /// Nodes x nodes.
    Laplacian,
    /// Nodes x nodes.
    Adjacency,
    /// One a node.
    Degrees,
    /// One a node.
    Offsets,
    /// One a node.
    Communities,
}

/// The nodes x signals arrays of a fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignalResult {
    /// [`Fit::denoised`].
    Denoised,
    /// [`Fit::latent`].
    Latent,
    /// [`Fit::uncertainty`].
    Uncertainty,
}

impl GraphResult {
    /// As in routes and file names.
    pub fn name(self) -> &'static str {
        match self {
            Self::Laplacian => "laplacian",
            Self::Adjacency => "adjacency",
            Self::Degrees => "degrees",
            Self::Offsets => "offsets",
            Self::Communities => "communities",
        }
    }
}

impl SignalResult {
    /// As in routes and file names.
    pub fn name(self) -> &'static str {
        match self {
            Self::Denoised => "denoised",
            Self::Latent => "latent",
            Self::Uncertainty => "uncertainty",
        }
    }

    /// The matrix, if the fit's method gives it.
    pub fn of(self, fit: &Fit) -> Option<&DMatrix<f64>> {
        match self {
            Self::Denoised => fit.denoised.as_ref(),
            Self::Latent => fit.latent.as_ref(),
            Self::Uncertainty => fit.uncertainty.as_ref(),
        }
    }
}

/// The trials that a result covers.
#[derive(Clone, Debug)]
pub struct Trials<'a> {
    pub(super) range: Range<usize>,
    /// The names of those in `range`, if the result has a trial axis.
    pub(super) axis: Option<&'a [String]>,
}

impl<'a> Trials<'a> {
    /// Every trial.
    pub fn all(labels: &'a Labels) -> Self {
        Self { range: 0..labels.trial_count(), axis: labels.trials.as_deref() }
    }

    /// The trial of this name, or all of them. Where no name is a number, a position from 0 serves too.
    pub fn pick(labels: &'a Labels, trial: Option<&str>) -> Result<Self, Invalid> {
        let Some(trial) = trial else { return Ok(Self::all(labels)) };
        let names = labels.trials.as_deref().unwrap_or_default();
        let by_position = || {
            let is_unambiguous = names.iter().all(|name| name.parse::<usize>().is_err());
            trial.parse().ok().filter(|&k| is_unambiguous && k < labels.trial_count())
        };
        if let Some(k) = names.iter().position(|name| name == trial).or_else(by_position) {
            return Ok(Self { range: k..k + 1, axis: None });
        }
        let known = match names {
            [] => "The data have no trials, so leave `trial` out.".to_owned(),
            [only] => format!("The only trial is `{only}`."),
            [first, .., last] => format!("The {} trials run from `{first}` to `{last}`.", names.len()),
        };
        Err(Invalid::new("unknown_trial", format!("There is no `trial` named `{trial}`. {known}")))
    }

    /// The graphs that go with these trials: their own, or the one that all trials share.
    pub(super) fn graphs(&self, fit: &'a Fit) -> (&'a [Graph], Option<&'a [String]>) {
        if fit.per_trial { (&fit.graphs[self.range.clone()], self.axis) } else { (&fit.graphs, None) }
    }
}

/// What runs along the last axis.
#[derive(Clone, Copy)]
pub(super) enum Columns<'a> {
    /// The matrix is symmetric.
    Nodes,
    Signals(&'a [String]),
    /// There is no such axis. A table has one column, with this heading.
    Single(&'static str),
}

/// Gives the value at a trial, a node and a column.
type Cell<'a> = Box<dyn Fn(usize, usize, usize) -> f64 + 'a>;

/// A view of a result, ready to be written.
pub struct Array<'a> {
    pub(super) name: &'static str,
    pub(super) trials: Option<&'a [String]>,
    pub(super) nodes: &'a [String],
    pub(super) columns: Columns<'a>,
    pub(super) cell: Cell<'a>,
}

impl<'a> Array<'a> {
    /// A matrix that is laid out like a table's values.
    pub fn signals(name: &'static str, values: &'a DMatrix<f64>, labels: &'a Labels, trials: &Trials<'a>) -> Self {
        let (first, width) = (trials.range.start, labels.signals.len());
        Self {
            name,
            trials: trials.axis,
            nodes: &labels.nodes,
            columns: Columns::Signals(&labels.signals),
            cell: Box::new(move |trial, node, signal| values[(node, (first + trial) * width + signal)]),
        }
    }

    /// A result of each graph. `unit_trace` scales the weights so that the Laplacian's trace is the number of nodes.
    pub fn graphs(result: GraphResult, fit: &'a Fit, trials: &Trials<'a>, unit_trace: bool) -> Self {
        let (graphs, trials) = trials.graphs(fit);
        let nodes = fit.labels.nodes.as_slice();
        let degrees: Vec<Vec<f64>> = graphs.iter().map(Graph::degrees).collect();
        let traces = degrees.iter().map(|degrees| degrees.iter().sum::<f64>());
        let scale: Vec<f64> =
            traces.map(|trace| if unit_trace && trace > 0.0 { nodes.len() as f64 / trace } else { 1.0 }).collect();
        let (columns, cell): (_, Cell) = match result {
            // The matrices are symmetric, and (j, i) reads a row from consecutive memory.
            GraphResult::Laplacian => (
                Columns::Nodes,
                Box::new(move |k, i, j| {
                    scale[k] * if i == j { degrees[k][i] } else { 0.0 - graphs[k].adjacency[(j, i)] }
                }),
            ),
            GraphResult::Adjacency => (Columns::Nodes, Box::new(move |k, i, j| scale[k] * graphs[k].adjacency[(j, i)])),
            GraphResult::Degrees => (Columns::Single("degree"), Box::new(move |k, i, _| scale[k] * degrees[k][i])),
            GraphResult::Offsets => (Columns::Single("offset"), Box::new(move |k, i, _| graphs[k].offsets[i])),
            GraphResult::Communities => {
                let communities: Vec<_> = graphs.iter().map(Graph::communities).collect();
                (Columns::Single("community"), Box::new(move |k, i, _| communities[k][i] as f64))
            }
        };
        Self { name: result.name(), trials, nodes, columns, cell }
    }

    /// Keeps only the first nodes and signals.
    #[must_use]
    pub fn corner(mut self, nodes: usize, signals: usize) -> Self {
        if let Columns::Signals(names) = self.columns {
            self.nodes = &self.nodes[..nodes.min(self.nodes.len())];
            self.columns = Columns::Signals(&names[..signals.min(names.len())]);
        }
        self
    }

    /// Whether the format can hold this array.
    pub fn check(&self, format: ArrayFormat) -> Result<(), Invalid> {
        let detail = match format {
            ArrayFormat::Mtx if self.trials.is_some() => {
                "Matrix Market has no axis for trials. Pick one with `trial`, or use `format=npy` or `format=mat`."
            }
            ArrayFormat::Mat if self.shape().iter().product::<usize>() > mat::MAX_CELLS => {
                "A .mat file holds at most 2 GB in a variable. Pick a `trial`, or use `format=npy`."
            }
            _ => return Ok(()),
        };
        Err(Invalid::new("unsuitable_format", detail))
    }

    /// Writes the array. `escape` keeps a spreadsheet from running the names in CSV and TSV.
    pub fn write(&self, format: ArrayFormat, escape: bool, out: &mut dyn Write) -> io::Result<()> {
        self.check(format).map_err(io::Error::other)?;
        match format {
            ArrayFormat::Json => json::array(self, out),
            ArrayFormat::Csv => delimited::array(self, b',', escape, out),
            ArrayFormat::Tsv => delimited::array(self, b'\t', escape, out),
            ArrayFormat::Npy => npy::array(self, out),
            ArrayFormat::Mat => mat::array(self, out),
            ArrayFormat::Mtx => matrix_market::array(self, out),
        }
    }

    /// Trials, nodes and columns, with 1 for an axis that the array lacks.
    pub(super) fn extents(&self) -> [usize; 3] {
        let columns = match self.columns {
            Columns::Nodes => self.nodes.len(),
            Columns::Signals(names) => names.len(),
            Columns::Single(_) => 1,
        };
        [self.trials.map_or(1, <[_]>::len), self.nodes.len(), columns]
    }

    /// The lengths of the axes that the array has.
    pub(super) fn shape(&self) -> Vec<usize> {
        let first = usize::from(self.trials.is_none());
        let end = if matches!(self.columns, Columns::Single(_)) { 2 } else { 3 };
        self.extents()[first..end].to_vec()
    }

    /// The names along each axis, under the names that the JSON gives them.
    pub(super) fn axes(&self) -> impl Iterator<Item = (&'static str, &'a [String])> {
        let signals = if let Columns::Signals(names) = self.columns { Some(names) } else { None };
        [("trials", self.trials), ("nodes", Some(self.nodes)), ("signals", signals)]
            .into_iter()
            .filter_map(|(axis, names)| Some((axis, names?)))
    }
}

//! What can go with a table: exposure, binomial totals, a first graph, and facts about its signals and nodes.

use nalgebra::DMatrix;

use crate::solver::{Column, Invalid, Labels};

/// Arrays beside the observations, already in the table's order of nodes and signals.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// Depth or duration, for the two count families.
    pub exposure: Option<Exposure>,
    /// The totals of the binomial family.
    pub binomial_n: Option<Cells>,
    /// An adjacency matrix that stands in for the first graph step of `glen`, `glen-vi` or `glen-tv`.
    pub initial_graph: Option<DMatrix<f64>>,
    /// Facts about the signals, for `covariates`, `group` and `exposure`. Each has an entry for every column of the table.
    pub samples: Vec<Column>,
    /// Facts about the nodes. Each has an entry for every node.
    pub node_attributes: Vec<Column>,
    /// Where the table holds only some of the nodes, the sums over the others, which an exposure of totals includes.
    pub(crate) other_totals: Option<Cells>,
    /// Whether the table was made by counting events in bins of time.
    pub(crate) is_binned: bool,
    /// The rank that `aggregate` stands for, which the file may head otherwise, as `genus` for `Rank6`.
    pub(crate) rank: Option<&'static str>,
}

/// Where each cell's exposure comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Exposure {
    /// Each signal's sum over the nodes.
    Total,
    /// Numbers that the user gave.
    Given(Cells),
    /// The numbers in this column of [`Inputs::samples`].
    SampleColumn(String),
    /// Each signal's sum over the nodes that share a value in this column of [`Inputs::node_attributes`].
    TotalWithin(String),
}

/// A number for each cell of a table. A NaN is allowed where the table's own cell is missing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cells {
    /// The same everywhere.
    Constant(f64),
    /// One for each column of the table, or for each signal of a trial (then every trial has the same).
    PerSignal(Vec<f64>),
    /// Of the table's shape.
    PerCell(DMatrix<f64>),
}

impl Cells {
    /// Refuses cells that do not fit the table. `name` is the input that gave them.
    fn check_shape(&self, name: &'static str, labels: &Labels) -> Result<(), Invalid> {
        let nodes = labels.nodes.len();
        let columns = labels.signals.len() * labels.trial_count();
        let given = match self {
            Self::PerSignal(sizes) if ![columns, labels.signals.len()].contains(&sizes.len()) => {
                sizes.len().to_string()
            }
            Self::PerCell(sizes) if sizes.shape() != (nodes, columns) => {
                format!("{} x {}", sizes.nrows(), sizes.ncols())
            }
            _ => return Ok(()),
        };
        let detail = format!(
            "`{name}` has {given} numbers, but the data have {nodes} nodes x {columns} samples. Give one number a sample, or \
             one a cell."
        );
        Err(Invalid::new("shape_mismatch", detail).about(name))
    }
}

/// Refuses inputs that do not fit the table.
pub fn check_inputs(inputs: &Inputs, labels: &Labels) -> Result<(), Invalid> {
    check_columns(inputs, labels)?;
    if let Some(Exposure::Given(cells)) = &inputs.exposure {
        cells.check_shape("exposure", labels)?;
    }
    if let Some(cells) = &inputs.binomial_n {
        cells.check_shape("binomial_n", labels)?;
    }
    inputs.initial_graph.as_ref().map_or(Ok(()), |graph| check_adjacency(graph, &labels.nodes))
}

fn check_columns(inputs: &Inputs, labels: &Labels) -> Result<(), Invalid> {
    let signals = labels.signals.len() * labels.trial_count();
    for (name, columns, count, of) in [
        ("samples", &inputs.samples, signals, "samples"),
        ("node_attributes", &inputs.node_attributes, labels.nodes.len(), "nodes"),
    ] {
        if let Some(column) = columns.iter().find(|column| column.len() != count) {
            let detail = format!(
                "Column `{}` of `{name}` has {} entries, but the data have {count} {of}.",
                column.name,
                column.len()
            );
            return Err(Invalid::new("shape_mismatch", detail).about(name));
        }
    }
    Ok(())
}

/// Refuses a matrix that is not the adjacency of a graph on the named nodes.
fn check_adjacency(graph: &DMatrix<f64>, names: &[String]) -> Result<(), Invalid> {
    let n = names.len();
    if graph.shape() != (n, n) {
        let detail = format!("`initial_graph` is {} x {}, but the data have {n} nodes.", graph.nrows(), graph.ncols());
        return Err(Invalid::new("shape_mismatch", detail).about("initial_graph"));
    }
    for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
        let weight = graph[(i, j)];
        let mirrored = graph[(j, i)];
        let fault = if !(0.0..=1e100).contains(&weight) {
            "weights are finite and not negative".to_owned()
        } else if i == j && weight != 0.0 {
            "its diagonal is 0. Give the adjacency, not the Laplacian".to_owned()
        } else if (weight - mirrored).abs() > 1e-6 * weight {
            format!("it is symmetric, and the opposite entry is {mirrored}")
        } else {
            continue;
        };
        let detail = format!(
            "`initial_graph` has {weight} between `{}` and `{}`, but in an adjacency matrix {fault}.",
            names[i], names[j]
        );
        return Err(Invalid::new("invalid_initial_graph", detail).about("initial_graph"));
    }
    Ok(())
}

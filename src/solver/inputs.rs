//! The arrays that can go with a table: exposure, binomial totals and a first graph.

use nalgebra::DMatrix;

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
}

/// Where each cell's exposure comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Exposure {
    /// Each signal's sum over the nodes.
    Total,
    /// Numbers that the user gave.
    Given(Cells),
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

//! A view of numbers as layers (perhaps) x nodes x columns (perhaps). It is read a line at a time, and never held whole.

/// The names along an axis.
#[derive(Clone, Copy, Debug)]
pub struct Axis<'a> {
    /// What JSON and MATLAB call the list of names, as `trials`.
    pub key: &'static str,
    /// What a table calls one of them, as `trial`.
    pub heading: &'static str,
    pub names: &'a [String],
}

/// For each row, the column and the value of each entry that is not 0, by rising column.
pub type SparseRows = Vec<Vec<(usize, f64)>>;

/// The numbers of an [`Array`].
pub enum Cells<'a> {
    /// For each layer, one number a node. A table gives them this heading.
    Vector { heading: &'static str, layers: Vec<Vec<f64>> },
    /// For each layer, nodes x nodes.
    Symmetric(Vec<SparseRows>),
    /// `cell` gives the value at a layer, a node and a column.
    Rectangular { columns: Axis<'a>, cell: Box<dyn Fn(usize, usize, usize) -> f64 + 'a> },
}

/// A view of a result, ready to be written.
pub struct Array<'a> {
    /// Of the variable in a MAT-file.
    pub name: &'static str,
    /// Trials or groups.
    pub layers: Option<Axis<'a>>,
    pub nodes: &'a [String],
    pub cells: Cells<'a>,
}

impl<'a> Array<'a> {
    /// 1 if there is no such axis.
    pub(super) fn layer_count(&self) -> usize {
        self.layers.map_or(1, |axis| axis.names.len())
    }

    /// 1 for a vector.
    pub(super) fn column_count(&self) -> usize {
        match &self.cells {
            Cells::Vector { .. } => 1,
            Cells::Symmetric(_) => self.nodes.len(),
            Cells::Rectangular { columns, .. } => columns.names.len(),
        }
    }

    pub(super) fn is_vector(&self) -> bool {
        matches!(self.cells, Cells::Vector { .. })
    }

    /// The lengths of the axes that the array has.
    pub(super) fn shape(&self) -> Vec<usize> {
        let layers = self.layers.map(|axis| axis.names.len());
        let columns = (!self.is_vector()).then(|| self.column_count());
        [layers, Some(self.nodes.len()), columns].into_iter().flatten().collect()
    }

    /// Each list of names, with the nodes once.
    pub(super) fn axes(&self) -> impl Iterator<Item = Axis<'a>> {
        let nodes = Axis { key: "nodes", heading: "node", names: self.nodes };
        let columns = if let Cells::Rectangular { columns, .. } = self.cells { Some(columns) } else { None };
        [self.layers, Some(nodes), columns].into_iter().flatten()
    }

    pub(super) fn row(&self, layer: usize, node: usize) -> Vec<f64> {
        match &self.cells {
            Cells::Vector { layers, .. } => vec![layers[layer][node]],
            Cells::Symmetric(layers) => {
                let mut row = vec![0.0; self.nodes.len()];
                layers[layer][node].iter().for_each(|&(column, value)| row[column] = value);
                row
            }
            Cells::Rectangular { cell, .. } => (0..self.column_count()).map(|j| cell(layer, node, j)).collect(),
        }
    }

    pub(super) fn column(&self, layer: usize, column: usize) -> Vec<f64> {
        match &self.cells {
            Cells::Vector { layers, .. } => layers[layer].clone(),
            Cells::Symmetric(_) => self.row(layer, column),
            Cells::Rectangular { cell, .. } => (0..self.nodes.len()).map(|node| cell(layer, node, column)).collect(),
        }
    }
}

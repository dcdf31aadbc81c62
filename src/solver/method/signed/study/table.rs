//! Tables of signals x nodes, and what comes out of them before a graph is sought.

use crate::solver::data::{CovariateBasis, Depth, FitData, Reading, normal_scores_of, remove_level};
use crate::solver::kernels::order::spaced;
use crate::solver::kernels::simd::{dot, sum};
use crate::solver::kernels::{Matrix, column, column_mut};

/// The rounds in which missing cells take their fitted values, so that the fit becomes that of the observed ones.
const FILLS: usize = 8;

/// An assay among one group's nodes.
#[derive(Clone)]
pub struct LocalAssay {
    /// Their places in the group.
    pub nodes: Vec<usize>,
    pub is_flat: bool,
    pub is_counts: bool,
    pub depth: Depth,
    /// How far the level moves each node, where the data cannot show that.
    pub slopes: Option<Vec<f64>>,
}

/// The assays of which a group has at least two nodes.
pub fn local_assays(reading: &Reading, data: &FitData) -> Vec<LocalAssay> {
    let local = reading.assays.iter().map(|assay| LocalAssay {
        nodes: assay.nodes.iter().filter_map(|node| data.subset.nodes.binary_search(node).ok()).collect(),
        is_flat: assay.is_flat,
        is_counts: assay.is_counts,
        depth: assay.depth,
        slopes: None,
    });
    local.filter(|assay| assay.nodes.len() > 1).collect()
}

/// Some of a group's nodes, evenly spread, so that a look at them costs little however many there are.
pub struct Panel {
    /// Their places in the group.
    pub nodes: Vec<usize>,
    /// Signals x nodes.
    pub values: Matrix,
    pub assays: Vec<LocalAssay>,
}

impl Panel {
    pub fn new(data: &FitData, assays: &[LocalAssay], most_nodes: usize) -> Self {
        let nodes = spaced(data.nodes(), most_nodes);
        let narrowed = |assay: &LocalAssay| {
            let places =
                assay.nodes.iter().enumerate().filter_map(|(k, node)| Some((k, nodes.binary_search(node).ok()?)));
            let (members, nodes): (Vec<usize>, Vec<usize>) = places.unzip();
            let slopes = assay.slopes.as_ref().map(|slopes| members.iter().map(|&k| slopes[k]).collect());
            LocalAssay { nodes, slopes, ..*assay }
        };
        // A level takes an exposure out too, and keeps the ties.
        let values = if assays.is_empty() { data.rough_values_of(&nodes) } else { data.values_of(&nodes) };
        Self { values, assays: assays.iter().map(narrowed).filter(|assay| assay.nodes.len() > 1).collect(), nodes }
    }

    /// Each node's normal scores, less the design and the level, with 0 for a missing cell.
    pub fn own_ranks(&self, data: &FitData) -> Matrix {
        self.own(data, &normal_scores_of(self.values.clone()))
    }

    /// The same of other values of these nodes.
    pub fn own(&self, data: &FitData, values: &Matrix) -> Matrix {
        let adjustment = Adjustment::of(data, &self.assays);
        adjustment.own_parts_with(&adjustment.without_design(values), 0.0)
    }
}

/// What moves the nodes and is no edge.
#[derive(Clone, Copy)]
pub struct Adjustment<'a> {
    pub basis: Option<&'a CovariateBasis>,
    /// Empty if no level comes out.
    pub assays: &'a [LocalAssay],
}

impl<'a> Adjustment<'a> {
    pub fn of(data: &'a FitData, assays: &'a [LocalAssay]) -> Self {
        Self { basis: data.covariates.as_ref(), assays }
    }

    pub fn degrees_of_freedom(self, signals: usize) -> f64 {
        (signals - 1).saturating_sub(self.basis.map_or(0, CovariateBasis::rank)).max(1) as f64
    }

    /// The values less each node's mean and the design, with NaN where they have it.
    pub fn without_design(self, values: &Matrix) -> Matrix {
        self.residuals_of_centred(centred(values.clone()))
    }

    /// The same of values that are [`centred`].
    pub fn residuals_of_centred(self, mut values: Matrix) -> Matrix {
        let Some(basis) = self.basis else { return values };
        let is_complete = !values.iter().any(|x| x.is_nan());
        for _ in 0..if is_complete { 1 } else { FILLS } {
            values -= basis.fitted(&zero_filled(&values), |_, _| 1.0);
            values = centred(values);
        }
        values
    }

    /// From `residuals`, each node's own part: less its regression on its assay's mean, on a common scale, and with NaN
    /// for a missing cell.
    pub fn own_parts(self, residuals: &Matrix) -> Matrix {
        self.own_parts_with(residuals, f64::NAN)
    }

    fn own_parts_with(self, residuals: &Matrix, missing: f64) -> Matrix {
        let mut own = zero_filled(residuals);
        to_unit_square(&mut own);
        for assay in self.assays.iter().filter(|assay| assay.depth == Depth::Seen) {
            let mut members = own.select_columns(&assay.nodes);
            remove_level(&mut members);
            for (k, &node) in assay.nodes.iter().enumerate() {
                column_mut(&mut own, node).copy_from_slice(column(&members, k));
            }
        }
        to_unit_square(&mut own);
        own.zip_map(residuals, |own, x| if x.is_nan() { missing } else { own })
    }
}

pub fn zero_filled(values: &Matrix) -> Matrix {
    values.map(|x| if x.is_nan() { 0.0 } else { x })
}

pub fn centre(values: &mut [f64]) {
    let mean = sum(values) / values.len().max(1) as f64;
    values.iter_mut().for_each(|x| *x -= mean);
}

/// Each node less the mean of its cells that are not missing.
pub fn centred(mut values: Matrix) -> Matrix {
    let signals = values.nrows();
    for node in values.as_mut_slice().chunks_mut(signals) {
        let seen = node.iter().filter(|x| !x.is_nan());
        let (total, count) = seen.fold((0.0, 0.0), |(total, count), x| (total + x, count + 1.0));
        node.iter_mut().for_each(|x| *x -= total / f64::max(count, 1.0));
    }
    values
}

/// The mean square of the cells that are not missing.
pub fn observed_variance(residuals: &[f64]) -> f64 {
    let seen = residuals.iter().filter(|x| !x.is_nan());
    let (squares, count) = seen.fold((0.0, 0.0), |(squares, count), x| (squares + x * x, count + 1.0));
    squares / f64::max(count, 1.0)
}

/// Brings each node to a mean square of 1, and does not centre it.
pub fn to_unit_square(values: &mut Matrix) {
    let signals = values.nrows();
    for node in values.as_mut_slice().chunks_mut(signals) {
        let scale = (dot(node, node) / signals as f64).max(1e-200).sqrt().recip();
        node.iter_mut().for_each(|x| *x *= scale);
    }
}

//! An orthonormal basis of the covariates, over the signals of one fit.

use super::Covariates;
use crate::solver::kernels::dense::{cross_product, eigen, multiply, product};
use crate::solver::kernels::{Matrix, blocks, zeros};

/// A direction with less than this share of the largest one's variance is rounding.
const NEGLIGIBLE: f64 = 1e-10;

pub struct CovariateBasis {
    /// Signals x directions, cut into the fit's blocks. Each direction sums to 0, and is 0 at a signal that is left out.
    blocks: Vec<Matrix>,
    /// The sum of squares of the standardised covariates along each direction.
    pub spreads: Vec<f64>,
    /// Coefficients x directions: turns coordinates into coefficients in the covariates' own units.
    pub to_coefficients: Matrix,
    /// The coefficients that are constant here, or cannot be told from the others.
    pub aliased: Vec<usize>,
}

impl CovariateBasis {
    /// Over these columns of the table, in the blocks of a fit with this many nodes.
    pub fn new(covariates: &Covariates, columns: &[usize], nodes: usize) -> Self {
        let mut values = covariates.values.select_rows(columns);
        let count = values.ncols();
        let inverse_sds: Vec<f64> = values.as_mut_slice().chunks_mut(columns.len()).map(standardise).collect();
        // The Gram matrix of standardised numbers is finite, so it has its eigenvalues.
        let (spreads, vectors) = eigen(&cross_product(&values, &values))
            .unwrap_or_else(|| (vec![0.0; count], Matrix::identity(count, count)));
        let null = spreads.partition_point(|&spread| spread <= NEGLIGIBLE * spreads[count - 1]);
        let aliased = (0..count).filter(|&k| vectors.view((k, 0), (1, null)).norm() > 1e-4).collect();
        let whiten = Matrix::from_fn(count, count - null, |k, d| vectors[(k, null + d)] / spreads[null + d].sqrt());
        let basis = product(&values, &whiten);
        Self {
            blocks: blocks::ranges(nodes, columns.len()).map(|rows| basis.rows_range(rows).into_owned()).collect(),
            spreads: spreads[null..].to_vec(),
            to_coefficients: whiten.map_with_location(|k, _, entry| entry * inverse_sds[k]),
            aliased,
        }
    }

    /// The coordinates of signals in blocks, as directions x nodes.
    pub fn project<'a>(&self, signals: impl Iterator<Item = &'a Matrix>) -> Matrix {
        let parts = self.blocks.iter().zip(signals).map(|(basis, block)| cross_product(basis, block));
        parts.reduce(|total, part| total + part).unwrap_or_default()
    }

    /// One block of the signals that have these coordinates.
    pub fn expand(&self, block: usize, coordinates: &Matrix) -> Matrix {
        let mut signals = zeros(self.blocks[block].nrows(), coordinates.ncols());
        multiply(&mut signals, &self.blocks[block], coordinates);
        signals
    }

    /// Takes from `signals` what lies along the basis, and gives its coordinates.
    pub fn residualise(&self, signals: &mut [Matrix]) -> Matrix {
        let coordinates = self.project(signals.iter());
        signals.iter_mut().enumerate().for_each(|(index, block)| *block -= self.expand(index, &coordinates));
        coordinates
    }

    /// Signals x directions.
    pub fn directions(&self) -> Matrix {
        blocks::stack(&self.blocks.iter().collect::<Vec<_>>())
    }

    /// Signals x coefficients: the weight of each signal in each least-squares estimate.
    pub fn estimators(&self) -> Matrix {
        product(&self.directions(), &self.to_coefficients.transpose())
    }
}

/// Brings the numbers to mean 0 and variance 1, and NaNs and a constant to 0. Gives the factor that they were scaled by.
fn standardise(values: &mut [f64]) -> f64 {
    // Measured from its first value, a constant is exactly 0, and a time stamp loses no digits.
    let first = values.iter().copied().find(|x| !x.is_nan()).unwrap_or(0.0);
    let seen = || values.iter().filter(|x| !x.is_nan()).map(|x| x - first);
    let count = seen().count().max(1) as f64;
    let mean = seen().sum::<f64>() / count;
    let variance = seen().map(|x| (x - mean).powi(2)).sum::<f64>() / count;
    let scale = if variance > 0.0 { variance.sqrt().recip() } else { 0.0 };
    values.iter_mut().for_each(|x| *x = if x.is_nan() { 0.0 } else { (*x - first - mean) * scale });
    scale
}

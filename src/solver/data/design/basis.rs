//! An orthonormal basis of a design, over the signals of one fit.
//!
//! Its directions are those of the given covariates, then any that were added, and then one for each subject whose
//! mean comes out. The last are never written out, so that thousands of subjects cost no more than a few.

use std::ops::Range;

use super::Covariates;
use crate::solver::kernels::dense::{cross_product, eigen, multiply, product};
use crate::solver::kernels::{Matrix, blocks, column, column_mut, zeros};

/// A direction with less than this share of the largest one's variance is rounding.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Clone)]
pub struct CovariateBasis {
    /// Signals x directions, without the subjects'. Each sums to 0, and is 0 at a signal that is left out.
    directions: Matrix,
    /// The signals of each of the fit's blocks.
    blocks: Vec<Range<usize>>,
    /// Each signal's subject. Empty if their means stay in.
    subjects: Vec<Option<usize>>,
    /// The number of each subject's signals.
    subject_sizes: Vec<f64>,
    /// The sum of squares of the standardised covariates along each direction.
    pub spreads: Vec<f64>,
    /// Coefficients x the given covariates' directions: turns coordinates into coefficients in the covariates' own units.
    to_coefficients: Matrix,
    /// The coefficients that are constant here, or cannot be told from the others.
    pub aliased: Vec<usize>,
}

impl CovariateBasis {
    /// Over these columns of the table, in the blocks of a fit with this many nodes.
    pub fn new(covariates: &Covariates, columns: &[usize], nodes: usize) -> Self {
        Self::within_subjects(Some(covariates), columns, nodes, Vec::new())
    }

    /// `subjects` is empty, or numbers each signal's subject from 0 with none skipped.
    pub fn within_subjects(
        covariates: Option<&Covariates>,
        columns: &[usize],
        nodes: usize,
        subjects: Vec<Option<usize>>,
    ) -> Self {
        let mut subject_sizes = vec![0.0; subjects.iter().flatten().max().map_or(0, |last| last + 1)];
        subjects.iter().flatten().for_each(|&subject| subject_sizes[subject] += 1.0);
        let bare = Self {
            directions: zeros(columns.len(), 0),
            blocks: blocks::ranges(nodes, columns.len()).collect(),
            spreads: subject_sizes.clone(),
            subjects,
            subject_sizes,
            to_coefficients: zeros(0, 0),
            aliased: Vec::new(),
        };
        let Some(covariates) = covariates else { return bare };
        let span = bare.span_beyond(covariates.values.select_rows(columns));
        Self {
            spreads: [span.spreads, bare.subject_sizes.clone()].concat(),
            directions: span.directions,
            to_coefficients: span.to_coefficients,
            aliased: span.aliased,
            ..bare
        }
    }

    /// The directions that these terms, as signals x terms, would add. NaN marks a signal that is left out.
    pub fn directions_beyond(&self, terms: Matrix) -> Matrix {
        self.span_beyond(terms).directions
    }

    fn span_beyond(&self, mut terms: Matrix) -> Span {
        let (signals, count) = terms.shape();
        let inverse_sds: Vec<f64> = terms.as_mut_slice().chunks_mut(signals).map(standardise).collect();
        if !self.spreads.is_empty() {
            terms -= self.fitted(&terms, |_, _| 1.0);
        }
        // The Gram matrix of standardised numbers is finite, so it has its eigenvalues.
        let (spreads, vectors) =
            eigen(&cross_product(&terms, &terms)).unwrap_or_else(|| (vec![0.0; count], Matrix::identity(count, count)));
        let least = NEGLIGIBLE * spreads[count - 1].max(signals as f64);
        let null = spreads.partition_point(|&spread| spread <= least);
        let whiten = Matrix::from_fn(count, count - null, |k, d| vectors[(k, null + d)] / spreads[null + d].sqrt());
        Span {
            directions: product(&terms, &whiten),
            spreads: spreads[null..].to_vec(),
            to_coefficients: whiten.map_with_location(|k, _, entry| entry * inverse_sds[k]),
            aliased: (0..count).filter(|&k| vectors.view((k, 0), (1, null)).norm() > 1e-4).collect(),
        }
    }

    /// Takes on directions from [`Self::directions_beyond`]. They are at right angles to the given covariates, whose
    /// coefficients therefore keep their meaning.
    pub fn extend(&mut self, added: &Matrix) {
        let (signals, before) = self.directions.shape();
        let both = [self.directions.as_slice(), added.as_slice()].concat();
        self.directions = Matrix::from_vec(signals, before + added.ncols(), both);
        self.spreads.splice(before..before, vec![signals as f64; added.ncols()]);
    }

    /// The degrees of freedom that it uses up, beside the offset's.
    pub fn rank(&self) -> usize {
        self.directions.ncols() + self.subject_sizes.len().saturating_sub(1)
    }

    /// The coordinates of the signals in `rows`, as directions x nodes.
    fn project_rows(&self, rows: Range<usize>, signals: &Matrix) -> Matrix {
        let written = self.directions.ncols();
        let of_covariates = cross_product(&self.directions.rows_range(rows.clone()).into_owned(), signals);
        let mut coordinates = of_covariates.resize_vertically(self.spreads.len(), 0.0);
        if !self.subjects.is_empty() {
            for node in 0..signals.ncols() {
                let sums = &mut column_mut(&mut coordinates, node)[written..];
                for (subject, x) in self.subjects[rows.clone()].iter().zip(column(signals, node)) {
                    subject.iter().for_each(|&subject| sums[subject] += x / self.subject_sizes[subject].sqrt());
                }
            }
        }
        coordinates
    }

    fn expand_rows(&self, rows: Range<usize>, coordinates: &Matrix) -> Matrix {
        let written = self.directions.ncols();
        let mut signals = zeros(rows.len(), coordinates.ncols());
        if written > 0 {
            let directions = self.directions.rows_range(rows.clone()).into_owned();
            multiply(&mut signals, &directions, &coordinates.rows(0, written).into_owned());
        }
        if !self.subjects.is_empty() {
            for node in 0..signals.ncols() {
                let sums = &column(coordinates, node)[written..];
                for (subject, x) in self.subjects[rows.clone()].iter().zip(column_mut(&mut signals, node)) {
                    subject.iter().for_each(|&subject| *x += sums[subject] / self.subject_sizes[subject].sqrt());
                }
            }
        }
        signals
    }

    /// The coordinates of signals in blocks, as directions x nodes.
    pub fn project<'a>(&self, signals: impl Iterator<Item = &'a Matrix>) -> Matrix {
        let parts = self.blocks.iter().zip(signals).map(|(rows, block)| self.project_rows(rows.clone(), block));
        parts.reduce(|total, part| total + part).unwrap_or_default()
    }

    /// One block of the signals that have these coordinates.
    pub fn expand(&self, block: usize, coordinates: &Matrix) -> Matrix {
        self.expand_rows(self.blocks[block].clone(), coordinates)
    }

    /// Takes from `signals` what lies along the basis, and gives its coordinates.
    pub fn residualise(&self, signals: &mut [Matrix]) -> Matrix {
        let coordinates = self.project(signals.iter());
        signals.iter_mut().enumerate().for_each(|(index, block)| *block -= self.expand(index, &coordinates));
        coordinates
    }

    /// What lies along the basis of all signals x nodes, with each coordinate times `shrink(node, spread)`.
    pub fn fitted(&self, signals: &Matrix, shrink: impl Fn(usize, f64) -> f64) -> Matrix {
        let coordinates = self.project_rows(0..signals.nrows(), signals);
        let shrunk = coordinates.map_with_location(|k, node, x| x * shrink(node, self.spreads[k]));
        self.expand_rows(0..signals.nrows(), &shrunk)
    }

    /// Signals x directions, without the subjects'.
    pub fn directions(&self) -> Matrix {
        self.directions.clone()
    }

    pub fn has_coefficients(&self) -> bool {
        self.to_coefficients.nrows() > 0
    }

    /// Coefficients x nodes.
    pub fn coefficients(&self, coordinates: &Matrix) -> Matrix {
        &self.to_coefficients * coordinates.rows(0, self.to_coefficients.ncols())
    }

    /// Signals x coefficients: the weight of each signal in each least-squares estimate.
    pub fn estimators(&self) -> Matrix {
        let given = self.directions.columns(0, self.to_coefficients.ncols()).into_owned();
        product(&given, &self.to_coefficients.transpose())
    }
}

/// What some terms add to a basis.
struct Span {
    directions: Matrix,
    spreads: Vec<f64>,
    to_coefficients: Matrix,
    aliased: Vec<usize>,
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

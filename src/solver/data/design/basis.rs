//! An orthonormal basis of a design, over the signals of one fit.
//!
//! Its directions are those of the given covariates, then any that were added, and then one for each subject whose
//! mean comes out. None is written out: a covariates' direction is a weighted sum of the [`Terms`], less its subjects' means.

use std::borrow::Cow;
use std::ops::Range;

use super::terms::{Terms, WeightedTerms};
use super::{Covariates, Partition};
use crate::solver::data::standardise;
use crate::solver::kernels::dense::{cross_product, eigen, product};
use crate::solver::kernels::{Matrix, blocks, zeros};

/// A direction with less than this share of the largest one's variance is rounding.
const NEGLIGIBLE: f64 = 1e-10;

/// What would be a matrix of signals x terms is gone through this many columns at a time.
pub const BATCH: usize = 8;

#[derive(Clone)]
pub struct CovariateBasis {
    terms: Terms,
    /// Terms x directions, without the subjects'.
    weights: Matrix,
    /// The signals of each of the fit's blocks.
    blocks: Vec<Range<usize>>,
    /// Empty if the subjects' means stay in.
    subjects: Partition,
    /// The sum of squares of the standardised covariates along each direction.
    pub spreads: Vec<f64>,
    /// For each coefficient, its term and what turns that term's weight into the covariate's own units.
    coefficients: Vec<Option<(usize, f64)>>,
    /// The coefficients that are constant here, or cannot be told from the others.
    pub aliased: Vec<usize>,
}

/// Signals that lie along a basis, in the form from which any block of them is quick to write out.
#[derive(Clone)]
pub struct TermWeights {
    of_terms: WeightedTerms,
    /// Subjects x nodes.
    of_subjects: Matrix,
}

impl CovariateBasis {
    /// Over these columns of the table, in the blocks of a fit with this many nodes.
    pub fn new(covariates: Option<&Covariates>, columns: &[usize], nodes: usize, subjects: Partition) -> Self {
        let terms = match covariates {
            Some(covariates) => Terms::new(covariates, columns),
            None => Terms::written(zeros(columns.len(), 0)),
        };
        Self::of_terms(terms, covariates.map_or(0, |covariates| covariates.names.len()), nodes, subjects)
    }

    pub(super) fn of_terms(terms: Terms, coefficients: usize, nodes: usize, subjects: Partition) -> Self {
        let mut basis = Self {
            weights: zeros(terms.count(), 0),
            blocks: blocks::ranges(nodes, terms.signals()).collect(),
            spreads: subjects.sizes.iter().map(|&size| size as f64).collect(),
            coefficients: vec![None; coefficients],
            aliased: Vec::new(),
            terms,
            subjects,
        };
        let span = Span::new(&basis.gram(), basis.terms.signals());
        for (coefficient, term, scale) in basis.terms.coefficients() {
            basis.coefficients[coefficient] = Some((term, scale));
        }
        let is_aliased = |&k: &usize| basis.coefficients[k].is_none_or(|(term, _)| span.is_aliased[term]);
        basis.aliased = (0..coefficients).filter(is_aliased).collect();
        basis.spreads.splice(0..0, span.spreads);
        basis.weights = span.weights;
        basis
    }

    /// Terms x terms, within subjects.
    fn gram(&self) -> Matrix {
        let count = self.terms.count();
        let mut gram = zeros(count, count);
        for batch in batches(count) {
            let values = self.within_subjects(unit_columns(count, batch.clone()));
            let whole = std::iter::once((self.all_rows(), Cow::Owned(values)));
            gram.columns_range_mut(batch.clone()).copy_from(&self.terms.products(whole, batch.len()));
        }
        gram
    }

    /// The directions that these terms, as signals x terms, would add. NaN marks a signal that is left out.
    pub fn directions_beyond(&self, mut terms: Matrix) -> Matrix {
        let signals = terms.nrows();
        for term in terms.as_mut_slice().chunks_mut(signals) {
            standardise(term);
        }
        terms -= self.fitted(&terms, |_, _| 1.0);
        product(&terms, &Span::new(&cross_product(&terms, &terms), signals).weights)
    }

    /// Takes on directions from [`Self::directions_beyond`]. They are at right angles to the given covariates, whose
    /// coefficients therefore keep their meaning.
    pub fn extend(&mut self, added: &Matrix) {
        let ((terms, before), count) = (self.weights.shape(), added.ncols());
        self.terms.extend(added);
        let weight = |k: usize, d: usize| match self.weights.get((k, d)) {
            Some(&weight) => weight,
            None => f64::from(k + before == d + terms),
        };
        self.weights = Matrix::from_fn(terms + count, before + count, weight);
        self.spreads.splice(before..before, vec![added.nrows() as f64; count]);
    }

    /// The degrees of freedom that it uses up, beside the offset's.
    pub fn rank(&self) -> usize {
        self.weights.ncols() + self.subjects.levels().saturating_sub(1)
    }

    fn all_rows(&self) -> Range<usize> {
        0..self.terms.signals()
    }

    /// Subjects x nodes. Each part of the signals comes with its rows.
    fn subject_means<'a>(&self, parts: impl Iterator<Item = (Range<usize>, Cow<'a, Matrix>)>, nodes: usize) -> Matrix {
        let mut sums = zeros(self.subjects.levels(), nodes);
        if !sums.is_empty() {
            parts.for_each(|(rows, part)| self.subjects.add_to_levels(rows, &part, &mut sums, 0));
        }
        sums.map_with_location(|subject, _, sum| sum / self.subjects.sizes[subject] as f64)
    }

    /// The coordinates of signals in parts, as directions x nodes.
    fn project_parts(&self, parts: &[(Range<usize>, &Matrix)]) -> Matrix {
        let nodes = parts.first().map_or(0, |(_, part)| part.ncols());
        let parts = || parts.iter().map(|(rows, part)| (rows.clone(), Cow::Borrowed(*part)));
        let means = self.subject_means(parts(), nodes);
        let mut coordinates = zeros(self.spreads.len(), nodes);
        if !self.weights.is_empty() {
            let negated = -&means;
            let within = parts().map(|(rows, mut part)| {
                if !means.is_empty() {
                    self.subjects.add_to_signals(rows.clone(), part.to_mut(), &negated, 0);
                }
                (rows, part)
            });
            let of_terms = cross_product(&self.weights, &self.terms.products(within, nodes));
            coordinates.rows_mut(0, of_terms.nrows()).copy_from(&of_terms);
        }
        let of_subjects = means.map_with_location(|subject, _, mean| mean * self.subject_norm(subject));
        coordinates.rows_range_mut(self.weights.ncols()..).copy_from(&of_subjects);
        coordinates
    }

    fn subject_norm(&self, subject: usize) -> f64 {
        (self.subjects.sizes[subject] as f64).sqrt()
    }

    /// The coordinates of signals in blocks, as directions x nodes.
    pub fn project<'a>(&self, signals: impl Iterator<Item = &'a Matrix>) -> Matrix {
        self.project_parts(&self.blocks.iter().cloned().zip(signals).collect::<Vec<_>>())
    }

    /// Terms x nodes, from directions x nodes. Any rows for the subjects are passed over.
    fn term_weights(&self, coordinates: &Matrix) -> Matrix {
        if self.weights.is_empty() {
            return zeros(self.weights.nrows(), coordinates.ncols());
        }
        product(&self.weights, &coordinates.rows(0, self.weights.ncols()).into_owned())
    }

    /// The terms with these weights, as terms x nodes, less their subjects' means.
    fn expansion_of_terms(&self, weights: Matrix) -> TermWeights {
        let nodes = weights.ncols();
        let of_terms = self.terms.weighted(weights);
        let blocks = self.blocks.iter().filter(|_| self.terms.count() > 0);
        let values = blocks.map(|rows| (rows.clone(), Cow::Owned(self.terms.values(rows.clone(), &of_terms))));
        TermWeights { of_subjects: -self.subject_means(values, nodes), of_terms }
    }

    /// The same, as signals x nodes.
    fn within_subjects(&self, weights: Matrix) -> Matrix {
        self.write_rows(self.all_rows(), &self.expansion_of_terms(weights))
    }

    /// The signals that have these coordinates.
    pub fn expand(&self, coordinates: &Matrix) -> TermWeights {
        let mut expansion = self.expansion_of_terms(self.term_weights(coordinates));
        let of_subjects = coordinates.rows_range(self.weights.ncols()..);
        expansion.of_subjects += of_subjects.map_with_location(|subject, _, x| x / self.subject_norm(subject));
        expansion
    }

    fn write_rows(&self, rows: Range<usize>, expansion: &TermWeights) -> Matrix {
        let mut signals = self.terms.values(rows.clone(), &expansion.of_terms);
        if !expansion.of_subjects.is_empty() {
            self.subjects.add_to_signals(rows, &mut signals, &expansion.of_subjects, 0);
        }
        signals
    }

    /// One block of these signals, as signals x nodes.
    pub fn block(&self, block: usize, expansion: &TermWeights) -> Matrix {
        self.write_rows(self.blocks[block].clone(), expansion)
    }

    /// Takes from `signals` what lies along the basis, and gives its coordinates.
    pub fn residualise(&self, signals: &mut [Matrix]) -> Matrix {
        let coordinates = self.project(signals.iter());
        let expansion = self.expand(&coordinates);
        signals.iter_mut().enumerate().for_each(|(index, block)| *block -= self.block(index, &expansion));
        coordinates
    }

    /// What lies along the basis of all signals x nodes, with each coordinate times `shrink(node, spread)`.
    pub fn fitted(&self, signals: &Matrix, shrink: impl Fn(usize, f64) -> f64) -> Matrix {
        let coordinates = self.project_parts(&[(self.all_rows(), signals)]);
        let shrunk = coordinates.map_with_location(|k, node, x| x * shrink(node, self.spreads[k]));
        self.write_rows(self.all_rows(), &self.expand(&shrunk))
    }

    /// Signals x directions, without the subjects', a few directions at a time.
    pub fn directions(&self) -> impl Iterator<Item = Matrix> {
        batches(self.weights.ncols()).map(|batch| self.within_subjects(self.weights.columns_range(batch).into_owned()))
    }

    pub fn has_coefficients(&self) -> bool {
        !self.coefficients.is_empty()
    }

    /// Coefficients x nodes, in the covariates' own units.
    pub fn coefficients(&self, coordinates: &Matrix) -> Matrix {
        let weights = self.term_weights(coordinates);
        Matrix::from_fn(self.coefficients.len(), weights.ncols(), |k, node| {
            self.coefficients[k].map_or(0.0, |(term, scale)| scale * weights[(term, node)])
        })
    }

    /// What a coefficient gains from one unit along a direction.
    fn slope(&self, coefficient: usize, direction: usize) -> f64 {
        self.coefficients[coefficient].map_or(0.0, |(term, scale)| scale * self.weights[(term, direction)])
    }

    /// The variance of each least-squares estimate, for independent signals with a variance of 1.
    pub fn variances(&self) -> Vec<f64> {
        let variance = |k: usize| (0..self.weights.ncols()).map(|direction| self.slope(k, direction).powi(2)).sum();
        (0..self.coefficients.len()).map(variance).collect()
    }

    /// Signals x coefficients, a few coefficients at a time: the weight of each signal in each least-squares estimate.
    pub fn estimators(&self) -> impl Iterator<Item = Matrix> {
        batches(self.coefficients.len()).map(|batch| {
            let slopes = Matrix::from_fn(self.weights.ncols(), batch.len(), |d, k| self.slope(batch.start + k, d));
            self.within_subjects(self.term_weights(&slopes))
        })
    }
}

fn batches(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(BATCH).map(move |start| start..count.min(start + BATCH))
}

/// These columns of the identity.
fn unit_columns(rows: usize, columns: Range<usize>) -> Matrix {
    Matrix::from_fn(rows, columns.len(), |row, k| f64::from(row == columns.start + k))
}

/// The orthonormal directions that some terms span.
struct Span {
    /// Terms x directions.
    weights: Matrix,
    spreads: Vec<f64>,
    /// For each term, whether the others could stand in for it.
    is_aliased: Vec<bool>,
}

impl Span {
    /// From the Gram matrix of standardised terms.
    fn new(gram: &Matrix, signals: usize) -> Self {
        let count = gram.nrows();
        // That matrix is finite, so it has its eigenvalues unless it is empty.
        let found = if count > 0 { eigen(gram) } else { None };
        let (spreads, vectors) = found.unwrap_or_else(|| (vec![0.0; count], Matrix::identity(count, count)));
        let least = NEGLIGIBLE * spreads.iter().fold(signals as f64, |most, &spread| most.max(spread));
        let null = spreads.partition_point(|&spread| spread <= least);
        Self {
            weights: Matrix::from_fn(count, count - null, |k, d| vectors[(k, null + d)] / spreads[null + d].sqrt()),
            spreads: spreads[null..].to_vec(),
            is_aliased: (0..count).map(|k| vectors.view((k, 0), (1, null)).norm() > 1e-4).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::covariates::terms;
    use super::*;
    use crate::solver::Column;
    use crate::solver::kernels::random_matrix;

    /// Of a design whose categories are given as they are, or as a column of numbers for each level but the first.
    fn basis(as_numbers: bool, columns: &[usize], subjects: &Partition) -> CovariateBasis {
        let draws = random_matrix(400, 3, 1);
        let level = |j: usize, k: usize, levels: f64| (draws[(j, k)].abs() * levels) as usize;
        let mut samples = vec![Column::numbers("age", draws.column(0).iter().copied().collect())];
        let codes: [&dyn Fn(usize) -> usize; 4] =
            [&|j| j / 20, &|j| level(j, 1, 3.0), &|j| level(j, 2, 12.0), &|j| usize::from(j < 40)];
        for (name, code) in codes.iter().enumerate() {
            let indicator =
                |l| Column::numbers(format!("{name}={l}"), (0..400).map(|j| f64::from(code(j) == l)).collect());
            match (0..400).map(code).max() {
                Some(last) if as_numbers => samples.extend((1..=last).map(indicator)),
                _ => samples.push(Column::categories(
                    name.to_string(),
                    (0..400).map(|j| Some(format!("{:02}", code(j)))).collect(),
                )),
            }
        }
        let names: Vec<String> = samples.iter().map(|column| column.name.clone()).collect();
        let kept: Vec<usize> = (0..400).filter(|j| j % 50 != 7).collect();
        let covariates = Covariates::new(&terms(&samples, &names).unwrap(), &kept, None).unwrap();
        CovariateBasis::new(Some(&covariates), columns, 3, subjects.clone())
    }

    fn joined(batches: impl Iterator<Item = Matrix>, rows: usize) -> Matrix {
        let values: Vec<f64> = batches.flat_map(|batch| Vec::from(batch.data)).collect();
        Matrix::from_vec(rows, values.len() / rows, values)
    }

    #[test]
    fn a_category_that_is_not_written_out_acts_as_its_indicators_do() {
        // Some parts lack the first category's baseline or its last levels, and one has a single level of it.
        for (columns, has_subjects) in
            [(0..400, false), (0..400, true), (30..400, false), (0..290, true), (20..40, false)]
        {
            let columns: Vec<usize> = columns.collect();
            let codes: Vec<_> = columns.iter().map(|j| (j % 50 != 7).then_some(j % 9)).collect();
            let subjects = if has_subjects { Partition::new(&codes) } else { Partition::default() };
            let [mut coded, mut plain] = [false, true].map(|as_numbers| basis(as_numbers, &columns, &subjects));
            let signals = random_matrix(columns.len(), 3, 2);
            let added =
                Matrix::from_fn(columns.len(), 2, |j, k| codes[j].map_or(f64::NAN, |_| (j * j + k) as f64).sin());
            for basis in [&mut coded, &mut plain] {
                basis.extend(&basis.directions_beyond(added.clone()));
            }
            assert_eq!((coded.rank(), &coded.aliased), (plain.rank(), &plain.aliased));
            let results = |basis: &CovariateBasis| {
                let mut blocks = blocks::split(&signals);
                let coefficients = basis.coefficients(&basis.residualise(&mut blocks));
                let residuals = blocks::stack(&blocks.iter().collect::<Vec<_>>());
                let [directions, estimators] =
                    [joined(basis.directions(), columns.len()), joined(basis.estimators(), columns.len())];
                assert!(
                    directions.tr_mul(&directions).is_identity(1e-9) && directions.tr_mul(&residuals).amax() < 1e-9
                );
                assert!((estimators.tr_mul(&signals) - &coefficients).amax() < 1e-9);
                let variances = estimators.column_iter().map(|weights| weights.norm_squared());
                assert!(variances.zip(basis.variances()).all(|(a, b)| (a - b).abs() < 1e-9));
                [coefficients, residuals, estimators, basis.fitted(&signals, |_, spread| spread / (spread + 100.0))]
            };
            for (coded, plain) in results(&coded).iter().zip(results(&plain)) {
                assert!((coded - plain).amax() < 1e-9, "{} signals, {has_subjects}", columns.len());
            }
        }
    }
}

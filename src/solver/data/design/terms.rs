//! The standardised design matrix `Z` of one fit, as signals x terms.
//!
//! A category with many levels is never written out. Its part of `Zᵀ x` comes from the sums within its levels, and its
//! part of `Z w` is a value for each level.

use std::borrow::Cow;
use std::ops::Range;

use super::{Covariates, Partition};
use crate::solver::data::standardise;
use crate::solver::kernels::dense::{cross_product, multiply};
use crate::solver::kernels::{Matrix, column_mut, zeros};

/// Up to this many levels, a matrix product is quicker than looking each signal's level up.
pub const MOST_WRITTEN_LEVELS: usize = 8;

#[derive(Clone)]
pub struct Terms {
    /// The categories' terms come first, one for each level, and then the written ones.
    terms: Vec<Term>,
    /// Each with the place of its first term.
    categories: Vec<(Partition, usize)>,
    /// Signals x terms. Each sums to 0, and is 0 at a signal that is left out.
    written: Matrix,
}

#[derive(Clone, Copy)]
struct Term {
    /// `None` for one that was added, and for a category's baseline, which is 0 throughout.
    coefficient: Option<usize>,
    /// What it was multiplied by, to have a variance of 1.
    scale: f64,
}

/// `Z w` for some weights, as terms x nodes: each level's value, and each written term's weight.
#[derive(Clone)]
pub struct WeightedTerms(Matrix);

impl Terms {
    /// Signals x terms, none of which is a coefficient's.
    pub fn written(values: Matrix) -> Self {
        let terms = vec![Term { coefficient: None, scale: 1.0 }; values.ncols()];
        Self { terms, categories: Vec::new(), written: values }
    }

    /// Over these columns of the table. A coefficient that is constant there has no term.
    pub fn new(covariates: &Covariates, columns: &[usize]) -> Self {
        let (mut terms, mut categories) = (Vec::new(), Vec::new());
        let mut written_terms = Vec::new();
        let mut written = Vec::with_capacity(covariates.written_terms() * columns.len());
        let mut first = 0;
        for variable in &covariates.variables {
            if variable.is_written() {
                for own in 0..variable.coefficients() {
                    let start = written.len();
                    written.extend(columns.iter().map(|&j| variable.value(j, own)));
                    match standardise(&mut written[start..]) {
                        0.0 => written.truncate(start),
                        sd => written_terms.push(Term { coefficient: Some(first + own), scale: sd.recip() }),
                    }
                }
            } else if let levels = variable.partition(columns)
                && levels.levels() > 1
            {
                let start = terms.len();
                terms.extend(level_terms(&levels, columns.iter().map(|&j| variable.codes[j]), first));
                categories.push((levels, start));
            }
            first += variable.coefficients();
        }
        let written = Matrix::from_vec(columns.len(), written_terms.len(), written);
        terms.extend(written_terms);
        Self { terms, categories, written }
    }

    /// Takes on more written terms, as signals x terms.
    pub fn extend(&mut self, added: &Matrix) {
        let (signals, before) = self.written.shape();
        let both = [self.written.as_slice(), added.as_slice()].concat();
        self.written = Matrix::from_vec(signals, before + added.ncols(), both);
        self.terms.extend(vec![Term { coefficient: None, scale: 1.0 }; added.ncols()]);
    }

    pub fn count(&self) -> usize {
        self.terms.len()
    }

    pub fn signals(&self) -> usize {
        self.written.nrows()
    }

    /// Each coefficient that has a term, with that term's place and what turns its weight into the coefficient.
    pub fn coefficients(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.terms.iter().enumerate().filter_map(|(place, term)| Some((term.coefficient?, place, term.scale)))
    }

    fn first_written(&self) -> usize {
        self.terms.len() - self.written.ncols()
    }

    fn written_rows(&self, rows: Range<usize>) -> Cow<'_, Matrix> {
        if rows.len() == self.signals() {
            return Cow::Borrowed(&self.written);
        }
        Cow::Owned(self.written.rows_range(rows).into_owned())
    }

    /// `Zᵀ x`, as terms x nodes. Each part of `x` comes with its rows.
    pub fn products<'a>(&self, parts: impl Iterator<Item = (Range<usize>, Cow<'a, Matrix>)>, nodes: usize) -> Matrix {
        let mut sums = zeros(self.count(), nodes);
        for (rows, part) in parts {
            for (levels, first) in &self.categories {
                levels.add_to_levels(rows.clone(), &part, &mut sums, *first);
            }
            if !self.written.is_empty() {
                let mut of_written = sums.rows_range_mut(self.first_written()..);
                of_written += cross_product(&self.written_rows(rows), &part);
            }
        }
        self.each_category(&mut sums, |sums, shares, terms| {
            let total: f64 = sums.iter().sum();
            for ((sum, share), term) in sums.iter_mut().zip(shares).zip(terms) {
                *sum = term.scale * (*sum - share * total);
            }
        });
        sums
    }

    /// `weights` is terms x nodes.
    pub fn weighted(&self, mut weights: Matrix) -> WeightedTerms {
        self.each_category(&mut weights, |values, shares, terms| {
            values.iter_mut().zip(terms).for_each(|(value, term)| *value *= term.scale);
            let mean: f64 = values.iter().zip(shares).map(|(value, share)| value * share).sum();
            values.iter_mut().for_each(|value| *value -= mean);
        });
        WeightedTerms(weights)
    }

    /// These rows of `Z w`.
    pub fn values(&self, rows: Range<usize>, WeightedTerms(weights): &WeightedTerms) -> Matrix {
        let mut signals = zeros(rows.len(), weights.ncols());
        if !self.written.is_empty() {
            let of_written = weights.rows_range(self.first_written()..).into_owned();
            multiply(&mut signals, &self.written_rows(rows.clone()), &of_written);
        }
        for (levels, first) in &self.categories {
            levels.add_to_signals(rows.clone(), &mut signals, weights, *first);
        }
        signals
    }

    /// Gives `change` each category's part of each column of terms x nodes, with its levels' shares of the signals.
    fn each_category(&self, matrix: &mut Matrix, change: impl Fn(&mut [f64], &[f64], &[Term])) {
        for (levels, first) in &self.categories {
            let (own, shares) = (*first..first + levels.levels(), shares(levels));
            for node in 0..matrix.ncols() {
                change(&mut column_mut(matrix, node)[own.clone()], &shares, &self.terms[own.clone()]);
            }
        }
    }
}

fn shares(levels: &Partition) -> Vec<f64> {
    let count = levels.sizes.iter().sum::<usize>() as f64;
    levels.sizes.iter().map(|&size| size as f64 / count).collect()
}

/// `codes` has each signal's level among those of the whole table, and `first` is the category's first coefficient.
fn level_terms(levels: &Partition, codes: impl Iterator<Item = Option<usize>>, first: usize) -> Vec<Term> {
    let shares = shares(levels);
    let mut terms = vec![Term { coefficient: None, scale: 0.0 }; levels.levels()];
    for (&level, code) in levels.codes.iter().flatten().zip(codes.flatten()).filter(|&(_, code)| code > 0) {
        let sd = (shares[level] * (1.0 - shares[level])).sqrt();
        terms[level] = Term { coefficient: Some(first + code - 1), scale: sd.recip() };
    }
    terms
}

//! A table whose values fit its family, with each cell's exposure or total.

use super::sizes::{LARGEST_COUNT, Sizes, Totals};
use super::value_stats::{Found, ValueStats, describe};
use super::{Reading, transform};
use crate::solver::kernels::Matrix;
use crate::solver::{Family, Inputs, Invalid, Labels, Table, Transform};

/// The fit takes eighth powers of a Gaussian table's scale, so that scale must lie within `1e±30`.
const GAUSSIAN_RANGE: f64 = 1e30;

#[derive(Debug)]
pub struct Observations {
    family: Family,
    values: Matrix,
    labels: Labels,
    sizes: Sizes,
    /// Set where the exposure comes from the values.
    totals: Option<Totals>,
    has_exposure: bool,
}

impl Observations {
    /// Takes the exposure and totals out of `inputs`.
    pub fn new(table: Table, family: Family, inputs: &mut Inputs) -> Result<Self, Invalid> {
        let stats = table.stats().clone();
        let (values, labels) = table.into_parts();
        let sizes = Sizes::constant(f64::from(family == Family::Bernoulli));
        let mut data = Self { family, values, labels, sizes, totals: None, has_exposure: inputs.exposure.is_some() };
        data.check_values(&stats)?;
        if let Some(exposure) = inputs.exposure.take() {
            let (sizes, totals) = Sizes::of_exposure(exposure, &data.values, &data.labels, inputs)?;
            data.sizes = sizes.reconcile(&mut data.values, &data.labels, false)?.into_logs();
            data.totals = totals;
        }
        if let Some(tries) = inputs.binomial_n.take() {
            data.sizes = Sizes::given(tries).reconcile(&mut data.values, &data.labels, true)?;
        }
        Ok(data)
    }

    fn check_values(&self, stats: &ValueStats) -> Result<(), Invalid> {
        let family = self.family;
        let cell = |found| describe(&self.values, &self.labels, found);
        let refuse = |detail: String| Err(Invalid::new("invalid_value", detail));
        let largest = self.values[stats.largest].abs();
        let most = if family == Family::Gaussian { GAUSSIAN_RANGE } else { LARGEST_COUNT };
        if largest > most {
            let cell = cell(Found { count: 1, first: stats.largest });
            return refuse(format!(
                "Family `{family}` takes values up to {most:e}, but {cell}. Correct it, or change the units."
            ));
        }
        if family == Family::Gaussian {
            if largest > 0.0 && largest < 1.0 / GAUSSIAN_RANGE {
                return refuse(format!(
                    "No value is larger than {largest:e}, which is too small to compute with. Change the units."
                ));
            }
        } else if stats.proportions {
            let detail = format!(
                "Family `{family}` needs whole numbers, but these are proportions: {}. Upload the raw counts, or use `family=gaussian`.",
                cell(Found { count: 1, ..stats.fractional })
            );
            return Err(Invalid::new("proportions", detail));
        } else if stats.negative.count > 0 {
            return refuse(format!(
                "Family `{family}` takes no negative values, but {}. If that stands for a missing value, write NA instead. \
                 For real numbers use `family=gaussian`.",
                cell(stats.negative)
            ));
        } else if stats.fractional.count > 0 {
            return refuse(format!(
                "Family `{family}` needs whole numbers, but {}. Upload the raw counts, or use `family=gaussian`.",
                cell(stats.fractional)
            ));
        } else if family == Family::Bernoulli && stats.above_one.count > 0 {
            return refuse(format!(
                "Family `bernoulli` takes 0 and 1, but {}. For counts use `family=poisson`, or `family=binomial` with `binomial_n`.",
                cell(stats.above_one)
            ));
        }
        Ok(())
    }

    /// Marks every cell of these signals as missing.
    pub fn erase(&mut self, columns: &[usize]) {
        columns.iter().for_each(|&j| self.values.column_mut(j).fill(f64::NAN));
    }

    /// See [`transform::apply`].
    pub fn transform(&mut self, transform: Transform, nodes: &[usize], graphs: &[Vec<usize>]) -> Result<(), Invalid> {
        transform::apply(transform, &mut self.values, &self.labels, nodes, graphs)
    }

    /// See [`Reading::decode`].
    pub fn decode(&mut self, reading: &Reading) {
        reading.decode(&mut self.values);
    }

    pub fn values(&self) -> &Matrix {
        &self.values
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn has_exposure(&self) -> bool {
        self.has_exposure
    }

    pub fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    pub fn size(&self, node: usize, column: usize) -> f64 {
        self.sizes.at(node, column)
    }

    /// Where the exposure is a sum of the values, the log exposure that leaves out the `hidden(node, column)` cells.
    pub fn sizes_without(&self, hidden: impl Fn(usize, usize) -> bool) -> Option<Sizes> {
        self.totals.as_ref().map(|totals| totals.sum(&self.values, hidden).into_logs())
    }

    /// Whether a node's cells that are not `hidden` carry information: they are not all missing, all zero,
    /// all at their maximum or, for Gaussian data, constant.
    pub fn informative(
        &self,
        node: usize,
        columns: impl Iterator<Item = usize> + Clone,
        hidden: impl Fn(usize) -> bool,
    ) -> bool {
        let seen = columns.map(|j| (j, self.values[(node, j)])).filter(|&(j, x)| !x.is_nan() && !hidden(j));
        let any = |test: &dyn Fn(usize, f64) -> bool| seen.clone().any(|(j, x)| test(j, x));
        match self.family {
            Family::Gaussian | Family::Ordinal => seen.clone().next().is_some_and(|(_, first)| any(&|_, x| x != first)),
            Family::Bernoulli | Family::Binomial => any(&|_, x| x > 0.0) && any(&|j, x| x < self.size(node, j)),
            Family::Poisson | Family::NegativeBinomial => any(&|_, x| x > 0.0),
        }
    }

    /// The share of a node's observed cells that are not 0.
    pub fn prevalence(&self, node: usize) -> f64 {
        let values = self.values.row(node);
        values.iter().filter(|x| x.abs() > 0.0).count() as f64
            / values.iter().filter(|x| !x.is_nan()).count().max(1) as f64
    }

    /// The denoised values of a node that is left out: its own, with its average in place of missing ones.
    pub fn undenoised(&self, node: usize, columns: &[usize]) -> impl Iterator<Item = f64> {
        let weight = move |j: usize| match self.family {
            Family::Bernoulli | Family::Binomial => self.size(node, j),
            _ => self.size(node, j).exp(),
        };
        let cells = columns.iter().map(move |&j| (self.values[(node, j)], weight(j)));
        let seen = cells.clone().filter(|(x, _)| !x.is_nan());
        let (sum, weights) = seen.fold((0.0, 0.0), |(sum, weights), (x, weight)| (sum + x, weights + weight));
        cells.map(move |(x, weight)| if x.is_nan() { sum / weights * weight } else { x })
    }
}

//! A table whose values fit its family, with each cell's exposure or total.

use std::ops::Range;

use super::value_stats::{Found, ValueStats, describe, is_whole};
use crate::solver::kernels::Matrix;
use crate::solver::{Cells, Exposure, Family, Inputs, Invalid, Labels, Table};

/// Beyond this a count's noise is lost in rounding.
const LARGEST_COUNT: f64 = 1e13;

/// The fit takes eighth powers of a Gaussian table's scale, so that scale must lie within `1e±30`.
const GAUSSIAN_RANGE: f64 = 1e30;

#[derive(Debug)]
pub struct Observations {
    family: Family,
    values: Matrix,
    labels: Labels,
    /// The log exposure or the binomial total. It has one row, or one a node, and its columns repeat.
    size: Matrix,
}

impl Observations {
    /// Takes the exposure and totals out of `inputs`.
    pub fn new(table: Table, family: Family, inputs: &mut Inputs) -> Result<Self, Invalid> {
        let stats = table.stats().clone();
        let (values, labels) = table.into_parts();
        let size = Matrix::from_element(1, 1, f64::from(family == Family::Bernoulli));
        let mut data = Self { family, values, labels, size };
        data.check_values(&stats)?;
        if let Some(exposure) = inputs.exposure.take() {
            let total = |signal: nalgebra::DVectorView<f64>| signal.iter().filter(|x| !x.is_nan()).sum();
            let cells = match exposure {
                Exposure::Total => Cells::PerSignal(data.values.column_iter().map(total).collect()),
                Exposure::Given(cells) => cells,
                Exposure::SampleColumn(name) | Exposure::TotalWithin(name) => {
                    return Err(
                        Invalid::new("unknown_column", format!("There is no column `{name}`.")).about("exposure")
                    );
                }
            };
            data.set_size("exposure", cells)?;
            data.size.apply(|exposure| *exposure = exposure.ln());
        }
        if let Some(totals) = inputs.binomial_n.take() {
            data.set_size("binomial_n", totals)?;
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

    /// Checks each size against its cell. A cell of size 0 was not observed, and becomes missing.
    fn set_size(&mut self, name: &'static str, cells: Cells) -> Result<(), Invalid> {
        let ((rows, columns), binomial) = (self.values.shape(), self.family == Family::Binomial);
        let mismatch = |given: String| {
            let detail = format!(
                "`{name}` has {given}, but the data have {rows} nodes x {columns} signals. Give one number a signal, or one a cell."
            );
            Err(Invalid::new("shape_mismatch", detail).about(name))
        };
        self.size = match cells {
            Cells::Constant(size) => Matrix::from_element(1, 1, size),
            Cells::PerSignal(sizes) if [columns, self.labels.signals.len()].contains(&sizes.len()) => {
                Matrix::from_vec(1, sizes.len(), sizes)
            }
            Cells::PerSignal(sizes) => return mismatch(format!("{} numbers", sizes.len())),
            Cells::PerCell(sizes) if sizes.shape() == (rows, columns) => sizes,
            Cells::PerCell(sizes) => return mismatch(format!("{} x {} numbers", sizes.nrows(), sizes.ncols())),
        };
        for (column, node) in (0..columns).flat_map(|column| (0..rows).map(move |node| (column, node))) {
            let x = self.values[(node, column)];
            let size = self.size(node, column);
            let fault = if size.is_nan() {
                (!x.is_nan()).then_some("Give it there, or mark that value as missing too")
            } else if !(0.0..=if binomial { LARGEST_COUNT } else { 1e100 }).contains(&size)
                || (size > 0.0 && size < 1e-100)
            {
                Some("It must be a number from 0, of a usual size, and not a logarithm")
            } else if binomial && !is_whole(size) {
                Some("It must be a whole number")
            } else if binomial && x > size {
                Some("There cannot be more successes than tries")
            } else {
                (size == 0.0 && x > 0.0).then_some("Nothing can be counted with no exposure")
            };
            if let Some(fault) = fault {
                let [size, x] =
                    [size, x].map(|number| if number.is_nan() { "missing".to_owned() } else { number.to_string() });
                let detail = format!(
                    "At {}, `{name}` is {size} and the value is {x}. {fault}.",
                    self.labels.place(node, column)
                );
                let code = if binomial { "invalid_binomial_n" } else { "invalid_exposure" };
                return Err(Invalid::new(code, detail).about(name));
            }
            if size == 0.0 {
                self.values[(node, column)] = f64::NAN;
            }
        }
        // A missing cell of unknown size is predicted at its node's mean size.
        for mut sizes in self.size.row_iter_mut() {
            let (sum, count) = sizes
                .iter()
                .filter(|size| !size.is_nan())
                .fold((0.0, 0.0), |(sum, count), size| (sum + size, count + 1.0));
            sizes
                .iter_mut()
                .filter(|size| size.is_nan())
                .for_each(|size| *size = if count > 0.0 { sum / count } else { 1.0 });
        }
        Ok(())
    }

    pub fn values(&self) -> &Matrix {
        &self.values
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn size_varies_by_node(&self) -> bool {
        self.size.nrows() > 1
    }

    pub fn size(&self, node: usize, column: usize) -> f64 {
        let (rows, columns) = self.size.shape();
        self.size[(
            node.min(rows - 1),
            if column < columns {
                column
            } else if columns == 1 {
                0
            } else {
                column % columns
            },
        )]
    }

    /// Whether a node's cells that are not `hidden` carry information: they are not all missing, all zero,
    /// all at their maximum or, for Gaussian data, constant.
    pub fn informative(&self, node: usize, columns: Range<usize>, hidden: impl Fn(usize) -> bool) -> bool {
        let seen = columns.map(|j| (j, self.values[(node, j)])).filter(|&(j, x)| !x.is_nan() && !hidden(j));
        let any = |test: &dyn Fn(usize, f64) -> bool| seen.clone().any(|(j, x)| test(j, x));
        match self.family {
            Family::Gaussian => seen.clone().next().is_some_and(|(_, first)| any(&|_, x| x != first)),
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
    pub fn undenoised(&self, node: usize, columns: Range<usize>) -> impl Iterator<Item = f64> {
        let weight = move |j: usize| match self.family {
            Family::Bernoulli | Family::Binomial => self.size(node, j),
            _ => self.size(node, j).exp(),
        };
        let cells = columns.map(move |j| (self.values[(node, j)], weight(j)));
        let seen = cells.clone().filter(|(x, _)| !x.is_nan());
        let (sum, weights) = seen.fold((0.0, 0.0), |(sum, weights), (x, weight)| (sum + x, weights + weight));
        cells.map(move |(x, weight)| if x.is_nan() { sum / weights * weight } else { x })
    }
}

//! Each cell's exposure, or its binomial total.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};

use super::value_stats::is_whole;
use crate::solver::kernels::{Matrix, column};
use crate::solver::warnings::some_names;
use crate::solver::{Cells, Column, ColumnValues, Exposure, Inputs, Invalid, Labels};

/// Beyond this a count's noise is lost in rounding.
pub const LARGEST_COUNT: f64 = 1e13;

#[derive(Clone, Debug)]
pub struct Sizes {
    /// The log exposure or the binomial total. Its columns repeat, if they are fewer than the table's.
    values: Matrix,
    /// Each node's row of `values`. Empty if there is only one.
    rows: Vec<usize>,
}

/// An exposure that is each signal's sum over a class of nodes.
#[derive(Debug)]
pub struct Totals {
    /// Each node's class. Empty if there is only one.
    classes: Vec<usize>,
    /// The sums over nodes that are not in the table.
    others: Option<Sizes>,
}

impl Sizes {
    pub fn constant(size: f64) -> Self {
        Self { values: Matrix::from_element(1, 1, size), rows: Vec::new() }
    }

    /// The `cells` fit the table.
    pub fn given(cells: Cells) -> Self {
        match cells {
            Cells::Constant(size) => Self::constant(size),
            Cells::PerSignal(sizes) => Self { values: Matrix::from_vec(1, sizes.len(), sizes), rows: Vec::new() },
            Cells::PerCell(values) => Self { rows: (0..values.nrows()).collect(), values },
        }
    }

    /// The exposure, not yet as logs, and how to work it out again if it comes from the values.
    pub fn of_exposure(
        exposure: Exposure,
        values: &Matrix,
        labels: &Labels,
        inputs: &mut Inputs,
    ) -> Result<(Self, Option<Totals>), Invalid> {
        let classes = match exposure {
            Exposure::Given(cells) => return Ok((Self::given(cells), None)),
            Exposure::SampleColumn(name) => {
                let ColumnValues::Numbers(depths) = &Column::of_samples(&inputs.samples, "exposure", &name)?.values
                else {
                    let detail = format!("`exposure` needs numbers, but the sample column `{name}` holds text.");
                    return Err(Invalid::new("invalid_exposure", detail).about("exposure"));
                };
                return Ok((Self::given(Cells::PerSignal(depths.clone())), None));
            }
            Exposure::Total => Vec::new(),
            Exposure::TotalWithin(name) => classes(
                Column::of_nodes(&inputs.node_attributes, "exposure", &name)?,
                labels,
                inputs.other_totals.is_none(),
            )?,
        };
        let others = inputs.other_totals.take().map(Self::given);
        let totals = Totals { classes, others };
        Ok((totals.sum(values, |_, _| false), Some(totals)))
    }

    pub fn varies_by_node(&self) -> bool {
        self.values.nrows() > 1
    }

    /// For each node, a number that it shares with those whose sizes are the same.
    pub fn classes(&self, nodes: usize) -> Vec<usize> {
        let mut seen = HashMap::new();
        let mut class = |row: usize| {
            let mut hasher = DefaultHasher::new();
            self.values.row(row).iter().for_each(|size| hasher.write_u64(size.to_bits()));
            *seen.entry(hasher.finish()).or_insert(row)
        };
        let of_rows: Vec<usize> = (0..self.values.nrows()).map(&mut class).collect();
        (0..nodes).map(|node| of_rows[self.rows.get(node).copied().unwrap_or(0)]).collect()
    }

    pub fn cells(&self) -> usize {
        self.values.len()
    }

    pub fn at(&self, node: usize, column: usize) -> f64 {
        let columns = self.values.ncols();
        let column = match columns {
            1 => 0,
            _ if column < columns => column,
            _ => column % columns,
        };
        self.values[(self.rows.get(node).copied().unwrap_or(0), column)]
    }

    pub fn into_logs(mut self) -> Self {
        self.values.apply(|exposure| *exposure = exposure.ln());
        self
    }

    /// Checks each size against its cell. A cell of size 0 was not observed, and becomes missing.
    pub fn reconcile(mut self, values: &mut Matrix, labels: &Labels, binomial: bool) -> Result<Self, Invalid> {
        let (name, code) =
            if binomial { ("binomial_n", "invalid_binomial_n") } else { ("exposure", "invalid_exposure") };
        let (rows, columns) = values.shape();
        for (column, node) in (0..columns).flat_map(|column| (0..rows).map(move |node| (column, node))) {
            let x = values[(node, column)];
            let size = self.at(node, column);
            if let Some(fault) = fault(x, size, binomial) {
                let [size, x] =
                    [size, x].map(|number| if number.is_nan() { "missing".to_owned() } else { number.to_string() });
                let detail =
                    format!("At {}, `{name}` is {size} and the value is {x}. {fault}.", labels.place(node, column));
                return Err(Invalid::new(code, detail).about(name));
            }
            if size == 0.0 {
                values[(node, column)] = f64::NAN;
            }
        }
        // A missing cell of unknown size is predicted at its node's mean size.
        for mut sizes in self.values.row_iter_mut() {
            let known = sizes.iter().filter(|size| !size.is_nan());
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), size| (sum + size, count + 1.0));
            let mean = if count > 0.0 { sum / count } else { 1.0 };
            sizes.iter_mut().filter(|size| size.is_nan()).for_each(|size| *size = mean);
        }
        Ok(self)
    }
}

fn fault(x: f64, size: f64, binomial: bool) -> Option<&'static str> {
    if size.is_nan() {
        (!x.is_nan()).then_some("Give it there, or mark that value as missing too")
    } else if !(0.0..=if binomial { LARGEST_COUNT } else { 1e100 }).contains(&size) || (size > 0.0 && size < 1e-100) {
        Some("It must be a number from 0, of a usual size, and not a logarithm")
    } else if binomial && !is_whole(size) {
        Some("It must be a whole number")
    } else if binomial && x > size {
        Some("There cannot be more successes than tries")
    } else {
        (size == 0.0 && x > 0.0).then_some("Nothing can be counted with no exposure")
    }
}

/// Each node's class. In a `whole` table, a node cannot be its own total.
fn classes(column: &Column, labels: &Labels, whole: bool) -> Result<Vec<usize>, Invalid> {
    let all: Vec<usize> = (0..labels.nodes.len()).collect();
    let levels = column.levels(&all);
    let sizes = levels.sizes();
    let name = &column.name;
    let (unknown, known): (Vec<usize>, Vec<usize>) = all.iter().partition(|&&i| levels.codes[i].is_none());
    let alone: Vec<usize> =
        known.into_iter().filter(|&i| whole && levels.codes[i].is_some_and(|c| sizes[c] == 1)).collect();
    let detail = if !unknown.is_empty() {
        format!("these nodes have no `{name}`: {}. Give each one", some_names(&labels.nodes, &unknown))
    } else if !alone.is_empty() {
        format!(
            "these nodes share their `{name}` with no other, and would be their own total: {}. Use a column that says which \
             nodes were counted together",
            some_names(&labels.nodes, &alone)
        )
    } else {
        return Ok(levels.codes.into_iter().flatten().collect());
    };
    let detail = format!("`exposure` sums the nodes of each `{name}`, but {detail}, or use `exposure=total`.");
    Err(Invalid::new("invalid_exposure", detail).about("exposure"))
}

impl Totals {
    /// The sums over the cells that are not `hidden(node, column)`.
    pub fn sum(&self, values: &Matrix, hidden: impl Fn(usize, usize) -> bool) -> Sizes {
        let class = |node: usize| self.classes.get(node).copied().unwrap_or(0);
        let mut sums = Matrix::zeros(self.classes.iter().max().map_or(1, |last| last + 1), values.ncols());
        for j in 0..values.ncols() {
            if let Some(others) = &self.others {
                (0..values.nrows()).for_each(|i| sums[(class(i), j)] = others.at(i, j));
            }
            for (i, x) in column(values, j).iter().enumerate().filter(|&(i, x)| !x.is_nan() && !hidden(i, j)) {
                sums[(class(i), j)] += x;
            }
        }
        Sizes { values: sums, rows: self.classes.clone() }
    }
}

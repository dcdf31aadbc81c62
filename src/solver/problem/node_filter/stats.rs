//! What the filters need to know of each node, in time and memory that follow the cells that are not 0.

use crate::solver::kernels::Matrix;

/// A matrix of nodes x columns, dense or sparse.
pub trait Entries {
    fn shape(&self) -> (usize, usize);

    /// Visits each cell that is not 0, missing ones too, as (node, column, value). A node's cells come by rising column
    /// and a column's by rising node, so that sums are the same to the last bit however the matrix is held.
    fn for_each(&self, visit: impl FnMut(usize, usize, f64));
}

impl Entries for Matrix {
    fn shape(&self) -> (usize, usize) {
        (self.nrows(), self.ncols())
    }

    fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        for (column, values) in self.as_slice().chunks_exact(self.nrows()).enumerate() {
            values.iter().enumerate().filter(|(_, x)| **x != 0.0).for_each(|(node, &x)| visit(node, column, x));
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct NodeStats {
    pub missing: usize,
    pub non_zero: usize,
    sum: f64,
    /// The first value that is not 0.
    first: f64,
    /// Whether the values that are not 0 differ.
    varies: bool,
    not_counts: bool,
    above_one: bool,
}

impl NodeStats {
    pub fn is_constant(&self, columns: usize) -> bool {
        self.non_zero == 0 || (!self.varies && self.non_zero + self.missing == columns)
    }
}

pub struct TableStats {
    pub nodes: Vec<NodeStats>,
    pub column_totals: Vec<f64>,
    /// The nodes with a value that is negative or not whole.
    pub not_counts: Vec<usize>,
    /// The nodes with a value above 1.
    pub above_one: Vec<usize>,
}

impl TableStats {
    pub fn of(table: &impl Entries) -> Self {
        let mut nodes = vec![NodeStats::default(); table.shape().0];
        let mut column_totals = vec![0.0; table.shape().1];
        table.for_each(|node, column, x| {
            let node = &mut nodes[node];
            if x.is_nan() {
                node.missing += 1;
                return;
            }
            if node.non_zero == 0 {
                node.first = x;
            }
            node.non_zero += 1;
            node.sum += x;
            node.varies |= x != node.first;
            column_totals[column] += x;
            node.not_counts |= x < 0.0 || x.fract() != 0.0;
            node.above_one |= x > 1.0;
        });
        let those = |test: fn(&NodeStats) -> bool| (0..nodes.len()).filter(|&node| test(&nodes[node])).collect();
        Self {
            not_counts: those(|node| node.not_counts),
            above_one: those(|node| node.above_one),
            nodes,
            column_totals,
        }
    }

    /// The variance of each node's observed values.
    pub fn variances(&self, table: &impl Entries) -> Vec<f64> {
        let columns = self.column_totals.len();
        let observed = |node: &NodeStats| (columns - node.missing).max(1) as f64;
        let means: Vec<f64> = self.nodes.iter().map(|node| node.sum / observed(node)).collect();
        let of_zeros = |(node, mean): (&NodeStats, &f64)| (columns - node.missing - node.non_zero) as f64 * mean * mean;
        let mut squares: Vec<f64> = self.nodes.iter().zip(&means).map(of_zeros).collect();
        table.for_each(|node, _, x| {
            if !x.is_nan() {
                squares[node] += (x - means[node]).powi(2);
            }
        });
        squares.iter().zip(&self.nodes).map(|(squares, node)| squares / observed(node)).collect()
    }

    /// The variance of each node's Pearson residuals `(x - m) / sqrt(m)`, over the columns where anything was counted.
    ///
    /// The mean is `m = share * total`, with `share` the node's part of the totals of the columns where it is observed.
    /// So `Σ r² = Σ x² / m - Σ x` and `Σ r = Σ x / sqrt(m) - Σ sqrt(m)`, and zeros enter only through the totals.
    pub fn residual_variances(&self, table: &impl Entries) -> Vec<f64> {
        #[derive(Clone, Copy)]
        struct Sums {
            columns: usize,
            totals: f64,
            roots: f64,
            x_over_root: f64,
            square_over_total: f64,
        }
        let roots: Vec<f64> = self.column_totals.iter().map(|total| total.sqrt()).collect();
        let all_observed = Sums {
            columns: roots.iter().filter(|&&root| root > 0.0).count(),
            totals: self.column_totals.iter().sum(),
            roots: roots.iter().sum(),
            x_over_root: 0.0,
            square_over_total: 0.0,
        };
        let mut sums = vec![all_observed; self.nodes.len()];
        table.for_each(|node, column, x| {
            let sums = &mut sums[node];
            if x.is_nan() {
                sums.columns -= usize::from(roots[column] > 0.0);
                sums.totals -= self.column_totals[column];
                sums.roots -= roots[column];
            } else {
                sums.x_over_root += x / roots[column];
                sums.square_over_total += x * x / self.column_totals[column];
            }
        });
        let variance = |(node, sums): (&NodeStats, &Sums)| {
            if node.non_zero == 0 {
                return 0.0;
            }
            let share = node.sum / sums.totals;
            let mean = (sums.x_over_root / share.sqrt() - share.sqrt() * sums.roots) / sums.columns as f64;
            (sums.square_over_total / share - node.sum) / sums.columns as f64 - mean * mean
        };
        self.nodes.iter().zip(&sums).map(variance).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn variance(values: Vec<f64>) -> f64 {
        let count = values.len().max(1) as f64;
        let mean = values.iter().sum::<f64>() / count;
        values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn variances_are_those_of_their_definitions(
            cells in prop::collection::vec(prop::sample::select(vec![0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 40.0, f64::NAN]), 24),
        ) {
            let table = Matrix::from_vec(4, 6, cells);
            let stats = TableStats::of(&table);
            let total = |j: usize| table.column(j).iter().filter(|x| !x.is_nan()).sum::<f64>();
            for node in 0..4 {
                let x = |j: usize| table[(node, j)];
                let observed = || (0..6).filter(|&j| !x(j).is_nan());
                prop_assert!((stats.variances(&table)[node] - variance(observed().map(x).collect())).abs() < 1e-9);

                let share = observed().map(x).sum::<f64>() / observed().map(total).sum::<f64>();
                let residual = |j: usize| (x(j) - share * total(j)) / (share * total(j)).sqrt();
                let expected = variance(observed().filter(|&j| share * total(j) > 0.0).map(residual).collect());
                prop_assert!((stats.residual_variances(&table)[node] - expected).abs() < 1e-9);
            }
        }
    }
}

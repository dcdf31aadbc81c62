//! The transforms that bring a table to the Gaussian family.

use rayon::prelude::*;

use super::standardise;
use super::value_stats::{Found, describe, is_whole};
use crate::solver::kernels::Matrix;
use crate::solver::kernels::distributions::normal_quantile;
use crate::solver::{Invalid, Labels, Transform};

/// Transforms the given nodes' values. Ranks and standard scores are taken within each of the `graphs`, which are sets of columns.
pub fn apply(
    transform: Transform,
    values: &mut Matrix,
    labels: &Labels,
    nodes: &[usize],
    graphs: &[Vec<usize>],
) -> Result<(), Invalid> {
    match transform {
        Transform::None => {}
        Transform::Log => take_logs(transform, values, labels, nodes)?,
        Transform::Clr => {
            take_logs(transform, values, labels, nodes)?;
            for mut signal in values.column_iter_mut() {
                let seen = nodes.iter().map(|&i| signal[i]).filter(|x| !x.is_nan());
                let mean = seen.clone().sum::<f64>() / seen.count() as f64;
                nodes.iter().for_each(|&i| signal[i] -= mean);
            }
        }
        Transform::Standardize => {
            graphs.iter().for_each(|columns| each_node(values, nodes, columns, |seen| _ = standardise(seen)));
        }
        Transform::Rank => {
            for columns in graphs {
                let complete = rank_quantiles(columns.len());
                each_node(values, nodes, columns, |seen| normal_scores(seen, &complete));
            }
        }
    }
    Ok(())
}

/// Turns each node of signals x nodes to its normal scores. A missing cell stays NaN.
pub fn normal_scores_of(mut values: Matrix) -> Matrix {
    let complete = rank_quantiles(values.nrows());
    values.as_mut_slice().par_chunks_mut(complete.len()).for_each(|node| {
        let mut seen: Vec<f64> = node.iter().copied().filter(|x| !x.is_nan()).collect();
        normal_scores(&mut seen, &complete);
        node.iter_mut().filter(|x| !x.is_nan()).zip(seen).for_each(|(x, score)| *x = score);
    });
    values
}

fn take_logs(transform: Transform, values: &mut Matrix, labels: &Labels, nodes: &[usize]) -> Result<(), Invalid> {
    let rows = values.nrows();
    let cells = (0..values.ncols()).flat_map(|j| nodes.iter().map(move |i| j * rows + i));
    let mut negative = cells.clone().filter(|&index| values[index] < 0.0);
    if let Some(first) = negative.next() {
        let detail = format!(
            "`transform={transform}` takes no negative values, but {}. Use `transform=rank` or `transform=standardize`.",
            describe(values, labels, Found { count: 1 + negative.count(), first })
        );
        return Err(Invalid::new("invalid_value", detail).about("transform"));
    }
    let seen = cells.clone().map(|index| values[index]).filter(|x| !x.is_nan());
    let pseudocount = if seen.clone().all(|x| x > 0.0) {
        0.0
    } else if seen.clone().all(is_whole) {
        1.0
    } else {
        (seen.filter(|&x| x > 0.0).fold(f64::MAX, f64::min) / 2.0).max(f64::MIN_POSITIVE)
    };
    cells.for_each(|index| values[index] = (values[index] + pseudocount).ln());
    Ok(())
}

/// Lets `change` rewrite each node's observed values in `columns`.
fn each_node(values: &mut Matrix, nodes: &[usize], columns: &[usize], change: impl Fn(&mut [f64]) + Sync) {
    // Neighbouring nodes share cache lines, and a few at a time need no copy of the table.
    for nodes in nodes.chunks(64) {
        let mut rows = vec![Vec::with_capacity(columns.len()); nodes.len()];
        for &j in columns {
            let seen = rows.iter_mut().zip(nodes).filter(|&(_, &i)| !values[(i, j)].is_nan());
            seen.for_each(|(row, &i)| row.push(values[(i, j)]));
        }
        rows.par_iter_mut().for_each(|row| change(row));
        for &j in columns.iter().rev() {
            for (row, &i) in rows.iter_mut().zip(nodes) {
                if !values[(i, j)].is_nan() {
                    values[(i, j)] = row.pop().unwrap_or(f64::NAN);
                }
            }
        }
    }
}

/// The normal quantile of `rank / (count + 1)`, for the ranks 1 to `count`.
fn rank_quantiles(count: usize) -> Vec<f64> {
    (1..=count).map(|rank| normal_quantile(rank as f64 / (count + 1) as f64)).collect()
}

/// The normal quantile of each value's mid-rank, standardised. `complete` has those of a node with no missing cell.
fn normal_scores(values: &mut [f64], complete: &[f64]) {
    let count = values.len();
    let mut sorted: Vec<(f64, usize)> = values.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut below = 0;
    for ties in sorted.chunk_by(|a, b| a.0 == b.0) {
        let score = if ties.len() == 1 && count == complete.len() {
            complete[below]
        } else {
            normal_quantile((below as f64 + (ties.len() + 1) as f64 / 2.0) / (count + 1) as f64)
        };
        ties.iter().for_each(|&(_, index)| values[index] = score);
        below += ties.len();
    }
    standardise(values);
}

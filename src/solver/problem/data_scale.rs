//! Defaults that follow the data's own scale.

use crate::solver::data::{FitData, Observations, centre_nodes};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::{cross_product, gram};
use crate::solver::kernels::{Matrix, blocks};
use crate::solver::{Family, family};

/// The given nodes' values in blocks, with NaN for a missing cell.
fn gather(data: &Observations, nodes: &[usize]) -> Vec<Matrix> {
    let block = |range: std::ops::Range<usize>| {
        Matrix::from_fn(range.len(), nodes.len(), |j, i| data.values()[(nodes[i], range.start + j)])
    };
    blocks::ranges(nodes.len(), data.values().ncols()).map(block).collect()
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let count = values.len();
    (count > 0).then(|| (values[(count - 1) / 2] + values[count / 2]) / 2.0)
}

/// The mean variance of the transformed data that the graph steps start from. It is positive.
pub fn variance(data: &Observations, nodes: &[usize], family: Family) -> f64 {
    let noise = family::kernels(family, 1.0);
    let columns = data.values().ncols();
    let (signals, _) =
        FitData::new(data, nodes, 0..columns, Pairs::new(nodes.len(), |_, _| false), &*noise).transformed();
    let variance = signals.iter().map(Matrix::norm_squared).sum::<f64>() / (nodes.len() * columns) as f64;
    if variance > 1e-90 { variance } else { 1.0 }
}

/// A tenth of the median, over nodes, of the variance of the difference from the nearest node that differs,
/// over the cells that both have. The data bound the noise only from above, so this is cautious and no estimate.
pub fn noise_variance(data: &Observations, nodes: &[usize]) -> f64 {
    let n = nodes.len();
    let mut blocks = gather(data, nodes);
    let incomplete = blocks.iter().any(|block| block.iter().any(|x| x.is_nan()));
    let seen: Vec<Matrix> =
        blocks.iter().filter(|_| incomplete).map(|block| block.map(|x| f64::from(!x.is_nan()))).collect();
    centre_nodes(&mut blocks);
    let gram_of = |blocks: &[Matrix]| gram(&blocks.iter().collect::<Vec<_>>(), 1.0, &|| false);
    let products = gram_of(&blocks);
    // Entry (i, j) of these sums node i over the cells that node j has.
    let over_shared = |power: i32| {
        blocks.iter().zip(&seen).map(|(x, seen)| cross_product(&x.map(|x| x.powi(power)), seen)).sum::<Matrix>()
    };
    let shared = incomplete.then(|| (gram_of(&seen), over_shared(1), over_shared(2)));

    let distance = |i: usize, j: usize| {
        let (count, sum, squares) = match &shared {
            Some((counts, sums, squares)) => {
                (counts[(i, j)], sums[(i, j)] - sums[(j, i)], squares[(i, j)] + squares[(j, i)])
            }
            None => (data.values().ncols() as f64, 0.0, products[(i, i)] + products[(j, j)]),
        };
        let scatter = squares - 2.0 * products[(j, i)] - sum * sum / count;
        (count > 1.0 && scatter > 1e-12 * squares).then(|| scatter / count)
    };
    let nearest = (0..n).filter_map(|i| (0..n).filter_map(|j| distance(i, j)).min_by(f64::total_cmp));
    let fallback = || products.trace() / (n * data.values().ncols()) as f64;
    (median(nearest.collect()).unwrap_or_else(fallback) / 10.0).max(1e-70)
}

//! Defaults that follow the data's own scale.

use std::ops::Range;

use crate::solver::data::{FitData, Observations, Subset, centre_nodes};
use crate::solver::graph_step::Pairs;
use crate::solver::kernels::dense::{cross_products, gram};
use crate::solver::kernels::order::median;
use crate::solver::kernels::{Matrix, blocks};
use crate::solver::{Family, family};

/// The noise of `glen-signed`'s Gaussian family, as a share of a node's variance.
pub const SMALL_NOISE: f64 = 1e-3;

const STRIP: usize = 256;

/// The given nodes' values in blocks, with NaN for a missing cell.
fn gather(data: &Observations, nodes: &[usize]) -> Vec<Matrix> {
    let block = |range: Range<usize>| {
        Matrix::from_fn(range.len(), nodes.len(), |j, i| data.values()[(nodes[i], range.start + j)])
    };
    blocks::ranges(nodes.len(), data.values().ncols()).map(block).collect()
}

/// The mean variance of the transformed data that the graph steps start from. It is positive.
pub fn variance(data: &Observations, nodes: &[usize], family: Family) -> f64 {
    let family = family::kernels(family, 1.0);
    let columns = data.values().ncols();
    let subset = Subset { nodes, columns: &(0..columns).collect::<Vec<_>>() };
    let (signals, _) = FitData::new(data, data.sizes(), subset, Pairs::none(nodes.len()), &*family).transformed();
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
    let squares: Vec<Matrix> = blocks.iter().filter(|_| incomplete).map(|x| x.map(|x| x.powi(2))).collect();
    let signals = data.values().ncols() as f64;

    // The pairs are worked out for a strip of nodes at a time, as no memory has been set aside for them yet.
    let strips = || (0..n).step_by(STRIP).map(|first| first..n.min(first + STRIP));
    let part = |blocks: &[Matrix], strip: &Range<usize>| -> Vec<Matrix> {
        blocks.iter().map(|block| block.columns_range(strip.clone()).into_owned()).collect()
    };
    let own_squares = |strip: Range<usize>| {
        let part = part(&blocks, &strip);
        Vec::from(gram(&part.iter().collect::<Vec<_>>(), 1.0, &|| false).diagonal().data)
    };
    let own_squares: Vec<f64> = strips().flat_map(own_squares).collect();
    let mut nearest = Vec::new();
    for strip in strips() {
        // Entry (j, k) sums node j of `left` times the strip's node k of `right`.
        let sum = |left: &[Matrix], right: &[Matrix]| cross_products(left, &part(right, &strip));
        let products = sum(&blocks, &blocks);
        let shared = incomplete.then(|| {
            (sum(&seen, &seen), sum(&seen, &blocks) - sum(&blocks, &seen), sum(&seen, &squares) + sum(&squares, &seen))
        });
        for (k, i) in strip.clone().enumerate() {
            let distance = |j: usize| {
                let (count, gap, squares) = match &shared {
                    Some((counts, gaps, squares)) => (counts[(j, k)], gaps[(j, k)], squares[(j, k)]),
                    None => (signals, 0.0, own_squares[i] + own_squares[j]),
                };
                let scatter = squares - 2.0 * products[(j, k)] - gap * gap / count;
                (count > 1.0 && scatter > 1e-12 * squares).then(|| scatter / count)
            };
            nearest.extend((0..n).filter_map(distance).min_by(f64::total_cmp));
        }
    }
    let fallback = || own_squares.iter().sum::<f64>() / (n as f64 * signals);
    (median(nearest).unwrap_or_else(fallback) / 10.0).max(1e-70)
}

/// A thousandth of the least variance of a node: noise that is small for every node, whatever its unit.
pub fn small_noise_variance(data: &Observations, nodes: &[usize]) -> f64 {
    let mut blocks = gather(data, nodes);
    centre_nodes(&mut blocks);
    let squares = |node: usize| blocks.iter().map(|block| block.column(node).norm_squared()).sum::<f64>();
    let least = (0..nodes.len()).map(squares).filter(|&squares| squares > 0.0).fold(f64::MAX, f64::min);
    (SMALL_NOISE * least / data.values().ncols() as f64).clamp(1e-70, 1e70)
}

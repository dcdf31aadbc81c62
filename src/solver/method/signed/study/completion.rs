//! The second moments of signals with missing cells, by EM under a Gaussian model (Dempster, Laird and Rubin 1977).

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use crate::solver::kernels::dense::{Factor, gram, product};
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::signed::sampler::Random;
use crate::solver::{Monitor, Stopped, check};

/// A signal's missing cells are filled this many at a time, as each set costs its cube.
const CELLS_TOGETHER: usize = 96;

/// EM stops once no correlation moves by more than this share of its standard error, or after this many rounds.
const TOLERANCE: f64 = 0.1;
const MOST_ROUNDS: usize = 30;

/// The signals that are filled side by side, before their covariances are added in order.
const SIGNALS_TOGETHER: usize = 32;

pub struct Completed {
    /// Signals x nodes, with a random draw for each missing cell, so that they vary as complete ones would.
    pub signals: Matrix,
    /// The expected sum of the signals' outer products.
    pub scatter: Matrix,
}

/// `residuals` are signals x nodes, with NaN for a missing cell.
pub fn complete(residuals: Matrix, monitor: &dyn Monitor) -> Result<Completed, Stopped> {
    let (signals, nodes) = residuals.shape();
    let scatter_of = |values: &Matrix| gram(&[values], 1.0, &|| monitor.cancelled());
    let missing_in = |node: usize| column(&residuals, node).iter().filter(|x| x.is_nan()).count();
    if (0..nodes).all(|node| missing_in(node) == 0) {
        return Ok(Completed { scatter: scatter_of(&residuals), signals: residuals });
    }
    let gaps: Vec<Vec<usize>> =
        (0..signals).map(|j| (0..nodes).filter(|&i| residuals[(j, i)].is_nan()).collect()).collect();
    let mut filled = residuals.map(|x| if x.is_nan() { 0.0 } else { x });
    let mut scatter = scatter_of(&filled);
    (0..nodes).for_each(|i| scatter[(i, i)] *= signals as f64 / (signals - missing_in(i)).max(1) as f64);
    let mut precision = Matrix::default();
    for _ in 0..MOST_ROUNDS {
        check(monitor)?;
        precision = shrunk_precision(&scatter, signals)?;
        let unknown = fill(&mut filled, &gaps, &precision)?;
        filled.column_iter_mut().for_each(|mut node| node.add_scalar_mut(-node.mean()));
        let before = std::mem::replace(&mut scatter, scatter_of(&filled) + unknown);
        let sds = scatter.diagonal().map(f64::sqrt);
        let moved = (before - &scatter).map_with_location(|i, j, change| change / (sds[i] * sds[j]).max(1e-300));
        if moved.amax() * (signals as f64).sqrt() < TOLERANCE {
            break;
        }
    }
    let mut random = Random::seed_from_u64(0);
    for (j, gaps) in gaps.iter().enumerate() {
        for &i in gaps {
            // With the cell's sign, a node that is recoded gets the mirror image of its draws.
            let sd = filled[(j, i)].signum() / precision[(i, i)].sqrt();
            filled[(j, i)] += sd * random.sample::<f64, _>(StandardNormal);
        }
    }
    Ok(Completed { signals: filled, scatter })
}

/// With few signals a node, the plain covariance would fill the cells from chance correlations.
fn shrunk_precision(scatter: &Matrix, signals: usize) -> Result<Matrix, Stopped> {
    let nodes = scatter.nrows() as f64;
    let kept = 1.0 - (nodes / (nodes + signals as f64)).powi(2);
    let entry = |i: usize, j: usize, sum: f64| if i == j { sum.max(1e-200) } else { kept * sum } / signals as f64;
    Ok(Factor::new(scatter.map_with_location(entry)).ok_or_else(Stopped::singular)?.inverse())
}

/// Sets the missing cells to their conditional means, and gives the sum of their conditional covariances.
fn fill(filled: &mut Matrix, gaps: &[Vec<usize>], precision: &Matrix) -> Result<Matrix, Stopped> {
    let nodes = precision.nrows();
    let mut by_signal = filled.transpose();
    let mut slopes = product(precision, &by_signal);
    let mut unknown = Matrix::zeros(nodes, nodes);
    let signals = by_signal.as_mut_slice().chunks_mut(nodes).zip(slopes.as_mut_slice().chunks_mut(nodes)).zip(gaps);
    let mut signals: Vec<_> = signals.filter(|(_, gaps)| !gaps.is_empty()).collect();
    for signals in signals.chunks_mut(SIGNALS_TOGETHER) {
        let covariances = signals.par_iter_mut().map(|((signal, slopes), gaps)| {
            gaps.chunks(CELLS_TOGETHER).map(|cells| fill_cells(signal, slopes, cells, gaps, precision)).collect()
        });
        let covariances: Vec<Vec<Matrix>> = covariances.collect::<Option<_>>().ok_or_else(Stopped::singular)?;
        for ((_, gaps), covariances) in signals.iter().zip(covariances) {
            for (cells, covariance) in gaps.chunks(CELLS_TOGETHER).zip(covariances) {
                for (b, &k) in cells.iter().enumerate() {
                    cells.iter().zip(column(&covariance, b)).for_each(|(&i, entry)| unknown[(i, k)] += entry);
                }
            }
        }
    }
    *filled = by_signal.transpose();
    Ok(unknown)
}

/// One Newton step for some `cells` among a signal's `gaps`, which is exact given the rest. `slopes` is the precision
/// times the signal, and is kept true at the gaps. Gives the cells' covariance.
fn fill_cells(
    signal: &mut [f64],
    slopes: &mut [f64],
    cells: &[usize],
    gaps: &[usize],
    precision: &Matrix,
) -> Option<Matrix> {
    let factor = Factor::new(Matrix::from_fn(cells.len(), cells.len(), |a, b| precision[(cells[a], cells[b])]))?;
    let steps = factor.solve(&cells.iter().map(|&i| slopes[i]).collect::<Vec<_>>());
    for (&i, step) in cells.iter().zip(steps) {
        signal[i] -= step;
        gaps.iter().for_each(|&k| slopes[k] -= step * precision[(k, i)]);
    }
    Some(factor.inverse())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::kernels::random_matrix;

    /// Whether a cell is missing depends on another node, so that the complete signals alone would mislead.
    #[test]
    fn cells_that_are_missing_at_random_leave_the_covariance() {
        let mixing = Matrix::from_row_slice(3, 3, &[1.0, 0.9, 0.5, 0.0, 0.4, 0.5, 0.0, 0.0, 0.7]);
        let whole = random_matrix(4000, 3, 1) * mixing;
        let gapped = whole.map_with_location(|j, i, x| if i == 1 && whole[(j, 0)] > 0.3 { f64::NAN } else { x });
        let error = (complete(gapped, &()).unwrap().scatter - whole.tr_mul(&whole)).amax() / (4000.0 / 3.0);
        // The draw of the missing cells alone makes about half of this.
        assert!(error < 0.07, "{error}");
    }
}

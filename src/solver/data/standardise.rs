//! Bringing values to a common scale.

use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::{add_outer, cross_product};

/// Brings the numbers to mean 0 and variance 1, and NaNs and a constant to 0. Gives their standard deviation.
pub fn standardise(values: &mut [f64]) -> f64 {
    // Measured from its first value, a constant is exactly 0, and a time stamp loses no digits.
    let first = values.iter().copied().find(|x| !x.is_nan()).unwrap_or(0.0);
    let seen = || values.iter().filter(|x| !x.is_nan()).map(|x| x - first);
    let count = seen().count().max(1) as f64;
    let mean = seen().sum::<f64>() / count;
    let sd = (seen().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt();
    values.iter_mut().for_each(|x| *x = if sd > 0.0 && !x.is_nan() { (*x - first - mean) / sd } else { 0.0 });
    sd
}

/// Takes from each node of signals x nodes its regression on the mean of all. They are centred, and on one scale.
pub fn remove_level(values: &mut Matrix) {
    let mean = Matrix::from_vec(values.nrows(), 1, values.column_mean().data.into());
    // The mean of a few nodes is mostly their own, and signals that were centred have no level left.
    if values.ncols() > 3 && mean.norm_squared() > 1e-9 {
        let slopes = cross_product(values, &mean);
        add_outer(values, -1.0 / mean.norm_squared(), &mean, &slopes);
    }
}

//! Edge evidence. Independent nodes do not give an empty Laplacian, but the dense background
//! `k_i k_j / sum k`. `z` is the signed root of the likelihood ratio between a weight and that background.

use super::prior::LaplacianPrior;
use crate::solver::Stopped;
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::dense::Factor;
use crate::solver::method::sites::Prior;

pub fn z(data: &FitData, prior: &LaplacianPrior, posterior: &Matrix) -> Result<Vec<f64>, Stopped> {
    let pairs = &data.pairs;
    let weights = prior.weights();
    // The `k` whose background has the learned degrees.
    let degrees = pairs.degrees(weights);
    let mut k = degrees.clone();
    for _ in 0..50 {
        let total: f64 = k.iter().sum();
        k.iter_mut().zip(&degrees).for_each(|(k, degree)| *k = (*k * degree / (1.0 - *k / total).max(1e-12)).sqrt());
    }
    let total: f64 = k.iter().sum();

    let before = pairs.distances(&Factor::new(prior.precision()).ok_or_else(Stopped::singular)?.inverse());
    let after = pairs.distances(posterior);
    let z = |(e, (i, j)): (usize, (usize, usize))| {
        // Taking `excess` off the edge is a rank-one change of both precisions.
        let excess = weights[e] - k[i] * k[j] / total;
        let [prior_rest, posterior_rest] =
            [before[e], after[e]].map(|resistance| (1.0 - excess * resistance).max(1e-12));
        let ratio = (posterior_rest / prior_rest).ln() - (posterior_rest - prior_rest) / posterior_rest;
        excess.signum() * (data.divisor() * ratio.max(0.0)).sqrt() + 0.0
    };
    Ok(pairs.iter().enumerate().map(z).collect())
}

//! Which nodes go together, directly or not: their latent correlations, less the design and the level.
//!
//! They owe nothing to the sampler. Each pair has a score test, which is worth less where its products vary more than
//! Gaussian ones would, as an edge's evidence is.

mod level;

use rayon::prelude::*;

use self::level::{Contrasts, Levels};
use super::Level;
use super::model::LevelStart;
use super::study::{Gram, Prepared, fourth_moments};
use crate::solver::data::FitData;
use crate::solver::kernels::Matrix;
use crate::solver::kernels::distributions::normal_tail;
use crate::solver::kernels::multiple_testing::benjamini_hochberg;
use crate::solver::method::Associations;
use crate::solver::result::Correlations;
use crate::solver::{Monitor, Stopped, check};

/// Noise is not taken to leave less than this share of a node's variance.
const LEAST_LATENT: f64 = 0.2;

/// Of a group whose levels move its nodes as `level` says. A count family's are those of its ranks.
pub fn of_group(
    data: &FitData,
    prepared: &Prepared,
    level: Level,
    fdr: f64,
    monitor: &dyn Monitor,
) -> Result<(Correlations, Associations), Stopped> {
    let ranked = prepared.gram.is_none().then(|| prepared.excerpt(data, data.nodes(), monitor)).transpose()?;
    let (prepared, level) = ranked.as_ref().map_or((prepared, level), |ranked| (ranked, Level::Regressed));
    let gram = prepared.gram.as_ref().ok_or_else(Stopped::singular)?;
    let loadings = |assay| LevelStart::new(&gram.moments, assay, level, false).loadings;
    let levels = Levels::new(prepared.nodes, prepared.assays.iter().map(|assay| (&assay.nodes[..], loadings(assay))));
    let contrasts = levels.contrasts(&gram.moments);
    let errors = sampling_variances(gram, prepared, &levels, &contrasts, monitor)?;
    let shared = levels.fit(&gram.moments, &errors, monitor)?;

    let latent_sd = |i: usize| {
        let own = shared.own_variance(i, gram.moments[(i, i)], contrasts.variance(i));
        (own - gram.noise.as_ref().map_or(0.0, |noise| noise[i])).max(LEAST_LATENT * own).sqrt()
    };
    let sds: Vec<f64> = (0..prepared.nodes).map(latent_sd).collect();
    let of_pair = |i: usize, j: usize| {
        let covariance = gram.moments[(j, i)] - shared.covariance(i, j);
        let squared_z = covariance.powi(2) / (errors[(j, i)] + shared.error(i, j));
        ((prepared.turn(i) * prepared.turn(j) * covariance / (sds[i] * sds[j])).clamp(-1.0, 1.0), squared_z)
    };
    let pairs = (0..prepared.nodes).flat_map(|i| (i + 1..prepared.nodes).map(move |j| (i, j)));
    let (weights, mut tests): (Vec<f64>, Vec<f64>) = pairs.map(|(i, j)| of_pair(i, j)).unzip();
    drop(errors);
    check(monitor)?;
    let count = tests.len() as f64;
    let are_widespread = tests.iter().sum::<f64>() > 1.2 * count + 4.0 * (2.0 * count).sqrt();
    tests.par_iter_mut().for_each(|test| *test = 2.0 * normal_tail(test.sqrt()));
    let q = benjamini_hochberg(&tests);
    let pairs = q.iter().filter(|&&q| q <= fdr).count();
    Ok((Correlations { weights, q }, Associations { pairs, are_widespread }))
}

/// Of each pair's covariance, were it 0.
fn sampling_variances(
    gram: &Gram,
    prepared: &Prepared,
    levels: &Levels,
    contrasts: &Contrasts,
    monitor: &dyn Monitor,
) -> Result<Matrix, Stopped> {
    let mut variances = fourth_moments(&gram.signals, |block| levels.without(block), prepared.dof, monitor)?;
    let own: Vec<f64> = (0..prepared.nodes).map(|i| contrasts.variance(i)).collect();
    variances.as_mut_slice().par_chunks_mut(prepared.nodes).enumerate().for_each(|(i, column)| {
        let at = |matrix: &Option<Matrix>, j: usize| matrix.as_ref().map_or(1.0, |matrix| matrix[(j, i)]);
        for (j, fourth_moment) in column.iter_mut().enumerate() {
            let gaussian = own[i] * own[j] + 2.0 * contrasts.covariance(i, j).powi(2);
            let dispersion = (*fourth_moment / gaussian * at(&prepared.variance_factors, j)).max(1.0);
            let signals = (prepared.dof * at(&prepared.shares, j)).max(1e-6);
            *fourth_moment = own[i] * own[j] * dispersion / signals;
        }
    });
    Ok(variances)
}

//! The paper's tuning: of a grid of settings, those that score best against the true graphs.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::{Scores, Simulated};
use crate::solver::{Graph, Inputs, Labels, Method, Problem, Settings, Table};

const BETAS: [f64; 7] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0];
const ALPHAS: [f64; 6] = [0.01, 0.02, 0.04, 0.08, 0.16, 0.32];

/// One point of the grid, and its mean scores.
#[derive(Clone, Debug)]
pub struct Tuned {
    pub settings: Settings,
    pub scores: [f64; 6],
}

/// The point with the best PR-AUC, and the point with the least error in the Laplacian.
pub fn tune(method: Method, data: &[Simulated]) -> Result<[Tuned; 2], String> {
    let points: Vec<Vec<Tuned>> =
        grid(method).par_iter().map(|settings| mean_scores(settings, data)).collect::<Result<_, _>>()?;
    let best = |merit: fn(&Tuned) -> f64| points.iter().flatten().max_by(|a, b| merit(a).total_cmp(&merit(b))).cloned();
    let best = best(|point| point.scores[1]).zip(best(|point| -point.scores[3]));
    best.map(Into::into).ok_or_else(|| format!("`{method}` found no edges at any setting."))
}

fn grid(method: Method) -> Vec<Settings> {
    let point = |beta, alpha| Settings { method: Some(method), beta, alpha, ..Settings::default() };
    match method {
        Method::GlenEp | Method::GlenSigned => vec![point(None, None)],
        Method::Glen | Method::GlenVi | Method::GlenTv => {
            BETAS.iter().flat_map(|&beta| ALPHAS.map(|alpha| point(Some(beta), Some(alpha)))).collect()
        }
        Method::Cgl | Method::Gls1 | Method::Gls2 | Method::Scgl => {
            (-10..=8).map(|power| point(None, Some(2f64.powi(power)))).collect()
        }
    }
}

/// One point for each iteration at which every fit has an edge.
fn mean_scores(settings: &Settings, data: &[Simulated]) -> Result<Vec<Tuned>, String> {
    let mut paths = Vec::new();
    for Simulated { laplacian, observations, .. } in data {
        let table = Table::new(observations.clone(), Labels::numbered(observations.nrows(), observations.ncols()));
        let problem = table.and_then(|table| Problem::new(table, settings, Inputs::default())).map_err(|e| e.detail)?;
        let score =
            |adjacency: DMatrix<f64>| Scores::new(&Graph::of(adjacency).laplacian(), laplacian).map(Scores::to_array);
        paths.push(problem.path().map_err(|e| e.to_string())?.into_iter().map(score).collect::<Vec<_>>());
    }
    let iterations = paths.first().map_or(0, Vec::len);
    let point = |k: usize| {
        let scores: Vec<[f64; 6]> = paths.iter().map(|path| path[k]).collect::<Option<_>>()?;
        let scores =
            std::array::from_fn(|column| scores.iter().map(|scores| scores[column]).sum::<f64>() / data.len() as f64);
        Some(Tuned {
            settings: Settings { max_iterations: (iterations > 1).then_some(k + 1), ..settings.clone() },
            scores,
        })
    };
    Ok((0..iterations).filter_map(point).collect())
}

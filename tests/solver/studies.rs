//! Made-up studies with a known signed graph.

use glen::solver::{Column, Decisions};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::{Poisson, StandardNormal};

use super::*;

pub struct Maker(pub ChaCha8Rng);

impl Maker {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn normal(&mut self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |_, _| self.0.sample(StandardNormal))
    }

    /// Partial correlations of 0.2 to 0.35 and of either sign, on this many random pairs.
    pub fn graph(&mut self, nodes: usize, edges: usize) -> Matrix {
        let mut pairs: Vec<(usize, usize)> = (0..nodes).flat_map(|i| (0..i).map(move |j| (i, j))).collect();
        pairs.shuffle(&mut self.0);
        let mut graph = Matrix::zeros(nodes, nodes);
        for &pair in &pairs[..edges] {
            graph[pair] = self.0.random_range(0.2..0.35) * if self.0.random() { 1.0 } else { -1.0 };
        }
        graph += graph.transpose();
        let largest = graph.symmetric_eigenvalues().max();
        graph * (0.9 / largest.max(0.9))
    }

    /// Gaussian signals with these partial correlations.
    pub fn latent(&mut self, graph: &Matrix, signals: usize) -> Matrix {
        self.drifting(graph, signals, 1, 0.0)
    }

    /// The same, and AR(1) within each trial of `bins` signals.
    pub fn drifting(&mut self, graph: &Matrix, signals: usize, bins: usize, persistence: f64) -> Matrix {
        let mut noise = self.normal(graph.nrows(), signals);
        for j in (0..signals).filter(|j| j % bins > 0) {
            let next = noise.column(j - 1) * persistence + noise.column(j) * (1.0 - persistence * persistence).sqrt();
            noise.set_column(j, &next);
        }
        let precision = Matrix::identity(graph.nrows(), graph.nrows()) - graph;
        precision.try_inverse().unwrap().cholesky().unwrap().l() * noise
    }

    pub fn poisson(&mut self, log_rates: &Matrix) -> Matrix {
        log_rates.map(|log_rate| self.0.sample(Poisson::new(log_rate.exp()).unwrap()))
    }

    /// Counts as a sequencer gives them: abundances that span two decades, and an uneven depth that caps their sum.
    pub fn sequenced(&mut self, latent: &Matrix) -> Matrix {
        let offsets = self.normal(latent.nrows(), 1) * 1.2;
        let depths = self.normal(1, latent.ncols()).map(|z| 60.0 * latent.nrows() as f64 * (0.7 * z).exp());
        let logs = latent.map_with_location(|i, _, y| y + offsets[i]);
        let totals = logs.map(f64::exp).row_sum();
        self.poisson(&logs.map_with_location(|_, j, log| log + (depths[j] / totals[j]).ln()))
    }
}

/// How many edges have the true graph's sign, and how many do not.
pub fn discoveries(found: &Matrix, truth: &Matrix) -> (usize, usize) {
    let right = found.iter().zip(truth).filter(|&(found, truth)| found * truth > 0.0).count() / 2;
    (right, found.iter().filter(|&&weight| weight != 0.0).count() / 2 - right)
}

/// At least `least` true edges, and false ones at no more than about the default `fdr`.
#[track_caller]
pub fn assert_recovers(fit: &Fit, truth: &Matrix, least: usize) {
    assert_valid(fit);
    let (right, wrong) = discoveries(&fit.graphs[0].adjacency, truth);
    assert!(right >= least && wrong <= 1 + (right + wrong) * 15 / 100, "{right} true and {wrong} false");
}

pub fn categories(name: &str, levels: impl IntoIterator<Item = impl ToString>) -> Column {
    Column::categories(name, levels.into_iter().map(|level| Some(level.to_string())).collect())
}

pub fn with_samples(samples: impl IntoIterator<Item = Column>) -> Inputs {
    inputs(|inputs| inputs.samples = samples.into_iter().collect())
}

pub fn signed(mut settings: Value) -> Value {
    settings["method"] = "glen-signed".into();
    settings
}

pub fn codes(fit: &Fit) -> Vec<&str> {
    fit.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

/// Each node as the number of `cuts` that it is above.
pub fn rated(latent: &Matrix, cuts: &[f64]) -> Matrix {
    latent.map(|y| cuts.iter().filter(|&&cut| y > cut).count() as f64)
}

pub fn decisions(fit: &Fit) -> &Decisions {
    fit.summary.decisions.as_ref().unwrap()
}

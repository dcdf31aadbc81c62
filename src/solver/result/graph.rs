//! One learned graph, and what was learned with it.

use nalgebra::DMatrix;

use super::{Details, Iteration};

/// One learned graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// Symmetric weights with a zero diagonal. Only `glen-signed` has negative ones, and 0 where `q` is above its `fdr`.
    pub adjacency: DMatrix<f64>,
    /// The evidence for each pair, where the method has it. NaN for a pair with a node that was left out.
    pub z: Option<DMatrix<f64>>,
    /// Each node's level on the scale of the link. NaN for a node that was left out.
    pub offsets: Vec<f64>,
    /// One entry an iteration.
    pub history: Vec<Iteration>,
    /// What `glen-signed` knows of every pair.
    pub posterior: Option<EdgePosterior>,
    /// Nodes x hidden factors. NaN for a node that was left out.
    pub loadings: Option<DMatrix<f64>>,
    /// The effects of the covariates.
    pub coefficients: Option<Coefficients>,
    /// With `zero_inflated`, the share of each node's cells that is lost to zero. NaN for a node that was left out.
    pub inflation: Option<Vec<f64>>,
    /// Empty for any method but `glen-signed`.
    pub(crate) details: Details,
}

/// Three symmetric matrices over the nodes. A pair that was not fitted has weight 0, probability 0 and `q` 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EdgePosterior {
    /// The posterior mean of the partial correlation.
    pub weight: DMatrix<f64>,
    /// The posterior probability of an edge.
    pub probability: DMatrix<f64>,
    /// The least false discovery rate at which the pair is an edge.
    pub q: DMatrix<f64>,
}

impl EdgePosterior {
    /// The weights of the pairs with `q <= fdr`, and 0 for the rest.
    pub fn adjacency(&self, fdr: f64) -> DMatrix<f64> {
        self.weight.zip_map(&self.q, |weight, q| if q <= fdr { weight } else { 0.0 })
    }
}

/// Each covariate's effect on each node, on the scale of the link, as nodes x covariates.
///
/// NaN stands for a node that was left out, or a covariate that cannot be told from the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coefficients {
    /// A category has one for each level but the first, named like `site=north`.
    pub covariates: Vec<String>,
    /// The change for one unit of the covariate.
    pub estimate: DMatrix<f64>,
    /// Its standard error.
    pub se: DMatrix<f64>,
    /// Benjamini and Hochberg's, over the nodes of one covariate.
    pub q: DMatrix<f64>,
}

impl Graph {
    /// A graph that has weights and nothing else yet.
    pub(crate) fn of(adjacency: DMatrix<f64>) -> Self {
        Self {
            offsets: vec![f64::NAN; adjacency.nrows()],
            adjacency,
            z: None,
            history: Vec::new(),
            posterior: None,
            loadings: None,
            coefficients: None,
            inflation: None,
            details: Details::default(),
        }
    }

    /// The sum of each node's absolute weights.
    pub fn degrees(&self) -> Vec<f64> {
        self.adjacency.column_iter().map(|weights| weights.abs().sum()).collect()
    }

    /// The combinatorial Laplacian: degrees on the diagonal, less the adjacency.
    pub fn laplacian(&self) -> DMatrix<f64> {
        // `0.0 - w` and not `-w`, which would show absent edges as -0.
        let mut laplacian = self.adjacency.map(|w| 0.0 - w);
        laplacian.set_diagonal(&self.degrees().into());
        laplacian
    }
}

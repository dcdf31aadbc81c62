//! The settings of a fit, as a user gives them. Each is declared here once: its JSON field, form
//! field, flag and OpenAPI entry follow from this file.

use serde::{Deserialize, Serialize};

/// Declares an enum whose variants have one name in JSON, in flags and in messages.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:tt,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)+ })
            }
        }
    };
}

choice! {
    /// How the graph is learned.
    Method {
        /// Expectation propagation on the marginal likelihood, with nothing to tune.
        GlenEp = "glen-ep",
        /// The paper's alternation of graph, offsets and signals.
        Glen = "glen",
        /// `glen` with a fixed variance around each latent value.
        GlenVi = "glen-vi",
        /// `glen` with signals that are also smooth in time.
        GlenTv = "glen-tv",
        /// One `cgl` step on transformed data.
        Cgl = "cgl",
        /// One `gls1` step on transformed data.
        Gls1 = "gls1",
        /// One `gls2` step on transformed data.
        Gls2 = "gls2",
        /// One `scgl` step on transformed data.
        Scgl = "scgl",
    }
}

choice! {
    /// The distribution of a cell, given its latent value.
    Family {
        /// Counts.
        Poisson = "poisson",
        /// Counts with variance `m + m^2 / dispersion`.
        NegativeBinomial = "negative-binomial",
        /// 0 or 1.
        Bernoulli = "bernoulli",
        /// Successes out of `binomial_n`.
        Binomial = "binomial",
        /// Real numbers with `noise_variance`.
        Gaussian = "gaussian",
    }
}

choice! {
    /// The objective that turns distances between nodes into a graph.
    GraphStep {
        /// Maximum likelihood for a combinatorial Laplacian (Egilmez et al. 2017).
        Cgl = "cgl",
        /// Smoothness with a Frobenius penalty and a fixed trace (Dong et al. 2016).
        Gls1 = "gls1",
        /// Smoothness with a log barrier on degrees (Kalofolias 2016).
        Gls2 = "gls2",
        /// Maximum likelihood for a shifted Laplacian (Lake and Tenenbaum 2010).
        Scgl = "scgl",
    }
}

/// The settings of a fit. All are optional, and one that the method would ignore is refused.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How the graph is learned. Default: `glen-ep`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<Family>,
    /// The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dispersion: Option<f64>,
    /// The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise_variance: Option<f64>,
    /// How strongly the graph smooths the signals. Default: 0.1, or 0.25 for `glen-vi`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta: Option<f64>,
    /// The graph step's penalty. A larger one gives a denser, flatter graph, except with `scgl`. The default depends on the graph step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f64>,
    /// The variance around each latent value. Default: 0.5 for `glen-vi`, 0 for `glen-tv`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lambda: Option<f64>,
    /// How strongly the signals are smoothed in time. Default: 0.1 for `glen-tv`, 0 for `glen-vi`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma: Option<f64>,
    /// The share of a Newton step that the signals take in each iteration, up to 1. Default: 0.5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    /// The graph step inside `glen`, `glen-vi` and `glen-tv`. Default: `cgl`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph_step: Option<GraphStep>,
    /// Pairs of node names. No other pair gets an edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "service", schema(value_type = Option<Vec<Vec<String>>>))]
    pub allowed_edges: Option<Vec<[String; 2]>>,
    /// Leave out nodes that are non-zero in less than this share of the signals. They come back isolated. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_prevalence: Option<f64>,
    /// Names of nodes to leave out. They come back isolated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exclude_nodes: Option<Vec<String>>,
    /// Learn a graph for each trial, instead of one for all. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_trial: Option<bool>,
    /// The most iterations to run. Default: 300 for `glen-ep`, 20 for `glen`, `glen-vi` and `glen-tv`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_iterations: Option<usize>,
    /// Stop when the Laplacian's relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// Also fit with this share of the cells hidden, and score their prediction. For `glen-ep`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<f64>,
    /// Chooses the cells that `holdout` hides. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
}

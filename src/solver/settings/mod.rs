//! The settings of a fit, as a user gives them. Each is declared here once: its JSON field, form
//! field, flag and OpenAPI entry follow from this file.

mod choices;
mod scale;
mod validate;

use std::collections::BTreeMap;

pub use choices::{Family, GraphStep, Method, Transform};
pub(super) use scale::choose_scale;
use serde::{Deserialize, Serialize};
pub(super) use validate::{BETA_RANGE, MOST_ITERATIONS, ranks_keep_values, validate};

/// The settings of a fit. All are optional, and one that the method would ignore is refused.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// How the graph is learned. Default: `glen-ep`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// The distribution of a cell. Default: `bernoulli` for 0/1, `poisson` for whole numbers from 0, else `gaussian`. `glen-signed` takes ranks instead, unless it is given `exposure`, `zero_inflated`, or counts with `time`. `ordinal` takes ranks too, and reads yes/no nodes as signs of a tendency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family: Option<Family>,
    /// The negative binomial r: a count with mean m has variance m + m^2/r. Default: 10.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dispersion: Option<f64>,
    /// The variance of Gaussian noise. Default: a tenth of the median squared distance between nearest nodes; for `glen-signed`, a thousandth of the least variance of a node. With ranks it is the least share of noise that a node is given.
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
    /// Keep only the samples with these values of sample columns: `site=north,south`, or `{"site": ["north", "south"]}`. A sample must pass every column. Results keep the places of the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subset: Option<BTreeMap<String, Vec<String>>>,
    /// Names of samples to leave out. In trials, write `TRIAL/SAMPLE`, with `*` for all of either.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exclude_samples: Option<Vec<String>>,
    /// Leave out the samples whose total over all nodes is less than this, such as libraries that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_depth: Option<f64>,
    /// A node column, such as `genus`. Nodes with one value are summed, and named by it. Taxa with none go by the nearest higher rank. The filters of nodes then act on the sums.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aggregate: Option<String>,
    /// Leave out nodes that are non-zero in less than this share of the samples. They come back isolated. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_prevalence: Option<f64>,
    /// Names of nodes to leave out. They come back isolated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exclude_nodes: Option<Vec<String>>,
    /// Fit only this many nodes: those of highest variance, which for counts is that of Pearson residuals. The rest come back isolated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top_nodes: Option<usize>,
    /// Learn a graph for each trial, instead of one for all. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub per_trial: Option<bool>,
    /// The most iterations to run. Default: 300 for `glen-ep`, 40 for `glen-signed`, 20 for `glen`, `glen-vi` and `glen-tv`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_iterations: Option<usize>,
    /// Stop when the Laplacian's relative change falls below this; 0 runs every iteration. Default: 0.001 for `glen-ep`, else 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// Also fit with this share of the cells hidden, and score their prediction. For `glen-ep` and `glen-signed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<f64>,
    /// Chooses the cells that `holdout` hides, and the random draws of `glen-signed`. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// What is done to the values first. Any but `none` makes the family Gaussian. Default: `none`, or `rank` for `glen-signed` with no `family`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transform: Option<Transform>,
    /// The expected share of false edges, for `glen-signed`. Default: 0.1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fdr: Option<f64>,
    /// Whether each sample has a level, such as sequencing depth, that moves all nodes. For `glen-signed`. The default follows the data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub common_level: Option<bool>,
    /// The number of unrecorded causes that may act on many nodes, for `glen-signed`. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hidden_factors: Option<usize>,
    /// Sample columns to adjust for. Text is a category, and `factor(batch)` makes numbers one. Data in trials also have `time_in_trial`, and a node that is named here leaves the graph. For `glen-ep` and `glen-signed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covariates: Option<Vec<String>>,
    /// A sample column. There is a graph for each of its values, and with `a:b` for each combination of two columns. An empty name is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Whether the samples of a trial are consecutive time bins. For `glen-ep` and `glen-signed`. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<bool>,
    /// Whether each node loses a share of its counts to zero. For `glen-ep` and `glen-signed`. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zero_inflated: Option<bool>,
    /// A node column. Each of its values has its own level, as bacteria and fungi that were sequenced apart do. A node with no value has none. For `glen-signed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assay: Option<String>,
    /// Whether curves, categories and products of the covariates join them, where they move many nodes. For `glen-signed`. Default: true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extend_design: Option<bool>,
    /// A sample column whose samples are not independent: repeats, replicates or a series. `near_copies` finds them in the data. For `glen-signed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
}

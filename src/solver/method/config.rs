//! The list of methods: the settings that each takes, their defaults, and the function that fits it.

use super::{JointEstimate, Stop, Structure, alternating, baseline, ep, signed};
use crate::solver::data::{Design, FitData};
use crate::solver::kernels::Matrix;
use crate::solver::{Family, GraphStep, Method, Monitor, Settings, Stopped};

/// A method with every value that it needs.
#[derive(Clone, Copy, Debug)]
pub enum MethodConfig {
    Ep(ep::Params),
    Signed(signed::Params),
    Alternating(alternating::Params),
    Baseline { step: GraphStep, alpha: f64 },
}

/// What defaults can follow in the data.
pub struct DataFacts<'a> {
    /// The variance of the family's transform of the values. It is worked out when asked for.
    pub variance: &'a dyn Fn() -> f64,
    /// What only `glen-signed` goes by.
    pub signed: Option<signed::Facts<'a>>,
}

/// What only the paper's methods take.
pub struct Hooks<'a> {
    /// Over the table's nodes.
    pub initial_graph: Option<&'a Matrix>,
    pub watch: alternating::Watcher<'a>,
}

/// The most that a method holds at once, in matrices.
pub struct Footprint {
    /// Of nodes x signals, while it runs.
    pub tables: usize,
    /// Numbers for each signal that the design takes, while it runs.
    pub design: usize,
    /// Of nodes x nodes, while it runs.
    pub squares: usize,
    /// Of nodes x signals, in its result.
    pub signals: usize,
    /// Of nodes x nodes, in each graph of its result.
    pub results: usize,
    /// Of pairs x pairs, for the pairs of one patch, while it runs.
    pub patches: usize,
}

impl MethodConfig {
    /// `data` has several entries only for a method that [fits groups together](Self::fits_groups_together).
    pub fn fit(
        self,
        data: &[FitData],
        study: &signed::Study,
        hooks: Hooks,
        monitor: &dyn Monitor,
    ) -> Result<JointEstimate, Stopped> {
        let first = &data[0];
        let estimate = match self {
            Self::Signed(params) => return signed::fit(data, study, params, monitor),
            Self::Ep(params) => ep::fit(first, params, monitor),
            Self::Baseline { step, alpha } => baseline::fit(first, step, alpha, monitor),
            Self::Alternating(params) => {
                let nodes = first.subset.nodes;
                let weights = |graph: &Matrix| first.pairs.iter().map(|(i, j)| graph[(nodes[j], nodes[i])]).collect();
                alternating::fit(first, params, hooks.initial_graph.map(weights), hooks.watch, monitor)
            }
        }?;
        Ok(JointEstimate { estimates: vec![estimate], ..JointEstimate::default() })
    }

    /// For a fit whose only use is to predict hidden cells.
    pub fn for_prediction(self, structure: Structure) -> Self {
        match self {
            Self::Ep(params) => Self::Ep(ep::Params { structure, evidence: false, ..params }),
            Self::Signed(params) => Self::Signed(signed::Params { structure, is_prediction: true, ..params }),
            Self::Alternating(_) | Self::Baseline { .. } => self,
        }
    }

    pub fn fits_groups_together(self) -> bool {
        matches!(self, Self::Signed(_))
    }

    pub fn is_laplacian(self) -> bool {
        !matches!(self, Self::Signed(_))
    }

    /// Whether it takes covariates and time.
    pub fn takes_a_design(self) -> bool {
        matches!(self, Self::Ep(_) | Self::Signed(_))
    }

    pub fn has_common_level(self) -> bool {
        !matches!(self, Self::Signed(params) if params.level == signed::Level::None)
    }

    /// The parts of a fit that can run side by side however small it is.
    pub fn chains(self) -> usize {
        if matches!(self, Self::Signed(_)) { 2 } else { 1 }
    }

    /// The most edges, over all of its draws, that a fit keeps of each of this many graphs.
    pub fn drawn_edges(self, nodes: usize, graphs: usize) -> usize {
        if let Self::Signed(params) = self { 2 * params.draw_limit(nodes, graphs).edges } else { 0 }
    }

    pub fn footprint(self, design: &Design) -> Footprint {
        let time = usize::from(design.time);
        let dependent = usize::from(design.is_series || design.subjects.is_some());
        let terms = design.covariates.as_ref().map_or(0, |covariates| covariates.numbers_for_each_signal());
        let design = match self {
            Self::Signed(params) if params.extend_design => 6 * (terms + signed::most_added(design)),
            _ => 3 * terms,
        };
        match self {
            Self::Ep(_) => Footprint { design, tables: 6 + 4 * time, squares: 20, signals: 3, results: 2, patches: 0 },
            Self::Signed(_) => Footprint {
                design,
                tables: 14 + 6 * dependent,
                squares: 24 + 4 * dependent,
                signals: 3,
                results: 7,
                patches: 4,
            },
            Self::Alternating(_) => Footprint { design, tables: 4, squares: 22, signals: 2, results: 1, patches: 0 },
            Self::Baseline { .. } => Footprint { design, tables: 3, squares: 20, signals: 0, results: 1, patches: 0 },
        }
    }
}

/// The settings of each method, beyond those that all share.
pub fn own_settings(method: Method) -> Vec<&'static str> {
    let noise = ["max_iterations", "tolerance", "dispersion", "noise_variance"];
    let design = ["holdout", "seed", "covariates", "time", "zero_inflated"];
    let paper = ["beta", "alpha", "step", "graph_step", "initial_graph"];
    let signed = ["max_iterations", "dispersion", "noise_variance", "fdr", "common_level", "hidden_factors"];
    let study = ["assay", "extend_design", "subject"];
    match method {
        Method::GlenEp => [&noise[..], &design].concat(),
        Method::GlenSigned => [&signed[..], &design, &study].concat(),
        Method::Glen => [&noise[..], &paper].concat(),
        Method::GlenVi | Method::GlenTv => [&noise[..], &paper, &["lambda", "gamma"]].concat(),
        Method::Cgl | Method::Gls1 | Method::Gls2 | Method::Scgl => vec!["alpha"],
    }
}

pub fn baseline_step(method: Method) -> Option<GraphStep> {
    match method {
        Method::Cgl => Some(GraphStep::Cgl),
        Method::Gls1 => Some(GraphStep::Gls1),
        Method::Gls2 => Some(GraphStep::Gls2),
        Method::Scgl => Some(GraphStep::Scgl),
        Method::GlenEp | Method::GlenSigned | Method::Glen | Method::GlenVi | Method::GlenTv => None,
    }
}

/// Fills in the method's defaults.
pub fn configure(settings: &mut Settings, method: Method, family: Family, facts: DataFacts) -> MethodConfig {
    if let Some(facts) = facts.signed {
        return MethodConfig::Signed(signed::Params::new(settings, family, facts));
    }
    let variance = facts.variance;
    // A default `alpha` follows the variance of what the graph step sees. Latent logs and logits spread further
    // than the transformed data that they start from.
    let unit = || if baseline_step(method).is_some() || family == Family::Gaussian { variance() } else { 2.0 };
    let alpha_for = |step: GraphStep| match step {
        GraphStep::Cgl => 0.05 * unit(),
        // Here alone `alpha` removes edges: those whose covariance is below it, from the first step on.
        GraphStep::Scgl => 0.005 * variance(),
        GraphStep::Gls1 => unit(),
        GraphStep::Gls2 => 2.0 * unit().powi(2),
    };
    if let Some(step) = baseline_step(method) {
        return MethodConfig::Baseline { step, alpha: *settings.alpha.get_or_insert_with(|| alpha_for(step)) };
    }
    let (iterations, tolerance) = if method == Method::GlenEp { (300, 1e-3) } else { (20, 0.0) };
    let stop = Stop {
        max_iterations: *settings.max_iterations.get_or_insert(iterations),
        tolerance: *settings.tolerance.get_or_insert(tolerance),
    };
    if method == Method::GlenEp {
        settings.seed = settings.holdout.map(|_| settings.seed.unwrap_or(0));
        return MethodConfig::Ep(ep::Params {
            stop,
            structure: Structure::Graph,
            evidence: settings.allowed_edges.is_none(),
        });
    }
    let (beta, alpha, lambda, gamma) = match method {
        Method::GlenVi => (0.25, 0.01, 0.5, 0.0),
        Method::GlenTv => (0.1, 0.02, 0.0, 0.1),
        _ => (0.1, 0.02, 0.0, 0.0),
    };
    if method != Method::Glen {
        settings.lambda.get_or_insert(lambda);
        settings.gamma.get_or_insert(gamma);
    }
    let graph_step = *settings.graph_step.get_or_insert(GraphStep::Cgl);
    let default_alpha = || if graph_step == GraphStep::Cgl { alpha } else { alpha_for(graph_step) };
    MethodConfig::Alternating(alternating::Params {
        beta: *settings.beta.get_or_insert(beta),
        alpha: *settings.alpha.get_or_insert_with(default_alpha),
        lambda: settings.lambda.unwrap_or(0.0),
        gamma: settings.gamma.unwrap_or(0.0),
        step: *settings.step.get_or_insert(0.5),
        graph_step,
        stop,
    })
}

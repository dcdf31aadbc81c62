//! Warnings about a fit, in a scientist's words.

use crate::solver::method::Diagnostic;
use crate::solver::method::config::MethodConfig;
use crate::solver::{Graph, Holdout, Settings, Warning};

/// Below this many signals even a graph on a handful of nodes is mostly chance.
const FEW_SIGNALS: usize = 10;

/// Below this Jaccard index of two chains' edges, a fit has not settled.
const LEAST_AGREEMENT: f64 = 0.7;

/// `signals` is the number behind each graph.
pub fn too_few_signals(nodes: usize, signals: usize, per_trial: bool) -> Option<Warning> {
    let remedy = if per_trial { "pool the trials" } else { "check it with `holdout`" };
    let message = format!(
        "{signals} signals are too few to trust a graph on {nodes} nodes: many of its edges will be chance. Rely only on the \
         strongest, or {remedy}. More signals, or fewer nodes (`min_prevalence`), would help."
    );
    (signals < FEW_SIGNALS.max(nodes)).then(|| Warning::new("too_few_signals", message))
}

/// On a few nodes `z` has too little power for its silence to mean much.
pub fn no_evidence(nodes: usize, graphs: &[Graph]) -> Option<Warning> {
    let message = "No edge stands out from the dense background that unrelated nodes, or one shared rhythm, would give: none \
                   has `z` above 2. Do not read the edges as findings. If the counts are very sparse, sum them over longer bins.";
    let silent = |graph: &Graph| graph.z.as_ref().is_some_and(|z| !z.iter().any(|&z| z > 2.0));
    (nodes >= 10 && graphs.iter().all(silent)).then(|| Warning::new("no_edge_evidence", message))
}

/// A graph with a false discovery rate is honest about few signals: it has few edges.
pub fn little_power(signals: usize) -> Option<Warning> {
    let message = format!(
        "With {signals} signals behind a graph, only the very strongest edges can be found, so a missing edge says little."
    );
    (signals < 30).then(|| Warning::new("too_few_signals", message))
}

pub fn unsettled(agreement: f64, settings: &Settings) -> Option<Warning> {
    let message = format!(
        "The fit has not settled: two independent chains share only {:.0}% of their edges, so another `seed` would give \
         another graph. Rely only on the edges with the least `q`, or raise `max_iterations`, as with `max_iterations={}`.",
        (100.0 * agreement).floor(),
        (4 * settings.max_iterations.unwrap_or(0)).clamp(40, 100_000)
    );
    (agreement < LEAST_AGREEMENT).then(|| Warning::new("unsettled", message))
}

/// `place` says which graphs are meant, unless all are.
pub fn no_edges(place: &str, nodes: usize, signals: usize, settings: &Settings) -> Warning {
    let fdr = settings.fdr.unwrap_or(0.0);
    let mut remedies = vec![format!("more signals than these {signals}")];
    if nodes > 10 {
        remedies.push("fewer nodes (`min_prevalence` or `top_nodes`)".into());
    }
    if nodes <= 5 && settings.common_level == Some(true) {
        remedies.push(format!("`common_level=false`, as a common level explains nearly anything among {nodes} nodes"));
    }
    if settings.hidden_factors > Some(0) {
        remedies.push("`hidden_factors=0`".into());
    }
    if fdr < 0.2 {
        remedies.push("a looser `fdr=0.2`".into());
    }
    let message = format!(
        "No pair has enough evidence of direct dependence{place} at a false discovery rate of {fdr}. The nodes may be \
         independent, or their edges too weak for these data to show. What might help: {}.",
        remedies.join("; ")
    );
    Warning::new("no_edges", message)
}

pub fn no_better_than_independent(scores: Holdout) -> Option<Warning> {
    let message = format!(
        "The graph predicts hidden cells no better than a model of independent nodes (mean log probability {:.4} against {:.4}). \
         These data give no evidence for its edges.",
        scores.graph, scores.independent
    );
    (scores.graph <= scores.independent).then(|| Warning::new("no_better_than_independent", message))
}

/// One warning for each kind of diagnostic, among `fits` fits.
pub fn diagnostics(diagnostics: &[Diagnostic], fits: usize, config: MethodConfig) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for diagnostic in diagnostics {
        let mut warning = describe(*diagnostic, config);
        if warnings.iter().all(|other| other.code != warning.code) {
            if fits > 1 {
                let alike = diagnostics
                    .iter()
                    .filter(|other| std::mem::discriminant(*other) == std::mem::discriminant(diagnostic));
                warning.message += &format!(" This happened in {} of {fits} fits.", alike.count());
            }
            warnings.push(warning);
        }
    }
    warnings
}

fn describe(diagnostic: Diagnostic, config: MethodConfig) -> Warning {
    match diagnostic {
        Diagnostic::Unconverged { change } => Warning::new(
            "not_converged",
            format!(
                "The fit did not converge: when `max_iterations` ran out, the graph still changed by {change:.1e} of its size in \
                 an iteration. Its weaker edges may be off. Raise `max_iterations`, or leave out rare nodes with `min_prevalence`."
            ),
        ),
        Diagnostic::GraphStepUnsolved => Warning::new(
            "graph_step_unsolved",
            "The graph step stopped short of its tolerance, so the weights are approximate. Raise `alpha`.",
        ),
        Diagnostic::Collapsed { nodes } => Warning::new(
            "collapsed",
            format!(
                "The fit collapsed: smoothing merged the signals of {nodes} nodes with others', so their edges no longer reflect the data. \
                 Lower `beta`{}, raise `alpha`, or use method `glen-ep`, which needs neither.",
                if matches!(config, MethodConfig::Alternating(params) if params.gamma > 0.0) {
                    " or `gamma`"
                } else {
                    ""
                }
            ),
        ),
        Diagnostic::Flat => Warning::new(
            "flat_graph",
            format!(
                "The graph collapsed to nearly equal weights, so it shows no structure. Lower `alpha`{}, or use method `glen-ep`.",
                match config {
                    MethodConfig::Alternating(params) if params.lambda > 0.0 => ", `lambda` or `beta`",
                    MethodConfig::Alternating(_) => " or `beta`",
                    _ => "",
                }
            ),
        ),
    }
}

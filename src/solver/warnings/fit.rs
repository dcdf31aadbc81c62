//! Warnings about a fit, in a scientist's words.

use crate::solver::method::config::own_settings;
use crate::solver::method::signed::DEFAULT_PASSES;
use crate::solver::method::{Associations, Diagnostic, Overlap};
use crate::solver::settings::{BETA_RANGE, MOST_ITERATIONS};
use crate::solver::{Graph, Holdout, Method, Settings, Transform, Warning};

/// Below this many signals even a graph on a handful of nodes is mostly chance.
const FEW_SIGNALS: usize = 10;

/// Where a warning says to raise or lower a setting, it suggests a change by this factor, which is large enough to show.
const FACTOR: usize = 4;

/// The loosest false discovery rate that is suggested.
const LOOSE_FDR: f64 = 0.2;

/// The share of the cells that a suggested `holdout` hides.
const HOLDOUT: f64 = 0.1;

/// `signals` is the number behind each graph.
pub fn too_few_signals(nodes: usize, signals: usize, settings: &Settings) -> Option<Warning> {
    let per_trial = settings.per_trial == Some(true);
    let remedy = if per_trial { "pool the trials" } else { "check it with `holdout`" };
    let message = format!(
        "{signals} samples are too few to trust a graph on {nodes} nodes: many of its edges will be chance. Rely only on the \
         strongest, or {remedy}. More samples, or fewer nodes (`min_prevalence` or `top_nodes`), would help."
    );
    let takes_holdout = settings.method.is_some_and(|method| own_settings(method).contains(&"holdout"))
        && matches!(settings.transform, None | Some(Transform::None));
    // Without some of its nodes, a set of allowed edges may fall apart.
    let fewer_nodes_suffice = signals >= FEW_SIGNALS && settings.allowed_edges.is_none();
    (signals < FEW_SIGNALS.max(nodes)).then(|| {
        Warning::new("too_few_signals", message)
            .suggest_each("per_trial", per_trial.then_some(false))
            .suggest_each("holdout", (!per_trial && takes_holdout && settings.holdout.is_none()).then_some(HOLDOUT))
            .suggest_each("top_nodes", fewer_nodes_suffice.then_some(signals))
    })
}

/// On a few nodes `z` has too little power for its silence to mean much.
pub fn no_evidence(nodes: usize, graphs: &[Graph]) -> Option<Warning> {
    let message = "No edge stands out from the dense background that unrelated nodes, or one shared rhythm, would give: none \
                   has `z` above 2. Do not read the edges as findings. If the counts are very sparse, sum them over longer bins.";
    let silent = |graph: &Graph| graph.z.as_ref().is_some_and(|z| !z.iter().any(|&z| z > 2.0));
    (nodes >= 10 && graphs.iter().all(silent))
        .then(|| Warning::new("no_edge_evidence", message).suggest("method", Method::GlenSigned))
}

/// A graph with a false discovery rate is honest about few signals: it has few edges.
pub fn little_power(signals: usize) -> Option<Warning> {
    let message = format!(
        "With {signals} samples behind a graph, only the very strongest edges can be found, so a missing edge says little."
    );
    (signals < 30).then(|| Warning::new("too_few_signals", message))
}

/// More passes help only a run that was cut short. Any other has already been given more chains.
pub fn unsettled(agreement: f64, settings: &Settings) -> Option<Warning> {
    let is_cut_short = settings.max_iterations.is_some_and(|passes| passes < DEFAULT_PASSES);
    let advice = match is_cut_short {
        true => format!("It was cut short, so raise `max_iterations`, as with `max_iterations={DEFAULT_PASSES}`."),
        false => "Many graphs fit this table about equally well, as where nodes are near copies or the samples are few, and \
                  more passes would not change that. Rely only on the edges with the least `q`, or merge the nodes that are \
                  near copies."
            .to_owned(),
    };
    let message = format!(
        "The fit has not settled: the two halves of its chains share only {:.0}% of their edges, so another `seed` would \
         give another graph. {advice}",
        (100.0 * agreement).floor(),
    );
    (agreement < Overlap::SETTLED).then(|| {
        Warning::new("unsettled", message).suggest_each("max_iterations", is_cut_short.then_some(DEFAULT_PASSES))
    })
}

/// `place` says which graphs are meant, unless all are.
pub fn no_edges(
    place: &str,
    (nodes, signals): (usize, usize),
    associations: Associations,
    settings: &Settings,
) -> Warning {
    let fdr = settings.fdr.unwrap_or(0.0);
    let has_factors = settings.hidden_factors > Some(0);
    let mut warning = Warning::new("no_edges", "");
    let mut remedies = vec![format!("more samples than these {signals}")];
    if nodes > 10 {
        remedies.push("fewer nodes (`min_prevalence` or `top_nodes`)".into());
        // Half the nodes might not bear the factors.
        warning = warning.suggest_each("top_nodes", (!has_factors).then_some(nodes / 2));
    }
    if nodes <= 5 && settings.common_level == Some(true) {
        remedies.push(format!("`common_level=false`, as a common level explains nearly anything among {nodes} nodes"));
        // `clr` needs the level.
        warning = warning.suggest_each("common_level", (settings.transform != Some(Transform::Clr)).then_some(false));
    }
    if has_factors {
        remedies.push("`hidden_factors=0`".into());
        warning = warning.suggest("hidden_factors", 0);
    }
    if fdr < LOOSE_FDR {
        remedies.push(format!("a looser `fdr={LOOSE_FDR}`"));
        warning = warning.suggest("fdr", LOOSE_FDR);
    }
    // One or two pairs pass by chance in one table of ten.
    let finding = match associations {
        Associations { pairs: pairs @ 3.., .. } => format!(
            "The nodes are not independent: {pairs} pairs go together, but these data cannot say which of them do so directly. The result `correlations` lists them"
        ),
        Associations { are_widespread: true, .. } => {
            "The nodes are not independent: many pairs go together a little, and each too weakly to stand out".to_owned()
        }
        _ => "The nodes look independent: pairs go together no more than chance would have them, though a weak edge could be missed".to_owned(),
    };
    let message = format!(
        "No pair has enough evidence of direct dependence{place} at a false discovery rate of {fdr}. {finding}. What might help: {}.",
        remedies.join("; ")
    );
    Warning { message, ..warning }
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
pub fn diagnostics(diagnostics: &[Diagnostic], fits: usize, settings: &Settings) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for diagnostic in diagnostics {
        let mut warning = describe(*diagnostic, settings);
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

fn describe(diagnostic: Diagnostic, settings: &Settings) -> Warning {
    match diagnostic {
        Diagnostic::Unconverged { change } => {
            let message = format!(
                "The fit did not converge: when `max_iterations` ran out, the graph still changed by {change:.1e} of its size in \
                 an iteration. Its weaker edges may be off. Raise `max_iterations`, or leave out rare nodes with `min_prevalence`."
            );
            Warning::new("not_converged", message).suggest_each("max_iterations", more_iterations(settings))
        }
        Diagnostic::GraphStepUnsolved => {
            let message =
                "The graph step stopped short of its tolerance, so the weights are approximate. Raise `alpha`.";
            Warning::new("graph_step_unsolved", message).suggest_each("alpha", raised(settings.alpha))
        }
        Diagnostic::Collapsed { nodes } => {
            let message = format!(
                "The fit collapsed: smoothing merged the values of {nodes} nodes with others', so their edges no longer reflect the data. \
                 Lower `beta`{}, raise `alpha`, or use method `glen-ep`, which needs neither.",
                if settings.gamma > Some(0.0) { " or `gamma`" } else { "" }
            );
            Warning::new("collapsed", message)
                .suggest("method", Method::GlenEp)
                .suggest_each("beta", lowered(settings.beta))
                .suggest_each("gamma", lowered(settings.gamma))
                .suggest_each("alpha", raised(settings.alpha))
        }
        Diagnostic::Stalled { passes } => Warning::new(
            "stalled",
            format!(
                "The fit could not move in {passes} of its passes, because some nodes are too close to exact copies or sums of \
                 others. Do not trust its edges. Leave such nodes out with `exclude_nodes`."
            ),
        ),
        Diagnostic::Flat => {
            let others = match settings.beta {
                Some(_) if settings.lambda > Some(0.0) => ", `lambda` or `beta`",
                Some(_) => " or `beta`",
                None => "",
            };
            let message = format!(
                "The graph collapsed to nearly equal weights, so it shows no structure. Lower `alpha`{others}, or use method `glen-ep`."
            );
            Warning::new("flat_graph", message)
                .suggest("method", Method::GlenEp)
                .suggest_each("alpha", lowered(settings.alpha))
                .suggest_each("lambda", lowered(settings.lambda))
                .suggest_each("beta", lowered(settings.beta))
        }
    }
}

/// `None` if no more are allowed.
fn more_iterations(settings: &Settings) -> Option<usize> {
    settings.max_iterations.filter(|&count| count < MOST_ITERATIONS).map(|count| (FACTOR * count).min(MOST_ITERATIONS))
}

fn raised(weight: Option<f64>) -> Option<f64> {
    scaled(weight?, FACTOR as f64)
}

fn lowered(weight: Option<f64>) -> Option<f64> {
    scaled(weight?, 1.0 / FACTOR as f64)
}

/// A weight of the paper's methods times `factor`, to two digits. `None` outside the range that all of them accept.
fn scaled(weight: f64, factor: f64) -> Option<f64> {
    format!("{:.1e}", weight * factor).parse().ok().filter(|scaled| BETA_RANGE.contains(scaled))
}

//! A few unrecorded factors, such as batches, that explain the table better than edges do.
//!
//! Brief fits with more and more factors are compared by their likelihoods, less what their edges and loadings cost. A
//! hub looks like a factor, so this is a warning and no default.

use super::Context;
use crate::solver::data::FitData;
use crate::solver::kernels::multiple_testing::bayesian_findings;
use crate::solver::method::signed::chain::Chain;
use crate::solver::method::signed::model::Model;
use crate::solver::method::signed::posterior::Marginals;
use crate::solver::method::signed::study::Prepared;
use crate::solver::method::signed::union::Union;
use crate::solver::method::signed::{Level, Params};
use crate::solver::progress::Unreported;
use crate::solver::{Monitor, Stopped, Warning};

pub const HIDDEN_STRUCTURE: &str = "hidden_structure";

/// The nodes that are looked at, and the fewest among which a factor can be told from a few edges.
const NODES: usize = 64;
const LEAST_NODES: usize = 8;

const PASSES: usize = 10;

/// The most factors that are tried, beyond those that were asked for.
const MOST_MORE: usize = 3;

/// What the first factor must gain in log probability, and each further one. A sparse graph with one strong mode gains
/// nearly the first.
const LEAST_GAINS: (f64, f64) = (35.0, 5.0);

struct BriefFit {
    /// The negative log likelihood of a signal.
    objective: f64,
    /// The independent signals that the table is worth.
    signals: f64,
    loadings: f64,
    pairs: f64,
    expected_edges: f64,
    edges: usize,
}

pub fn check(
    context: &Context,
    data: &FitData,
    prepared: &Prepared,
    monitor: &dyn Monitor,
) -> Result<Option<Warning>, Stopped> {
    let design = context.design;
    let fewest_signals = (0..design.graphs.len()).map(|graph| design.signals_in(graph)).min().unwrap_or(0);
    let given = context.params.hidden_factors;
    let most = (given + MOST_MORE).min((data.nodes().min(NODES).min(fewest_signals).max(1) - 1) / 2).min(NODES / 4);
    if data.nodes() < LEAST_NODES || most <= given {
        return Ok(None);
    }
    let part = prepared.excerpt(data, NODES, monitor)?;
    // The excerpt of a count family has scores.
    let level = if prepared.gram.is_none() { Level::Regressed } else { context.params.level };
    let fit = |hidden_factors| {
        BriefFit::new(&part, Params { hidden_factors, level, passes: PASSES, ..context.params }, monitor)
    };
    let first = fit(given)?;
    let (mut factors, mut least, mut edges) = (given, first.log_probability(first.signals), first.edges);
    least += LEAST_GAINS.0;
    // Once one factor gains, all are tried, as the next may settle on a strong mode of the graph.
    for count in (given + 1..=most).filter(|_| first.edges > 0) {
        let next = fit(count)?;
        let log_probability = next.log_probability(first.signals);
        if log_probability > least {
            (factors, least, edges) = (count, log_probability + LEAST_GAINS.1, next.edges);
        } else if factors == given {
            break;
        }
    }
    let among = if data.nodes() > NODES { format!(" among {NODES} of the nodes") } else { String::new() };
    let found = match factors - given {
        1 => "One unrecorded factor explains".to_owned(),
        count => format!("{count} unrecorded factors explain"),
    };
    let message = format!(
        "{found} the table better than edges alone do. In a brief fit{among}, that removed {} of {} edges. If a batch, a site or \
         a cell type is behind it, those edges are false: give it in `covariates`, or set `hidden_factors={factors}`. A hub, or a \
         trait that many items measure, looks the same, and then the edges can stay.",
        first.edges.saturating_sub(edges),
        first.edges
    );
    Ok((factors > given && edges < first.edges)
        .then(|| Warning::new(HIDDEN_STRUCTURE, message).suggest("hidden_factors", factors)))
}

impl BriefFit {
    fn new(part: &Prepared, params: Params, monitor: &dyn Monitor) -> Result<Self, Stopped> {
        let union = Union::complete(part.nodes);
        let model = Model::of_excerpt(part, &union, params, monitor)?;
        let mut chain = Chain::new(vec![model], &union.pairs, params, 1);
        let mut marginals = Marginals::new(1, union.pairs.len(), params.draw_limit(part.nodes, 1));
        chain.warm_up(&Unreported(monitor))?;
        chain.sample(params.passes / 2, &mut marginals, &Unreported(monitor))?;
        let probability = marginals.probability(0);
        Ok(Self {
            objective: chain.models[0].objective,
            signals: part.dof * chain.models[0].mean_power,
            loadings: (params.hidden_factors * union.nodes.len()) as f64,
            pairs: probability.len() as f64,
            expected_edges: probability.iter().sum::<f64>().max(1e-9),
            edges: bayesian_findings(&probability, params.fdr).len(),
        })
    }

    /// An edge costs its place among the pairs and its weight, and a loading its weight. Those have prior variances of
    /// 0.04 and 0.1.
    fn log_probability(&self, signals: f64) -> f64 {
        let of_edge = (self.pairs / self.expected_edges).ln() + 1.0 + (0.04 * signals).ln_1p() / 2.0;
        -signals * self.objective - self.expected_edges * of_edge - self.loadings * (0.1 * signals).ln_1p() / 2.0
    }
}

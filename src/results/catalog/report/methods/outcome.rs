//! The sentences on how edges were chosen, and on what came of the fit.

use super::paragraph::Paragraph;
use super::references::{BLONDEL, NEWTON};
use crate::results::catalog::pairs::differences;
use crate::results::graph::Signs;
use crate::results::stored::posterior::INTERVALS;
use crate::results::view::View;
use crate::results::words::{counted, listed};

pub fn describe(view: &View, text: &mut Paragraph) {
    let summary = &view.fit.summary;
    let edges = edge_counts(view);
    if let Some(fdr) = view.fdr {
        let sentence = format!(
            "Pairs were ranked by their posterior probability of an edge, and kept up to an expected false discovery rate \
             of {fdr} ({}), which gave {edges}.",
            text.cite(NEWTON)
        );
        text.say(sentence);
        let is_none_compared =
            summary.decisions.as_ref().is_some_and(|decisions| decisions.groups.iter().all(|group| !group.compared));
        if summary.differences.is_some() && !is_none_compared {
            let pairs = counted(differences::graph(view).edges.len(), "pair");
            text.say(format!("At the same rate, {pairs} differed between the groups."));
            if !view.fit.pairs(INTERVALS.name).is_empty() {
                text.say("The groups were compared as wholes by the posterior probability that any pair, or the sum of the absolute weights, differed.");
            }
        }
    } else {
        text.say(format!("This gave {edges}, with no test of their significance."));
    }
    if !view.fit.pairs(INTERVALS.name).is_empty() {
        text.say("Intervals are 95% posterior intervals from the sampler's draws.");
    }
    if let Some(agreement) = summary.agreement {
        let level = view.source.provenance.settings.fdr.filter(|&own| Some(own) != view.fdr);
        let level = level.map(|fdr| format!(" at a rate of {fdr}")).unwrap_or_default();
        let doubt = if summary.converged { "" } else { ", so they had not settled" };
        let edges = match summary.chains {
            None | Some(2) => "the two chains' edges",
            Some(_) => "the edges from the two halves of the chains",
        };
        text.say(format!("The Jaccard index of {edges}{level} was {agreement:.2}{doubt}."));
    }
    if let Some(scores) = summary.holdout {
        text.say(format!(
            "In a second fit with {} hidden at random, their mean log probability was {:.3} with the network and {:.3} \
             with independent nodes.",
            counted(scores.cells, "value"),
            scores.graph,
            scores.independent
        ));
    }
    if view.graphs().any(|graph| graph.edges.iter().any(|edge| edge.weight > 0.0)) {
        let edges = if view.is_signed() { "positive " } else { "" };
        let reversed = if view.signs() == Signs::Arbitrary {
            ", after reversing the nodes for which that raised the sum of the weights, as reverse-keyed items are recoded. \
             The reported weights keep their signs"
        } else {
            ""
        };
        let sentence = format!(
            "Communities were found on the {edges}edges by the Louvain method ({}){reversed}.",
            text.cite(BLONDEL)
        );
        text.say(sentence);
    }
}

fn edge_counts(view: &View) -> String {
    let count = |weights: Vec<f64>| {
        let negative = weights.iter().filter(|&&weight| weight < 0.0).count();
        let signs =
            if view.is_signed() && !weights.is_empty() { format!(" ({negative} negative)") } else { String::new() };
        counted(weights.len(), "edge") + &signs
    };
    let weights = view.graphs().map(|graph| graph.edges.iter().map(|edge| edge.weight).collect::<Vec<_>>());
    match &view.fit.groups {
        Some(groups) => listed(
            &weights.zip(groups).map(|(weights, name)| format!("{} for {name}", count(weights))).collect::<Vec<_>>(),
        ),
        None => count(weights.flatten().collect()) + if view.fit.graph_count() > 1 { " over all trials" } else { "" },
    }
}

//! The sentences on how the graph was learned, and on the study's design.

use std::collections::BTreeSet;

use super::paragraph::{Paragraph, rounded};
use super::references::{BENJAMINI, DONG, EGILMEZ, KALOFOLIAS, LAKE, MINKA, SHI};
use super::{fitted, study};
use crate::results::decided;
use crate::results::view::View;
use crate::results::words::{counted, listed, unfactored};
use crate::solver::{GraphStep, Method, Settings};

pub fn describe(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let iterations = view.fit.summary.iterations;
    let sentence = match view.source.provenance.method() {
        Method::GlenSigned => return describe_signed(view, text),
        Method::GlenEp => format!(
            "The latent values were modelled as smooth signals on an unknown graph with non-negative weights ({}). Its \
             Laplacian ({}) was estimated by expectation maximisation of the marginal likelihood, with expectation \
             propagation ({}) for the latent values. The fit {} after {}.",
            text.cite(SHI),
            text.cite(EGILMEZ),
            text.cite(MINKA),
            if view.fit.summary.converged { "converged" } else { "was stopped, without converging," },
            counted(iterations, "iteration"),
        ),
        Method::Cgl => baseline(GraphStep::Cgl, settings, text),
        Method::Gls1 => baseline(GraphStep::Gls1, settings, text),
        Method::Gls2 => baseline(GraphStep::Gls2, settings, text),
        Method::Scgl => baseline(GraphStep::Scgl, settings, text),
        method @ (Method::Glen | Method::GlenVi | Method::GlenTv) => format!(
            "The latent values and a graph with non-negative weights were estimated in turn by {} ({}), for {}, with the \
             graph found by {}{}.",
            method.to_string().to_uppercase(),
            text.cite(SHI),
            counted(iterations, "iteration"),
            graph_step(settings.graph_step.unwrap_or(GraphStep::Cgl), text),
            tuning(settings),
        ),
    };
    text.say(sentence);
    if view.source.provenance.has_initial_graph {
        text.say("The fit started from a supplied graph.");
    }
    describe_design(view, text);
}

fn baseline(step: GraphStep, settings: &Settings, text: &mut Paragraph) -> String {
    format!("The graph, with non-negative weights, was found by {}{}.", graph_step(step, text), tuning(settings))
}

fn describe_signed(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let decisions = view.fit.summary.decisions.as_ref();
    let factors = settings.hidden_factors.filter(|&count| count > 0);
    let shared = [
        factors.map(|count| counted(count, "hidden factor")),
        (settings.common_level == Some(true) && decisions.is_none())
            .then(|| "a level for each sample that moves all nodes together".to_owned()),
    ];
    let shared: Vec<String> = shared.into_iter().flatten().collect();
    let beside = if shared.is_empty() { String::new() } else { format!(", beside {}", listed(&shared)) };
    let of_latent_values = if decisions.is_some_and(|decisions| decisions.gaussian) {
        String::new()
    } else {
        format!("by expectation propagation ({}) for the latent values, and ", text.cite(MINKA))
    };
    let sentences = format!(
        "Extending graph learning under exponential family noise ({}), the latent values were modelled as multivariate \
         normal with a sparse precision matrix{beside}. An edge's weight is the posterior mean of the partial correlation \
         of its two nodes, under a spike-and-slab prior whose rates and width were estimated from the data. The \
         posterior was approximated {of_latent_values}by Gibbs sampling over the edges on a second-order expansion of \
         the marginal likelihood ({} chains of {} passes, seed {}).",
        text.cite(SHI),
        view.fit.summary.chains.filter(|&chains| chains > 2).map_or("two".to_owned(), |chains| chains.to_string()),
        view.fit.summary.iterations,
        settings.seed.unwrap_or(0),
    );
    text.say(sentences);
    if let Some(decisions) = decisions {
        study::describe_levels(settings, decisions, text);
    }
    describe_design(view, text);
}

fn graph_step(step: GraphStep, text: &mut Paragraph) -> String {
    let (what, reference) = match step {
        GraphStep::Gls1 => ("smoothness with a Frobenius penalty", DONG),
        GraphStep::Gls2 => ("smoothness with a log barrier on the degrees", KALOFOLIAS),
        GraphStep::Scgl => ("penalised maximum likelihood for a shifted Laplacian", LAKE),
        GraphStep::Cgl => ("penalised maximum likelihood for a combinatorial Laplacian", EGILMEZ),
    };
    format!("{what} ({})", text.cite(reference))
}

fn tuning(settings: &Settings) -> String {
    let Settings { alpha, beta, lambda, gamma, step, .. } = *settings;
    let given = [("alpha", alpha), ("beta", beta), ("lambda", lambda), ("gamma", gamma), ("step", step)].into_iter();
    let given: Vec<String> = given.filter_map(|(name, value)| Some(format!("{name} = {}", rounded(value?)))).collect();
    if given.is_empty() { String::new() } else { format!(", at {}", listed(&given)) }
}

fn describe_design(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    if let Some(covariates) = settings.covariates.as_ref().filter(|names| !names.is_empty()) {
        let name = |name: &str| {
            if unfactored(name) == name { name.to_owned() } else { format!("{} (as a category)", unfactored(name)) }
        };
        let covariates: Vec<String> = match &view.fit.summary.fitted {
            Some(fitted) => fitted.covariates.iter().map(fitted::coded).collect(),
            None => covariates.iter().map(String::as_str).map(name).collect(),
        };
        let sentence = format!(
            "Each node was adjusted for {}, and the q-values of these effects control the false discovery rate over the \
             nodes ({}).",
            listed(&covariates),
            text.cite(BENJAMINI)
        );
        text.say(sentence);
    }
    match &view.fit.summary.decisions {
        Some(decisions) => study::describe_design(view, decisions, text),
        None => describe_autoregression(view, text),
    }
    if let Some(pairs) = &settings.allowed_edges {
        let distinct: BTreeSet<_> = pairs.iter().map(|[a, b]| (a.min(b), a.max(b))).collect();
        text.say(format!("Edges were allowed only among {} chosen beforehand.", counted(distinct.len(), "pair")));
    }
    if view.fit.per_trial {
        text.say("A network was estimated for each trial.");
    }
    if let Some(groups) = &view.fit.groups {
        let size = |group: usize| match view
            .fit
            .summary
            .fitted
            .as_ref()
            .and_then(|fitted| fitted.signals_in_groups.get(group))
        {
            Some(&size) => size,
            None => view.fit.signal_groups.iter().flatten().filter(|&&own| own == Some(group)).count(),
        };
        let sizes: Vec<String> =
            groups.iter().enumerate().map(|(group, name)| format!("{name}, n = {}", size(group))).collect();
        let fitted = view.fit.summary.decisions.as_ref().map_or(&[][..], |decisions| &decisions.groups);
        let is_any_compared = fitted.is_empty() || fitted.iter().any(|group| group.compared);
        let how = if view.is_signed() && is_any_compared && fitted.iter().any(|group| !group.compared) {
            "jointly where the group was large enough, with each pair's edge absent, shared by those groups, or free to differ"
        } else if view.is_signed() && is_any_compared {
            "jointly, with each pair's edge absent, shared by all groups, or free to differ"
        } else {
            "separately"
        };
        let column = settings.group.as_deref().unwrap_or_default();
        text.say(format!("A network for each value of {column} ({}) was estimated {how}.", sizes.join("; ")));
        if is_any_compared {
            decided::groups(fitted).into_iter().for_each(|sentence| text.say(sentence));
        }
    }
}

pub fn describe_autoregression(view: &View, text: &mut Paragraph) {
    if let Some(persistence) = view.fit.summary.persistence {
        text.say(format!(
            "The latent values followed a first-order autoregression in time, with an estimated coefficient of \
             {persistence:.2}{}.",
            if view.fit.graph_count() > 1 { " on average" } else { "" }
        ));
    }
}

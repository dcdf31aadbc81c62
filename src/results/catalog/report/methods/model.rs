//! The sentences on how the graph was learned, and on the study's design.

use serde_json::Value;

use super::paragraph::{Paragraph, rounded};
use super::references::{BENJAMINI, DONG, EGILMEZ, KALOFOLIAS, LAKE, MINKA, SHI};
use crate::results::view::View;
use crate::results::words::{counted, listed, unfactored};

pub fn is_baseline(view: &View) -> bool {
    !view.source.provenance.method().starts_with("glen")
}

pub fn describe(view: &View, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    let iterations = view.fit.summary.iterations;
    let sentence = match view.source.provenance.method() {
        "glen-signed" => return describe_signed(view, text),
        "glen-ep" => format!(
            "The latent values were modelled as smooth signals on an unknown graph with non-negative weights ({}). Its \
             Laplacian ({}) was estimated by expectation maximisation of the marginal likelihood, with expectation \
             propagation ({}) for the latent values. The fit {} after {}.",
            text.cite(SHI),
            text.cite(EGILMEZ),
            text.cite(MINKA),
            if view.fit.summary.converged { "converged" } else { "was stopped, without converging," },
            counted(iterations, "iteration"),
        ),
        method if is_baseline(view) => {
            format!(
                "The graph, with non-negative weights, was found by {}{}.",
                graph_step(method, text),
                settings(params)
            )
        }
        method => format!(
            "The latent values and a graph with non-negative weights were estimated in turn by {} ({}), for {}, with the \
             graph found by {}{}.",
            method.to_uppercase(),
            text.cite(SHI),
            counted(iterations, "iteration"),
            graph_step(params["graph_step"].as_str().unwrap_or_default(), text),
            settings(params),
        ),
    };
    text.say(sentence);
    if !params["initial_graph"].is_null() {
        text.say("The fit started from a supplied graph.");
    }
    describe_design(view, text);
}

fn describe_signed(view: &View, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    let factors = params["hidden_factors"].as_u64().filter(|&count| count > 0);
    let shared = [
        factors.map(|count| counted(count as usize, "hidden factor")),
        (params["common_level"] == true).then(|| "a level for each sample that moves all nodes together".to_owned()),
    ];
    let shared: Vec<String> = shared.into_iter().flatten().collect();
    let beside = if shared.is_empty() { String::new() } else { format!(", beside {}", listed(&shared)) };
    let sentences = format!(
        "Extending graph learning under exponential family noise ({}), the latent values were modelled as multivariate \
         normal with a sparse precision matrix{beside}. An edge's weight is the posterior mean of the partial correlation \
         of its two nodes, under a spike-and-slab prior whose rates and width were estimated from the data. The \
         posterior was approximated by expectation propagation ({}) for the latent values, and by Gibbs sampling over \
         the edges on a second-order expansion of the marginal likelihood (two chains of {} passes, seed {}).",
        text.cite(SHI),
        text.cite(MINKA),
        view.fit.summary.iterations,
        params["seed"].as_u64().unwrap_or(0),
    );
    text.say(sentences);
    describe_design(view, text);
}

fn graph_step(name: &str, text: &mut Paragraph) -> String {
    let (what, reference) = match name {
        "gls1" => ("smoothness with a Frobenius penalty", DONG),
        "gls2" => ("smoothness with a log barrier on the degrees", KALOFOLIAS),
        "scgl" => ("penalised maximum likelihood for a shifted Laplacian", LAKE),
        _ => ("penalised maximum likelihood for a combinatorial Laplacian", EGILMEZ),
    };
    format!("{what} ({})", text.cite(reference))
}

fn settings(params: &Value) -> String {
    let given = ["alpha", "beta", "lambda", "gamma", "step"].into_iter();
    let given: Vec<String> =
        given.filter_map(|name| Some(format!("{name} = {}", rounded(params[name].as_f64()?)))).collect();
    if given.is_empty() { String::new() } else { format!(", at {}", listed(&given)) }
}

fn describe_design(view: &View, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    if let Some(covariates) = params["covariates"].as_array().filter(|names| !names.is_empty()) {
        let name = |name: &Value| {
            let name = name.as_str().unwrap_or_default();
            if unfactored(name) == name { name.to_owned() } else { format!("{} (as a category)", unfactored(name)) }
        };
        let sentence = format!(
            "Each node was adjusted for {}, and the q-values of these effects control the false discovery rate over the \
             nodes ({}).",
            listed(&covariates.iter().map(name).collect::<Vec<_>>()),
            text.cite(BENJAMINI)
        );
        text.say(sentence);
    }
    if let Some(persistence) = view.fit.summary.persistence {
        text.say(format!(
            "The latent values followed a first-order autoregression in time, with an estimated coefficient of \
             {persistence:.2}{}.",
            if view.fit.graph_count() > 1 { " on average" } else { "" }
        ));
    }
    if let Some(pairs) = params["allowed_edges"].as_array() {
        text.say(format!("Edges were allowed only among {} chosen beforehand.", counted(pairs.len(), "pair")));
    }
    if view.fit.per_trial {
        text.say("A network was estimated for each trial.");
    }
    if let Some(groups) = &view.fit.groups {
        let size = |group| view.fit.signal_groups.iter().flatten().filter(|&&own| own == Some(group)).count();
        let sizes: Vec<String> =
            groups.iter().enumerate().map(|(group, name)| format!("{name}, n = {}", size(group))).collect();
        let how = match view.fdr {
            Some(_) => "jointly, with each pair's edge absent, shared by all groups, or free to differ",
            None => "separately",
        };
        let column = params["group"].as_str().unwrap_or_default();
        text.say(format!("A network for each value of {column} ({}) was estimated {how}.", sizes.join("; ")));
    }
}

//! The sentences on what was fitted: the table, the nodes that were kept, and the transform or the noise.

use super::paragraph::{Paragraph, rounded};
use super::references::{AITCHISON, LIU};
use crate::results::view::{Nodes, View};
use crate::results::words::{counted, listed};

pub fn describe(view: &View, text: &mut Paragraph) {
    let provenance = view.source.provenance;
    let summary = &view.fit.summary;
    let samples = counted(summary.signals, if provenance.params["time"] == true { "time bin" } else { "sample" });
    let samples = if summary.trials > 1 { format!("{} trials of {samples}", summary.trials) } else { samples };
    let version = provenance.version.as_deref().unwrap_or(env!("CARGO_PKG_VERSION"));
    text.say(format!(
        "We estimated a network of {} from {samples} with glen {version} (method {}).",
        counted(summary.nodes, "node"),
        provenance.method()
    ));
    describe_nodes(view, text);
    if provenance.warnings.iter().chain(&view.fit.warnings).any(|warning| warning.code == "signals_left_out") {
        text.say("Samples with a missing covariate or group were left out.");
    }
    match provenance.transform() {
        Some(transform) => describe_transform(view, transform, text),
        None => describe_family(view, text),
    }
}

fn describe_nodes(view: &View, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    let fitted = Nodes::fitted(view.fit).names.len();
    if fitted == view.fit.summary.nodes {
        return;
    }
    let excluded = params["exclude_nodes"].as_array().filter(|names| !names.is_empty());
    let prevalence = params["min_prevalence"].as_f64().filter(|&share| share > 0.0);
    let reasons = [
        excluded.map(|names| format!("{} by name", counted(names.len(), "node"))),
        prevalence
            .map(|share| format!("nodes that were non-zero in less than {}% of the samples", rounded(100.0 * share))),
        Some("any node that carried no information".to_owned()),
    ];
    let top = params["top_nodes"].as_u64().map(|top| format!(", and kept at most the {top} most variable"));
    let reasons: Vec<String> = reasons.into_iter().flatten().collect();
    text.say(format!("We left out {}{}, so that {fitted} were fitted.", listed(&reasons), top.unwrap_or_default()));
}

fn describe_transform(view: &View, transform: &str, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    let within = match (&view.fit.groups, view.fit.per_trial) {
        (Some(_), _) => " within each group",
        (None, true) => " within each trial",
        (None, false) => "",
    };
    let step = match transform {
        "rank" => {
            format!("Each node's values were replaced by the normal scores of their ranks{within} ({})", text.cite(LIU))
        }
        "standardize" => format!("Each node's values were standardised{within}"),
        "clr" if params["common_level"] == true => format!(
            "Values were log-transformed, after adding a pseudocount if any was 0, and a level common to all nodes took \
             the place of the centring in the centred log-ratio transform ({})",
            text.cite(AITCHISON)
        ),
        "clr" => format!(
            "Values were given the centred log-ratio transform ({}), after adding a pseudocount if any was 0",
            text.cite(AITCHISON)
        ),
        _ => "Values were log-transformed, after adding a pseudocount if any was 0".to_owned(),
    };
    let noise = params["noise_variance"].as_f64().map(|variance| {
        format!(". They were then modelled as latent values plus Gaussian noise of variance {}", rounded(variance))
    });
    text.say(format!("{step}{}.", noise.unwrap_or_default()));
}

fn describe_family(view: &View, text: &mut Paragraph) {
    let params = &view.source.provenance.params;
    let family = params["family"].as_str().unwrap_or_default();
    let exposure = match (&params["exposure"], params["exposure"].as_str()) {
        (serde_json::Value::Null, _) => None,
        (_, Some("total")) => Some("each sample's total count".to_owned()),
        (_, Some(given)) => Some(match given.split_once(':') {
            Some(("samples", column)) => format!("each sample's {column}"),
            Some(("total", column)) => format!("each sample's total count within each {column}"),
            _ => "the supplied exposure".to_owned(),
        }),
        (number, None) => Some(format!("an exposure of {number}")),
    };
    if super::model::is_baseline(view) {
        let less = exposure.map(|exposure| format!(", less the log of {exposure}")).unwrap_or_default();
        let step = match family {
            "poisson" | "negative-binomial" => format!("Counts x were transformed to log(1 + x){less}, and"),
            "binomial" => "Counts x out of n were transformed to log((x + 0.5) / (n - x + 0.5)), and".to_owned(),
            _ => "Values were".to_owned(),
        };
        return text.say(format!("{step} centred for each node and each sample."));
    }
    let number = |name: &str| params[name].as_f64().map(rounded).unwrap_or_default();
    let model = match family {
        "poisson" => "Counts were modelled as Poisson, with a log link to".to_owned(),
        "negative-binomial" => {
            format!(
                "Counts were modelled as negative binomial (dispersion {}), with a log link to",
                number("dispersion")
            )
        }
        "bernoulli" => "Values were modelled as Bernoulli, with a logit link to".to_owned(),
        "binomial" => "Counts were modelled as binomial, with a logit link to".to_owned(),
        _ => format!("Values were modelled as Gaussian (noise variance {}) around", number("noise_variance")),
    };
    let offset = exposure.map(|exposure| format!(", and the log of {exposure} as an offset")).unwrap_or_default();
    text.say(format!("{model} a level for each node plus a latent value{offset}."));
    if params["zero_inflated"] == true {
        text.say("Each node had an estimated share of excess zeros.");
    }
}

//! The sentences on what was fitted: the table, and the transform or the noise.

use super::paragraph::{Paragraph, rounded};
use super::references::{AITCHISON, LIU};
use super::{fitted, study};
use crate::results::decided;
use crate::results::view::{ExposureSource, Nodes, View};
use crate::results::words::{counted, listed};
use crate::solver::{Family, Transform};

pub fn describe(view: &View, text: &mut Paragraph) {
    let provenance = view.source.provenance;
    let summary = &view.fit.summary;
    let noun = if provenance.settings.time == Some(true) { "time bin" } else { "sample" };
    let samples = match &summary.fitted {
        Some(fitted) if fitted.signals < summary.signals * summary.trials => counted(fitted.signals, noun),
        _ if summary.trials > 1 => format!("{} trials of {}", summary.trials, counted(summary.signals, noun)),
        _ => counted(summary.signals, noun),
    };
    let version = provenance.version.as_deref().unwrap_or(env!("CARGO_PKG_VERSION"));
    text.say(format!(
        "We estimated a network of {} from {samples} with glen {version} (method {}).",
        counted(summary.fitted.as_ref().map_or(summary.nodes, |fitted| fitted.nodes), "node"),
        provenance.method()
    ));
    if let Some(fitted) = &summary.fitted {
        fitted::describe_samples(view, fitted, noun, text);
        fitted::describe_nodes(view, fitted, text);
        fitted::describe_missing_cells(view, fitted, text);
    } else {
        describe_unrecorded_filters(view, text);
    }
    if let Some(decisions) = &summary.decisions {
        text.say(decided::values(decisions));
    }
    match provenance.transform() {
        Some(transform) => describe_transform(view, transform, text),
        None => describe_family(view, text),
    }
}

/// For a job of an earlier release, which has no record of what was fitted.
fn describe_unrecorded_filters(view: &View, text: &mut Paragraph) {
    describe_nodes(view, text);
    if view
        .source
        .provenance
        .warnings
        .iter()
        .chain(&view.fit.warnings)
        .any(|warning| warning.code == "signals_left_out")
    {
        text.say("Samples with a missing covariate or group were left out.");
    }
}

fn describe_nodes(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let fitted = Nodes::fitted(view.fit).names.len();
    if fitted == view.fit.summary.nodes {
        return;
    }
    let excluded = settings.exclude_nodes.as_ref().filter(|names| !names.is_empty());
    let prevalence = settings.min_prevalence.filter(|&share| share > 0.0);
    let reasons = [
        excluded.map(|names| format!("{} by name", counted(names.len(), "node"))),
        prevalence
            .map(|share| format!("nodes that were non-zero in less than {}% of the samples", rounded(100.0 * share))),
        Some("any node that carried no information".to_owned()),
    ];
    let top = settings.top_nodes.map(|top| format!(", and kept at most the {top} most variable"));
    let reasons: Vec<String> = reasons.into_iter().flatten().collect();
    text.say(format!("We left out {}{}, so that {fitted} were fitted.", listed(&reasons), top.unwrap_or_default()));
}

fn describe_transform(view: &View, transform: Transform, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let within = match (&view.fit.groups, view.fit.per_trial) {
        (Some(_), _) => " within each group",
        (None, true) => " within each trial",
        (None, false) => "",
    };
    if let (Transform::Rank, Some(decisions)) = (transform, &view.fit.summary.decisions) {
        return study::describe_scores(settings, decisions, within, text);
    }
    let step = match transform {
        Transform::Rank => {
            format!("Each node's values were replaced by the normal scores of their ranks{within} ({})", text.cite(LIU))
        }
        Transform::Standardize => format!("Each node's values were standardised{within}"),
        Transform::Clr if settings.common_level == Some(true) => format!(
            "Values were log-transformed, after adding a pseudocount if any was 0, and a level common to all nodes took \
             the place of the centring in the centred log-ratio transform ({})",
            text.cite(AITCHISON)
        ),
        Transform::Clr => format!(
            "Values were given the centred log-ratio transform ({}), after adding a pseudocount if any was 0",
            text.cite(AITCHISON)
        ),
        _ => "Values were log-transformed, after adding a pseudocount if any was 0".to_owned(),
    };
    let noise = settings.noise_variance.map(|variance| {
        format!(". They were then modelled as latent values plus Gaussian noise of variance {}", rounded(variance))
    });
    text.say(format!("{step}{}.", noise.unwrap_or_default()));
}

fn describe_family(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let family = settings.family.unwrap_or(Family::Gaussian);
    let exposure = view.source.provenance.exposure.as_ref().map(|exposure| match exposure {
        // As `params` spell it.
        ExposureSource::Constant(number) => format!("an exposure of {}", serde_json::json!(number)),
        ExposureSource::Total => "each sample's total count".to_owned(),
        ExposureSource::TotalWithin(column) => format!("each sample's total count within each {column}"),
        ExposureSource::SampleColumn(column) => format!("each sample's {column}"),
        ExposureSource::Table => "the supplied exposure".to_owned(),
    });
    if view.source.provenance.is_baseline() {
        let less = exposure.map(|exposure| format!(", less the log of {exposure}")).unwrap_or_default();
        let step = match family {
            Family::Poisson | Family::NegativeBinomial => format!("Counts x were transformed to log(1 + x){less}, and"),
            Family::Binomial => "Counts x out of n were transformed to log((x + 0.5) / (n - x + 0.5)), and".to_owned(),
            Family::Bernoulli | Family::Gaussian | Family::Ordinal => "Values were".to_owned(),
        };
        return text.say(format!("{step} centred for each node and each sample."));
    }
    let number = |value: Option<f64>| value.map(rounded).unwrap_or_default();
    let model = match family {
        Family::Poisson => "Counts were modelled as Poisson, with a log link to".to_owned(),
        Family::NegativeBinomial => {
            format!(
                "Counts were modelled as negative binomial (dispersion {}), with a log link to",
                number(settings.dispersion)
            )
        }
        Family::Bernoulli => "Values were modelled as Bernoulli, with a logit link to".to_owned(),
        Family::Binomial => "Counts were modelled as binomial, with a logit link to".to_owned(),
        Family::Gaussian | Family::Ordinal => {
            format!("Values were modelled as Gaussian (noise variance {}) around", number(settings.noise_variance))
        }
    };
    let offset = exposure.map(|exposure| format!(", and the log of {exposure} as an offset")).unwrap_or_default();
    text.say(format!("{model} a level for each node plus a latent value{offset}."));
    if settings.zero_inflated == Some(true) {
        text.say("Each node had an estimated share of excess zeros.");
    }
}

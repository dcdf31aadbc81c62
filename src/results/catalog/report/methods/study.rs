//! The sentences on what `glen-signed` made of a study: its scores, levels, design, subjects and series.
//!
//! A fit that records no [`Decisions`] was made without any of these, and gets none of them.

use super::paragraph::{Paragraph, rounded};
use super::references::{BARTLETT, MCCULLAGH};
use crate::results::decided;
use crate::results::view::View;
use crate::results::words::listed;
use crate::solver::{Decisions, Family, NEAR_COPIES, Settings, Subjects, Transform, ValueKind};

/// `within` says in which samples the ranks were taken.
pub fn describe_scores(settings: &Settings, decisions: &Decisions, within: &str, text: &mut Paragraph) {
    let predictors = [
        (has_covariates(settings), "the covariates"),
        (decisions.subjects.is_some_and(|subjects| subjects.within), "the subjects"),
        (decisions.levels > 0, "the level that the other nodes showed"),
    ];
    let predictors: Vec<String> = predictors.iter().filter(|(has, _)| *has).map(|&(_, name)| name.into()).collect();
    let model =
        if predictors.is_empty() { "model".to_owned() } else { format!("regression on {}", listed(&predictors)) };
    let sentence = format!(
        "Each node's ranks{within} were turned into latent scores by an ordinal probit {model} ({}).",
        text.cite(MCCULLAGH)
    );
    text.say(sentence);

    let is_ordinal = settings.family == Some(Family::Ordinal);
    let least = rounded(settings.noise_variance.unwrap_or_default());
    if decisions.values == ValueKind::Spikes && !is_ordinal {
        return text.say(format!(
            "The counts were taken as recorded, with Gaussian noise of {least} of each node's variance."
        ));
    }
    let counting = if decisions.levels > 0 { " and, for counts, what counting adds" } else { "" };
    text.say(format!(
        "The scores were modelled as latent values plus Gaussian noise, whose variance for each node was what its ties \
         hide{counting}, and at least {least} of the node's own."
    ));
    if is_ordinal {
        text.say("Any node with two values was read as the sign of a latent tendency.");
    } else if decisions.levels == 0 {
        text.say("Any node with two values was taken as recorded.");
    }
}

pub fn describe_levels(settings: &Settings, decisions: &Decisions, text: &mut Paragraph) {
    let levels = match (decisions.levels, &settings.assay) {
        (0, _) => return text.say("No level common to the nodes was taken out of the samples."),
        (_, Some(column)) => {
            format!("Each sample had a level for each value of {column}, which moved those nodes together")
        }
        (1, None) => "Each sample had a level that moved the nodes together".to_owned(),
        (count, None) => format!("Each sample had {count} levels, one for each set of nodes with the same exposure"),
    };
    let prior = if decisions.flat_level {
        "with a flat prior, so that only contrasts between nodes counted"
    } else {
        "with a normal prior whose variance was learned"
    };
    text.say(format!("{levels}, {prior}."));
}

pub fn describe_design(view: &View, decisions: &Decisions, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    if has_covariates(settings) && settings.extend_design == Some(true) {
        let added = match &decisions.added_terms[..] {
            [] => "none did".to_owned(),
            terms => format!("this added {}", decided::terms(terms)),
        };
        text.say(format!(
            "Curves, categories and interactions of the covariates joined the design if they moved many nodes, and {added}."
        ));
    }
    let has_categories =
        view.fit.summary.fitted.iter().flat_map(|fitted| &fitted.covariates).any(|coding| coding.reference.is_some())
            || decisions.subjects.is_some_and(|subjects| subjects.within);
    if has_categories && decisions.values.has_depth() && settings.transform == Some(Transform::Rank) {
        text.say("Where a node was absent from a whole category, beyond chance, those zeros did not count towards its edges.");
    }
    if let Some((column, subjects)) = settings.subject.as_ref().zip(decisions.subjects) {
        describe_subjects(column, subjects, text);
    }
    if decisions.autoregression {
        super::model::describe_autoregression(view, text);
    } else if settings.time == Some(true) {
        describe_series(view, text);
    }
}

fn describe_subjects(column: &str, Subjects { count, within }: Subjects, text: &mut Paragraph) {
    let which =
        if column == NEAR_COPIES { "that were near copies".to_owned() } else { format!("with one value of {column}") };
    let how = if within {
        "Each subject's mean was taken out of each node, so the edges are those within subjects."
    } else {
        "They were fitted as they are, and each pair's evidence was divided by the excess variance of its products among subjects."
    };
    text.say(format!("Samples {which} were taken to come from one subject ({count} in all). {how}"));
}

fn describe_series(view: &View, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let is_gaussian = matches!(settings.family, Some(Family::Gaussian | Family::Ordinal));
    let series = if settings.subject.is_some() { "Each subject's samples were" } else { "The samples were" };
    let persistence =
        view.fit.summary.persistence.map(|share| format!(", with a lag-one autocorrelation of {share:.2}"));
    let filter = if is_gaussian {
        "A share of the sample before, chosen from the data and possibly 0, was subtracted from each, and each"
    } else {
        "Each"
    };
    let sentences = format!(
        "{series} taken as series in time{}. {filter} pair's evidence was divided by Bartlett's factor for the \
         autocorrelation of its two nodes ({}).",
        persistence.unwrap_or_default(),
        text.cite(BARTLETT)
    );
    text.say(sentences);
}

fn has_covariates(settings: &Settings) -> bool {
    settings.covariates.as_ref().is_some_and(|names| !names.is_empty())
}

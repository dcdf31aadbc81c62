//! What `glen-signed` decided about a study, in plain words. The job, `glen fit` and the dashboard all give these.

use super::words::{counted, listed};
use crate::solver::{Decisions, GroupSize, Subjects, Summary};

/// A sentence for each decision. Empty for a fit that records none.
pub fn decided(summary: &Summary) -> Vec<String> {
    let Some(decisions) = &summary.decisions else { return Vec::new() };
    let mut sentences = vec![values(decisions), levels(decisions.levels), design(&decisions.added_terms)];
    sentences.extend(decisions.subjects.map(subjects));
    sentences.extend(groups(&decisions.groups));
    sentences
}

pub(super) fn values(decisions: &Decisions) -> String {
    format!("The values were taken for {}.", decisions.values.words())
}

fn levels(count: usize) -> String {
    match count {
        0 => "No common level, such as depth or dilution, came out of the samples.".to_owned(),
        1 => "A common level, such as depth or dilution, came out of each sample.".to_owned(),
        _ => format!("{count} levels, one for each assay, came out of each sample."),
    }
}

fn design(added_terms: &[String]) -> String {
    match added_terms {
        [] => "Nothing was added to the design.".to_owned(),
        _ => format!("The design gained {}.", terms(added_terms)),
    }
}

/// `a curve in day, plot as a category and the interaction diet:sex`.
pub(super) fn terms(terms: &[String]) -> String {
    let words = |term: &String| {
        let inside = |opening| term.strip_prefix(opening)?.strip_suffix(')');
        match (inside("curve("), inside("factor(")) {
            (Some(name), _) => format!("a curve in {name}"),
            (_, Some(name)) => format!("{name} as a category"),
            _ => format!("the interaction {term}"),
        }
    };
    listed(&terms.iter().map(words).collect::<Vec<_>>())
}

fn subjects(Subjects { count, within }: Subjects) -> String {
    let subjects = counted(count, "subject");
    if within {
        format!("The edges are within subjects: each subject's mean came out ({subjects}).")
    } else {
        format!("The samples of {subjects} were fitted as they are, with the evidence reduced for their likeness.")
    }
}

/// Which groups share evidence, and which were fitted alone.
pub(super) fn groups(groups: &[GroupSize]) -> Vec<String> {
    let names = |compared: bool| -> Vec<String> {
        groups.iter().filter(|group| group.compared == compared).map(|group| group.name.clone()).collect()
    };
    let (compared, alone) = (names(true), names(false));
    let sharing = if alone.is_empty() { "The groups".to_owned() } else { format!("Groups {}", listed(&compared)) };
    let sharing = format!("{sharing} share evidence, so likeness between their graphs is no replication.");
    let apart = match &alone[..] {
        [] => None,
        _ if compared.is_empty() => Some("Each group was fitted alone, and none was compared.".to_owned()),
        [only] => Some(format!("Group {only} is too small to compare, and was fitted alone.")),
        _ => Some(format!("Groups {} are too small to compare, and were each fitted alone.", listed(&alone))),
    };
    (!compared.is_empty()).then_some(sharing).into_iter().chain(apart).collect()
}

//! The sentences on what of the input was fitted: each step of preparation, the missing cells, and the covariates' coding.

use super::paragraph::{Paragraph, rounded};
use super::references::DEMPSTER;
use crate::results::view::View;
use crate::results::words::{counted, listed};
use crate::solver::{Coding, Fitted, Settings, Step, StepKind, Unassigned, first_few};

/// A sentence names this many of the values that `subset` keeps of one column.
const MOST_VALUES: usize = 10;

/// `noun` is what a sample is called.
pub fn describe_samples(view: &View, fitted: &Fitted, noun: &str, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let reasons = reasons(&fitted.signal_steps, noun, |step| reason(step, fitted, settings));
    if !reasons.is_empty() {
        let trials = view.fit.summary.trials;
        let place = if trials > 1 { format!("in {trials} trials") } else { "in the data".to_owned() };
        let all = counted(fitted.signal_steps[0].remaining, noun);
        text.say(format!("Of the {all} {place}, we left out {}.", listed(&reasons)));
    }
}

pub fn describe_nodes(view: &View, fitted: &Fitted, text: &mut Paragraph) {
    let settings = &view.source.provenance.settings;
    let mut steps = &fitted.node_steps[..];
    let mut all = format!("the {} in the data", counted(steps[0].remaining, "node"));
    if let Some((column, unassigned)) = settings.aggregate.as_ref().zip(fitted.unassigned) {
        steps = &steps[1..];
        let sums = counted(steps[0].remaining, "node");
        text.say(format!("We summed {all} by {column}, which gave {sums}{}.", without_value(column, unassigned)));
        all = format!("those {}", steps[0].remaining);
    }
    let reasons = reasons(steps, "node", |step| reason(step, fitted, settings));
    if !reasons.is_empty() {
        text.say(format!("Of {all}, we left out {}.", listed(&reasons)));
    }
}

fn without_value(column: &str, Unassigned { by_higher_rank, not_summed }: Unassigned) -> String {
    let fates = [(by_higher_rank, "went by the nearest higher rank that was known"), (not_summed, "stayed apart")];
    let fates = fates.into_iter().filter(|&(count, _)| count > 0);
    let fates: Vec<String> = fates.map(|(count, fate)| format!("{count} with no {column} {fate}")).collect();
    if fates.is_empty() { String::new() } else { format!(" ({})", listed(&fates)) }
}

/// For each step after the first, the number that it left out and why.
fn reasons(steps: &[Step], noun: &str, reason: impl Fn(Step) -> String) -> Vec<String> {
    let of = |pair: &[Step]| format!("{} {}", counted(pair[0].remaining - pair[1].remaining, noun), reason(pair[1]));
    steps.windows(2).map(of).collect()
}

fn reason(Step { step, remaining }: Step, fitted: &Fitted, settings: &Settings) -> String {
    match step {
        StepKind::Input | StepKind::Aggregate => String::new(),
        StepKind::Subset => {
            let kept = |(column, values): (&String, &Vec<String>)| match &values[..] {
                [first @ .., last] if (2..=MOST_VALUES).contains(&values.len()) => {
                    format!("{column} was not {} or {last}", first.join(", "))
                }
                [only] => format!("{column} was not {only}"),
                _ => format!("{column} was none of {}", first_few(values, MOST_VALUES)),
            };
            format!("whose {}", settings.subset.iter().flatten().map(kept).collect::<Vec<_>>().join(" or whose "))
        }
        StepKind::ExcludeSamples | StepKind::ExcludeNodes => "by name".to_owned(),
        StepKind::MinDepth => format!("whose total was below {}", settings.min_depth.unwrap_or_default()),
        StepKind::Incomplete => {
            let parts = [
                (!fitted.covariates.is_empty(), "covariate"),
                (settings.group.is_some(), "group"),
                (settings.subject.is_some(), "subject"),
            ];
            let parts: Vec<&str> = parts.into_iter().filter_map(|(is_used, part)| is_used.then_some(part)).collect();
            format!("with a missing {}", parts.join(" or "))
        }
        StepKind::Empty => "with nothing observed of any fitted node".to_owned(),
        StepKind::Uninformative => "that carried no information (all missing, all zero or constant)".to_owned(),
        StepKind::MinPrevalence => {
            // Only a series loses its incomplete samples before the nodes are filtered.
            let counts_incomplete = fitted.signal_steps.iter().any(|step| step.step == StepKind::Incomplete)
                && (settings.time != Some(true) || settings.subject.is_some());
            let incomplete = if counts_incomplete { " (those with an incomplete design included)" } else { "" };
            let share = rounded(100.0 * settings.min_prevalence.unwrap_or_default());
            format!("with a non-zero value in less than {share}% of the samples{incomplete}")
        }
        StepKind::TopNodes => format!("beyond the {remaining} most variable"),
        StepKind::Covariates if settings.subject.is_some() => {
            "that served among the covariates or as the subject".to_owned()
        }
        StepKind::Covariates => "that served among the covariates".to_owned(),
        StepKind::Constant => "that did not vary within the samples of any network".to_owned(),
    }
}

pub fn describe_missing_cells(view: &View, fitted: &Fitted, text: &mut Paragraph) {
    let (missing, cells) = (fitted.missing_cells, fitted.nodes * fitted.signals);
    if missing == 0 {
        return text.say("None of the fitted values was missing.");
    }
    let share = rounded(100.0 * missing as f64 / cells as f64);
    let verb = if missing == 1 { "was" } else { "were" };
    text.say(format!("Of the {cells} fitted values, {missing} ({share}%) {verb} missing."));
    let treatment = if view.source.provenance.is_baseline() {
        "A missing value was replaced by its node's mean.".to_owned()
    } else if view.fit.summary.decisions.as_ref().is_some_and(|decisions| decisions.gaussian) {
        format!(
            "Missing values were taken to be missing at random: the covariances were completed by the EM algorithm ({}), \
             and each pair's evidence counted only the samples that had both of its nodes.",
            text.cite(DEMPSTER)
        )
    } else {
        "Missing values were taken to be missing at random, and added nothing to the likelihood.".to_owned()
    };
    text.say(treatment);
}

/// `age (a number, with a linear effect)`.
pub fn coded(Coding { name, levels, reference }: &Coding) -> String {
    match reference {
        Some(reference) => format!("{name} (a category of {levels} levels, with {reference} as the reference)"),
        None => format!("{name} (a number, with a linear effect)"),
    }
}

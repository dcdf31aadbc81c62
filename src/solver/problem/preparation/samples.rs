//! Which samples `subset`, `exclude_samples` and `min_depth` keep.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::depth::Depths;
use crate::solver::words::{nearest, start};
use crate::solver::{Column, Entries, Inputs, Invalid, Labels, Settings, StepKind, Steps, Warning, first_few};

/// `TRIAL/SAMPLE` is tried at this many slashes, since a trial's own name may have some.
const MOST_SLASHES: usize = 16;

/// Whether each column of the table is kept, and how many remain after each step.
pub fn choose(
    table: &impl Entries,
    labels: &Labels,
    settings: &Settings,
    inputs: &Inputs,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<bool>, Steps), Invalid> {
    let mut choice = Choice { kept: vec![true; table.shape().1], steps: Steps::new(table.shape().1) };
    for (name, values) in settings.subset.iter().flatten() {
        let has_value = having(Column::of_samples(&inputs.samples, "subset", name)?, values)?;
        choice.keep(StepKind::Subset, "subset", |column| has_value[column])?;
    }
    if let Some(names) = &settings.exclude_samples {
        let is_named = named(names, labels)?;
        choice.keep(StepKind::ExcludeSamples, "exclude_samples", |column| !is_named[column])?;
    }
    let depths = Depths::of(table);
    if let Some(least) = settings.min_depth {
        depths.check(least, &choice.kept)?;
        choice.keep(StepKind::MinDepth, "min_depth", |column| depths.totals[column] >= least)?;
    }
    // A bin of time may well be silent.
    if labels.trials.is_none() && !inputs.is_binned && settings.time != Some(true) {
        warnings.extend(depths.shallow_samples(&choice.kept, labels));
    }
    Ok((choice.kept, choice.steps))
}

struct Choice {
    kept: Vec<bool>,
    steps: Steps,
}

impl Choice {
    fn keep(&mut self, step: StepKind, parameter: &'static str, test: impl Fn(usize) -> bool) -> Result<(), Invalid> {
        let before = self.steps.remaining();
        self.kept.iter_mut().enumerate().for_each(|(column, is_kept)| *is_kept &= test(column));
        let remaining = self.kept.iter().filter(|&&is_kept| is_kept).count();
        if remaining < before.min(2) {
            let detail = format!(
                "`{parameter}` keeps {remaining} of the {before} samples that came to it, which leaves nothing to fit."
            );
            return Err(Invalid::new("too_few_signals", detail).about(parameter));
        }
        self.steps.record_loss(step, remaining);
        Ok(())
    }
}

/// Whether each entry of a column is one of the values.
fn having(column: &Column, values: &[String]) -> Result<Vec<bool>, Invalid> {
    let levels = column.all_levels();
    let refuse = |code, fault: String| {
        let known = match levels.names.len() {
            0 => "It has no values.".to_owned(),
            _ => format!(
                "Its values are {}.",
                first_few(levels.names.iter().map(|name| format!("`{}`", start(name))), 20)
            ),
        };
        Invalid::new(code, format!("`subset` {fault}. {known}")).about("subset")
    };
    if values.is_empty() {
        return Err(refuse("invalid_parameter", format!("lists no value of `{}` to keep", column.name)));
    }
    let exact: HashMap<&str, usize> = levels.names.iter().map(String::as_str).zip(0..).collect();
    let mut loose: HashMap<String, Option<usize>> = HashMap::new();
    for (level, name) in levels.names.iter().enumerate() {
        loose.entry(spelled_plainly(name)).and_modify(|only| *only = None).or_insert(Some(level));
    }
    let level = |value: &String| {
        let found = exact.get(value.as_str()).copied().or_else(|| *loose.get(&spelled_plainly(value))?);
        found.ok_or_else(|| {
            refuse(
                "unknown_value",
                format!("asks for `{}`, which no sample has as its `{}`", start(value), column.name),
            )
        })
    };
    let wanted: HashSet<usize> = values.iter().map(level).collect::<Result<_, _>>()?;
    Ok(levels.codes.iter().map(|code| code.is_some_and(|code| wanted.contains(&code))).collect())
}

/// The same for `1` and `1.0`, and for `true` and `TRUE`, as each client has its own way to write those.
fn spelled_plainly(value: &str) -> String {
    let value = value.trim();
    match value.parse::<f64>() {
        Ok(number) => (number + 0.0).to_string(),
        Err(_) if ["true", "false"].contains(&value.to_lowercase().as_str()) => value.to_lowercase(),
        Err(_) => value.to_owned(),
    }
}

/// Whether each column of the table is among the `names`.
fn named(names: &[String], labels: &Labels) -> Result<Vec<bool>, Invalid> {
    let signals = places(&labels.signals);
    let trials = places(labels.trials.as_deref().unwrap_or_default());
    let (length, count) = (labels.signals.len(), labels.trial_count());
    let (all_signals, all_trials): (Vec<usize>, Vec<usize>) = ((0..length).collect(), (0..count).collect());
    let in_trial = |(trial, signal): (&str, &str)| {
        let trial = trials.get(trial).or((trial == "*" && !trials.is_empty()).then_some(&all_trials));
        trial.zip(signals.get(signal).or((signal == "*").then_some(&all_signals)))
    };
    let mut is_named = vec![false; length * count];
    for name in names.iter().collect::<BTreeSet<_>>() {
        let found = match (trials.get(name.as_str()), signals.get(name.as_str())) {
            (Some(_), Some(_)) => return Err(names_both(name)),
            (Some(trial), None) => Some((trial, &all_signals)),
            (None, Some(signal)) => Some((&all_trials, signal)),
            (None, None) => {
                name.match_indices('/').take(MOST_SLASHES).find_map(|(at, _)| in_trial((&name[..at], &name[at + 1..])))
            }
        };
        let (of_trials, of_signals) = found.ok_or_else(|| unknown_sample(name, labels))?;
        of_trials.iter().for_each(|k| of_signals.iter().for_each(|j| is_named[k * length + j] = true));
    }
    Ok(is_named)
}

/// Two samples may share a name.
fn places(names: &[String]) -> HashMap<&str, Vec<usize>> {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    names.iter().enumerate().for_each(|(place, name)| places.entry(name).or_default().push(place));
    places
}

fn names_both(name: &str) -> Invalid {
    let detail = format!(
        "`exclude_samples` names `{0}`, which is both a trial and a sample of each trial. Write `{0}/*` for the trial, or \
         `*/{0}` for the sample.",
        start(name)
    );
    Invalid::new("invalid_parameter", detail).about("exclude_samples")
}

fn unknown_sample(name: &str, labels: &Labels) -> Invalid {
    let advice = match labels.trials {
        Some(_) => format!("Name it with its trial, as `{}`, with `*` for all of either.", start(&labels.signal(0))),
        None => format!("The nearest name is `{}`.", start(nearest(name, &labels.signals))),
    };
    let detail = format!("`exclude_samples` names `{}`, which is not a sample. {advice}", start(name));
    Invalid::new("unknown_sample", detail).about("exclude_samples")
}

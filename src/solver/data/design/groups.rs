//! The groups of signals that each get a graph.

use std::collections::HashSet;

use crate::solver::data::column::Levels;
use crate::solver::warnings::some_names;
use crate::solver::{Column, Invalid, Labels};

/// With fewer signals than this, a group's correlations are nearly all ±1 whatever the truth.
const LEAST_SIGNALS: usize = 4;

#[derive(Debug)]
pub struct Groups {
    /// The sample column, or those whose combinations are the groups.
    pub columns: Vec<String>,
    /// In sorted order.
    pub names: Vec<String>,
    /// The group of each column of the table. `None` for one that is left out.
    pub of_signal: Vec<Option<usize>>,
}

impl Groups {
    /// The groups that `columns` make of the `kept` signals.
    pub fn new(columns: &[&Column], kept: &[usize], labels: &Labels, time: bool) -> Result<Self, Invalid> {
        let refuse = |detail: String| Err(Invalid::new("invalid_group", detail).about("group"));
        let headings: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
        let name = &headings.join(":");
        let levels =
            columns[1..].iter().fold(columns[0].levels(kept), |so_far, next| cross(&so_far, &next.levels(kept)));
        if let [only] = &levels.names[..] {
            return refuse(format!("`{name}` is constant: it is `{only}` for every sample, so it makes no groups."));
        }
        if levels.names.len() == kept.len() {
            return refuse(format!(
                "`{name}` has a different value for each of the {} samples, so it names them and makes no groups. \
                 Choose a column with a few values, such as a treatment.",
                kept.len()
            ));
        }
        let sizes = levels.sizes();
        let small: Vec<usize> = (0..sizes.len()).filter(|&group| sizes[group] < LEAST_SIGNALS).collect();
        if let Some(&first) = small.first() {
            let others = match &small[1..] {
                [] => String::new(),
                others => format!(" Also too small: {}.", some_names(&levels.names, others)),
            };
            return refuse(format!(
                "Group `{}` of `{name}` has only {} of the samples, and a graph needs at least {LEAST_SIGNALS}.{others} \
                 Merge small groups, leave them out with `subset`, or give `{}` in `covariates` instead.",
                levels.names[first],
                sizes[first],
                headings.join(",")
            ));
        }
        if let Some((trial, [first, other])) = mixed_trial(&levels.codes, labels).filter(|_| time) {
            let place =
                labels.trials.as_ref().map_or("the recording".into(), |trials| format!("trial `{}`", trials[trial]));
            return refuse(format!(
                "With `time`, a group must be constant within each trial, but `{name}` is both `{}` and `{}` in {place}. \
                 Cut the data into trials, as a 3-D array of trials x nodes x time, or give `{name}` in `covariates` instead.",
                levels.names[first], levels.names[other]
            ));
        }
        Ok(Self { columns: headings, names: levels.names, of_signal: levels.codes })
    }

    /// Each group's columns of the table. With `time` they are whole trials, so that time is not spliced.
    pub fn columns(&self, labels: &Labels, time: bool) -> Vec<Vec<usize>> {
        let length = if time { labels.signals.len() } else { 1 };
        let mut columns = vec![Vec::new(); self.names.len()];
        for (run, groups) in self.of_signal.chunks(length).enumerate() {
            if let Some(&group) = groups.iter().flatten().next() {
                columns[group].extend(run * length..(run + 1) * length);
            }
        }
        columns
    }
}

/// The sample column that `group` names, or for `a:b` each of its parts. A column of that very name wins.
pub fn group_columns<'a>(samples: &'a [Column], name: &str) -> Result<Vec<&'a Column>, Invalid> {
    let mut columns: Vec<&Column> = Vec::new();
    let mut rest = Some(name);
    while let Some(text) = rest {
        // A heading may have a colon of its own, so the longest that fits is taken.
        let leads = |column: &&Column| {
            text.strip_prefix(&column.name).is_some_and(|after| after.is_empty() || after.starts_with(':'))
        };
        let longest = samples.iter().filter(leads).map(|column| column.name.len()).max();
        let end = longest.or_else(|| text.find(':')).unwrap_or(text.len());
        let column = Column::of_samples(samples, "group", &text[..end])?;
        if columns.iter().any(|other| other.name == column.name) {
            let detail = format!("`group` names `{}` twice. Give it once.", column.name);
            return Err(Invalid::new("invalid_group", detail).about("group"));
        }
        columns.push(column);
        rest = text.get(end + 1..);
    }
    Ok(columns)
}

/// The combinations that occur, in the order of the first's levels and then of the second's.
fn cross(first: &Levels, second: &Levels) -> Levels {
    let pairs = || first.codes.iter().zip(&second.codes).map(|(a, b)| a.zip(*b));
    let mut present: Vec<(usize, usize)> = pairs().flatten().collect();
    present.sort_unstable();
    present.dedup();
    let values = || present.iter().map(|&(a, b)| (&first.names[a], &second.names[b]));
    let mut names: Vec<String> = values().map(|(a, b)| format!("{a}:{b}")).collect();
    // Values with colons of their own can read alike.
    if names.iter().collect::<HashSet<_>>().len() < names.len() {
        names = values().map(|(a, b)| format!("{a:?}:{b:?}")).collect();
    }
    Levels { names, codes: pairs().map(|pair| present.binary_search(&pair?).ok()).collect() }
}

/// The first trial that has signals of two groups, and those groups.
pub fn mixed_trial(of_signal: &[Option<usize>], labels: &Labels) -> Option<(usize, [usize; 2])> {
    of_signal.chunks(labels.signals.len()).enumerate().find_map(|(trial, groups)| {
        let mut present = groups.iter().flatten().copied();
        let first = present.next()?;
        Some((trial, [first, present.find(|&group| group != first)?]))
    })
}

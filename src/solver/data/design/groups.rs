//! The groups of signals that each get a graph.

use crate::solver::warnings::some_names;
use crate::solver::{Column, Invalid, Labels};

/// With fewer signals than this, a group's correlations are nearly all ±1 whatever the truth.
const LEAST_SIGNALS: usize = 4;

#[derive(Debug)]
pub struct Groups {
    /// The sample column.
    pub column: String,
    /// In sorted order.
    pub names: Vec<String>,
    /// The group of each column of the table. `None` for one that is left out.
    pub of_signal: Vec<Option<usize>>,
}

impl Groups {
    /// The groups that `column` makes of the `kept` signals.
    pub fn new(column: &Column, kept: &[usize], labels: &Labels, time: bool) -> Result<Self, Invalid> {
        let refuse = |detail: String| Err(Invalid::new("invalid_group", detail).about("group"));
        let name = &column.name;
        let levels = column.levels(kept);
        if let [only] = &levels.names[..] {
            return refuse(format!("`{name}` is constant: it is `{only}` for every signal, so it makes no groups."));
        }
        if levels.names.len() == kept.len() {
            return refuse(format!(
                "`{name}` has a different value for each of the {} signals, so it names them and makes no groups. \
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
                "Group `{}` of `{name}` has only {} of the signals (samples), and a graph needs at least {LEAST_SIGNALS}.{others} \
                 Merge small groups, leave their `{name}` empty to leave them out, or give `{name}` in `covariates` instead.",
                levels.names[first], sizes[first]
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
        Ok(Self { column: name.clone(), names: levels.names, of_signal: levels.codes })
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

/// The first trial that has signals of two groups, and those groups.
pub fn mixed_trial(of_signal: &[Option<usize>], labels: &Labels) -> Option<(usize, [usize; 2])> {
    of_signal.chunks(labels.signals.len()).enumerate().find_map(|(trial, groups)| {
        let mut present = groups.iter().flatten().copied();
        let first = present.next()?;
        Some((trial, [first, present.find(|&group| group != first)?]))
    })
}

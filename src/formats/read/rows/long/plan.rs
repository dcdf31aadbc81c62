//! Which columns of a long table hold the node, the signal, the trial and the value.

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::rows::survey::Survey;
use crate::formats::read::rows::wide::row_names;
use crate::formats::read::table::names::vocabulary::{self, Role};
use crate::formats::read::{Layout, Nodes};

/// A way to read a table as long.
pub struct Plan {
    pub node: usize,
    pub signal: usize,
    pub trial: Option<usize>,
    pub value: usize,
    /// The columns that have no part.
    pub others: Vec<usize>,
    /// Whether the user said that the table is long.
    pub required: bool,
    /// Whether the headings alone show that it is.
    pub evident: bool,
    /// Whether only their order told the nodes from the signals.
    pub by_order: bool,
}

/// The plan that the options and the headings allow, if there is one.
pub fn make(survey: &Survey, context: &Context) -> Result<Option<Plan>> {
    let options = context.options;
    let find = |option, name: &Option<String>| name.as_ref().map(|name| survey.find(option, name)).transpose();
    let node = find("node_column", &options.node_column)?;
    let signal = find("signal_column", &options.signal_column)?;
    let value = find("value_column", &options.value_column)?;
    let trial = find("trial_column", &options.trial_column)?;
    let any_given = node.or(signal).or(value).is_some();
    if options.layout == Some(Layout::Wide) && any_given {
        return Err(ReadError::option("`node_column`, `signal_column` and `value_column` are for `layout=long`."));
    }
    let required = any_given || options.layout == Some(Layout::Long);
    if !required && (options.layout.is_some() || options.row_names.is_some() || survey.columns.len() > 100) {
        return Ok(None);
    }
    let given: Vec<_> = [node, signal, value, trial].into_iter().flatten().collect();
    if (1..given.len()).any(|i| given[..i].contains(&given[i])) {
        return Err(ReadError::option("Two of the options that name a long table's columns name the same one."));
    }
    let mut free = Free { survey, columns: survey.columns.iter().copied().filter(|c| !given.contains(c)).collect() };
    if survey.columns.len() > 3 && row_names::is_index(survey, survey.columns[0]) {
        free.columns.retain(|&column| column != survey.columns[0]);
    }
    let swap = options.nodes == Some(Nodes::Columns);
    match free.assign([node, signal, value, trial], required, swap) {
        None if required => {
            let known = quote_all(survey.columns.iter().map(|&column| survey.title(column)));
            Err(ReadError::option(format!(
                "A long table has a node, a signal and a value in each row. Say which of the columns {known} these are, with `node_column`, `signal_column` and `value_column`."
            )))
        }
        plan => Ok(plan),
    }
}

/// The columns that have no part yet.
struct Free<'a, 's> {
    survey: &'s Survey<'a>,
    columns: Vec<usize>,
}

impl Free<'_, '_> {
    fn take(&mut self, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let at = self.columns.iter().position(|&column| wanted(column))?;
        Some(self.columns.remove(at))
    }

    fn assign(mut self, [node, signal, value, trial]: [Option<usize>; 4], required: bool, swap: bool) -> Option<Plan> {
        let survey = self.survey;
        let has = |role| move |column| vocabulary::role(survey.heading(column)) == Some(role);
        let numeric = |column| !survey.is_text(column);
        let chosen = node.or(signal).is_some();
        let headed_value = value.or_else(|| self.take(|column| has(Role::Value)(column) && numeric(column)));
        let mut node = node.or_else(|| self.take(has(Role::Node)));
        let mut signal = signal.or_else(|| self.take(has(Role::Signal)));
        let lacking = [node, signal, headed_value].iter().filter(|part| part.is_none()).count();
        // With no other column to be the signal, each trial is one.
        let trial = trial.or_else(|| (self.columns.len() > lacking).then(|| self.take(has(Role::Trial)))?);
        signal = signal.or_else(|| self.take(has(Role::Trial)));
        let evident = node.is_some() && signal.is_some() && headed_value.is_some();
        let by_order = node.is_none() && signal.is_none();

        let numbers: Vec<_> = self.columns.iter().copied().filter(|&column| numeric(column)).collect();
        let lacking = [node, signal, headed_value].iter().filter(|part| part.is_none()).count();
        if self.columns.len() > lacking && numbers.len() > usize::from(headed_value.is_none()) && !evident {
            return None;
        }
        let fractional = numbers.iter().rfind(|&&column| survey.tallies[column].fractions > 0);
        let value = headed_value.or_else(|| {
            let column = *fractional.or(numbers.last())?;
            self.take(|other| other == column)
        })?;
        let mut key =
            || self.take(|column| required || survey.is_text(column) || survey.tallies[column].fractions == 0);
        node = node.or_else(&mut key);
        let mut node = node?;
        let mut signal = signal.or_else(key)?;
        // Spread into a matrix, the first key would give the rows and the second the columns.
        if swap && !chosen && node < signal {
            (node, signal) = (signal, node);
        }
        // `N` may also head a column of a matrix, beside `P` and `K`.
        let ends_in_value = headed_value.is_some() && (!by_order || value > node.max(signal));
        let evident = evident || (ends_in_value && self.columns.is_empty());
        Some(Plan { node, signal, trial, value, others: self.columns, required, evident, by_order: by_order && !swap })
    }
}

//! Joins `samples` and `node_attributes` to the data, and to the columns that the data came with.

mod keys;

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet},
};

use serde::Serialize;
use utoipa::ToSchema;

use self::keys::{Axis, IntendedKey, Rows, are_distinct_words, keys, some_names, with_flawed_keys};
use super::{Error, Result, Role, excerpt};
use crate::{
    formats::read::{Attributes, Limits, Reading, are_positions, check_numbers, joined_by_position, name_key},
    solver::{Column, ColumnValues, Warning},
};

/// How a table's rows were matched to the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub(crate) struct RowMatch {
    /// The rows in the table.
    pub rows: usize,
    /// Those that describe something in the data.
    pub matched: usize,
    /// Those that were passed over.
    pub extra: usize,
    /// What they were matched by.
    #[schema(inline)]
    pub by: MatchedBy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MatchedBy {
    Name,
    Position,
    /// A row for each trial, by its name or its position.
    Trial,
}

/// A table of descriptions in the data's order.
#[derive(Debug)]
pub(super) struct Joined {
    /// The data's own columns, then the table's.
    pub columns: Vec<Column>,
    pub rows: RowMatch,
    pub warnings: Vec<Warning>,
}

/// What the rows of a table can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Node,
    /// With trials, the same in each.
    Signal,
    Trial,
}

struct Join<'a> {
    role: Role,
    table: &'a Attributes,
    data: &'a Reading,
    warnings: Vec<Warning>,
}

/// `role` is `samples` or `node_attributes`.
pub(super) fn join(role: Role, table: &Attributes, data: &Reading) -> Result<Joined> {
    let table = &with_flawed_keys(table);
    let mut join = Join { role, table, data, warnings: Vec::new() };
    let (Rows { rows, key_column }, by) = join.rows()?;
    let matched = rows.iter().collect::<HashSet<_>>().len();
    let extra = table.rows - matched;
    if extra > 0 {
        let noun = if by == MatchedBy::Trial { "trial" } else { join.axis(join.units()[0]).noun };
        let message = format!(
            "{extra} of the {} rows of `{}` name no {noun} of the data, and were passed over.",
            table.rows,
            role.name()
        );
        join.warnings.push(Warning::new("extra_rows", message));
    }
    // A column of names says nothing more. One of numbers, such as the day, or one that names trials, can be a covariate.
    let only_names = key_column
        .filter(|&key| by != MatchedBy::Trial && matches!(table.columns[key].values, ColumnValues::Categories(_)));
    let kept = table.columns.iter().enumerate().filter(|(index, _)| Some(*index) != only_names);
    let columns = join.merge(kept.map(|(_, column)| column.select(&rows)).collect());
    Ok(Joined { columns, rows: RowMatch { rows: table.rows, matched, extra, by }, warnings: join.warnings })
}

impl<'a> Join<'a> {
    fn units(&self) -> Vec<Unit> {
        match (self.role, &self.data.table.labels().trials) {
            (Role::NodeAttributes, _) => vec![Unit::Node],
            (_, None) => vec![Unit::Signal],
            (_, Some(_)) => vec![Unit::Trial, Unit::Signal],
        }
    }

    fn axis(&self, unit: Unit) -> Axis<'a> {
        axis(self.data, unit)
    }

    /// The table's row for each node, or for each column of the data.
    fn rows(&mut self) -> Result<(Rows, MatchedBy)> {
        let parameter = self.role.name();
        if let Some(rows) = self.rows_by_trial_and_signal()? {
            return Ok((Rows { rows, key_column: None }, MatchedBy::Name));
        }
        // With trials, names that only count would fit either axis, so the number of rows decides.
        let mut units = self.units();
        let fits = |axis: Axis| axis.names.len() == self.table.rows;
        if units.len() > 1 {
            units.retain(|&unit| {
                self.axis(unit).has_words() || fits(self.axis(unit)) || (unit == Unit::Trial && self.axis(unit).named)
            });
            units.sort_by_key(|&unit| !self.axis(unit).has_words());
        }
        let fits_by_position = units.iter().any(|&unit| !self.axis(unit).has_words() && fits(self.axis(unit)));
        for &unit in &units {
            if let Some(found) = self.axis(unit).find(parameter, self.table)? {
                let by = self.judge_numbers(unit, &found);
                return Ok(self.spread(unit, found, by));
            }
        }
        self.refuse_other_axis()?;
        self.refuse_turned_table(self.axis(units.last().copied().unwrap_or(Unit::Trial)))?;
        let intended = units.iter().filter_map(|&unit| Some((unit, self.axis(unit).intended_key(self.table)?)));
        match intended.min_by_key(|(_, intended)| Reverse(intended.near)) {
            Some((unit, IntendedKey { key, near })) if near > 0 || units.len() == 1 || !fits_by_position => {
                Err(self.axis(unit).lacking(parameter, self.table, key))
            }
            _ => self.rows_by_position(),
        }
    }

    /// From a row for each place on one axis, to a row for each column of the data.
    fn spread(&self, unit: Unit, found: Rows, by: MatchedBy) -> (Rows, MatchedBy) {
        let labels = self.data.table.labels();
        let (rows, by) = match unit {
            Unit::Node => (found.rows, by),
            Unit::Signal => (found.rows.repeat(labels.trial_count()), by),
            Unit::Trial => {
                let rows = found.rows.iter().flat_map(|&row| std::iter::repeat_n(row, labels.signals.len()));
                (rows.collect(), MatchedBy::Trial)
            }
        };
        (Rows { rows, ..found }, by)
    }

    fn rows_by_position(&mut self) -> Result<(Rows, MatchedBy)> {
        let (parameter, count) = (self.role.name(), self.table.rows);
        let units = self.units();
        let in_order = Rows { rows: (0..count).collect(), key_column: None };
        let fitting: Vec<Unit> = units.iter().copied().filter(|&unit| self.axis(unit).names.len() == count).collect();
        let columns = self.data.table.shape().1;
        if fitting.is_empty() && (units.len() == 1 || count != columns) {
            let sizes = units.iter().map(|&unit| format!("{} {}s", self.axis(unit).names.len(), self.axis(unit).noun));
            let sizes = sizes.collect::<Vec<_>>().join(" of ");
            let wanted = if units.len() > 1 {
                "trial, each signal, or each signal of each trial"
            } else {
                self.axis(units[0]).noun
            };
            let detail = format!(
                "`{parameter}` has {count} rows, and the data have {sizes}. With no names in common, rows are matched by \
                 position: give a row for each {wanted}, or the same names to both. If the data lie the other way, set `nodes`."
            );
            return Err(Error::invalid("shape_mismatch", detail).about(parameter));
        }
        if fitting.len() > 1 {
            let message = format!(
                "The data have {count} trials of {count} signals, and each row of `{parameter}` was taken to describe a trial. \
                 To describe signals, give a row for each signal of each trial."
            );
            self.warnings.push(Warning::new("joined_by_position", message));
        } else if let Some(key) =
            keys(self.table).find(|key| are_distinct_words(key.names) && !are_positions(key.names))
        {
            let message = format!(
                "The data do not have the names in `{parameter}` ({}), so its rows were matched by position. Check that both are in one order.",
                some_names(&key.names.iter().collect::<Vec<_>>())
            );
            self.warnings.push(Warning::new("joined_by_position", message));
        } else {
            self.warn_of_position(fitting.first().copied().unwrap_or(Unit::Signal));
        }
        Ok(match fitting.first() {
            Some(&unit) => self.spread(unit, in_order, MatchedBy::Position),
            None => (in_order, MatchedBy::Position),
        })
    }

    /// A table with a column for the trial and one for the signal has a row for each pair, in any order.
    fn rows_by_trial_and_signal(&self) -> Result<Option<Vec<usize>>> {
        let (labels, read_as) = (self.data.table.labels(), &self.data.read_as);
        let texts = |own: &Option<String>, usual: &str| {
            let is_it = |heading: &str| Some(heading) == own.as_deref() || heading.eq_ignore_ascii_case(usual);
            if self.table.names_heading.as_deref().is_some_and(is_it) {
                return self.table.names.clone();
            }
            let index = self.table.columns.iter().position(|column| is_it(&column.name))?;
            Some(self.table.spellings[index].clone().unwrap_or_else(|| self.table.columns[index].texts()))
        };
        let (Role::Samples, Some(trials)) = (self.role, &labels.trials) else { return Ok(None) };
        let (Some(trial_of), Some(signal_of)) =
            (texts(&read_as.trial_column, "trial"), texts(&read_as.signal_column, "signal"))
        else {
            return Ok(None);
        };
        let refuse = |code, fault: &str, trial: &str, signal: &str| {
            let detail = format!(
                "`samples` has {fault} for trial `{}`, signal `{}`. Give it one row for each signal of each trial, under the names that the data use.",
                excerpt(trial),
                excerpt(signal)
            );
            Error::invalid(code, detail).about("samples")
        };
        let mut row_of = HashMap::new();
        for (row, (trial, signal)) in trial_of.iter().zip(&signal_of).enumerate() {
            if row_of.insert((name_key(trial), name_key(signal)), row).is_some() {
                return Err(refuse("duplicate_name", "more than one row", trial, signal));
            }
        }
        let row = |(trial, signal): (&String, &String)| {
            let row = row_of.get(&(name_key(trial), name_key(signal)));
            row.copied().ok_or_else(|| refuse("name_mismatch", "no row", trial, signal))
        };
        let pairs = trials.iter().flat_map(|trial| labels.signals.iter().map(move |signal| (trial, signal)));
        pairs.map(row).collect::<Result<_>>().map(Some)
    }

    /// Headings that name most of the axis show a table with a column, and not a row, for each place.
    fn refuse_turned_table(&self, axis: Axis) -> Result<()> {
        let headings: Vec<String> = self.table.columns.iter().map(|column| column.name.clone()).collect();
        if !axis.has_words() || 2 * axis.hits(keys::Key { column: None, names: &headings }) <= axis.names.len() {
            return Ok(());
        }
        let detail = format!(
            "`{0}` has a column for each {1} ({2}). Transpose it, so that it has a row for each {1}.",
            self.role.name(),
            axis.noun,
            some_names(&axis.names.iter().collect::<Vec<_>>())
        );
        Err(Error::invalid("name_mismatch", detail).about(self.role.name()))
    }

    /// A table that names the other axis shows that the data were read the wrong way round.
    fn refuse_other_axis(&self) -> Result<()> {
        let (own, other, other_role) = match self.role {
            Role::NodeAttributes => (Unit::Node, Unit::Signal, Role::Samples),
            _ => (Unit::Signal, Unit::Node, Role::NodeAttributes),
        };
        let (own, other) = (self.axis(own), self.axis(other));
        let share =
            |axis: Axis| keys(self.table).map(|key| axis.hits(key)).max().unwrap_or(0) as f64 / axis.names.len() as f64;
        let are_words = other.has_words() && are_distinct_words(other.names);
        if !are_words || share(other) <= 0.5 || (own.has_words() && share(own) > 0.5) {
            return Ok(());
        }
        let detail = format!(
            "The rows of `{}` name the data's {}s ({}), and not its {}s. If the data lie the other way, read them with \
             `nodes=columns` (or `nodes=rows`). Otherwise give this table as `{}`.",
            self.role.name(),
            other.noun,
            some_names(&other.names.iter().collect::<Vec<_>>()),
            own.noun,
            other_role.name()
        );
        Err(Error::invalid("name_mismatch", detail).about(self.role.name()))
    }

    /// Numbers that only count the rows are no names. A data frame's may also be what a shuffle left behind, with
    /// the data shuffled alike.
    fn judge_numbers(&mut self, unit: Unit, found: &Rows) -> MatchedBy {
        let axis = self.axis(unit);
        let is_headed = found.key_column.is_some() || self.table.names_heading.is_some();
        if found.rows.is_sorted() && !axis.has_words() && !(axis.named && is_headed) {
            self.warn_of_position(unit);
            return MatchedBy::Position;
        }
        if !axis.named {
            let message = format!(
                "The data's {0}s have no names, and the rows of `{1}` are numbered out of order. Each row was given to the {0} \
                 with its number. If they are in the data's order already, leave the numbers out.",
                axis.noun,
                self.role.name()
            );
            self.warnings.push(Warning::new("joined_by_number", message));
        }
        MatchedBy::Name
    }

    fn warn_of_position(&mut self, unit: Unit) {
        self.warnings.push(joined_by_position(self.role.name(), self.axis(unit).noun));
    }

    /// The data's own columns and `given`, which replace those of their names.
    fn merge(&mut self, given: Vec<Column>) -> Vec<Column> {
        let own = if self.role == Role::Samples { &self.data.sample_columns } else { &self.data.node_columns };
        let by_name: HashMap<&String, &Column> = given.iter().map(|column| (&column.name, column)).collect();
        let differs = |column: &&Column| by_name.get(&column.name).is_some_and(|new| new.texts() != column.texts());
        let replaced: Vec<&String> = own.iter().filter(differs).map(|column| &column.name).collect();
        if !replaced.is_empty() {
            let message = format!(
                "The data came with other values for {}. Those of `{}` are used.",
                some_names(&replaced),
                self.role.name()
            );
            self.warnings.push(Warning::new("replaced_columns", message));
        }
        let kept: Vec<Column> = own.iter().filter(|column| !by_name.contains_key(&column.name)).cloned().collect();
        kept.into_iter().chain(given).collect()
    }
}

fn axis(data: &Reading, unit: Unit) -> Axis<'_> {
    let (labels, read_as) = (data.table.labels(), &data.read_as);
    match unit {
        Unit::Node => Axis { noun: "node", names: &labels.nodes, named: read_as.named_nodes },
        Unit::Signal => Axis { noun: "signal", names: &labels.signals, named: read_as.named_signals },
        Unit::Trial => {
            let names = labels.trials.as_deref().unwrap_or_default();
            Axis { noun: "trial", names, named: read_as.trial_column.is_some() }
        }
    }
}

/// An ordinary data set as descriptions: its numbers and its own columns, along whichever axis names what `role` describes.
pub(super) fn as_attributes(role: Role, other: &Reading, data: &Reading, limits: &Limits) -> Result<Attributes> {
    let labels = other.table.labels();
    if labels.trials.is_some() {
        return Err(Error::parameter(
            role.name(),
            format!("`{}` names a data set with trials. Give it a table.", role.name()),
        ));
    }
    let wanted = axis(data, if role == Role::Samples { Unit::Signal } else { Unit::Node });
    let fit = |unit: Unit| {
        let names = axis(other, unit).names;
        let hits = if wanted.has_words() { wanted.hits(keys::Key { column: None, names }) } else { 0 };
        (hits, names.len() == wanted.names.len())
    };
    let table = other.table.dense(limits)?;
    let values = table.values();
    let (rows, own, mut numbers): (_, _, Vec<Column>) = if fit(Unit::Signal) > fit(Unit::Node) {
        let column = |(name, row): (&String, usize)| Column::numbers(name, values.row(row).iter().copied().collect());
        (axis(other, Unit::Signal), &other.sample_columns, labels.nodes.iter().zip(0..).map(column).collect())
    } else {
        let column =
            |(name, index): (&String, usize)| Column::numbers(name, values.column(index).iter().copied().collect());
        (axis(other, Unit::Node), &other.node_columns, labels.signals.iter().zip(0..).map(column).collect())
    };
    let mut column_warnings = other.column_warnings.clone();
    column_warnings.extend(numbers.iter_mut().flat_map(|column| check_numbers(column, &[])));
    let columns: Vec<Column> = own.iter().cloned().chain(numbers).collect();
    Ok(Attributes {
        names: rows.named.then(|| rows.names.to_vec()),
        names_heading: None,
        rows: rows.names.len(),
        spellings: vec![None; columns.len()],
        columns,
        read_as: other.read_as.clone(),
        warnings: Vec::new(),
        column_warnings,
    })
}

#[cfg(test)]
mod tests;

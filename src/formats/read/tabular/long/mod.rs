//! A table with one row a cell: node, signal, value, and perhaps trial.

mod plan;

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::cell::number;
use super::survey::Survey;
use super::values;
use crate::formats::read::array::{Array, Axes, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, list, quote};
use crate::formats::read::{Absent, Layout};
use plan::Plan;

/// The distinct names in a column, and which of them each row has.
struct Key {
    names: Vec<String>,
    of_row: Vec<u32>,
}

impl Key {
    fn read(survey: &Survey, column: usize) -> Self {
        let mut known = HashMap::<Cow<str>, u32>::new();
        let mut names: Vec<String> = vec![];
        let mut last = 0;
        let of_row = survey.names(column).map(|name| {
            // macOS and Windows spell accented letters with different code points.
            let name = if name.is_ascii() { name } else { name.nfc().collect::<String>().into() };
            // Sorted tables repeat a name or go on to the next, which spares the hashing.
            let near =
                [last, last + 1].into_iter().find(|&i| names.get(i as usize).is_some_and(|known| *known == name));
            last = near.unwrap_or_else(|| {
                *known.entry(name).or_insert_with_key(|name| {
                    names.push(name.to_string());
                    (names.len() - 1) as u32
                })
            });
            last
        });
        Self { of_row: of_row.collect(), names }
    }

    /// A name that is typed in two ways splits its node or signal in two.
    fn warn_of_near_twins(&self, context: &mut Context) {
        let mut known = HashMap::new();
        let twins = list(self.names.iter().filter_map(|name| {
            let simple =
                name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).filter(|c| !matches!(c, ' ' | '_'));
            known.insert(simple.collect::<String>(), name).map(|twin| format!("{} and {}", quote(twin), quote(name)))
        }));
        if !twins.is_empty() {
            context.warn(
                "similar_names",
                format!("Names that are nearly the same were kept apart: {twins}. If they are one, spell them alike."),
            );
        }
    }

    /// Puts numbers and ISO dates in order. Where pairs are left out, the order of first mention is not that of time.
    fn sort(&mut self) {
        let mut order: Vec<_> = (0..self.names.len()).collect();
        let is_date =
            |name: &String| name.get(..10).is_some_and(|day| chrono::NaiveDate::parse_from_str(day, "%F").is_ok());
        if let Some(numbers) = self.names.iter().map(|name| number::either(name)).collect::<Option<Vec<_>>>() {
            order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        } else if self.names.iter().all(is_date) {
            order.sort_by_key(|&i| &self.names[i]);
        }
        let mut rank = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| rank[old] = new);
        self.of_row.iter_mut().for_each(|key| *key = rank[*key as usize]);
        self.names = order.into_iter().map(|old| std::mem::take(&mut self.names[old])).collect();
    }
}

/// Reads the table as long, or gives `None` if it is not.
pub fn read(survey: &Survey, context: &mut Context) -> Result<Option<Array>> {
    let Some(plan) = plan::make(survey, context)? else { return Ok(None) };
    let columns: Vec<_> = [plan.node, plan.signal].into_iter().chain(plan.trial).collect();
    let mut keys: Vec<_> = columns.iter().map(|&column| Key::read(survey, column)).collect();
    if !plan.required && !looks_long(survey, &plan, &keys) {
        return Ok(None);
    }
    let shape: Vec<_> = keys.iter().map(|key| key.names.len()).collect();
    let axes = Axes { trials: plan.trial.map(|_| 2), ..Axes::NODES_FIRST };
    let mut array = Array::with_axes(shape, Order::ColumnMajor, axes, context)?;
    let mut listed = vec![0.0; survey.body.len()];
    values::convert(survey, &[plan.value], &columns, (&mut listed, Order::RowMajor), context)?;
    check_names(survey, &columns, &keys)?;

    let absent = array.values.len().saturating_sub(listed.len());
    if absent > 0 {
        keys.iter().for_each(|key| key.warn_of_near_twins(context));
        keys.iter_mut().skip(1).for_each(Key::sort);
        if choose_absent(&listed, absent, context) == Absent::Missing {
            array.values.fill(f64::NAN);
        }
    }
    let mut taken = vec![false; array.values.len()];
    for (i, value) in listed.into_iter().enumerate() {
        if std::mem::replace(&mut taken[position(&keys, i)], true) {
            return Err(repeated(survey, &keys, i));
        }
        array.values[position(&keys, i)] = value;
    }
    array.names.iter_mut().zip(keys).for_each(|(names, key)| *names = Some(key.names));
    report(survey, &plan, context);
    Ok(Some(array))
}

/// The cell of the array that row `i` of the body gives.
fn position(keys: &[Key], i: usize) -> usize {
    keys.iter().rev().fold(0, |at, key| at * key.names.len() + key.of_row[i] as usize)
}

/// Names in a long table repeat. Where they are all numbers under no telling headings, every pair must be there once.
fn looks_long(survey: &Survey, plan: &Plan, keys: &[Key]) -> bool {
    let rows = survey.body.len();
    let nodes = keys[0].names.len();
    let signals = keys[1].names.len();
    if nodes == rows || signals == rows {
        return false;
    }
    let texts = [plan.node, plan.signal].into_iter().filter(|&column| survey.is_text(column)).count();
    let cells = keys.iter().fold(1_usize, |cells, key| cells.saturating_mul(key.names.len()));
    let distinct = || {
        (0..rows)
            .map(|i| keys.iter().map(|key| key.of_row[i]).fold(0_u128, |all, key| all << 32 | u128::from(key)))
            .collect::<std::collections::HashSet<_>>()
            .len()
    };
    match texts {
        _ if plan.evident => true,
        2 => nodes.max(signals) * 3 <= rows * 2 || distinct() == rows,
        1 => nodes.max(signals) * 3 <= rows * 2 && distinct() * 10 >= rows * 9,
        _ => rows >= 6 && cells == rows && distinct() == rows,
    }
}

fn check_names(survey: &Survey, columns: &[usize], keys: &[Key]) -> Result<()> {
    for (&column, key) in columns.iter().zip(keys) {
        let Some(blank) = key.names.iter().position(String::is_empty) else { continue };
        let i = key.of_row.iter().position(|&name| name as usize == blank).unwrap_or(0);
        let detail = format!(
            "Column {} is blank on {}. Each row of a long table needs its own names: fill them in.",
            quote(&survey.title(column)),
            survey.rows.place(survey.body[i])
        );
        return Err(ReadError::invalid("blank_name", detail));
    }
    Ok(())
}

/// Counts that never list a 0 leave their zeros out. In any other table, what is left out was not observed.
fn choose_absent(listed: &[f64], absent: usize, context: &mut Context) -> Absent {
    let choice = context.options.absent.unwrap_or_else(|| {
        let omits_zeros = listed.iter().all(|x| x.is_nan() || (*x >= 1.0 && x.fract() == 0.0));
        let (choice, reading) = match omits_zeros {
            true => (
                Absent::Zero,
                "0, since it holds counts and lists no 0. If they were not observed, set `absent=missing`",
            ),
            false => (Absent::Missing, "missing. If they are 0, set `absent=zero`"),
        };
        context.warn(
            "absent_pairs",
            format!("Pairs of node and signal that the table does not list ({absent}) were read as {reading}."),
        );
        choice
    });
    context.read_as.absent = Some(choice);
    choice
}

fn repeated(survey: &Survey, keys: &[Key], second: usize) -> ReadError {
    let first = (0..second).find(|&i| position(keys, i) == position(keys, second)).unwrap_or(0);
    let name = |key: &Key| quote(&key.names[key.of_row[second] as usize]);
    let detail = format!(
        "The long table gives node {} and signal {} twice, on {} and {}. Sum or remove the repeats, name the column that tells them apart with `trial_column`, or set `layout=wide` if the table is a matrix.",
        name(&keys[0]),
        name(&keys[1]),
        survey.rows.place(survey.body[first]),
        survey.rows.place(survey.body[second])
    );
    ReadError::invalid("duplicate_cell", detail)
}

fn report(survey: &Survey, plan: &Plan, context: &mut Context) {
    let [node, signal, value] = [plan.node, plan.signal, plan.value].map(|column| survey.title(column));
    if plan.by_order {
        let message = format!(
            "The table was read as long, with nodes in column {}, signals in {} and values in {}. To change that, set `node_column`, `signal_column` and `value_column`, or `layout=wide`.",
            quote(&node),
            quote(&signal),
            quote(&value)
        );
        context.warn("long_columns_guessed", message);
    }
    survey.leave_out(&plan.others, "are not the node, the signal or the value", context);
    let read_as = &mut context.read_as;
    read_as.layout = Some(Layout::Long);
    read_as.node_column = Some(node);
    read_as.signal_column = Some(signal);
    read_as.value_column = Some(value);
    read_as.trial_column = plan.trial.map(|column| survey.title(column));
}

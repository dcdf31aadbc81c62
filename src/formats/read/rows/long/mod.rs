//! A table with one row a cell: node, signal, value, and perhaps trial.

mod key;
mod plan;
mod spikes;

use super::survey::Survey;
use super::{describe, values};
use crate::formats::read::array::{Array, Axes, Order, Orientation, columns};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::{Absent, Layout};
use crate::solver::Warning;
use key::Key;
use plan::Plan;

/// Reads the table as long, or gives `None` if it is not.
pub fn read(survey: &Survey, context: &mut Context) -> Result<Option<Array>> {
    if let Some(array) = spikes::read(survey, context)? {
        return Ok(Some(array));
    }
    let Some(plan) = plan::make(survey, context)? else { return Ok(None) };
    let columns: Vec<_> = [plan.node, plan.signal].into_iter().chain(plan.trial).collect();
    // Each row's keys, its value, and its place in the search for repeats.
    context.reserve(survey.body.len(), 64)?;
    let mut keys: Vec<_> = columns.iter().map(|&column| Key::read(survey, column)).collect();
    if !plan.required && !looks_long(survey, &plan, &keys) {
        return Ok(None);
    }
    let shape: Vec<_> = keys.iter().map(|key| key.names.len()).collect();
    let mut listed = vec![0.0; survey.body.len()];
    values::convert(survey, &[plan.value], &columns, (&mut listed, Order::RowMajor), context)?;
    check_names(survey, &columns, &keys)?;

    let cells = shape.iter().fold(1_usize, |cells, &length| cells.saturating_mul(length));
    let mut absent = Absent::Zero;
    if cells > listed.len() {
        keys.iter().for_each(|key| key.warn_of_near_twins(context));
        keys.iter_mut().skip(1).for_each(Key::sort);
        absent = choose_absent(&listed, cells - listed.len(), context);
    }
    let mut array = match (&shape[..], absent) {
        (&[nodes, signals], Absent::Zero) => Array::sparse([nodes, signals], listed.len(), Axes::NODES_FIRST, context)?,
        _ => Array::with_axes(
            shape,
            Order::ColumnMajor,
            Axes { trials: plan.trial.map(|_| 2), ..Axes::NODES_FIRST },
            context,
        )?,
    };
    check_repeats(survey, &keys)?;
    if absent == Absent::Missing {
        array.values.fill(f64::NAN);
    }
    for (i, value) in listed.into_iter().enumerate() {
        match array.entries {
            None => array.values[position(&keys, i)] = value,
            Some(_) => {
                array.add(keys[0].of_row[i] as usize, keys[1].of_row[i] as usize, value).ok_or_else(ReadError::empty)?
            }
        }
    }
    if context.is_data() {
        describe_axes(&mut array, survey, &plan, &keys, context)?;
    }
    array.names.iter_mut().zip(keys).for_each(|(names, key)| *names = Some(key.names));
    array.orientation = Orientation::Settled;
    report(survey, &plan, context);
    Ok(Some(array))
}

fn check_repeats(survey: &Survey, keys: &[Key]) -> Result<()> {
    let mut places: Vec<_> = (0..survey.body.len()).map(|i| (position(keys, i), i)).collect();
    places.sort_unstable();
    let second = places.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1).min();
    second.map_or(Ok(()), |second| Err(repeated(survey, keys, second)))
}

/// A column that has one value for each signal describes the signals, and likewise for the nodes and the trials.
fn describe_axes(array: &mut Array, survey: &Survey, plan: &Plan, keys: &[Key], context: &mut Context) -> Result<()> {
    let wanted: Vec<_> = plan.others.iter().chain(&survey.ignored).copied().collect();
    for column in describe::columns(survey, &wanted, context)? {
        let along = |axis: usize| {
            let mut first_rows = vec![None; keys[axis].names.len()];
            let mut rows = keys[axis].of_row.iter().enumerate();
            rows.all(|(i, &name)| columns::agree(&column, *first_rows[name as usize].get_or_insert(i), i))
                .then(|| (axis, columns::pick(&column, first_rows.into_iter())))
        };
        if let Some((axis, column)) = (0..keys.len()).rev().find_map(along) {
            array.descriptions[axis].push(column);
        }
    }
    Ok(())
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
        let (choice, other, reading) = match omits_zeros {
            true => (
                Absent::Zero,
                "missing",
                "0, since it holds counts and lists no 0. If they were not observed, set `absent=missing`",
            ),
            false => (Absent::Missing, "zero", "missing. If they are 0, set `absent=zero`"),
        };
        context.warn_and_suggest(
            "absent_pairs",
            format!("Pairs of node and signal that the table does not list ({absent}) were read as {reading}."),
            "absent",
            [other],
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
        // `layout=wide` cannot go with `value_column`.
        let wide = context.options.value_column.is_none().then_some("wide");
        let warning = Warning::new("long_columns_guessed", message);
        context.warnings.push(warning.suggest("node_column", &signal).suggest_each("layout", wide));
    }
    survey.leave_out(&plan.others, "are not the node, the signal or the value", &[], context);
    let read_as = &mut context.read_as;
    read_as.layout = Some(Layout::Long);
    read_as.node_column = Some(node);
    read_as.signal_column = Some(signal);
    read_as.value_column = Some(value);
    read_as.trial_column = plan.trial.map(|column| survey.title(column));
}

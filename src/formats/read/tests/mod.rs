//! Tests of reading. Files from other programs are tried in `tests/python/test_inputs.py`.

mod field;
mod formats;
mod limits;
mod samples;
mod side;
mod suggestions;
mod tables;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::*;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap()
}

/// Also follows each suggestion that the reading gives, so that every test of a warning is one of its way out.
fn read_with(bytes: impl AsRef<[u8]>, options: Value) -> Result<Reading> {
    let reading = read_bytes(bytes.as_ref(), &serde_json::from_value(options.clone()).unwrap(), &Limits::default())?;
    suggestions::assert_each_helps(bytes.as_ref(), &options, &reading);
    Ok(reading)
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Reading> {
    read_with(bytes, json!({}))
}

fn dense(reading: &Reading) -> &crate::solver::Table {
    let Data::Dense(table) = &reading.table else { panic!("the table is sparse") };
    table
}

fn values(reading: &Reading) -> &nalgebra::DMatrix<f64> {
    dense(reading).values()
}

fn codes(reading: &Reading) -> Vec<&str> {
    reading.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

/// A reading on one line: `nodes | signals | rows of values | warnings`, with `-` for an axis that has no names.
fn show(result: Result<Reading>) -> String {
    let reading = match result {
        Ok(reading) => reading,
        Err(error) => return format!("{}: {}", error.code, error.detail),
    };
    let (labels, read_as) = (reading.table.labels(), &reading.read_as);
    let names = |names: &[String], named| if named { names.join(",") } else { "-".to_owned() };
    let rows = values(&reading).row_iter().map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
    let mut parts = vec![
        names(&labels.nodes, read_as.named_nodes),
        names(&labels.signals, read_as.named_signals),
        rows.collect::<Vec<_>>().join("; "),
    ];
    parts.extend(labels.trials.as_ref().map(|trials| format!("trials {}", trials.join(","))));
    parts.extend(codes(&reading).into_iter().map(str::to_owned));
    parts.join(" | ")
}

/// Columns as `name=1,2` for numbers and `name:a,b` for categories, with `?` for a missing value.
fn show_columns(columns: &[Column]) -> String {
    let show = |column: &Column| {
        let mark = if matches!(column.values, crate::solver::ColumnValues::Numbers(_)) { '=' } else { ':' };
        let texts: Vec<_> = array::columns::texts(column)
            .into_iter()
            .map(|text| if text.is_empty() { "?".to_owned() } else { text.chars().take(30).collect() })
            .collect();
        format!("{}{mark}{}", column.name, texts.join(","))
    };
    columns.iter().map(show).collect::<Vec<_>>().join(" ")
}

/// As [`show`], and then the sample columns and the node columns.
fn show_all(result: Result<Reading>) -> String {
    let Ok(reading) = &result else { return show(result) };
    let described = [("samples", &reading.sample_columns), ("nodes", &reading.node_columns)]
        .into_iter()
        .filter(|(_, columns)| !columns.is_empty());
    let described: String = described.map(|(axis, columns)| format!(" | {axis} {}", show_columns(columns))).collect();
    show(result) + &described
}

/// Checks each text against what [`show`] should give. An expected error is its code, a colon, and the words that its
/// message must hold, set apart by `…`. A text may start with its options in JSON and a `§`.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_each(cases, |text, options| show(read_with(text, options)));
}

/// As [`check`], by [`show_all`].
#[track_caller]
fn check_all(cases: &[(&str, &str)]) {
    check_each(cases, |text, options| show_all(read_with(text, options)));
}

#[track_caller]
fn check_each(cases: &[(&str, &str)], outcome: impl Fn(&str, Value) -> String) {
    let mut failures = vec![];
    for (case, expected) in cases {
        let (options, text) = case.split_once('§').unwrap_or(("{}", case));
        let found = outcome(text, serde_json::from_str(options).unwrap());
        let agrees = match expected.split_once(": ").filter(|_| !expected.contains(" | ")) {
            Some((code, words)) => {
                found.starts_with(&format!("{code}: ")) && words.split('…').all(|word| found.contains(word.trim()))
            }
            None => found == *expected,
        };
        if !agrees {
            failures.push(format!("{case:?}\n  expected {expected}\n  found    {found}"));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

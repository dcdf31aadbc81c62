//! Tests of reading. Files from other programs are tried in `tests/python/test_inputs.py`.

mod binary;
mod companions;
mod dialects;
mod json;
mod layouts;
mod limits;
mod samples;
mod text;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::*;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)).unwrap()
}

fn read_with(bytes: impl AsRef<[u8]>, options: Value) -> Result<Reading> {
    read_bytes(bytes.as_ref(), &serde_json::from_value(options).unwrap(), &Limits::default())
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

/// Checks each text against what [`show`] should give. An expected error is its code, a colon, and the words that its
/// message must hold, set apart by `…`. A text may start with its options in JSON and a `§`.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let mut failures = vec![];
    for (case, expected) in cases {
        let (options, text) = case.split_once('§').unwrap_or(("{}", case));
        let result = read_with(text, serde_json::from_str(options).unwrap());
        let agrees = match (&result, expected.split_once(':')) {
            (Err(error), Some((code, words))) => {
                error.code == code && words.split('…').all(|word| error.detail.contains(word.trim()))
            }
            _ => show(result.clone()) == *expected,
        };
        if !agrees {
            failures.push(format!("{case:?}\n  expected {expected}\n  found    {}", show(result)));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

//! Starts `glen` processes and talks to them.
//!
//! | Variable | Gives every server |
//! |---|---|
//! | `GLEN_TEST_POSTGRES` | A new database, on the PostgreSQL server at this URL |
//! | `GLEN_TEST_S3` | A new bucket, on the S3 server at this loopback URL |

mod client;
mod daemon;
mod process;
mod site;

use std::{
    path::Path,
    process::Command,
    time::{Duration, Instant},
};

pub use client::{Reply, Server};
pub use daemon::{Daemon, free_port};
pub use process::{Process, glen};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::{Value, json};
pub use site::{Site, postgres_url, run_sql, try_sql};

/// Small counts in which neighbouring nodes go together. The same on every call.
pub fn counts(nodes: usize, signals: usize) -> Vec<Vec<f64>> {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut rows = vec![Vec::new(); nodes];
    for _ in 0..signals {
        let mut level: f64 = 0.0;
        for row in &mut rows {
            level = 0.8 * level + random.random_range(-0.7..0.7);
            row.push(random.sample(rand_distr::Poisson::new(4.0 * level.exp()).unwrap()));
        }
    }
    rows
}

/// A table whose value for node `i` and signal `j` is `value(i, j, count)`.
pub fn changed(nodes: usize, signals: usize, value: impl Fn(usize, usize, f64) -> f64) -> Vec<Vec<f64>> {
    let row = |(i, row): (usize, Vec<f64>)| row.into_iter().enumerate().map(|(j, count)| value(i, j, count)).collect();
    counts(nodes, signals).into_iter().enumerate().map(row).collect()
}

/// [`counts`] as a file, with nodes `n0`, `n1`, ... and signals `s0`, `s1`, ...
pub fn csv(nodes: usize, signals: usize) -> Vec<u8> {
    let mut text: String = (0..signals).map(|j| format!(",s{j}")).collect();
    for (i, row) in counts(nodes, signals).iter().enumerate() {
        text += &format!("\nn{i}");
        text.extend(row.iter().map(|count| format!(",{count}")));
    }
    format!("node{text}\n").into_bytes()
}

/// A Matrix Market file of 4,000 x 1,500, too large to be stored or fitted whole. Only its first six nodes have [`counts`].
pub fn sparse_counts() -> Vec<u8> {
    let mut text = "%%MatrixMarket matrix coordinate integer general\n4000 1500 9000\n".to_owned();
    for (i, row) in counts(6, 1500).iter().enumerate() {
        text.extend(row.iter().enumerate().map(|(j, count)| format!("{} {} {count}\n", i + 1, j + 1)));
    }
    text.into_bytes()
}

pub fn npy_header(nodes: usize, signals: usize) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({nodes}, {signals}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat()
}

/// Every pair of these names.
pub fn all_pairs(names: &[String]) -> Vec<[&String; 2]> {
    names.iter().enumerate().flat_map(|(place, name)| names[..place].iter().map(move |other| [other, name])).collect()
}

/// A job that runs far longer than any test waits.
pub fn endless() -> Value {
    json!({"data": counts(24, 1000), "method": "glen", "max_iterations": 100_000, "tolerance": 0})
}

/// A job that takes a few milliseconds.
pub fn tiny() -> Value {
    json!({"data": counts(4, 20), "method": "glen", "max_iterations": 2})
}

pub fn copy(from: &Path, to: &Path) {
    assert!(Command::new("cp").arg("-R").args([from, to]).status().unwrap().success());
}

pub fn id(record: &Value) -> &str {
    record["id"].as_str().unwrap_or_else(|| panic!("no id in {record}"))
}

/// Asks until there is an answer. The limit only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

//! Tests of the real binary over HTTP. They use SQLite and a folder, or PostgreSQL and S3 when those are given.
//! `tests/with-backends` starts both and sets the variables.

#![cfg(unix)]

mod access;
mod backups;
mod cluster;
mod command_line;
mod datasets;
mod decisions;
mod deletion;
mod fit_output;
mod fits;
mod harness;
mod jobs;
mod limits;
mod long_lists;
mod memory;
mod node_filters;
mod operations;
mod outages;
mod parameters;
#[cfg(target_os = "linux")]
mod peak;
mod postgres;
mod preparation;
mod proxies;
mod queue;
mod recovery;
mod results;
mod s3;
mod samples;
mod storage;
mod suggestions;
mod upgrades;

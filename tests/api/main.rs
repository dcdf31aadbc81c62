//! Tests of the real binary over HTTP. They use SQLite and a folder, or PostgreSQL and S3 when those are given.
//! `tests/with-backends` starts both and sets the variables.

#![cfg(unix)]

mod access;
mod cluster;
mod command_line;
mod datasets;
mod fits;
mod harness;
mod jobs;
mod limits;
mod operations;
mod outages;
mod parameters;
mod recovery;
mod results;
mod storage;

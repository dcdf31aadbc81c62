//! Tests of the real binary over HTTP. They use SQLite and a folder, or PostgreSQL and S3 when those are given
//! (see `harness`).

#![cfg(unix)]

mod harness;
mod results;

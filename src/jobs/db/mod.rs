//! The records and the queue, in plain SQL that runs on SQLite and on PostgreSQL.

mod changes;
mod connection;
mod migrations;
mod postgres;
pub(super) mod queue;
mod rows;
mod session;
mod statement;

pub(super) use changes::Changes;
pub(super) use connection::Database;
pub(super) use migrations::has_later_migration;
pub(super) use rows::{DatasetRow, JobDescription, JobRow, Outcome, dataset_json, parse_dataset_json, progress_json};
pub(super) use session::Session;
pub(super) use statement::sql;

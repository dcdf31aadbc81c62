//! A job's life: its record, the queue, running it, and storing its results.

mod brief;
mod datasets;
mod db;
mod lifecycle;
mod memory;
mod open;
mod records;
mod store;
mod submit;
mod upkeep;
mod worker;

use std::{
    path::PathBuf,
    sync::{Arc, Once},
    time::Duration,
};

pub(crate) use brief::Record;
pub(crate) use lifecycle::Filter;
pub(crate) use memory::{Budgets, Grant, MemoryPool};
pub(crate) use records::{Dataset, Job, Status};
pub(crate) use submit::{Idempotency, JobCheck};
pub(crate) use upkeep::backup;
pub(crate) use worker::WorkerMetrics;

use crate::formats::read::Limits;
use crate::request::{Error, Result};

/// Where records and matrices are kept.
#[derive(Clone)]
pub(crate) struct Places {
    pub data_dir: PathBuf,
    pub database_url: Option<String>,
    pub storage_url: Option<String>,
}

/// How this process runs jobs.
pub(crate) struct Work {
    pub workers: usize,
    pub max_memory: u64,
    pub job_timeout: Duration,
    pub heartbeat_timeout: Duration,
}

/// What this process accepts.
#[derive(Default)]
pub(crate) struct Intake {
    pub limits: Limits,
    pub max_queued_jobs: u64,
    pub max_stored_bytes: u64,
    pub expire_after: Option<Duration>,
}

/// One process's handle on the database, the store and the queue. Clones share everything.
#[derive(Clone)]
pub(crate) struct Service(Arc<Shared>);

pub(crate) struct Shared {
    pub work: Work,
    pub intake: Intake,
    pub metrics: WorkerMetrics,
    /// Names this process's scratch folder, and its worker in the queue.
    process: String,
    started_at: i64,
    database: db::Database,
    store: store::Store,
    directory: store::Directory,
    changes: db::Changes,
    /// How many of this process's commits the store has been told of.
    checkpoint: tokio::sync::Mutex<i64>,
    /// `max_memory`, from which each running job takes its estimate.
    job_memory: MemoryPool,
    upload_memory: submit::UploadMemory,
    /// Logs that a later version has migrated the database.
    outdated: Once,
}

impl std::ops::Deref for Service {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

/// One page of a list, newest first.
pub(crate) struct Page<T> {
    pub items: Vec<T>,
    pub next: Option<String>,
}

impl<T> Page<T> {
    /// Cuts `items`, which holds one more than `limit` if the list goes on.
    fn new(mut items: Vec<T>, limit: usize, id: impl Fn(&T) -> &String) -> Self {
        let more = items.len() > limit;
        items.truncate(limit);
        Self { next: items.last().filter(|_| more).map(|last| id(last).clone()), items }
    }
}

/// Runs `work` off the async threads. A panic becomes an error.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)?
}

/// Milliseconds since 1970.
fn now() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

/// Ids sort by age, and tell when they were made.
fn new_id() -> String {
    uuid::Uuid::now_v7().to_string()
}

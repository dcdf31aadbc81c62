//! The apalis queue, on either database.
//!
//! apalis's queries are called on our own transactions, not through its `Worker`. So a task is pushed, claimed and
//! removed in the same commit as the change to its job's record, and a database outage ends no worker.
//! A task holds nothing but its job's id, which is also its idempotency key.

use std::time::Duration;

use apalis_core::{backend::WorkerFilter, task::builder::TaskBuilder, worker::context::WorkerContext};
use apalis_postgres::queries as postgres;
use apalis_sqlite::queries as sqlite;

use super::{
    postgres::with_timeout,
    session::{Connection, Session},
    sql,
};
use crate::{
    jobs::now,
    request::{Error, Result},
};

const QUEUE: &str = "glen";

fn sqlite_config() -> apalis_sqlite::Config {
    apalis_sqlite::Config::default().queue(QUEUE)
}

/// The names of apalis's tables of tasks and of workers.
fn tables(session: &mut Session) -> (&'static str, &'static str) {
    match session.connection() {
        Connection::Sqlite(_) => ("Jobs", "Workers"),
        Connection::Postgres(_) => ("apalis.jobs", "apalis.workers"),
    }
}

impl From<apalis_sqlite::Error> for Error {
    fn from(error: apalis_sqlite::Error) -> Self {
        match error {
            apalis_sqlite::Error::Database(error) => error.into(),
            error => Self::internal(error),
        }
    }
}

impl From<apalis_postgres::Error> for Error {
    fn from(error: apalis_postgres::Error) -> Self {
        match error {
            apalis_postgres::Error::Database(error) => error.into(),
            error => Self::internal(error),
        }
    }
}

/// A queued job, as a worker weighs it.
#[derive(sqlx::FromRow)]
pub struct Queued {
    pub id: String,
    pub owner: String,
    pub turn: i64,
    pub memory: i64,
    pub crashes: i64,
}

/// The round in which the owner's next job is served: the current one, unless the owner has had or queued a job in it.
/// So each owner gets one job a round, however many it queues and whenever it sends them.
pub async fn next_turn(session: &mut Session, owner: &str) -> Result<i64> {
    let turn = "SELECT MAX(turn) FROM (
        SELECT MAX(turn) AS turn FROM glen_turns
        UNION ALL SELECT turn + 1 FROM glen_turns WHERE owner = $1
        UNION ALL SELECT MAX(turn) + 1 FROM glen_jobs WHERE owner = $1 AND status = 'queued') AS turns";
    sql(turn).bind(owner).number(session).await
}

/// Adds the task of a job whose record says `queued`.
pub async fn push(session: &mut Session, job: &str) -> Result<()> {
    // PostgreSQL holds a task back until `run_at` by its own clock. An hour's lead covers a clock that differs from ours.
    let run_at = (now() / 1000 - 3600) as u64;
    let payload = serde_json::Value::from(job).to_string().into_bytes();
    let task = TaskBuilder::new(payload).idempotency_key(job).run_at_timestamp(run_at).build();
    match session.connection() {
        Connection::Sqlite(connection) => sqlite::push_tasks(connection, QUEUE, &[task]).await?,
        Connection::Postgres(connection) => with_timeout(postgres::push_tasks(connection, QUEUE, vec![task])).await?,
    }
    Ok(())
}

/// The first job that needs at most `memory` and has crashed fewer than `crashes` times. Lower turns come first, and
/// within a turn the older job.
pub async fn first(session: &mut Session, memory: i64, crashes: i64) -> Result<Option<Queued>> {
    let select = "SELECT id, owner, turn, memory, crashes FROM glen_jobs
        WHERE status = 'queued' AND memory <= $1 AND crashes < $2 ORDER BY turn, id LIMIT 1";
    sql(select).bind(memory).bind(crashes).optional(session).await
}

/// Gives the job's task to `worker`, which uses up its owner's turn. False if the task is not due yet.
pub async fn claim(session: &mut Session, job: &Queued, worker: &str) -> Result<bool> {
    let (tasks, _) = tables(session);
    let select = format!("SELECT id FROM {tasks} WHERE job_type = $1 AND idempotency_key = $2");
    let task = sql(select).bind(QUEUE).bind(&job.id).texts(session).await?;
    let locked = match session.connection() {
        Connection::Sqlite(connection) => sqlite::lock_tasks(connection, &task, worker).await?,
        Connection::Postgres(connection) => with_timeout(postgres::lock_tasks(connection, &task, worker)).await?,
    };
    let served = "INSERT INTO glen_turns (owner, turn) VALUES ($1, $2)
        ON CONFLICT (owner) DO UPDATE SET turn = excluded.turn WHERE glen_turns.turn < excluded.turn";
    sql(served).bind(&job.owner).bind(job.turn).run(session).await?;
    Ok(locked == 1)
}

/// Removes a job's task. The job's record is the history.
pub async fn remove(session: &mut Session, job: &str) -> Result<()> {
    let (tasks, _) = tables(session);
    let delete = format!("DELETE FROM {tasks} WHERE job_type = $1 AND idempotency_key = $2");
    sql(delete).bind(QUEUE).bind(job).run(session).await.map(drop)
}

/// Says that `worker` lives, and registers it if it is not known.
pub async fn heartbeat(session: &mut Session, worker: &str) -> Result<()> {
    let context = WorkerContext::new(worker);
    match session.connection() {
        Connection::Sqlite(connection) => {
            match sqlite::keep_alive(&mut *connection, &sqlite_config(), &context).await {
                Err(sqlx::Error::Io(_)) => {
                    sqlite::register_worker(connection, &sqlite_config(), &context, QUEUE).await?
                }
                beat => beat?,
            }
        }
        Connection::Postgres(connection) => match with_timeout(postgres::keep_alive(connection, QUEUE, &context)).await
        {
            // apalis's own registration takes a type that it does not export, and our clock instead of the database's.
            Err(apalis_postgres::Error::WorkerOutOfSync) => {
                let register = "INSERT INTO apalis.workers (id, worker_type, storage_name) VALUES ($1, $2, $2)";
                sql(register).bind(worker).bind(QUEUE).run(session).await?;
            }
            beat => beat?,
        },
    }
    Ok(())
}

/// Puts back the tasks of every worker but `me` that has been silent for `timeout`.
pub async fn release_silent(session: &mut Session, me: &str, timeout: Duration) -> Result<()> {
    match session.connection() {
        Connection::Sqlite(connection) => {
            // SQLite's heartbeats are in whole seconds, so a gap can look up to a second longer than it is.
            let seconds = timeout.as_secs() as i64 + 1;
            let others = WorkerFilter::AllExcept(me.to_owned());
            sqlite::reenqueue_orphaned(connection, seconds, QUEUE, &others).await?
        }
        Connection::Postgres(connection) => {
            with_timeout(postgres::reenqueue_orphaned(connection, QUEUE, timeout.as_secs())).await?
        }
    };
    Ok(())
}

/// Puts back the tasks of a worker that has stopped, and forgets the worker.
pub async fn release(session: &mut Session, worker: &str) -> Result<()> {
    let (tasks, workers) = tables(session);
    let held = sql(format!("SELECT id FROM {tasks} WHERE lock_by = $1")).bind(worker).texts(session).await?;
    match session.connection() {
        Connection::Sqlite(connection) => {
            // apalis's `reenqueue_abandoned` passes over running tasks on SQLite. This asks for any length of silence.
            sqlite::reenqueue_orphaned(connection, i64::MIN, QUEUE, &WorkerFilter::Only(worker.to_owned())).await?
        }
        Connection::Postgres(connection) => {
            with_timeout(postgres::reenqueue_abandoned(connection, QUEUE, worker, &held)).await?
        }
    };
    sql(format!("DELETE FROM {workers} WHERE id = $1")).bind(worker).run(session).await.map(drop)
}

/// The jobs whose records say `running` though their tasks have been put back.
pub async fn released(session: &mut Session) -> Result<Vec<String>> {
    let (tasks, _) = tables(session);
    let select = format!(
        "SELECT job.id FROM glen_jobs job JOIN {tasks} task ON task.job_type = $1 AND task.idempotency_key = job.id
         WHERE job.status = 'running' AND task.status = 'Pending'"
    );
    sql(select).bind(QUEUE).texts(session).await
}

/// Forgets workers that hold nothing and have been silent for a day.
pub async fn forget_silent(session: &mut Session) -> Result<()> {
    let (tasks, workers) = tables(session);
    let yesterday = match session.connection() {
        Connection::Sqlite(_) => "unixepoch() - 86400",
        Connection::Postgres(_) => "now() - interval '1 day'",
    };
    let delete = format!(
        "DELETE FROM {workers} WHERE worker_type = $1 AND last_seen < {yesterday}
         AND id NOT IN (SELECT lock_by FROM {tasks} WHERE lock_by IS NOT NULL)"
    );
    sql(delete).bind(QUEUE).run(session).await.map(drop)
}

//! Removes objects that no record names, and jobs and data sets that have expired.

mod backup;
mod checkpoint;

use std::{collections::HashSet, time::Duration};

pub(crate) use backup::backup;
use futures_util::future::join_all;

use super::{
    Service,
    db::{Database, Session, queue, sql},
    now,
    store::{PROBE_PART, TABLE_PART},
};
use crate::request::{Error, Kind, Result, is_id};

/// A younger object may belong to an upload that another process is about to commit.
const GRACE: Duration = Duration::from_secs(3600);
const SWEEP_INTERVAL: Duration = Duration::from_secs(1800);
/// How long a temporary data set waits for its first job.
const TEMPORARY_LIFE: Duration = Duration::from_secs(86_400);
const EXPIRY_INTERVAL: Duration = Duration::from_secs(600);

/// The ids of every data set and of every current or published run.
async fn ids_in_use(session: &mut Session) -> Result<HashSet<String>> {
    let select = "SELECT id FROM glen_datasets UNION ALL SELECT run FROM glen_jobs WHERE run IS NOT NULL";
    Ok(sql(select).texts(session).await?.into_iter().collect())
}

/// The id in the name of one of our objects. A half-written file has `#` and a number after its name.
fn object_id(name: &str) -> Option<&str> {
    let (id, part) = name.split('#').next()?.split_once('.')?;
    (is_id(id) && (part == TABLE_PART || part == PROBE_PART || crate::results::parts().contains(&part))).then_some(id)
}

/// When an id was made, in milliseconds since 1970.
fn made_at(id: &str) -> Option<i64> {
    let (seconds, nanoseconds) = uuid::Uuid::try_parse(id).ok()?.get_timestamp()?.to_unix();
    Some(seconds as i64 * 1000 + i64::from(nanoseconds / 1_000_000))
}

/// In milliseconds since 1970.
fn ago(age: Duration) -> i64 {
    now().saturating_sub_unsigned(age.as_millis() as u64)
}

impl Service {
    /// Never returns.
    pub(super) async fn upkeep_loop(&self) {
        let sweep = async {
            // What is older than a process that has its database to itself is nobody's work in progress.
            let alone = matches!(self.database, Database::Sqlite { .. })
                && matches!(self.requeue_from_dead_workers().await, Ok(0));
            let mut cutoff = alone.then_some(self.started_at);
            loop {
                if let Err(error) = self.sweep(cutoff.take().unwrap_or(now() - GRACE.as_millis() as i64)).await {
                    tracing::warn!(%error, "could not sweep the store");
                }
                tokio::time::sleep(SWEEP_INTERVAL).await;
            }
        };
        let expire = async {
            let pause = self.intake.expire_after.map_or(EXPIRY_INTERVAL, |age| (age / 4).min(EXPIRY_INTERVAL));
            loop {
                if let Err(error) = self.expire().await {
                    tracing::warn!(%error, "could not expire old jobs and data sets");
                }
                tokio::time::sleep(pause).await;
            }
        };
        tokio::join!(sweep, expire);
    }

    async fn sweep(&self, cutoff: i64) -> Result<()> {
        let names = self.store.names().await?;
        let in_use = ids_in_use(&mut self.database.read().await?).await?;
        self.check_version(&mut self.database.read().await?).await?;
        let is_stray = |id: &str| !in_use.contains(id) && made_at(id).is_some_and(|time| time < cutoff);
        if self.may_delete().await? {
            for name in names.iter().filter(|name| object_id(name).is_some_and(is_stray)) {
                tracing::info!(name, "removing a stray file");
                self.store.delete(name).await?;
            }
        }
        let mut session = self.database.write().await?;
        queue::forget_silent(&mut session).await?;
        session.commit().await
    }

    /// Deletes old jobs, and the old data sets with no job that are temporary or came with one.
    async fn expire(&self) -> Result<()> {
        self.check_version(&mut self.database.read().await?).await?;
        self.expire_unused("is_temporary = 1", TEMPORARY_LIFE).await?;
        let Some(age) = self.intake.expire_after else { return Ok(()) };
        let jobs = sql("SELECT owner, id FROM glen_jobs WHERE finished_at < $1").bind(ago(age));
        let jobs: Vec<(String, String)> = jobs.all(&mut self.database.read().await?).await?;
        for (owner, id) in jobs {
            tracing::info!(job = id, "expiring a job");
            match self.delete_job(&owner, &id, false).await {
                Err(error) if !matches!(error.kind, Kind::Conflict | Kind::NotFound | Kind::Refused) => {
                    return Err(error);
                }
                _ => {}
            }
        }
        self.expire_unused("with_job = 1", age).await
    }

    /// Deletes the data sets of this `age` that meet the `condition`, and that no job names.
    async fn expire_unused(&self, condition: &str, age: Duration) -> Result<()> {
        let unused = format!(
            "FROM glen_datasets WHERE {condition} AND created_at < $1
            AND NOT EXISTS (SELECT 1 FROM glen_needs WHERE needs = glen_datasets.id)"
        );
        let count = sql(format!("SELECT COUNT(*) {unused}")).bind(ago(age));
        if count.number(&mut self.database.read().await?).await? == 0 {
            return Ok(());
        }
        let mut session = self.database.write().await?;
        let deleted = sql(format!("DELETE {unused} RETURNING id")).bind(ago(age)).texts(&mut session).await?;
        session.commit().await?;
        for id in deleted {
            tracing::info!(dataset = id, "expired a data set");
            let _logged = self.remove_objects(&id, &[TABLE_PART]).await;
        }
        Ok(())
    }

    /// Removes the objects of a record that is gone. What cannot be removed now is logged, and left to the sweep.
    /// It is an error only if the store refuses, since the sweep would then fail too.
    pub(super) async fn remove_objects(&self, id: &str, parts: &[&str]) -> Result<()> {
        let remove = |part| async move { self.store.delete(&format!("{id}.{part}")).await };
        let removed = async {
            if self.may_delete().await? {
                join_all(parts.iter().map(remove)).await.into_iter().collect::<Result<()>>()?;
            }
            Result::<()>::Ok(())
        };
        match removed.await.inspect_err(|error| tracing::warn!(%error, id, "could not remove a file")) {
            Err(error) if error.kind == Kind::Refused => {
                let detail = format!(
                    "The record is deleted, but its files are still stored. {} They then go by themselves.",
                    error.detail
                );
                Err(Error { detail, ..error })
            }
            _ => Ok(()),
        }
    }

    /// Removes objects after a commit that seemed to fail, once the database confirms that it did.
    pub(super) async fn discard(&self, id: &str, parts: &[&str]) {
        let count = "SELECT (SELECT COUNT(*) FROM glen_datasets WHERE id = $1) + (SELECT COUNT(*) FROM glen_jobs WHERE run = $1)";
        let uses = async { sql(count).bind(id).number(&mut self.database.write().await?).await };
        if let Ok(0) = uses.await {
            let _logged = self.remove_objects(id, parts).await;
        }
    }
}

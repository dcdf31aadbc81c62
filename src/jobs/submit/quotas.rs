//! What a job may need, and what a key may queue and store.

use crate::{
    jobs::{
        Service,
        db::{Session, sql},
    },
    request::{Error, Kind, Result, size},
};

impl Service {
    pub(in crate::jobs) fn check_memory(&self, need: u64) -> Result<()> {
        if need <= self.work.max_memory {
            return Ok(());
        }
        let detail = format!(
            "This job needs about {} of memory, and the limit is {}. Use fewer nodes or samples, or raise --max-memory.",
            size(need),
            size(self.work.max_memory)
        );
        Err(Error::new(Kind::TooLarge, "memory_limit", detail))
    }

    pub(super) async fn check_queue(&self, session: &mut Session, owner: &str) -> Result<()> {
        let count = sql("SELECT COUNT(*) FROM glen_jobs WHERE owner = $1 AND status = 'queued'").bind(owner);
        let queued = count.number(session).await? as u64;
        let limit = self.intake.max_queued_jobs;
        if queued < limit {
            return Ok(());
        }
        let detail =
            format!("You have {queued} queued jobs, and the limit is {limit}. Let some start, or cancel some.");
        Err(Error::new(Kind::QueueFull, "queue_full", detail))
    }

    /// What the key's data sets and jobs count towards its limit.
    pub async fn stored_bytes(&self, owner: &str) -> Result<u64> {
        stored_bytes(&mut self.database.read().await?, owner).await
    }

    pub(super) async fn check_stored_bytes(&self, session: &mut Session, owner: &str, more: u64) -> Result<()> {
        let stored = stored_bytes(session, owner).await?;
        let limit = self.intake.max_stored_bytes;
        if stored + more <= limit {
            return Ok(());
        }
        let detail = format!(
            "This would store {} on top of your {}, and the limit is {}. Delete jobs and data sets that you no longer need.",
            size(more),
            size(stored),
            size(limit)
        );
        Err(Error::new(Kind::TooLarge, "storage_limit", detail))
    }
}

async fn stored_bytes(session: &mut Session, owner: &str) -> Result<u64> {
    let sum = "SELECT CAST(COALESCE((SELECT SUM(bytes) FROM glen_datasets WHERE owner = $1), 0)
        + COALESCE((SELECT SUM(bytes) FROM glen_jobs WHERE owner = $1), 0) AS BIGINT)";
    Ok(sql(sum).bind(owner).number(session).await? as u64)
}

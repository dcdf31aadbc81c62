//! Takes jobs from the queue when there is a slot and memory for them.

mod attempt;
mod metrics;
mod recovery;
mod reservation;

use std::{sync::Arc, time::Duration};

pub(crate) use metrics::WorkerMetrics;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
};
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use self::{attempt::Attempt, recovery::MAX_CRASHES, reservation::Reservation};
use super::{
    Service, Status,
    db::{Outcome, queue, sql},
    lifecycle, new_id, now,
};
use crate::request::Result;

const SETTLING_MILLISECONDS: i64 = 3000;
/// Memory is handed out in units of this many bytes.
const MEMORY_UNIT: u64 = 1 << 16;
const RETRY: Duration = Duration::from_secs(1);

enum Claim {
    Started(Box<Attempt>),
    /// The next job was dealt with, and another may follow.
    Skipped,
    /// The next job stays in the queue, for any worker, until this many units of memory are free.
    NeedsMemory(u32),
    Nothing,
}

impl Service {
    /// Runs jobs and upkeep until `stop`, then hands running jobs back to the queue.
    pub async fn work(&self, stop: &CancellationToken) {
        let mut attempts = JoinSet::new();
        tokio::select! {
            () = stop.cancelled() => {}
            () = self.dispatch(&mut attempts) => {}
            () = self.heartbeat_loop() => {}
            () = self.upkeep_loop() => {}
            () = self.relay_changes() => {}
        }
        attempts.shutdown().await;
        match self.requeue_from(&self.process, false).await {
            // On failure the scratch folder stays, and tells the next process here to release the jobs.
            Ok(()) => drop(self.directory.remove_scratch(&self.process)),
            Err(error) => tracing::warn!(%error, "could not hand back the running jobs"),
        }
    }

    async fn dispatch(&self, attempts: &mut JoinSet<()>) {
        let slots = Arc::new(Semaphore::new(self.work.workers));
        let memory = Arc::new(Semaphore::new(self.memory_units(self.work.max_memory) as usize));
        let mut changes = self.changes.subscribe();
        while let Ok(slot) = slots.clone().acquire_owned().await {
            while attempts.try_join_next().is_some() {}
            match self.claim(slot, &memory).await {
                Ok(Claim::Started(attempt)) => {
                    let span = tracing::info_span!("job", id = attempt.job.id);
                    attempts.spawn(attempt.run().instrument(span));
                }
                Ok(Claim::Skipped) => {}
                Ok(Claim::NeedsMemory(units)) => drop(tokio::time::timeout(RETRY, memory.acquire_many(units)).await),
                Ok(Claim::Nothing) => changes.changed(None).await,
                Err(error) => {
                    tracing::warn!(%error, "could not take a job from the queue");
                    tokio::time::sleep(RETRY).await;
                }
            }
        }
    }

    fn memory_units(&self, bytes: u64) -> u32 {
        (bytes.min(self.work.max_memory) / MEMORY_UNIT).clamp(1, u64::from(u32::MAX >> 3)) as u32
    }

    /// Takes the next task and marks its job as running, in one commit.
    async fn claim(&self, slot: OwnedSemaphorePermit, memory: &Arc<Semaphore>) -> Result<Claim> {
        let waiting = sql("SELECT id FROM glen_jobs WHERE status = 'queued' LIMIT 1");
        if waiting.texts(&mut self.database.read().await?).await?.is_empty() {
            return Ok(Claim::Nothing);
        }
        // A process that wakes from a freeze must not take a job while it still looks dead.
        self.heartbeat().await?;
        let mut session = self.database.write().await?;
        let Some(id) = queue::claim(&mut session, &self.process).await? else { return Ok(Claim::Nothing) };
        let select =
            sql("SELECT owner, memory, crashes, turn FROM glen_jobs WHERE id = $1 AND status = 'queued'").bind(&id);
        let Some((owner, need, crashes, turn)) = select.optional::<(String, i64, i64, i64)>(&mut session).await? else {
            queue::remove(&mut session, &id).await?;
            return session.commit().await.map(|()| Claim::Skipped);
        };
        let job = match self.check_memory(need as u64) {
            Ok(()) => lifecycle::find(&mut session, &owner, &id).await,
            Err(error) => Err(error),
        };
        let job = match job {
            Ok(job) => job,
            Err(error) if error.is_transient() => return Err(error),
            Err(error) => {
                lifecycle::end(&mut session, &id, Status::Failed, &Outcome::failure(error.code, error.detail)).await?;
                session.commit().await?;
                self.announce(&id);
                return Ok(Claim::Skipped);
            }
        };
        // A job's last chance should show whether the job is to blame. So it runs alone, and only in a process that has
        // stayed up for a while without it.
        let last_chance = crashes + 1 >= MAX_CRASHES;
        let settled_at = self.started_at + SETTLING_MILLISECONDS;
        if last_chance && now() < settled_at {
            queue::defer(&mut session, &id, turn, settled_at).await?;
            return session.commit().await.map(|()| Claim::Skipped);
        }
        let units = self.memory_units(if last_chance { u64::MAX } else { need as u64 });
        let Ok(reserved) = memory.clone().try_acquire_many_owned(units) else { return Ok(Claim::NeedsMemory(units)) };
        let run = new_id();
        let start = "UPDATE glen_jobs SET status = 'running', run = $2, started_at = $3, attempts = attempts + 1
            WHERE id = $1";
        sql(start).bind(&id).bind(&run).bind(now()).run(&mut session).await?;
        if let Err(error) = session.commit().await {
            // The commit may have gone through all the same. If it did not, the attempt finds that it is not the current one.
            tracing::warn!(%error, "could not confirm the start of a job");
            tokio::time::sleep(RETRY).await;
        }
        self.announce(&id);
        self.metrics.queue_seconds.observe((now() - job.created_at.timestamp_millis()) as f64 / 1e3);
        let reservation = Arc::new(Reservation::new(slot, reserved, need, &self.metrics.memory_reserved));
        Ok(Claim::Started(Box::new(Attempt { service: self.clone(), owner, job, run, reservation })))
    }
}

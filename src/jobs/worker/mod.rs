//! Takes jobs from the queue when there is a slot and memory for them.

mod attempt;
mod metrics;
mod recovery;
mod reservation;
mod retry;
mod schedule;
mod solve;

use std::{sync::Arc, time::Duration};

pub(crate) use metrics::WorkerMetrics;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
};
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use self::{
    attempt::Attempt,
    reservation::Reservation,
    schedule::{Schedule, memory_to_reserve},
};
use super::{
    Service, Status,
    db::{Outcome, queue, sql},
    lifecycle, new_id, now,
};
use crate::request::Result;

const RETRY: Duration = Duration::from_secs(1);

enum Claim {
    Started(Box<Attempt>),
    /// The next job was dealt with, and another may follow.
    Skipped,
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
        let mut schedule = Schedule::default();
        let mut changes = self.changes.subscribe();
        while let Ok(slot) = slots.clone().acquire_owned().await {
            while attempts.try_join_next().is_some() {}
            match self.claim(slot, &mut schedule).await {
                Ok(Claim::Started(attempt)) => {
                    let span = tracing::info_span!("job", id = attempt.job.id);
                    attempts.spawn(attempt.run().instrument(span));
                }
                Ok(Claim::Skipped) => {}
                Ok(Claim::Nothing) => tokio::select! {
                    () = changes.changed(None) => {}
                    Some(_) = attempts.join_next() => {}
                },
                // The jobs that it runs may finish.
                Err(_) if self.is_outdated() => return std::future::pending().await,
                Err(error) => {
                    tracing::warn!(%error, "could not take a job from the queue");
                    tokio::time::sleep(RETRY).await;
                }
            }
        }
    }

    /// Takes the next task and marks its job as running, in one commit.
    async fn claim(&self, slot: OwnedSemaphorePermit, schedule: &mut Schedule) -> Result<Claim> {
        if schedule.next(self, &mut self.database.read().await?).await?.is_none() {
            return Ok(Claim::Nothing);
        }
        // Jobs stay queued while the store is away. If it refuses us, they start, and fail with its reason.
        match self.store.check_present().await {
            Err(error) if error.is_transient() => return Err(error),
            _ => {}
        }
        // A process that wakes from a freeze must not take a job while it still looks dead.
        self.heartbeat().await?;
        let mut session = self.database.write().await?;
        let Some(queued) = schedule.next(self, &mut session).await? else { return Ok(Claim::Nothing) };
        self.check_version(&mut session).await?;
        let id = &queued.id;
        let job = match self.check_memory(queued.memory as u64) {
            Ok(()) => lifecycle::find(&mut session, &queued.owner, id).await,
            Err(error) => Err(error),
        };
        let job = match job {
            Ok(job) => job,
            Err(error) if error.is_transient() => return Err(error),
            Err(error) => {
                lifecycle::end(&mut session, id, Status::Failed, &Outcome::failure(error.code, error.detail)).await?;
                session.commit().await?;
                self.announce(id);
                return Ok(Claim::Skipped);
            }
        };
        let Some(memory) = self.job_memory.try_take(memory_to_reserve(&queued)) else { return Ok(Claim::Nothing) };
        if !queue::claim(&mut session, &queued, &self.process).await? {
            return Ok(Claim::Nothing);
        }
        let run = new_id();
        let start = "UPDATE glen_jobs SET status = 'running', status_copy = 'running', run = $2, started_at = $3,
            attempts = attempts + 1 WHERE id = $1";
        sql(start).bind(id).bind(&run).bind(now()).run(&mut session).await?;
        if let Err(error) = session.commit().await {
            // The commit may have gone through all the same. If it did not, the attempt finds that it is not the current one.
            tracing::warn!(%error, "could not confirm the start of a job");
            tokio::time::sleep(RETRY).await;
        }
        self.announce(id);
        self.metrics.queue_seconds.observe((now() - job.created_at.timestamp_millis()) as f64 / 1e3);
        let reservation = Arc::new(Reservation::new(slot, memory, queued.memory, &self.metrics.memory_reserved));
        let owner = queued.owner.clone();
        schedule.started(queued, &reservation);
        Ok(Claim::Started(Box::new(Attempt { service: self.clone(), owner, job, run, reservation })))
    }
}

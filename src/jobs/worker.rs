//! Takes jobs from the queue when there is room for them, and puts back those of workers that are gone.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use prometheus_client::metrics::{
    counter::Counter,
    family::Family,
    gauge::Gauge,
    histogram::{Histogram, exponential_buckets},
};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::JoinSet,
};
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::{
    Result, Service, Status,
    attempt::Attempt,
    blocking, lifecycle, new_id, now, queue,
    records::Outcome,
    storage::{Session, sql},
};

/// A job fails when this many processes have died under it.
const MAX_CRASHES: i64 = 3;
const SETTLING_MILLISECONDS: i64 = 3000;
/// Memory is handed out in units of this many bytes.
const MEMORY_UNIT: u64 = 1 << 16;
pub(super) const RETRY: Duration = Duration::from_secs(1);

/// What this process's workers have done.
pub(crate) struct WorkerMetrics {
    pub attempts: Family<[(&'static str, &'static str); 1], Counter>,
    pub recovered: Counter,
    pub solve_seconds: Histogram,
    pub queue_seconds: Histogram,
    pub memory_reserved: Gauge,
}

impl Default for WorkerMetrics {
    fn default() -> Self {
        let seconds = || Histogram::new(exponential_buckets(0.004, 4.0, 12));
        Self {
            attempts: Family::default(),
            recovered: Counter::default(),
            solve_seconds: seconds(),
            queue_seconds: seconds(),
            memory_reserved: Gauge::default(),
        }
    }
}

/// A worker and its memory. The solve's thread shares it, so it is free only once that thread has really stopped.
pub(super) struct Room {
    _slot: OwnedSemaphorePermit,
    _memory: OwnedSemaphorePermit,
    bytes: i64,
    service: Service,
}

impl Drop for Room {
    fn drop(&mut self) {
        self.service.metrics.memory_reserved.dec_by(self.bytes);
    }
}

enum Claim {
    Started(Box<Attempt>),
    /// The next job was dealt with, and another may follow.
    Skipped,
    /// The next job stays in the queue, for any worker, until this many units of memory are free.
    NeedsMemory(u32),
    Nothing,
}

impl Service {
    /// Recovers what dead processes left in the data directory. Call before serving.
    pub async fn recover(&self) -> Result<()> {
        self.heartbeat().await?;
        self.bury_neighbours().await.map(drop)
    }

    /// Runs jobs and upkeep until `stop`, then hands running jobs back to the queue.
    pub async fn work(&self, stop: &CancellationToken) {
        let mut attempts = JoinSet::new();
        tokio::select! {
            () = stop.cancelled() => {}
            () = self.dispatch(&mut attempts) => {}
            () = self.keep_beating() => {}
            () = self.keep_tidy() => {}
            () = self.relay_changes() => {}
        }
        attempts.shutdown().await;
        match self.release(&self.process, false).await {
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
        self.metrics.memory_reserved.inc_by(need);
        let room = Arc::new(Room { _slot: slot, _memory: reserved, bytes: need, service: self.clone() });
        Ok(Claim::Started(Box::new(Attempt { service: self.clone(), owner, job, run, room })))
    }

    async fn heartbeat(&self) -> Result<()> {
        let mut session = self.database.touch().await?;
        queue::heartbeat(&mut session, &self.process).await?;
        session.commit().await
    }

    /// Beats four times in each time-out, and beside that looks for workers that do not.
    async fn keep_beating(&self) {
        let (timeout, pause) = (self.work.heartbeat_timeout, self.work.heartbeat_timeout / 4);
        let (steady_since, _) = &tokio::sync::watch::channel((Instant::now(), Instant::now()));
        let beat = async {
            loop {
                match self.heartbeat().await {
                    Ok(()) => steady_since.send_modify(|(first, last)| {
                        let gap = std::mem::replace(last, Instant::now()).elapsed();
                        *first = if gap > timeout.mul_f64(0.75) { *last } else { *first };
                    }),
                    Err(error) => tracing::warn!(%error, "could not send a heartbeat"),
                }
                tokio::time::sleep(pause).await;
            }
        };
        let look = async {
            loop {
                tokio::time::sleep(pause).await;
                // After an outage of the database every worker looks silent. Only one whose own heartbeats have been
                // getting through for a whole time-out can judge the others.
                let (first, last) = *steady_since.borrow();
                let can_judge = last - first >= timeout && last.elapsed() < timeout / 2;
                let looked = async {
                    self.bury_neighbours().await?;
                    if can_judge { self.release_silent().await } else { Ok(()) }
                };
                if let Err(error) = looked.await {
                    tracing::warn!(%error, "could not look for dead workers");
                }
            }
        };
        tokio::join!(beat, look);
    }

    /// Cleans up after the dead processes of this data directory, and returns the number of living ones.
    pub(super) async fn bury_neighbours(&self) -> Result<usize> {
        let service = self.clone();
        let (living, dead) = blocking(move || Ok(service.directory.neighbours()?)).await?;
        for process in dead {
            let released = self.release(&process, true).await;
            // The folder goes even if that failed: it may be what fills the disk, and the heartbeat time-out remains.
            let service = self.clone();
            blocking(move || Ok(service.directory.remove_scratch(&process)?)).await?;
            released?;
        }
        Ok(living)
    }

    async fn release(&self, process: &str, crashed: bool) -> Result<()> {
        let mut session = self.database.write().await?;
        queue::release(&mut session, process).await?;
        self.requeue(session, crashed).await
    }

    async fn release_silent(&self) -> Result<()> {
        let running = sql("SELECT id FROM glen_jobs WHERE status = 'running' LIMIT 1");
        if running.texts(&mut self.database.read().await?).await?.is_empty() {
            return Ok(());
        }
        let mut session = self.database.write().await?;
        queue::release_silent(&mut session, &self.process, self.work.heartbeat_timeout).await?;
        self.requeue(session, true).await
    }

    /// Brings the records of released tasks into line, and commits. Clearing `run` takes away the right to publish.
    async fn requeue(&self, mut session: Session, crashed: bool) -> Result<()> {
        let released = queue::released(&mut session).await?;
        for id in &released {
            let requeue = "UPDATE glen_jobs SET status = 'queued', run = NULL, progress = NULL, started_at = NULL,
                crashes = crashes + $2 WHERE id = $1 RETURNING crashes";
            if sql(requeue).bind(id).bind(i64::from(crashed)).number(&mut session).await? >= MAX_CRASHES {
                let message = format!(
                    "The process that ran this job died {MAX_CRASHES} times, so it is not tried again. The usual cause \
                     is too little memory: use fewer nodes or signals, or lower --max-memory to what the machine has."
                );
                lifecycle::end(&mut session, id, Status::Failed, &Outcome::failure("worker_crashed", message)).await?;
            }
        }
        session.commit().await?;
        for id in &released {
            tracing::info!(job = id, crashed, "job taken back from its worker");
            self.metrics.recovered.inc_by(u64::from(crashed));
            self.announce(id);
        }
        Ok(())
    }
}

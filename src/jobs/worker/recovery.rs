//! Heartbeats, and putting back the jobs of workers that are gone.

use std::time::Instant;

use tokio::sync::watch;

use crate::{
    jobs::{
        Service, Status, blocking,
        db::{Outcome, Session, queue, sql},
        lifecycle,
    },
    request::Result,
};

/// A job fails when this many processes have died under it.
pub(super) const MAX_CRASHES: i64 = 3;

/// This process's latest run of heartbeats with no long gap.
#[derive(Clone, Copy)]
struct Streak {
    first: Instant,
    last: Instant,
}

impl Service {
    /// Recovers what dead processes left in the data directory. Call before serving.
    pub async fn recover(&self) -> Result<()> {
        self.heartbeat().await?;
        self.requeue_from_dead_workers().await.map(drop)
    }

    pub(super) async fn heartbeat(&self) -> Result<()> {
        let mut session = self.database.write_unsynced().await?;
        queue::heartbeat(&mut session, &self.process).await?;
        session.commit().await
    }

    /// Beats four times in each time-out, and beside that looks for workers that do not.
    pub(super) async fn heartbeat_loop(&self) {
        let timeout = self.work.heartbeat_timeout;
        let pause = timeout / 4;
        let streak = &watch::Sender::new(Streak { first: Instant::now(), last: Instant::now() });
        let beat = async {
            loop {
                match self.heartbeat().await {
                    Ok(()) => streak.send_modify(|Streak { first, last }| {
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
                let Streak { first, last } = *streak.borrow();
                let can_judge = last - first >= timeout && last.elapsed() < timeout / 2;
                let looked = async {
                    self.requeue_from_dead_workers().await?;
                    if can_judge { self.requeue_from_silent_workers().await } else { Ok(()) }
                };
                if let Err(error) = looked.await {
                    tracing::warn!(%error, "could not look for dead workers");
                }
            }
        };
        tokio::join!(beat, look);
    }

    /// Cleans up after the dead processes of this data directory, and returns the number of living ones.
    pub(in crate::jobs) async fn requeue_from_dead_workers(&self) -> Result<usize> {
        let service = self.clone();
        let others = blocking(move || Ok(service.directory.other_processes()?)).await?;
        for process in others.dead {
            let released = self.requeue_from(&process, true).await;
            // The folder goes even if that failed: it may be what fills the disk, and the heartbeat time-out remains.
            let service = self.clone();
            blocking(move || Ok(service.directory.remove_scratch(&process)?)).await?;
            released?;
        }
        Ok(others.living)
    }

    pub(super) async fn requeue_from(&self, process: &str, crashed: bool) -> Result<()> {
        let mut session = self.database.write().await?;
        queue::release(&mut session, process).await?;
        self.requeue(session, crashed).await
    }

    async fn requeue_from_silent_workers(&self) -> Result<()> {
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
            let requeue = "UPDATE glen_jobs SET status = 'queued', status_copy = 'queued', run = NULL, progress = NULL,
                started_at = NULL, crashes = crashes + $2 WHERE id = $1 RETURNING crashes";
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

//! One attempt at one job: load, solve, store, publish.
//!
//! Every write to the record is conditional on its `run` being ours, and the results are stored under that name. So
//! an attempt that was cancelled, or whose job has moved to another worker, can change nothing.

use std::{
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use tokio_util::sync::CancellationToken;

use super::{reservation::Reservation, retry::retrying, solve::solve};
use crate::{
    jobs::{
        Job, Service, Status,
        db::{Outcome, Session, progress_json, queue, sql},
        lifecycle, now,
        store::v1,
    },
    request::{Result, is_new},
    results,
    solver::{Monitor, Progress},
};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub(super) struct Attempt {
    pub service: Service,
    pub owner: String,
    pub job: Job,
    pub run: String,
    pub reservation: Arc<Reservation>,
}

#[derive(Default)]
struct JobMonitor {
    progress: Mutex<Progress>,
    cancel: CancellationToken,
}

impl JobMonitor {
    fn latest(&self) -> Progress {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for JobMonitor {
    fn progress(&self, progress: Progress) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    fn cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }
}

/// Results that are stored and not yet published.
struct Stored {
    outcome: Outcome,
    bytes: u64,
    progress: Progress,
}

impl Attempt {
    pub async fn run(self) {
        tracing::info!(attempt = self.job.attempts + 1, "job started");
        let monitor = Arc::new(JobMonitor::default());
        let ended = {
            // However this block is left, even by the task being dropped, the solve is told to stop.
            let _stop_solving = monitor.cancel.clone().drop_guard();
            tokio::select! {
                ended = self.produce(&monitor) => Some(ended),
                () = self.report_until_superseded(&monitor) => None,
            }
        };
        let published = match &ended {
            Some(ended) => retrying("publish", Duration::MAX, || self.publish(ended)).await.unwrap_or(false),
            None => false,
        };
        let outcome = match (published, &ended) {
            (true, Some(Ok(_))) => "succeeded",
            (true, _) => "failed",
            (false, _) => "superseded",
        };
        self.service.write_checkpoint().await;
        self.service.announce(&self.job.id);
        self.service.metrics.attempts.get_or_create(&[("outcome", outcome)]).inc();
        tracing::info!(outcome, "job ended");
        if outcome != "succeeded" {
            self.service.discard(&self.run, &results::parts()).await;
        }
    }

    async fn produce(&self, monitor: &Arc<JobMonitor>) -> Result<Stored> {
        let limit = self.service.work.job_timeout;
        let checked = retrying("load", limit, || self.service.load_problem(&self.owner, &self.job)).await?;
        let solver_monitor = monitor.clone();
        let reservation = self.reservation.clone();
        let solved = solve(limit, move || {
            let _reservation = reservation;
            checked.solve(&*solver_monitor)
        });
        let fit = Arc::new(solved.await?);
        self.service.metrics.solve_seconds.observe(fit.summary.seconds);
        let bytes = retrying("store", limit, || self.service.store.put_fit(&self.run, &fit)).await?;
        // The problem here is given the family that was inferred at first, so it does not repeat the doubts about that.
        let later = fit.warnings.iter().filter(|warning| is_new(warning, &self.job.warnings)).cloned();
        let outcome = Outcome {
            summary: Some(fit.summary.clone().into()),
            warnings: Some(v1::convert(self.job.warnings.iter().cloned().chain(later))),
            error: None,
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            contents: fit.contents(),
        };
        Ok(Stored { outcome, bytes, progress: Progress { fraction: 1.0, ..monitor.latest() } })
    }

    /// Keeps the record's progress fresh. Returns once the job has been cancelled, deleted or given to another worker.
    async fn report_until_superseded(&self, monitor: &JobMonitor) {
        let mut reported = Progress::default();
        loop {
            tokio::time::sleep(PROGRESS_INTERVAL).await;
            let progress = monitor.latest();
            if progress != reported && self.report(progress).await.is_ok() {
                reported = progress;
                self.service.announce(&self.job.id);
            }
            let status = async { self.status(&mut self.service.database.read().await?).await };
            if let Ok(None) = status.await {
                return;
            }
        }
    }

    async fn report(&self, progress: Progress) -> Result<()> {
        let mut session = self.service.database.write_unsynced().await?;
        let update = sql("UPDATE glen_jobs SET progress = $3 WHERE id = $1 AND run = $2 AND status = 'running'");
        update.bind(&self.job.id).bind(&self.run).bind(&progress_json(progress)?).run(&mut session).await?;
        session.commit().await
    }

    /// The job's status, if this is its current attempt.
    async fn status(&self, session: &mut Session) -> Result<Option<String>> {
        let select = sql("SELECT status FROM glen_jobs WHERE id = $1 AND run = $2").bind(&self.job.id).bind(&self.run);
        Ok(select.texts(session).await?.pop())
    }

    /// Ends the job and removes its task in one commit. Returns whether this attempt still had the right to.
    async fn publish(&self, ended: &Result<Stored>) -> Result<bool> {
        let id = &self.job.id;
        let mut session = self.service.database.write().await?;
        match (self.status(&mut session).await?, ended) {
            (None, _) => return Ok(false),
            // An earlier try committed, and only its answer was lost.
            (Some(status), _) if status != Status::Running.as_str() => return Ok(true),
            (Some(_), Ok(Stored { outcome, bytes, progress })) => {
                let update = "UPDATE glen_jobs
                    SET status = 'succeeded', status_copy = 'succeeded', outcome = $2, progress = $3, bytes = $4,
                    finished_at = $5 WHERE id = $1";
                let update = sql(update).bind(id).bind(&serde_json::to_string(outcome)?);
                update.bind(&progress_json(*progress)?).bind(*bytes as i64).bind(now()).run(&mut session).await?;
                queue::remove(&mut session, id).await?;
                self.service.count_commit(&mut session).await?;
            }
            (Some(_), Err(error)) => {
                tracing::warn!(%error, "job failed");
                lifecycle::end(&mut session, id, Status::Failed, &Outcome::failure(error.code, &error.detail)).await?;
            }
        }
        session.commit().await.map(|()| true)
    }
}

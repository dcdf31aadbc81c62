//! Wakes whoever waits on a job, in this process and, through PostgreSQL, in the others.
//!
//! An announcement is only a hint to read the record again. Every wait also ends on a timer, which covers a lost one
//! and processes that share an SQLite file.

use std::{sync::Arc, time::Duration};

use sqlx::postgres::PgListener;
use tokio::sync::broadcast;

use super::Database;
use crate::jobs::Service;

const CHANNEL: &str = "glen_changes";
const POLL: Duration = Duration::from_millis(500);

pub(in crate::jobs) struct Changes(broadcast::Sender<Arc<str>>);

pub(in crate::jobs) struct Subscription(broadcast::Receiver<Arc<str>>);

impl Changes {
    pub fn new() -> Self {
        Self(broadcast::Sender::new(1024))
    }

    /// Subscribe first and read the record after, so that no change falls between the two.
    pub fn subscribe(&self) -> Subscription {
        Subscription(self.0.subscribe())
    }
}

impl Subscription {
    /// Returns when `job`, or with `None` any job, may have changed.
    pub async fn changed(&mut self, job: Option<&str>) {
        let announced = async { while self.0.recv().await.is_ok_and(|id| job.is_some_and(|job| job != &*id)) {} };
        let _ = tokio::time::timeout(POLL, announced).await;
        self.0 = self.0.resubscribe();
    }
}

impl Service {
    /// Call after the commit.
    pub(in crate::jobs) fn announce(&self, job: &str) {
        let _ = self.changes.0.send(job.into());
        if let Database::Postgres { readers: pool, .. } = &self.database {
            let notify = sqlx::query("SELECT pg_notify($1, $2)").bind(CHANNEL).bind(format!("{} {job}", self.process));
            let pool = pool.clone();
            tokio::spawn(async move { notify.execute(&pool).await });
        }
    }

    /// Passes on the announcements of other processes. Never returns.
    pub(in crate::jobs) async fn relay_changes(&self) {
        let Database::Postgres { readers: pool, .. } = &self.database else { return std::future::pending().await };
        loop {
            if let Ok(mut listener) = PgListener::connect_with(pool).await
                && listener.listen(CHANNEL).await.is_ok()
            {
                while let Ok(message) = listener.recv().await {
                    if let Some((_, job)) = message.payload().split_once(' ').filter(|(from, _)| *from != self.process)
                    {
                        let _ = self.changes.0.send(job.into());
                    }
                }
            }
            tokio::time::sleep(POLL).await;
        }
    }
}

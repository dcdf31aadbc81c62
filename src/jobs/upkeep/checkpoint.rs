//! Notices a store that has objects of another copy of its database: a newer one, or one that has gone its own way.
//!
//! Each process counts its commits that name new objects, in the database and then in the store's `glen-checkpoints`.
//! A line there that this database has not reached was written by another copy. Such a line stays, so that both
//! copies see it, and while it does nothing is deleted from the store.

use std::io;

use super::{ids_in_use, made_at, object_id};
use crate::{
    jobs::{
        Service,
        db::{Session, sql},
        store::PROBE_PART,
    },
    request::Result,
};

const CHECKPOINTS: &str = "glen-checkpoints";
/// Stands for whichever database wrote the objects that ours did not name when it first kept checkpoints.
const UNKNOWN: &str = "unknown 1";

impl Service {
    /// Call inside a transaction that names new objects, and [`Self::write_checkpoint`] once it has committed.
    pub(in crate::jobs) async fn count_commit(&self, session: &mut Session) -> Result<()> {
        let count = "INSERT INTO glen_checkpoints (process, commits) VALUES ($1, 1)
            ON CONFLICT (process) DO UPDATE SET commits = glen_checkpoints.commits + 1";
        sql(count).bind(&self.process).run(session).await.map(drop)
    }

    /// A failure is only logged: the commit stands, and the next checkpoint covers it.
    pub(in crate::jobs) async fn write_checkpoint(&self) {
        let write = async {
            let mut written = self.checkpoint.lock().await;
            let commits = self.commits_of(&self.process).await?;
            // Those who waited for the lock together share one write.
            if commits > *written {
                self.put_checkpoint(format!("{} {commits}", self.process)).await?;
                *written = commits;
            }
            Result::<()>::Ok(())
        };
        if let Err(error) = write.await {
            tracing::warn!(%error, "could not write a checkpoint to the store");
        }
    }

    /// Whether this database knows of all that was committed to the store. If not, says so in the log.
    pub(super) async fn may_delete(&self) -> Result<bool> {
        let is_ours = self.foreign_checkpoints().await?.is_empty();
        self.store.check_present().await?;
        if !is_ours {
            tracing::warn!(
                "the database is older than its store, or a copy of it has used the store too, so nothing is deleted \
                 from the store. If this database is the one to keep, remove {CHECKPOINTS} from the store: the files \
                 that it does not name will then be deleted"
            );
        }
        Ok(is_ours)
    }

    /// Version 0.1.0 kept no checkpoints. So at its database's first start, any whole object that it does not name
    /// may be a newer database's.
    pub(in crate::jobs) async fn begin_checkpoints(&self) -> Result<()> {
        let begun = sql("SELECT COUNT(*) FROM glen_meta WHERE name = 'checkpoints'");
        if begun.number(&mut self.database.read().await?).await? > 0 {
            return Ok(());
        }
        let names = self.store.names().await?;
        let in_use = ids_in_use(&mut self.database.read().await?).await?;
        let whole = names.iter().filter(|name| !name.contains('#') && !name.ends_with(PROBE_PART));
        let mut unnamed = whole.filter_map(|name| object_id(name)).filter(|id| !in_use.contains(*id));
        if unnamed.any(|id| made_at(id).is_some_and(|time| time < self.started_at)) {
            self.put_checkpoint(UNKNOWN.to_owned()).await?;
        }
        let mut session = self.database.write().await?;
        let begin = "INSERT INTO glen_meta (name, value) VALUES ('checkpoints', 'yes') ON CONFLICT (name) DO NOTHING";
        sql(begin).run(&mut session).await?;
        session.commit().await
    }

    /// Replaces the lines that this database has reached.
    async fn put_checkpoint(&self, line: String) -> Result<()> {
        let mut lines = self.foreign_checkpoints().await?;
        lines.push(line);
        self.store.write(CHECKPOINTS, move |out| writeln!(out, "{}", lines.join("\n"))).await
    }

    /// The store is read first, so that a line of our own is always in the database by the time that it is looked up.
    async fn foreign_checkpoints(&self) -> Result<Vec<String>> {
        let text = self.store.read(CHECKPOINTS, |input, _| io::read_to_string(input)).await?.unwrap_or_default();
        let mut foreign = Vec::new();
        for line in text.lines() {
            match line.split_once(' ').map(|(process, commits)| (process, commits.parse::<i64>())) {
                Some((process, Ok(commits))) if commits <= self.commits_of(process).await? => {}
                _ => foreign.push(line.to_owned()),
            }
        }
        Ok(foreign)
    }

    async fn commits_of(&self, process: &str) -> Result<i64> {
        let select = sql("SELECT commits FROM glen_checkpoints WHERE process = $1").bind(process);
        select.number(&mut self.database.read().await?).await
    }
}

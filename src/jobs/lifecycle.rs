//! Reading, following, cancelling and deleting jobs.

use futures_util::Stream;

use super::{
    Job, Page, Service, Status,
    db::{JobRow, Outcome, Session, queue, sql},
    now,
    store::TABLE_PART,
};
use crate::{
    request::{Error, Kind, Result, is_id},
    results::{self, StoredFit},
};

/// Sorts after every id.
pub(super) const LAST_ID: &str = "ffffffff-ffff-ffff-ffff-ffffffffffff";

/// Which jobs to list.
pub(crate) struct Filter<'a> {
    pub statuses: &'a [Status],
    pub dataset: Option<&'a str>,
    pub cursor: Option<&'a str>,
}

pub(super) async fn find(session: &mut Session, owner: &str, id: &str) -> Result<Job> {
    let select = sql(format!("{} WHERE id = $1 AND owner = $2", JobRow::SELECT)).bind(id).bind(owner);
    let row: Option<JobRow> = if is_id(id) { select.optional(session).await? } else { None };
    row.ok_or_else(|| Error::not_found("job", id))?.parse()
}

/// Ends a job with no result, and takes it off the queue.
pub(super) async fn end(session: &mut Session, id: &str, status: Status, outcome: &Outcome) -> Result<()> {
    let update = "UPDATE glen_jobs
        SET status = $2, status_copy = $2, outcome = $3, finished_at = $4, run = NULL, bytes = 0 WHERE id = $1";
    sql(update).bind(id).bind(status.as_str()).bind(&serde_json::to_string(outcome)?).bind(now()).run(session).await?;
    queue::remove(session, id).await
}

pub(super) async fn refuse_if_needed(session: &mut Session, what: &str, id: &str) -> Result<()> {
    let select = "SELECT job FROM glen_needs JOIN glen_jobs ON id = job
        WHERE needs = $1 AND status IN ('queued', 'running') LIMIT 1";
    match sql(select).bind(id).texts(session).await?.first() {
        Some(job) => {
            let detail =
                format!("Job `{job}` still needs this {what}. Cancel that job or let it end, then delete this.");
            Err(Error::new(Kind::Conflict, "in_use", detail))
        }
        None => Ok(()),
    }
}

impl Job {
    /// The name of its stored fit, or why it has none.
    pub fn finished_run(&self) -> Result<&str> {
        let (code, detail) = match (self.status, &self.run, &self.error) {
            (Status::Succeeded, Some(run), _) => return Ok(run),
            (_, _, Some(failure)) => ("job_failed", format!("failed, so it has no results. {}", failure.message)),
            (Status::Cancelled, ..) => ("job_cancelled", "was cancelled, so it has no results.".to_owned()),
            (status, ..) => {
                ("job_not_finished", format!("is {}. Wait for it: ask for the job with ?wait=60.", status.as_str()))
            }
        };
        Err(Error::new(Kind::Conflict, code, format!("Job `{}` {detail}", self.id)))
    }

    /// The graphs, and those of the `wanted` parts that its fit has.
    fn stored_parts(&self, wanted: &[&str]) -> Vec<&'static str> {
        self.contents
            .parts()
            .into_iter()
            .filter(|part| *part == results::stored::GRAPHS || wanted.contains(part))
            .collect()
    }
}

impl Service {
    pub async fn job(&self, owner: &str, id: &str) -> Result<Job> {
        find(&mut self.database.read().await?, owner, id).await
    }

    pub async fn jobs(&self, owner: &str, filter: Filter<'_>, limit: usize) -> Result<Page<Job>> {
        // A job is left out by its status, and not looked up by it, so that the index of ids gives the order.
        let unwanted = Status::ALL.into_iter().filter(|status| !filter.statuses.contains(status));
        let conditions: Vec<_> = unwanted.map(|status| format!("AND status <> '{}'", status.as_str())).collect();
        let select = format!(
            "{} WHERE owner = $1 AND id < $2 AND ($3 IS NULL OR dataset = $3) {} ORDER BY id DESC LIMIT $4",
            JobRow::SELECT,
            conditions.join(" ")
        );
        let select = sql(select).bind(owner).bind(filter.cursor.unwrap_or(LAST_ID));
        let select = select.bind(filter.dataset).bind(limit as i64 + 1);
        let rows = select.all(&mut self.database.read().await?).await?;
        Ok(Page::new(rows.into_iter().map(JobRow::parse).collect::<Result<_>>()?, limit, |job| &job.id))
    }

    /// The number of jobs with each status, over all keys.
    pub async fn job_counts(&self) -> Result<Vec<(Status, i64)>> {
        let count = sql("SELECT status, COUNT(*) FROM glen_jobs GROUP BY status");
        let counts: Vec<(String, i64)> = count.all(&mut self.database.read().await?).await?;
        let of =
            |status: Status| counts.iter().find(|(name, _)| name == status.as_str()).map_or(0, |(_, count)| *count);
        Ok(Status::ALL.map(|status| (status, of(status))).into())
    }

    /// The states of a job that differ from `job`, as they come, up to the last. It ends early if the job is deleted.
    pub fn follow(&self, owner: &str, job: &Job) -> impl Stream<Item = Job> + use<> {
        let state = (self.clone(), owner.to_owned(), job.clone(), self.changes.subscribe());
        futures_util::stream::unfold(state, |(service, owner, last, mut changes)| async move {
            while !last.status.has_ended() {
                match service.job(&owner, &last.id).await {
                    Ok(job) if (job.status, job.progress) != (last.status, last.progress) => {
                        return Some((job.clone(), (service, owner, job, changes)));
                    }
                    Err(error) if !error.is_transient() => return None,
                    _ => changes.changed(Some(&last.id)).await,
                }
            }
            None
        })
    }

    /// The fit of a job that has succeeded: its graphs, and those of these parts that it has.
    pub async fn fit(&self, owner: &str, job: &Job, parts: &[&str]) -> Result<StoredFit> {
        match self.store.fit(job.finished_run()?, &job.stored_parts(parts)).await {
            Ok(fit) => Ok(fit),
            // If it was deleted meanwhile, that is the answer, and not that its file is missing.
            Err(error) => self.job(owner, &job.id).await.and(Err(error)),
        }
    }

    /// The stored bytes of each part that [`Self::fit`] would read.
    pub async fn part_sizes(&self, job: &Job, parts: &[&str]) -> Result<Vec<(&'static str, u64)>> {
        let run = job.finished_run()?;
        let mut sizes = Vec::new();
        for part in job.stored_parts(parts) {
            sizes.push((part, self.store.size(&format!("{run}.{part}")).await?.unwrap_or(0)));
        }
        Ok(sizes)
    }

    /// A job that has ended stays as it is.
    pub async fn cancel(&self, owner: &str, id: &str) -> Result<Job> {
        let mut session = self.database.write().await?;
        if !find(&mut session, owner, id).await?.status.has_ended() {
            end(&mut session, id, Status::Cancelled, &Outcome::default()).await?;
        }
        let job = find(&mut session, owner, id).await?;
        session.commit().await?;
        self.announce(id);
        Ok(job)
    }

    /// Stops the job if it runs. Of the tables that no other job names, the temporary ones go too, or `with_data` all.
    pub async fn delete_job(&self, owner: &str, id: &str, with_data: bool) -> Result<()> {
        let mut session = self.database.write().await?;
        let job = find(&mut session, owner, id).await?;
        refuse_if_needed(&mut session, "job's graph", id).await?;
        let tables = "DELETE FROM glen_datasets WHERE id IN (SELECT needs FROM glen_needs WHERE job = $1)
            AND NOT EXISTS (SELECT 1 FROM glen_needs WHERE needs = glen_datasets.id AND job <> $1)
            AND (is_temporary = 1 OR $2 = 1) RETURNING id";
        let tables = sql(tables).bind(id).bind(i64::from(with_data)).texts(&mut session).await?;
        sql("DELETE FROM glen_jobs WHERE id = $1").bind(id).run(&mut session).await?;
        queue::remove(&mut session, id).await?;
        session.commit().await?;
        self.announce(id);
        let mut removed = Ok(());
        for table in &tables {
            removed = removed.and(self.remove_objects(table, &[TABLE_PART]).await);
        }
        if let Some(run) = &job.run {
            removed = removed.and(self.remove_objects(run, &results::parts()).await);
        }
        removed
    }
}

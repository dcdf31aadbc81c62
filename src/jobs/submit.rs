//! Accepting data sets and jobs. Objects are stored first and records committed after, so a record never names
//! anything that is not there.

use std::sync::Arc;

use futures_util::future::join_all;
use tokio::sync::SemaphorePermit;

use super::{
    Dataset, Error, Job, Kind, Matrices, Result, Service, blocking, datasets, lifecycle, merge_warnings, new_id, now,
    queue,
    records::{DatasetDescription, JobDescription},
    size,
    storage::{Session, TABLE_PART, sql},
};
use crate::{
    formats::read::{ReadAs, Reading},
    request::{self, Fields, Given, Input, Request, Role, Source},
    solver::{Labels, Problem, Table},
};

/// A quarter of `max_memory` is set aside for uploads, in this many shares. Each upload takes at least one.
pub(super) const READING_SHARES: usize = 16;

/// A client's name for a request, and a digest of what the request said.
pub(crate) struct Idempotency {
    key: String,
    fingerprint: String,
}

impl Idempotency {
    pub fn new(key: String, fields: &Fields) -> Self {
        Self { key, fingerprint: fields.fingerprint() }
    }
}

/// Who asks, and under which `Idempotency-Key`.
#[derive(Clone, Copy)]
struct Sender<'a> {
    owner: &'a str,
    idempotency: Option<&'a Idempotency>,
}

impl Sender<'_> {
    fn key(&self) -> Option<&str> {
        self.idempotency.map(|idempotency| idempotency.key.as_str())
    }

    fn fingerprint(&self) -> Option<&str> {
        self.idempotency.map(|idempotency| idempotency.fingerprint.as_str())
    }

    /// The id that an earlier request with this key made in `table`.
    async fn earlier(&self, session: &mut Session, table: &str) -> Result<Option<String>> {
        let Some(Idempotency { key, fingerprint }) = self.idempotency else { return Ok(None) };
        let select = sql(format!("SELECT id, fingerprint FROM {table} WHERE owner = $1 AND idempotency_key = $2"));
        match select.bind(self.owner).bind(key).optional::<(String, String)>(session).await? {
            Some((id, earlier)) if earlier != *fingerprint => {
                let detail = format!(
                    "This Idempotency-Key was used for `{id}`, with other data or parameters. Give each request its own key."
                );
                Err(Error::invalid("idempotency_key_reused", detail))
            }
            row => Ok(row.map(|(id, _)| id)),
        }
    }
}

/// A table that has been read and has no record yet.
struct NewDataset {
    id: String,
    reading: Arc<Reading>,
    description: DatasetDescription,
    bytes: u64,
}

impl NewDataset {
    async fn read(
        name: Option<String>,
        read: impl FnOnce() -> Result<(Reading, Input)> + Send + 'static,
    ) -> Result<Self> {
        blocking(move || {
            let (reading, input) = read()?;
            let description = DatasetDescription::new(name, &reading, input);
            Ok(Self { id: new_id(), reading: Arc::new(reading), description, bytes: 0 })
        })
        .await
    }

    async fn insert(&self, session: &mut Session, sender: Sender<'_>, with_job: bool) -> Result<()> {
        let insert = "INSERT INTO glen_datasets
            (id, owner, bytes, with_job, idempotency_key, fingerprint, created_at, description)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        let insert = sql(insert).bind(&self.id).bind(sender.owner).bind(self.bytes as i64).bind(i64::from(with_job));
        let insert = insert.bind(sender.key()).bind(sender.fingerprint()).bind(now());
        insert.bind(&serde_json::to_string(&self.description)?).run(session).await.map(drop)
    }
}

/// A job that has passed every check of its data and parameters.
struct NewJob {
    dataset: String,
    description: JobDescription,
    memory: u64,
    result_bytes: u64,
    /// Data sets and jobs that it names, which must still be there when it commits.
    named: Vec<String>,
    /// The tables that came with it.
    datasets: Vec<NewDataset>,
}

impl Service {
    pub async fn create_dataset(&self, owner: &str, fields: Fields, key: Option<&Idempotency>) -> Result<Dataset> {
        let sender = Sender { owner, idempotency: key };
        let earlier = sender.earlier(&mut self.database.read().await?, "glen_datasets").await?;
        if let Some(id) = earlier {
            return self.dataset(owner, &id).await;
        }
        let _memory = self.reserve_reading(fields.bytes()).await?;
        let Request { name, options, data, .. } = blocking(move || Request::parse(fields)).await?;
        let limits = self.intake.limits;
        let mut new = [NewDataset::read(name, move || data.read(&options, &limits)).await?];
        let id = async {
            self.store_tables(&mut new).await?;
            let mut session = self.database.write().await?;
            if let Some(id) = sender.earlier(&mut session, "glen_datasets").await? {
                return Ok(id);
            }
            self.check_stored_bytes(&mut session, owner, new[0].bytes).await?;
            new[0].insert(&mut session, sender, false).await?;
            session.commit().await.map(|()| new[0].id.clone())
        }
        .await;
        if id.as_ref().ok() != Some(&new[0].id) {
            self.discard(&new[0].id, &[TABLE_PART]).await;
        }
        self.dataset(owner, &id?).await
    }

    pub async fn create_job(&self, owner: &str, fields: Fields, key: Option<&Idempotency>) -> Result<Job> {
        let sender = Sender { owner, idempotency: key };
        let mut session = self.database.read().await?;
        if let Some(id) = sender.earlier(&mut session, "glen_jobs").await? {
            return lifecycle::find(&mut session, owner, &id).await;
        }
        self.check_queue(&mut session, owner).await?;
        drop(session);

        let sent = fields.bytes();
        let request = blocking(move || Request::parse(fields)).await?;
        let stored = match &request.data {
            Source::Stored(id) => Some(self.dataset(owner, id).await.map_err(|error| error.about("dataset"))?),
            _ => None,
        };
        let _memory =
            self.reserve_reading(sent + stored.as_ref().map_or(0, |dataset| dataset.stored_bytes / 2)).await?;
        let mut new = self.check_job(owner, request, stored).await?;
        let id = new_id();
        let job = async {
            self.store_tables(&mut new.datasets).await?;
            self.insert_job(&id, sender, &new).await
        }
        .await;
        if job.as_ref().is_ok_and(|job| job.id == id) {
            self.announce(&id);
        } else {
            join_all(new.datasets.iter().map(|dataset| self.discard(&dataset.id, &[TABLE_PART]))).await;
        }
        job
    }

    /// Waits until there is memory to read `bytes` of input. Text of two bytes a cell takes eight as f64, twice over.
    async fn reserve_reading(&self, bytes: u64) -> Result<SemaphorePermit<'_>> {
        let share = (self.work.max_memory / 4 / READING_SHARES as u64).max(1);
        let shares = bytes.saturating_mul(8).div_ceil(share).clamp(1, READING_SHARES as u64 - 1);
        self.reading.acquire_many(shares as u32).await.map_err(Error::internal)
    }

    /// Reads every table that the request sends or names, and checks them as the worker will.
    async fn check_job(&self, owner: &str, request: Request, stored: Option<Dataset>) -> Result<NewJob> {
        let Request { name, settings, options, data, side_inputs } = request;
        let limits = self.intake.limits;
        let (mut named, mut datasets) = (Vec::new(), Vec::new());
        let (dataset, input, reading) = match stored {
            Some(Dataset { id, description, .. }) => {
                let reading = match self.store.table(&id).await {
                    Ok(reading) => reading,
                    Err(error) => return self.dataset(owner, &id).await.and(Err(error)),
                };
                named.push(id.clone());
                (id, description.input, Arc::new(reading))
            }
            None => {
                let new = NewDataset::read(None, move || data.read(&options, &limits)).await?;
                let parts = (new.id.clone(), new.description.input.clone(), new.reading.clone());
                datasets.push(new);
                parts
            }
        };

        let (mut shown, mut tables) = (Vec::new(), Vec::new());
        for (role, given) in side_inputs {
            let (id, table) = match given.into_table() {
                Err(plain) => {
                    shown.push((role, Given::Plain(plain)));
                    tables.push((role, Given::Plain(plain)));
                    continue;
                }
                Ok(Source::Stored(id)) => {
                    named.push(id.clone());
                    let table = self.named_table(owner, role, &id).await?;
                    (id, Arc::new(table))
                }
                Ok(source) => {
                    let options = input.read_options.clone();
                    let read = move || source.read_companion(role, &options, &limits);
                    let new = NewDataset::read(Some(role.name().to_owned()), read).await?;
                    let parts = (new.id.clone(), new.reading.clone());
                    datasets.push(new);
                    parts
                }
            };
            shown.push((role, Given::Table(id)));
            tables.push((role, Given::Table(table)));
        }

        let (description, memory, result_bytes) = blocking(move || {
            let labels = reading.table.labels().clone();
            let (problem, warnings) = request::problem(reading, &settings, tables)?;
            let description = JobDescription {
                name,
                params: request::params(&problem, &shown),
                warnings: merge_warnings(&warnings, problem.warnings()),
                input,
                version: env!("CARGO_PKG_VERSION").to_owned(),
            };
            Ok((description, problem.memory(), result_bytes(&problem, &labels)))
        })
        .await?;
        self.check_memory(memory)?;
        Ok(NewJob { dataset, description, memory, result_bytes, named, datasets })
    }

    /// The table that a parameter names: a data set, or for `initial_graph` also the adjacency of a job.
    pub(super) async fn named_table(&self, owner: &str, role: Role, id: &str) -> Result<Reading> {
        let about = |error: Error| error.about(role.name());
        match self.dataset(owner, id).await {
            Ok(_) => return self.store.table(id).await,
            Err(error) if error.kind == Kind::NotFound && role == Role::InitialGraph => {}
            Err(error) => return Err(about(error)),
        }
        let (job, mut fit) = self.fit(owner, id, Matrices::NONE).await.map_err(about)?;
        let (Some(graph), true) = (fit.graphs.pop(), fit.graphs.is_empty()) else {
            let detail = format!("Job `{id}` has a graph for each trial. `initial_graph` needs a job with one graph.");
            return Err(Error::parameter(role.name(), detail));
        };
        let table = Table::new(graph.adjacency, Labels::new(fit.labels.nodes.clone(), fit.labels.nodes))?;
        let named = job.input.read_as.named_nodes;
        let read_as = ReadAs { named_nodes: named, named_signals: named, ..ReadAs::default() };
        Ok(Reading { table, read_as, warnings: Vec::new() })
    }

    async fn store_tables(&self, datasets: &mut [NewDataset]) -> Result<()> {
        let writes = datasets.iter_mut().map(|dataset| async {
            dataset.bytes = self.store.put_table(&dataset.id, dataset.reading.clone()).await?;
            Ok(())
        });
        join_all(writes).await.into_iter().collect()
    }

    /// Commits the job, its data sets and its task together. A retry that lost a race gets the winner's job.
    async fn insert_job(&self, id: &str, sender: Sender<'_>, new: &NewJob) -> Result<Job> {
        let owner = sender.owner;
        let mut session = self.database.write().await?;
        if let Some(id) = sender.earlier(&mut session, "glen_jobs").await? {
            return lifecycle::find(&mut session, owner, &id).await;
        }
        self.check_queue(&mut session, owner).await?;
        let bytes = new.result_bytes + new.datasets.iter().map(|dataset| dataset.bytes).sum::<u64>();
        self.check_stored_bytes(&mut session, owner, bytes).await?;
        for named in &new.named {
            if datasets::find(&mut session, owner, named).await?.is_none() {
                lifecycle::find(&mut session, owner, named).await.map_err(|error| match error.kind {
                    Kind::NotFound => Error::not_found("data set or job", named),
                    _ => error,
                })?;
            }
        }
        for dataset in &new.datasets {
            dataset.insert(&mut session, Sender { owner, idempotency: None }, true).await?;
        }
        let turn = next_turn(&mut session, owner).await?;
        let insert = "INSERT INTO glen_jobs
            (id, owner, dataset, status, turn, memory, bytes, idempotency_key, fingerprint, created_at, description)
            VALUES ($1, $2, $3, 'queued', $4, $5, $6, $7, $8, $9, $10)";
        let insert = sql(insert).bind(id).bind(owner).bind(&new.dataset).bind(turn).bind(new.memory as i64);
        let insert = insert.bind(new.result_bytes as i64).bind(sender.key()).bind(sender.fingerprint()).bind(now());
        insert.bind(&serde_json::to_string(&new.description)?).run(&mut session).await?;
        for needs in new.named.iter().chain(new.datasets.iter().map(|dataset| &dataset.id)) {
            let insert = "INSERT INTO glen_needs (job, needs) VALUES ($1, $2) ON CONFLICT DO NOTHING";
            sql(insert).bind(id).bind(needs).run(&mut session).await?;
        }
        queue::push(&mut session, id, turn).await?;
        let job = lifecycle::find(&mut session, owner, id).await?;
        session.commit().await.map(|()| job)
    }

    pub(super) fn check_memory(&self, need: u64) -> Result<()> {
        if need <= self.work.max_memory {
            return Ok(());
        }
        let detail = format!(
            "This job needs about {} of memory, and the limit is {}. Use fewer nodes or signals, or raise --max-memory.",
            size(need),
            size(self.work.max_memory)
        );
        Err(Error::new(Kind::TooLarge, "memory_limit", detail))
    }

    async fn check_queue(&self, session: &mut Session, owner: &str) -> Result<()> {
        let count = sql("SELECT COUNT(*) FROM glen_jobs WHERE owner = $1 AND status = 'queued'").bind(owner);
        let (queued, limit) = (count.number(session).await? as u64, self.intake.max_queued_jobs);
        if queued < limit {
            return Ok(());
        }
        let detail =
            format!("You have {queued} queued jobs, and the limit is {limit}. Let some start, or cancel some.");
        Err(Error::new(Kind::QueueFull, "queue_full", detail))
    }

    async fn check_stored_bytes(&self, session: &mut Session, owner: &str, more: u64) -> Result<()> {
        let sum = "SELECT CAST(COALESCE((SELECT SUM(bytes) FROM glen_datasets WHERE owner = $1), 0)
            + COALESCE((SELECT SUM(bytes) FROM glen_jobs WHERE owner = $1), 0) AS BIGINT)";
        let (stored, limit) = (sql(sum).bind(owner).number(session).await? as u64, self.intake.max_stored_bytes);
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

/// Serves owners in rounds: a job goes one round after its owner's last queued job, or else into the current round.
/// So however many jobs one owner has queued, another's first job waits for at most one of them.
async fn next_turn(session: &mut Session, owner: &str) -> Result<i64> {
    let turn = "SELECT COALESCE(
        (SELECT MAX(turn) + 1 FROM glen_jobs WHERE owner = $1 AND status = 'queued'),
        (SELECT MIN(turn) FROM glen_jobs WHERE status = 'queued'),
        (SELECT MAX(turn) + 1 FROM glen_jobs WHERE status = 'running'))";
    sql(turn).bind(owner).number(session).await
}

/// The most that the results' matrices can take: three of the data's shape, and two square ones for each graph.
fn result_bytes(problem: &Problem, labels: &Labels) -> u64 {
    let (nodes, trials) = (labels.nodes.len() as u64, labels.trial_count() as u64);
    let graphs = if problem.settings().per_trial == Some(true) { trials } else { 1 };
    8 * nodes * (3 * trials * labels.signals.len() as u64 + 2 * graphs * nodes)
}

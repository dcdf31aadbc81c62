//! The tables of a job: reading and checking those that a request sends or names, and loading them again to run it.

use std::sync::Arc;

use futures_util::future::join_all;

use super::idempotency::Sender;
use crate::{
    formats::read::{ReadAs, Reading},
    jobs::{
        Dataset, Job, Service, blocking,
        db::{JobDescription, Session, dataset_json, sql},
        new_id, now,
        records::DatasetDescription,
        store::v1,
    },
    request::{self, Error, Given, Input, Kind, Request, Result, Role, Source, merge_warnings},
    solver::{Labels, Problem, Table, Warning},
};

/// A table that has been read and has no record yet.
pub(super) struct NewDataset {
    pub id: String,
    reading: Arc<Reading>,
    description: DatasetDescription,
    pub bytes: u64,
}

impl NewDataset {
    pub async fn read(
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

    pub async fn insert(&self, session: &mut Session, sender: Sender<'_>, with_job: bool) -> Result<()> {
        let insert = "INSERT INTO glen_datasets
            (id, owner, bytes, with_job, idempotency_key, fingerprint, created_at, description)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)";
        let insert = sql(insert).bind(&self.id).bind(sender.owner).bind(self.bytes as i64).bind(i64::from(with_job));
        let insert = insert.bind(sender.key()).bind(sender.fingerprint()).bind(now());
        insert.bind(&dataset_json(self.description.clone())?).run(session).await.map(drop)
    }
}

/// A job that has passed every check of its data and parameters.
pub(super) struct NewJob {
    pub dataset: String,
    pub description: JobDescription,
    pub memory: u64,
    pub result_bytes: u64,
    /// Data sets and jobs that it names, which must still be there when it commits.
    pub named: Vec<String>,
    /// The tables that came with it.
    pub datasets: Vec<NewDataset>,
}

impl Service {
    /// Reads every table that the request sends or names, and checks them as the worker will.
    pub(super) async fn check_job(&self, owner: &str, request: Request, stored: Option<Dataset>) -> Result<NewJob> {
        let Request { name, settings, options, data, side_inputs } = request;
        let limits = self.intake.limits;
        let mut named = Vec::new();
        let mut datasets = Vec::new();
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

        let mut shown = Vec::new();
        let mut tables = Vec::new();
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
                warnings: v1::convert(merge_warnings(&warnings, problem.warnings())),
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
    async fn named_table(&self, owner: &str, role: Role, id: &str) -> Result<Reading> {
        let about = |error: Error| error.about(role.name());
        match self.dataset(owner, id).await {
            Ok(_) => return self.store.table(id).await,
            Err(error) if error.kind == Kind::NotFound && role == Role::InitialGraph => {}
            Err(error) => return Err(about(error)),
        }
        let job = self.job(owner, id).await.map_err(about)?;
        let fit = self.fit(owner, &job, &[]).await.map_err(about)?;
        let Some(adjacency) = fit.adjacency() else {
            let has = match (fit.per_trial, &fit.groups) {
                (true, _) if fit.graph_count() > 1 => "a graph for each trial",
                (_, Some(_)) => "a graph for each group",
                _ => "signed edges",
            };
            let detail = format!("Job `{id}` has {has}. `initial_graph` needs a job with one graph and no signs.");
            return Err(Error::parameter(role.name(), detail));
        };
        let table = Table::new(adjacency, Labels::new(fit.labels.nodes.clone(), fit.labels.nodes))?;
        let named = job.input.read_as.named_nodes;
        let read_as = ReadAs { named_nodes: named, named_signals: named, ..ReadAs::default() };
        Ok(Reading { table: table.into(), read_as, warnings: vec![], sample_columns: vec![], node_columns: vec![] })
    }

    pub(super) async fn store_tables(&self, datasets: &mut [NewDataset]) -> Result<()> {
        let writes = datasets.iter_mut().map(|dataset| async {
            dataset.bytes = self.store.put_table(&dataset.id, dataset.reading.clone()).await?;
            Ok(())
        });
        join_all(writes).await.into_iter().collect()
    }

    /// The problem of a job that was accepted earlier, and the warnings from reading its data.
    pub(in crate::jobs) async fn load_problem(&self, owner: &str, job: &Job) -> Result<(Problem, Vec<Warning>)> {
        let (settings, side_inputs) = request::split_params(job.params.clone())?;
        let data = Arc::new(self.store.table(&job.dataset).await?);
        let mut tables = Vec::new();
        for (role, given) in side_inputs {
            let table = match given.into_table() {
                Ok(id) => Given::Table(Arc::new(self.named_table(owner, role, &id).await?)),
                Err(plain) => Given::Plain(plain),
            };
            tables.push((role, table));
        }
        blocking(move || request::problem(data, &settings, tables)).await
    }
}

/// The most that the results' matrices can take: three of the data's shape, and two square ones for each graph.
fn result_bytes(problem: &Problem, labels: &Labels) -> u64 {
    let (nodes, trials) = (labels.nodes.len() as u64, labels.trial_count() as u64);
    let graphs = if problem.settings().per_trial == Some(true) { trials } else { 1 };
    8 * nodes * (3 * trials * labels.signals.len() as u64 + 2 * graphs * nodes)
}

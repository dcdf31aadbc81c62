//! The tables of a job: reading and checking those that a request sends or names, and loading them again to run it.

use std::sync::Arc;

use futures_util::future::join_all;

use super::idempotency::Sender;
use crate::{
    formats::read::{Limits, ReadAs, Reading},
    jobs::{
        Dataset, Job, Service, blocking,
        brief::Descriptions,
        datasets::not_a_matrix,
        db::{JobDescription, Session, dataset_json, sql},
        new_id, now,
        records::DatasetDescription,
        store::v1,
    },
    request::{self, Checked, Contents, Error, Given, Input, Kind, Request, Result, Role, SideInputs, Source, Study},
    solver::{Labels, Table},
};

/// A table that has been read and has no record yet.
pub(super) struct NewDataset {
    pub id: String,
    contents: Contents,
    input: Input,
    descriptions: Descriptions,
    pub bytes: u64,
}

/// When a data set goes by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lifetime {
    Permanent,
    Temporary,
    /// It came with a job, and expires after the last that uses it.
    WithJob,
}

impl NewDataset {
    /// Blocks.
    fn new(contents: Contents, description: DatasetDescription) -> Result<Self> {
        let input = description.input.clone();
        Ok(Self {
            id: new_id(),
            contents,
            input,
            descriptions: Descriptions::new(dataset_json(description)?),
            bytes: 0,
        })
    }

    /// Reads the data of `request`.
    pub async fn read(name: Option<String>, request: &Request, limits: Limits) -> Result<Self> {
        let source = request.data.clone();
        let options = request.options.clone();
        blocking(move || {
            let (reading, input) = source.read(&options, &limits)?;
            let description = DatasetDescription::new(name, &reading, input);
            Self::new(Contents::Matrix(reading.into()), description)
        })
        .await
    }

    /// Reads a table that goes with the data of `data`.
    async fn read_side(role: Role, source: Source, data: Input, limits: Limits) -> Result<Self> {
        blocking(move || {
            let (contents, input) = source.read_side(role, &data, &limits)?;
            let description = match &contents {
                Contents::Matrix(reading) => DatasetDescription::new(Some(role.name().to_owned()), reading, input),
                Contents::Descriptions(table) => DatasetDescription::of_descriptions(role, table, input),
            };
            Self::new(contents, description)
        })
        .await
    }

    pub async fn insert(&self, session: &mut Session, sender: Sender<'_>, lifetime: Lifetime) -> Result<()> {
        let insert = "INSERT INTO glen_datasets
            (id, owner, bytes, with_job, is_temporary, idempotency_key, fingerprint, created_at, description, brief)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)";
        let insert = sql(insert).bind(&self.id).bind(sender.owner).bind(self.bytes as i64);
        let insert =
            insert.bind(i64::from(lifetime == Lifetime::WithJob)).bind(i64::from(lifetime == Lifetime::Temporary));
        let insert = insert.bind(sender.key()).bind(sender.fingerprint()).bind(now());
        insert.bind(&self.descriptions.whole).bind(&self.descriptions.brief).run(session).await.map(drop)
    }
}

/// A job that has passed every check of its data and parameters.
pub(super) struct NewJob {
    pub dataset: String,
    pub descriptions: Descriptions,
    pub memory: u64,
    pub result_bytes: u64,
    /// Data sets and jobs that it names, which must still be there when it commits.
    pub named: Vec<String>,
    /// The tables that came with it.
    pub datasets: Vec<NewDataset>,
}

/// Every table that a request sends or names.
pub(super) struct JobTables {
    dataset: String,
    input: Input,
    pub data: Arc<Reading>,
    pub side_inputs: SideInputs<Contents>,
    /// The same, with tables by their ids.
    pub shown: SideInputs<String>,
    /// The ids that the request names.
    named: Vec<String>,
    /// The tables that it sends.
    pub new: Vec<NewDataset>,
}

impl Service {
    /// Reads every table that the request sends or names, and checks them as the worker will.
    pub(super) async fn check_job(
        &self,
        owner: &str,
        request: &Request,
        stored: Option<&Dataset>,
        limits: Limits,
    ) -> Result<NewJob> {
        let JobTables { dataset, input, data, side_inputs, shown, named, new } =
            self.job_tables(owner, request, stored, limits).await?;
        let name = request.name.clone();
        let settings = request.settings.clone();
        let job = blocking(move || {
            let checked = Study::new(data, side_inputs, &limits)?.check(&settings, &limits)?;
            let description = JobDescription {
                name,
                params: request::params(checked.problem.settings(), &shown),
                warnings: v1::convert(checked.warnings()),
                input,
                version: env!("CARGO_PKG_VERSION").to_owned(),
            };
            Ok(NewJob {
                dataset,
                descriptions: Descriptions::new(serde_json::to_string(&description)?),
                memory: checked.memory,
                result_bytes: checked.result_bytes,
                named,
                datasets: new,
            })
        })
        .await?;
        self.check_memory(job.memory)?;
        Ok(job)
    }

    pub(super) async fn job_tables(
        &self,
        owner: &str,
        request: &Request,
        stored: Option<&Dataset>,
        limits: Limits,
    ) -> Result<JobTables> {
        let mut named = Vec::new();
        let mut new = Vec::new();
        let (dataset, input, contents) = match stored {
            Some(dataset) => {
                named.push(dataset.id.clone());
                let contents = self.contents(owner, dataset, limits).await?;
                (dataset.id.clone(), self.whole(dataset.clone()).await?.description.input, contents)
            }
            None => {
                let data = new.push_mut(NewDataset::read(None, request, limits).await?);
                (data.id.clone(), data.input.clone(), data.contents.clone())
            }
        };
        let mut held = contents.bytes();
        let Contents::Matrix(data) = contents else { return Err(not_a_matrix(&dataset).about("dataset")) };

        let mut shown = Vec::new();
        let mut side_inputs = Vec::new();
        for (role, given) in request.side_inputs.iter().cloned() {
            let left = Limits { max_memory: limits.max_memory.saturating_sub(held), ..limits };
            let on_top = |error: Error| Error {
                needs_memory: error.needs_memory.map(|bytes| bytes.saturating_add(held)),
                ..error
            };
            let (id, contents) = match given {
                Given::Plain(plain) => {
                    shown.push((role, Given::Plain(plain.clone())));
                    side_inputs.push((role, Given::Plain(plain)));
                    continue;
                }
                Given::Table(Source::Stored(id)) => {
                    let contents = self.named_table(owner, role, &id, left).await.map_err(on_top)?;
                    named.push(id.clone());
                    (id, contents)
                }
                Given::Table(source) => {
                    let side =
                        new.push_mut(NewDataset::read_side(role, source, input.clone(), left).await.map_err(on_top)?);
                    (side.id.clone(), side.contents.clone())
                }
            };
            held += contents.bytes();
            shown.push((role, Given::Table(id)));
            side_inputs.push((role, Given::Table(contents)));
        }
        Ok(JobTables { dataset, input, data, side_inputs, shown, named, new })
    }

    async fn contents(&self, owner: &str, dataset: &Dataset, limits: Limits) -> Result<Contents> {
        limits.check_memory(dataset.memory())?;
        let contents = if dataset.description.has_matrix() {
            self.store.table(&dataset.id).await.map(|reading| Contents::Matrix(reading.into()))
        } else {
            self.store.descriptions(&dataset.id).await.map(|table| Contents::Descriptions(table.into()))
        };
        if contents.is_err() {
            // If it was deleted meanwhile, that is the answer, and not that its file is missing.
            self.dataset(owner, &dataset.id).await?;
        }
        contents
    }

    /// The table that a parameter names: a data set, or for `initial_graph` also the adjacency of a job.
    async fn named_table(&self, owner: &str, role: Role, id: &str, limits: Limits) -> Result<Contents> {
        let about = |error: Error| error.about(role.name());
        match self.dataset(owner, id).await {
            Ok(dataset) => return self.contents(owner, &dataset, limits).await,
            Err(error) if error.kind == Kind::NotFound && role == Role::InitialGraph => {}
            Err(error) => return Err(about(error)),
        }
        let job = self.job(owner, id).await.map_err(about)?;
        let stored: u64 = self.part_sizes(&job, &[]).await.map_err(about)?.iter().map(|(_, bytes)| bytes).sum();
        // Pairs gain their ends as they are read.
        limits.check_memory(2 * stored)?;
        let fit = self.fit(owner, &job, &[]).await.map_err(about)?;
        if fit.all_nodes.is_some() {
            let detail = format!(
                "Job `{id}` kept a graph of only some nodes of a large table. `initial_graph` needs one of them all."
            );
            return Err(Error::parameter(role.name(), detail));
        }
        limits.check_memory(2 * stored + 8 * (fit.labels.nodes.len() as u64).pow(2))?;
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
        let reading = Reading {
            table: table.into(),
            read_as,
            warnings: vec![],
            sample_columns: vec![],
            node_columns: vec![],
            column_warnings: vec![],
        };
        Ok(Contents::Matrix(reading.into()))
    }

    pub(super) async fn store_tables(&self, datasets: &mut [NewDataset]) -> Result<()> {
        let writes = datasets.iter_mut().map(|dataset| async {
            dataset.bytes = match &dataset.contents {
                Contents::Matrix(reading) => self.store.put_table(&dataset.id, reading.clone()).await?,
                Contents::Descriptions(table) => self.store.put_descriptions(&dataset.id, table.clone()).await?,
            };
            Ok(())
        });
        join_all(writes).await.into_iter().collect()
    }

    /// The problem of a job that was accepted earlier.
    pub(in crate::jobs) async fn load_problem(&self, owner: &str, job: &Job) -> Result<Checked> {
        // It passed the limits of the server that accepted it, and its memory is reserved.
        let limits = Limits { max_nodes: usize::MAX, max_cells: usize::MAX, max_memory: u64::MAX, ..Limits::default() };
        let params = self.whole(job.clone()).await?.params;
        let (settings, named) = blocking(move || request::split_params(&params)).await?;
        let data = Arc::new(self.store.table(&job.dataset).await?);
        let mut side_inputs = Vec::new();
        for (role, given) in named {
            let table = match given {
                Given::Table(id) => Given::Table(self.named_table(owner, role, &id, limits).await?),
                Given::Plain(plain) => Given::Plain(plain),
            };
            side_inputs.push((role, table));
        }
        blocking(move || Study::new(data, side_inputs, &limits)?.check(&settings, &limits)).await
    }
}

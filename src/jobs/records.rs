//! Jobs and data sets as callers see them, and the rows that they come from.
//!
//! The `description` and `outcome` columns hold JSON of the types here. A field added to them needs a serde default.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::Result;
use crate::{
    formats::{
        read::{ReadAs, Reading},
        write::Provenance,
    },
    request::{Input, merge_warnings},
    solver::{Family, Progress, Summary, Warning},
};

const RESULT_LINKS: [&str; 9] =
    ["laplacian", "adjacency", "edges", "degrees", "communities", "offsets", "history", "graph", "archive"];

/// Where a job is in its life.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub const ALL: [Self; 5] = [Self::Queued, Self::Running, Self::Succeeded, Self::Failed, Self::Cancelled];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
        }
    }

    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// What is known of a data set once it has been read.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct DatasetDescription {
    /// The label that was given, or else the file's name.
    pub name: Option<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of signals in each trial.
    pub signals: usize,
    /// The number of trials, 1 for data with no trial axis.
    pub trials: usize,
    /// The number of missing cells.
    pub missing: usize,
    /// The nodes' names, in order.
    pub node_names: Vec<String>,
    /// The family that a job takes when none is given.
    pub suggested_family: Family,
    /// How the bytes were read, with every guess.
    pub read_as: ReadAs,
    /// What to check before fitting.
    pub warnings: Vec<Warning>,
    /// The bytes that it was read from.
    pub input: Input,
}

impl DatasetDescription {
    pub(super) fn new(name: Option<String>, reading: &Reading, input: Input) -> Self {
        let (table, labels) = (&reading.table, reading.table.labels());
        Self {
            name: name.or_else(|| input.file_name.clone()),
            nodes: labels.nodes.len(),
            signals: labels.signals.len(),
            trials: labels.trial_count(),
            missing: table.missing(),
            node_names: labels.nodes.clone(),
            suggested_family: table.suggested_family(),
            read_as: reading.read_as.clone(),
            warnings: merge_warnings(&reading.warnings, &table.warnings()),
            input,
        }
    }
}

/// A stored table of nodes x signals.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Dataset {
    /// Names it in routes and in a job's parameters.
    pub id: String,
    #[serde(flatten)]
    #[schema(inline)]
    pub description: DatasetDescription,
    /// What it counts towards the key's stored bytes.
    pub stored_bytes: u64,
    /// When it was stored.
    pub created_at: DateTime<Utc>,
    /// The paths of related routes.
    pub links: BTreeMap<&'static str, String>,
}

#[derive(sqlx::FromRow)]
pub(super) struct DatasetRow {
    id: String,
    bytes: i64,
    created_at: i64,
    description: String,
}

impl DatasetRow {
    pub const SELECT: &str = "SELECT id, bytes, created_at, description FROM glen_datasets";

    pub fn parse(self) -> Result<Dataset> {
        let path = format!("/v1/datasets/{}", self.id);
        Ok(Dataset {
            description: serde_json::from_str(&self.description)?,
            stored_bytes: self.bytes as u64,
            created_at: time(self.created_at),
            links: BTreeMap::from([("values", format!("{path}/values")), ("self", path)]),
            id: self.id,
        })
    }
}

/// Why a job failed.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Failure {
    /// A stable name for the kind of failure.
    pub code: String,
    /// The cause and the way out.
    pub message: String,
}

/// One fit of one data set.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Job {
    /// Names it in routes.
    pub id: String,
    /// Where it is in its life.
    pub status: Status,
    /// The label that was given.
    pub name: Option<String>,
    /// The id of its data set.
    pub dataset: String,
    /// Every value used, defaults included. Sent again with `dataset`, they repeat the job.
    #[schema(value_type = Object)]
    pub params: Map<String, Value>,
    /// How far the fit has come.
    pub progress: Progress,
    /// When it was accepted.
    pub created_at: DateTime<Utc>,
    /// When its latest attempt began.
    pub started_at: Option<DateTime<Utc>>,
    /// When it ended.
    pub finished_at: Option<DateTime<Utc>>,
    /// How often it was started. More than 1 means that a worker stopped or died under it.
    pub attempts: u32,
    /// The estimate of its need for memory. It stays queued until a worker has that much free.
    pub memory_bytes: u64,
    /// The fit in a few numbers, once it has succeeded.
    pub summary: Option<Summary>,
    /// What to know before trusting the result.
    pub warnings: Vec<Warning>,
    /// Why it failed.
    pub error: Option<Failure>,
    /// The bytes that its data set was read from.
    pub input: Input,
    /// The version of glen that ran it, or until then the version that accepted it.
    pub version: String,
    /// The paths of related routes, and of its results once it has succeeded.
    pub links: BTreeMap<&'static str, String>,
    /// The name of its stored results.
    #[serde(skip)]
    pub(super) run: Option<String>,
}

impl Job {
    pub fn provenance(&self) -> Provenance {
        Provenance {
            job: Some(self.id.clone()),
            ..self.input.provenance(self.name.clone(), self.params.clone(), self.warnings.clone())
        }
    }
}

/// What is fixed when a job is accepted.
#[derive(Serialize, Deserialize)]
pub(super) struct JobDescription {
    pub name: Option<String>,
    pub params: Map<String, Value>,
    pub warnings: Vec<Warning>,
    pub input: Input,
    pub version: String,
}

/// What is added when a job ends.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Outcome {
    pub summary: Option<Summary>,
    pub warnings: Option<Vec<Warning>>,
    pub error: Option<Failure>,
    pub version: Option<String>,
    /// The signal matrices that the result has.
    pub signals: super::Matrices,
}

impl Outcome {
    pub fn failure(code: &str, message: impl Into<String>) -> Self {
        Self { error: Some(Failure { code: code.to_owned(), message: message.into() }), ..Self::default() }
    }
}

#[derive(sqlx::FromRow)]
pub(super) struct JobRow {
    id: String,
    dataset: String,
    status: String,
    memory: i64,
    attempts: i64,
    run: Option<String>,
    created_at: i64,
    started_at: Option<i64>,
    finished_at: Option<i64>,
    progress: Option<String>,
    outcome: Option<String>,
    description: String,
}

impl JobRow {
    pub const SELECT: &str = "SELECT id, dataset, status, memory, attempts, run, created_at, started_at, finished_at,
        progress, outcome, description FROM glen_jobs";

    pub fn parse(self) -> Result<Job> {
        let description: JobDescription = serde_json::from_str(&self.description)?;
        let outcome: Outcome = self.outcome.as_deref().map(serde_json::from_str).transpose()?.unwrap_or_default();
        let status: Status = serde_json::from_value(self.status.into())?;
        let path = format!("/v1/jobs/{}", self.id);
        let mut routes = vec!["events"];
        if status == Status::Succeeded {
            let signals = outcome.signals;
            routes.extend(RESULT_LINKS);
            routes.extend(signals.denoised.then_some("denoised"));
            routes.extend(signals.latent.then_some("latent"));
            routes.extend(signals.uncertainty.then_some("uncertainty"));
        } else if !status.has_ended() {
            routes.push("cancel");
        }
        let mut links: BTreeMap<_, _> = routes.into_iter().map(|route| (route, format!("{path}/{route}"))).collect();
        links.extend([("dataset", format!("/v1/datasets/{}", self.dataset)), ("self", path)]);
        Ok(Job {
            id: self.id,
            status,
            name: description.name,
            dataset: self.dataset,
            params: description.params,
            progress: self.progress.as_deref().map(serde_json::from_str).transpose()?.unwrap_or_default(),
            created_at: time(self.created_at),
            started_at: self.started_at.map(time),
            finished_at: self.finished_at.map(time),
            attempts: self.attempts as u32,
            memory_bytes: self.memory as u64,
            summary: outcome.summary,
            warnings: outcome.warnings.unwrap_or(description.warnings),
            error: outcome.error,
            input: description.input,
            version: outcome.version.unwrap_or(description.version),
            links,
            run: self.run,
        })
    }
}

fn time(milliseconds: i64) -> DateTime<Utc> {
    DateTime::from_timestamp_millis(milliseconds).unwrap_or_default()
}

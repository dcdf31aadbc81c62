//! The rows of jobs and data sets, and the JSON in their columns.
//!
//! Every earlier release's rows must still parse: never rename a field here, and give a new one a serde default.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::{
    formats::read::ReadAs,
    jobs::{
        now,
        records::{ColumnHeading, Dataset, DatasetDescription, Failure, Job},
        store::{job_warnings, v1},
    },
    request::{Input, Result},
    results::{Contents, RawObject, decided},
    solver::{Progress, Summary},
};

/// Selects `description` less its long lists, and `whole_bytes`. Neither database reads a text to tell its size.
macro_rules! brief_columns {
    () => {
        "COALESCE(NULLIF(brief, ''), description) AS description,
        CAST(CASE WHEN brief <> '' THEN octet_length(description) ELSE 0 END AS BIGINT) AS whole_bytes"
    };
}

/// `glen_datasets.description`
#[derive(Serialize, Deserialize)]
struct DatasetJson {
    name: Option<String>,
    nodes: usize,
    signals: usize,
    trials: usize,
    missing: usize,
    node_names: Option<Box<RawValue>>,
    #[serde(default)]
    sample_columns: Vec<ColumnHeading>,
    #[serde(default)]
    node_columns: Vec<ColumnHeading>,
    suggested_family: v1::Family,
    read_as: ReadAs,
    warnings: Vec<v1::Warning>,
    input: Input,
}

pub(in crate::jobs) fn dataset_json(description: DatasetDescription) -> Result<String> {
    Ok(serde_json::to_string(&DatasetJson {
        name: description.name,
        nodes: description.nodes,
        signals: description.signals,
        trials: description.trials,
        missing: description.missing,
        node_names: description.node_names,
        sample_columns: description.sample_columns,
        node_columns: description.node_columns,
        suggested_family: description.suggested_family.into(),
        read_as: description.read_as,
        warnings: v1::convert(description.warnings),
        input: description.input,
    })?)
}

pub(in crate::jobs) fn parse_dataset_json(json: &str) -> Result<DatasetDescription> {
    let stored: DatasetJson = serde_json::from_str(json)?;
    Ok(DatasetDescription {
        name: stored.name,
        nodes: stored.nodes,
        signals: stored.signals,
        trials: stored.trials,
        missing: stored.missing,
        node_names: stored.node_names,
        sample_columns: stored.sample_columns,
        node_columns: stored.node_columns,
        suggested_family: stored.suggested_family.into(),
        read_as: stored.read_as,
        warnings: v1::convert(stored.warnings),
        input: stored.input,
    })
}

#[derive(sqlx::FromRow)]
pub(in crate::jobs) struct DatasetRow {
    id: String,
    bytes: i64,
    is_temporary: i64,
    created_at: i64,
    description: String,
    whole_bytes: i64,
}

impl DatasetRow {
    pub const SELECT: &str =
        concat!("SELECT id, bytes, is_temporary, created_at, ", brief_columns!(), " FROM glen_datasets");

    pub fn parse(self) -> Result<Dataset> {
        Ok(Dataset {
            id: self.id,
            description: parse_dataset_json(&self.description)?,
            stored_bytes: self.bytes as u64,
            temporary: self.is_temporary == 1,
            created_at: time(self.created_at),
            links: BTreeMap::new(),
            whole_bytes: self.whole_bytes as u64,
        })
    }
}

/// `glen_jobs.description`: what is fixed when a job is accepted.
#[derive(Serialize, Deserialize)]
pub(in crate::jobs) struct JobDescription {
    pub name: Option<String>,
    pub params: RawObject,
    pub warnings: Vec<v1::Warning>,
    pub input: Input,
    pub version: String,
}

/// `glen_jobs.outcome`: what is added when a job ends.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::jobs) struct Outcome {
    pub summary: Option<v1::Summary>,
    pub warnings: Option<Vec<v1::Warning>>,
    pub error: Option<FailureJson>,
    pub version: Option<String>,
    /// What the stored fit holds.
    #[serde(alias = "signals")]
    pub contents: Contents,
}

#[derive(Serialize, Deserialize)]
pub(in crate::jobs) struct FailureJson {
    code: String,
    message: String,
}

impl Outcome {
    pub fn failure(code: &str, message: impl Into<String>) -> Self {
        Self { error: Some(FailureJson { code: code.to_owned(), message: message.into() }), ..Self::default() }
    }
}

/// `glen_jobs.progress`
pub(in crate::jobs) fn progress_json(progress: Progress) -> Result<String> {
    Ok(serde_json::to_string(&v1::Progress::from(progress))?)
}

#[derive(sqlx::FromRow)]
pub(in crate::jobs) struct JobRow {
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
    whole_bytes: i64,
}

impl JobRow {
    pub const SELECT: &str = concat!(
        "SELECT id, dataset, status, memory, attempts, run, created_at, started_at, finished_at, progress, outcome, ",
        brief_columns!(),
        " FROM glen_jobs"
    );

    pub fn parse(self) -> Result<Job> {
        let description: JobDescription = serde_json::from_str(&self.description)?;
        let outcome: Outcome = self.outcome.as_deref().map(serde_json::from_str).transpose()?.unwrap_or_default();
        let progress: Option<v1::Progress> = self.progress.as_deref().map(serde_json::from_str).transpose()?;
        let progress = progress.map(Progress::from).unwrap_or_default();
        let running_for = self.started_at.filter(|_| self.finished_at.is_none()).map(|started| now() - started);
        let warnings = job_warnings(outcome.warnings.unwrap_or(description.warnings), &description.params);
        let summary = outcome.summary.map(Summary::from);
        Ok(Job {
            id: self.id,
            status: serde_json::from_value(self.status.into())?,
            name: description.name,
            dataset: self.dataset,
            params: description.params,
            progress,
            seconds_left: running_for.and_then(|milliseconds| seconds_left(milliseconds, progress.fraction)),
            created_at: time(self.created_at),
            started_at: self.started_at.map(time),
            finished_at: self.finished_at.map(time),
            attempts: self.attempts as u32,
            memory_bytes: self.memory as u64,
            decided: summary.as_ref().map(decided).unwrap_or_default(),
            summary,
            warnings,
            error: outcome.error.map(|FailureJson { code, message }| Failure { code, message }),
            input: description.input,
            version: outcome.version.unwrap_or(description.version),
            links: BTreeMap::new(),
            contents: outcome.contents,
            run: self.run,
            whole_bytes: self.whole_bytes as u64,
        })
    }
}

/// If the rest goes at the pace of the part that is done. To a tenth of a second.
fn seconds_left(running_for_milliseconds: i64, fraction: f64) -> Option<f64> {
    let milliseconds = running_for_milliseconds.max(0) as f64 * (1.0 - fraction) / fraction;
    milliseconds.is_finite().then(|| (milliseconds / 100.0).round() / 10.0)
}

fn time(milliseconds: i64) -> DateTime<Utc> {
    DateTime::from_timestamp_millis(milliseconds).unwrap_or_default()
}

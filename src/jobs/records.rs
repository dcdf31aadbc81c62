//! Jobs and data sets as callers see them.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use utoipa::ToSchema;

use crate::{
    formats::read::{Attributes, ColumnWarning, ReadAs, Reading, STRING_BYTES},
    request::{Input, Result, Role, merge_warnings, split_params},
    results::{Contents, Provenance, RawObject},
    solver::{Column, ColumnValues, Family, Progress, Summary, Warning},
};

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

/// A column that describes a data set's signals or nodes.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct ColumnHeading {
    /// Names it in a job's parameters.
    pub name: String,
    /// What it holds.
    #[schema(inline)]
    pub r#type: ColumnType,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ColumnType {
    Number,
    Category,
}

impl From<&Column> for ColumnHeading {
    fn from(column: &Column) -> Self {
        let r#type = match column.values {
            ColumnValues::Numbers(_) => ColumnType::Number,
            ColumnValues::Categories(_) => ColumnType::Category,
        };
        Self { name: column.name.clone(), r#type }
    }
}

/// What is known of a data set once it has been read.
#[derive(Clone, Debug, Serialize, ToSchema)]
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
    /// The nodes' names, in order. `brief` leaves out a long list.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Vec<String>, required = false)]
    pub node_names: Option<Box<RawValue>>,
    /// What the file says about its signals, for `covariates`, `group`, `subject` and `exposure`.
    pub sample_columns: Vec<ColumnHeading>,
    /// What the file says about its nodes, for `color_by`, `assay` and `exposure`.
    pub node_columns: Vec<ColumnHeading>,
    /// The family that a job takes when none is given. It is never `ordinal`.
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
        let table = &reading.table;
        let labels = table.labels();
        Self {
            name: name.or_else(|| input.file_name.clone()),
            nodes: labels.nodes.len(),
            signals: labels.signals.len(),
            trials: labels.trial_count(),
            missing: table.missing(),
            node_names: to_raw_value(&labels.nodes).ok(),
            sample_columns: reading.sample_columns.iter().map(ColumnHeading::from).collect(),
            node_columns: reading.node_columns.iter().map(ColumnHeading::from).collect(),
            suggested_family: table.suggested_family(),
            read_as: reading.read_as.clone(),
            warnings: [
                merge_warnings(&reading.warnings, &reading.read_as, &table.warnings()),
                ColumnWarning::summarise(&reading.column_warnings),
            ]
            .concat(),
            input,
        }
    }

    /// That of a table of `samples`, which has no nodes, or of `node_attributes`, which has no signals.
    pub(super) fn of_descriptions(role: Role, table: &Attributes, input: Input) -> Self {
        let mut description = Self {
            name: Some(role.name().to_owned()),
            nodes: 0,
            signals: 0,
            trials: 1,
            missing: 0,
            node_names: to_raw_value(&[""; 0]).ok(),
            sample_columns: Vec::new(),
            node_columns: Vec::new(),
            suggested_family: Family::Gaussian,
            read_as: table.read_as.clone(),
            warnings: [table.warnings.clone(), ColumnWarning::summarise(&table.column_warnings)].concat(),
            input,
        };
        let columns = table.columns.iter().map(Into::into).collect();
        if role == Role::Samples {
            description.signals = table.rows;
            description.sample_columns = columns;
        } else {
            description.nodes = table.rows;
            description.node_columns = columns;
        }
        description
    }

    pub(super) fn has_matrix(&self) -> bool {
        self.nodes > 0 && self.signals > 0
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
    /// Whether it goes with its last job, or after a day with none.
    pub temporary: bool,
    /// When it was stored.
    pub created_at: DateTime<Utc>,
    /// The paths of related routes.
    pub links: BTreeMap<&'static str, String>,
    /// The stored size of the whole description, or 0 if this record lacks nothing of it.
    #[serde(skip)]
    pub(super) whole_bytes: u64,
}

impl Dataset {
    /// About the memory that loading its table takes. A name takes far more there than on disk.
    pub fn memory(&self) -> u64 {
        let DatasetDescription { nodes, signals, trials, sample_columns, node_columns, .. } = &self.description;
        let texts = |columns: &[ColumnHeading]| {
            columns.iter().filter(|column| matches!(column.r#type, ColumnType::Category)).count()
        };
        let strings = nodes * (2 + texts(node_columns)) + signals * (1 + trials * texts(sample_columns));
        self.stored_bytes + (STRING_BYTES * strings) as u64
    }
}

/// Why a job failed.
#[derive(Clone, Debug, Serialize, ToSchema)]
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
    /// Every value used, defaults included. Sent again with `dataset`, they repeat the job. `brief` leaves out long lists.
    #[schema(value_type = Object)]
    pub params: RawObject,
    /// How far the fit has come.
    pub progress: Progress,
    /// An estimate of the seconds until it ends, from its progress so far. Null unless it is running and has made some.
    pub seconds_left: Option<f64>,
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
    /// The summary's `decisions` in plain words, a sentence for each. Only a job that has those has it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub decided: Vec<String>,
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
    /// What its stored fit holds.
    #[serde(skip)]
    pub contents: Contents,
    /// The name of its stored results.
    #[serde(skip)]
    pub(super) run: Option<String>,
    /// The stored size of the whole description, or 0 if this record lacks nothing of it.
    #[serde(skip)]
    pub(super) whole_bytes: u64,
}

impl Job {
    pub fn provenance(&self) -> Result<Provenance> {
        let (settings, side_inputs) = split_params(&self.params)?;
        Ok(Provenance {
            job: Some(self.id.clone()),
            version: Some(self.version.clone()),
            name: self.name.clone(),
            // As they were stored, whichever release that was.
            params: self.params.clone(),
            warnings: self.warnings.clone(),
            ..self.input.provenance(settings, &side_inputs)
        })
    }
}

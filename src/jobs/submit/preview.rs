//! What a job would be, with nothing stored or queued.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    formats::read::Limits,
    jobs::{Dataset, Service, blocking, records::ColumnHeading},
    request::{self, ColumnFacts, Error, Given, Kind, Request, Result, RowMatch, Study},
    results::RawObject,
    solver::{Column, Fitted, Warning},
};

/// What a job would be.
#[derive(Serialize, ToSchema)]
pub(crate) struct JobCheck {
    /// Why the settings would be refused, if they would.
    #[schema(inline)]
    refusal: Option<Refusal>,
    /// Every value that it would use, less the ids of tables that came with this request. Null after a refusal.
    #[schema(value_type = Option<Object>)]
    params: Option<RawObject>,
    /// The nodes in the data.
    nodes: usize,
    /// Those that pass the filters. Null after a refusal.
    fitted_nodes: Option<usize>,
    /// The signals in the data, over all trials.
    signals: usize,
    /// Those that would take part. Null after a refusal.
    fitted_signals: Option<usize>,
    /// What would be fitted, with the nodes and signals that remain after each step. Null after a refusal.
    fitted: Option<Fitted>,
    /// The estimate of its need for memory. Null after a refusal.
    memory_bytes: Option<u64>,
    /// What can be said before the fit.
    warnings: Vec<Warning>,
    /// How the rows of `samples` were matched, if it was given.
    samples: Option<RowMatch>,
    /// How the rows of `node_attributes` were matched, if it was given.
    node_attributes: Option<RowMatch>,
    /// The data set's own columns about its signals, and those of `samples`.
    sample_columns: Vec<ColumnSummary>,
    /// The data set's own columns about its nodes, and those of `node_attributes`.
    node_columns: Vec<ColumnSummary>,
}

#[derive(Serialize, ToSchema)]
struct Refusal {
    /// A stable name for the kind of problem.
    code: &'static str,
    /// The cause, the place and the way out.
    detail: String,
    /// The parameter at fault, where there is one.
    parameter: Option<String>,
}

/// A column about the signals or the nodes.
#[derive(Serialize, ToSchema)]
struct ColumnSummary {
    #[serde(flatten)]
    #[schema(inline)]
    heading: ColumnHeading,
    #[serde(flatten)]
    #[schema(inline)]
    facts: ColumnFacts,
}

impl From<&Column> for ColumnSummary {
    fn from(column: &Column) -> Self {
        Self { heading: column.into(), facts: column.into() }
    }
}

impl Service {
    pub(super) async fn preview(
        &self,
        owner: &str,
        request: &Request,
        stored: Option<&Dataset>,
        limits: Limits,
    ) -> Result<JobCheck> {
        let mut tables = self.job_tables(owner, request, stored, limits).await?;
        let sent: Vec<String> = tables.new.drain(..).map(|dataset| dataset.id).collect();
        tables.shown.retain(|(_, given)| !matches!(given, Given::Table(id) if sent.contains(id)));
        let settings = request.settings.clone();
        let service = self.clone();
        blocking(move || {
            let (nodes, signals) = tables.data.table.shape();
            let study = Study::new(tables.data, tables.side_inputs, &limits)?;
            let mut check = JobCheck {
                refusal: None,
                params: None,
                nodes,
                fitted_nodes: None,
                signals,
                fitted_signals: None,
                fitted: None,
                memory_bytes: None,
                warnings: study.warnings(&settings),
                samples: study.samples,
                node_attributes: study.node_attributes,
                sample_columns: study.sample_columns().iter().map(Into::into).collect(),
                node_columns: study.node_columns().iter().map(Into::into).collect(),
            };
            match study
                .check(&settings, &limits)
                .and_then(|checked| service.check_memory(checked.memory).map(|()| checked))
            {
                Ok(checked) => {
                    check.params = Some(request::params(checked.problem.settings(), &tables.shown));
                    let fitted = checked.problem.fitted();
                    check.fitted_nodes = Some(fitted.nodes);
                    check.fitted_signals = Some(fitted.signals);
                    check.fitted = Some(fitted.clone());
                    check.memory_bytes = Some(checked.memory);
                    check.warnings = checked.warnings();
                }
                // With a larger share of the memory for uploads, this may still pass.
                Err(error) if error.needs_memory.is_some_and(|bytes| bytes <= service.work.max_memory) => {
                    return Err(error);
                }
                Err(Error { kind: Kind::Invalid | Kind::TooLarge, code, detail, parameter, .. }) => {
                    check.refusal = Some(Refusal { code, detail, parameter });
                }
                Err(error) => return Err(error),
            }
            Ok(check)
        })
        .await
    }
}

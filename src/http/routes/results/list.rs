//! The list of a job's results, from which the dashboard makes its downloads.

use axum::Json;
use axum::extract::State;
use serde::Serialize;
use utoipa::ToSchema;

use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path};
use crate::request::Kind;
use crate::results::{self, Declaration, Format};

/// The results that a job has.
#[derive(Serialize, ToSchema)]
pub struct ResultList {
    results: Vec<ResultEntry>,
}

/// One result.
#[derive(Serialize, ToSchema)]
struct ResultEntry {
    /// The last part of its route.
    name: &'static str,
    /// A word or two.
    title: &'static str,
    /// One line.
    description: &'static str,
    /// The default comes first.
    formats: Vec<Format>,
    /// For each of `formats`, the end of a file's name.
    extensions: Vec<String>,
    /// The names that its query may have.
    options: Vec<&'static str>,
    /// Those that it must have.
    required: Vec<&'static str>,
}

/// The results that a job has, with their formats and options
///
/// Those that show its data set are left out once that is deleted.
#[utoipa::path(get, path = "/v1/jobs/{id}/results", operation_id = "results", tag = "results", params(("id" = String, Path)), responses(
    (status = 200, description = "The results", body = ResultList),
))]
pub async fn list(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
) -> Result<Json<ResultList>, ApiError> {
    let job = context.service.job(caller.owner(), &id).await?;
    job.finished_run()?;
    let has_data = match context.service.dataset(caller.owner(), &job.dataset).await {
        Err(error) if error.kind == Kind::NotFound => false,
        found => found.map(|_| true)?,
    };
    let available = results::available(&job.contents).filter(|result| has_data || !result.shows_data());
    Ok(Json(ResultList { results: available.map(entry).collect() }))
}

fn entry(result: &Declaration) -> ResultEntry {
    ResultEntry {
        name: result.name,
        title: result.title,
        description: result.description.lines().next().unwrap_or_default(),
        formats: result.formats.to_vec(),
        extensions: result.formats.iter().map(|format| format.extension()).collect(),
        options: result.option_names().collect(),
        required: result.required.to_vec(),
    }
}

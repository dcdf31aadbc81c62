//! `/v1/jobs`

use std::{pin::pin, time::Duration};

use axum::{
    Extension, Json,
    body::Body,
    extract::{Request, State},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::http::{
    Context,
    error::ApiError,
    extract::{
        Caller, LaxQuery, Path, Query,
        body::{self, Posted},
        comma_separated, page_limit, query_pairs,
    },
    links::Links,
    middleware::spool::HoldsMemory,
    records::{BriefQuery, RecordWriter, text},
};
use crate::{
    jobs::{Filter, Job, JobCheck, Status},
    request::{Scope, excerpt, is_id},
};

const MAX_WAIT_SECONDS: f64 = 86_400.0;
/// A stream of events that has been silent for this long gets a comment, so that proxies keep it open.
const KEEP_ALIVE: Duration = Duration::from_secs(15);

pub(super) fn router() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(create_job, list_jobs))
        .routes(routes!(check_job))
        .routes(routes!(get_job, delete_job))
        .routes(routes!(cancel_job))
        .routes(routes!(job_events))
}

#[derive(IntoParams, Deserialize)]
#[into_params(parameter_in = Path)]
struct JobId {
    /// The job's id.
    id: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct WaitQuery {
    /// Hold the answer until the job ends, or for this many seconds. `Prefer: wait=SECONDS` does the same.
    #[param(value_type = Option<f64>, minimum = 0)]
    wait: Option<String>,
}

impl WaitQuery {
    fn duration(&self, headers: &HeaderMap) -> Result<Option<Duration>, ApiError> {
        let parse = |text: &str| {
            let seconds = text.trim().trim_matches('"').parse().ok().filter(|seconds: &f64| *seconds >= 0.0)?;
            Some(Duration::from_secs_f64(seconds.min(MAX_WAIT_SECONDS)))
        };
        if let Some(text) = &self.wait {
            let detail = format!("`wait` must be a number of seconds, such as 60, not `{}`.", excerpt(text));
            return parse(text).map(Some).ok_or_else(|| ApiError::invalid("invalid_parameter", detail).about("wait"));
        }
        // RFC 7240: a preference that is not understood is passed over.
        let preferences = headers.get_all("prefer").iter().filter_map(|value| value.to_str().ok());
        let mut preferences =
            preferences.flat_map(|value| value.split([',', ';'])).filter_map(|item| item.split_once('='));
        Ok(preferences
            .find(|(name, _)| name.trim().eq_ignore_ascii_case("wait"))
            .and_then(|(_, seconds)| parse(seconds)))
    }
}

/// The job once it has ended, or as it is when the time is up or the server stops.
async fn wait_for_end(
    context: &Context,
    caller: &Caller,
    mut job: Job,
    wait: Option<Duration>,
) -> Result<Job, ApiError> {
    let Some(wait) = wait else { return Ok(job) };
    let mut states = pin!(context.service.follow(caller.owner(), &job).take_until(context.stopping.cancelled()));
    let follow = async {
        while let Some(state) = states.next().await {
            job = state;
        }
    };
    let in_time = tokio::time::timeout(wait, follow).await.is_ok();
    if in_time && !job.status.has_ended() {
        // It was deleted, which the caller should hear, or the server is stopping.
        return Ok(context.service.job(caller.owner(), &job.id).await?);
    }
    Ok(job)
}

/// Start a job
///
/// Send JSON with `dataset` or `data`, or a multipart form with `file`. In a form, a list or a matrix is JSON text or a
/// file. Everything that can be checked is checked before the job is queued.
#[utoipa::path(post, path = "/v1/jobs", tag = "jobs", params(WaitQuery), responses(
    (status = 200, description = "The job ended within `wait`", body = Job, headers(("Location" = String))),
    (status = 202, description = "The job is accepted and on disk", body = Job, headers(("Location" = String))),
))]
async fn create_job(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    request: Request,
) -> Result<impl IntoResponse, ApiError> {
    let wait = query_pairs(request.uri()).find(|(name, _)| name == "wait").map(|(_, value)| value.into_owned());
    let wait = WaitQuery { wait }.duration(request.headers())?;
    let Posted { fields, key, memory } = body::fields(&context, Scope::Job, request, &["wait"]).await?;
    let job = context.service.create_job(caller.owner(), fields, key.as_ref()).await?;
    drop(memory);
    // The job is accepted, so whatever goes wrong with the wait, the caller must get its id.
    let job = links.job(wait_for_end(&context, &caller, job.clone(), wait).await.unwrap_or(job));
    let status = if wait.is_some() && job.status.has_ended() { StatusCode::OK } else { StatusCode::ACCEPTED };
    let location = [(header::LOCATION, job.links["self"].clone())];
    let answer = RecordWriter::new(&context, &caller, None).answer(job.clone()).await;
    Ok((status, location, answer.unwrap_or_else(|_| Json(job).into_response())))
}

/// Check a job without running it
///
/// It takes what starts a job, and stores and queues nothing. A table that cannot be read or matched is the usual error.
/// Settings that would be refused come back as `refusal`, beside the columns to choose from.
#[utoipa::path(post, path = "/v1/jobs/check", tag = "jobs", responses(
    (status = 200, description = "What the job would be", body = JobCheck),
))]
async fn check_job(
    State(context): State<Context>,
    caller: Caller,
    request: Request,
) -> Result<Json<JobCheck>, ApiError> {
    let Posted { fields, memory: _memory, .. } = body::fields(&context, Scope::Job, request, &[]).await?;
    Ok(Json(context.service.preview_job(caller.owner(), fields).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ListQuery {
    /// Only jobs with one of these statuses, such as `queued,running`.
    #[param(inline, style = Form, explode = false, min_items = 1)]
    #[serde(default, deserialize_with = "comma_separated")]
    status: Option<Vec<Status>>,
    /// Only jobs on the data set with this id.
    dataset: Option<String>,
    /// The most jobs on a page. Default: 50.
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    cursor: Option<String>,
    /// Leave out each list of names that takes over 1,000 bytes. Default: false.
    brief: Option<bool>,
}

/// A page of jobs, newest first.
#[derive(Default, Serialize, ToSchema)]
struct JobList {
    jobs: Vec<Job>,
    /// The `cursor` of the next page, or null on the last.
    next: Option<String>,
}

/// List jobs
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", params(ListQuery), responses(
    (status = 200, description = "A page, newest first", body = JobList),
))]
async fn list_jobs(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Query(query): Query<ListQuery>,
) -> Result<Response, ApiError> {
    let statuses = query.status.as_deref().unwrap_or(&Status::ALL);
    let filter = Filter { statuses, dataset: query.dataset.as_deref(), cursor: query.cursor.as_deref() };
    let limit = page_limit(query.limit, filter.cursor)?;
    if filter.dataset.is_some_and(|id| !is_id(id)) {
        return Ok(Json(JobList::default()).into_response());
    }
    let page = context.service.jobs(caller.owner(), filter, limit).await?;
    let jobs = page.items.into_iter().map(|job| links.job(job)).collect();
    RecordWriter::new(&context, &caller, query.brief).page(&JobList { jobs: Vec::new(), next: page.next }, jobs)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct JobQuery {
    /// Hold the answer until the job ends, or for this many seconds. `Prefer: wait=SECONDS` does the same.
    #[param(value_type = Option<f64>, minimum = 0)]
    wait: Option<String>,
    /// Leave out each list of names that takes over 1,000 bytes. Default: false.
    brief: Option<bool>,
}

/// Get a job's status and progress
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", params(JobId, JobQuery), responses(
    (status = 200, description = "The record", body = Job),
))]
async fn get_job(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Path(JobId { id }): Path<JobId>,
    Query(JobQuery { wait, brief }): Query<JobQuery>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let wait = WaitQuery { wait }.duration(&headers)?;
    let job = context.service.job(caller.owner(), &id).await?;
    let job = links.job(wait_for_end(&context, &caller, job, wait).await?);
    RecordWriter::new(&context, &caller, brief).answer(job).await
}

/// Follow a job
///
/// Server-sent events, each with the job's record as its data. They are named `progress`, and the last is named
/// `succeeded`, `failed` or `cancelled`. If the stream ends without it, the job was deleted or the server stopped.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs", params(JobId, BriefQuery), responses(
    (status = 200, description = "A stream of events", content_type = "text/event-stream"),
))]
async fn job_events(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Path(JobId { id }): Path<JobId>,
    LaxQuery(query): LaxQuery<BriefQuery>,
) -> Result<impl IntoResponse, ApiError> {
    let job = context.service.job(caller.owner(), &id).await?;
    let writer = RecordWriter::new(&context, &caller, query.brief);
    let holds_memory = writer.is_long(&job).then_some(Extension(HoldsMemory));
    let later = context.service.follow(caller.owner(), &job).take_until(context.stopping.cancelled_owned());
    let states = stream::iter([job]).chain(later).map(move |job| links.job(job));
    let name = |job: &Job| if job.status.has_ended() { job.status.as_str() } else { "progress" };
    let events = writer.each(states, name);
    let events =
        events.map_ok(|(name, json)| text(format!("event: {name}\ndata: ")).chain(json).chain(text("\n\n")).boxed());
    let events = stream::unfold(events.boxed(), async |mut events| {
        let event = tokio::time::timeout(KEEP_ALIVE, events.next()).await.unwrap_or_else(|_| Some(Ok(text(":\n\n"))));
        Some((event?, events))
    });
    // nginx would hold the events back.
    let headers = [("content-type", "text/event-stream"), ("cache-control", "no-cache"), ("x-accel-buffering", "no")];
    Ok((headers, holds_memory, Body::from_stream(events.try_flatten().fuse())))
}

/// Stop a job
///
/// A job that has already ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(JobId), responses(
    (status = 200, description = "The record", body = Job),
))]
async fn cancel_job(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Path(JobId { id }): Path<JobId>,
) -> Result<Response, ApiError> {
    let job = links.job(context.service.cancel(caller.owner(), &id).await?);
    RecordWriter::new(&context, &caller, None).answer(job).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DeleteQuery {
    /// Also delete the tables that the job names and no other job does: its data, `samples` and the like. Default: false.
    data: Option<bool>,
}

/// Delete a job and its results
///
/// A running job is stopped. Its tables stay, but for the temporary ones that no other job names. While another job
/// needs it as `initial_graph`, the answer is 409.
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", params(JobId, DeleteQuery), responses((status = 204, description = "It is gone")))]
async fn delete_job(
    State(context): State<Context>,
    caller: Caller,
    Path(JobId { id }): Path<JobId>,
    LaxQuery(query): LaxQuery<DeleteQuery>,
) -> Result<StatusCode, ApiError> {
    context.service.delete_job(caller.owner(), &id, query.data.unwrap_or(false)).await?;
    Ok(StatusCode::NO_CONTENT)
}

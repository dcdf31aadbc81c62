//! `/v1/datasets`

use axum::{
    extract::{Request, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::http::{
    Context,
    error::ApiError,
    extract::{
        Caller, LaxQuery, Path, Query,
        body::{self, Posted},
        page_limit,
    },
    links::Links,
    records::{BriefQuery, RecordWriter},
};
use crate::{jobs::Dataset, request::Scope};

pub(super) fn router() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(create_dataset, list_datasets)).routes(routes!(get_dataset, delete_dataset))
}

/// Upload a table
///
/// The file is the body, or the multipart part `file`. Its format is told from its bytes, whatever the `Content-Type`
/// says. Read options go in the query or in the form.
#[utoipa::path(post, path = "/v1/datasets", tag = "datasets", responses(
    (status = 201, description = "The table as it was read", body = Dataset, headers(("Location" = String))),
))]
async fn create_dataset(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    request: Request,
) -> Result<impl IntoResponse, ApiError> {
    let Posted { fields, key, memory } = body::fields(&context, Scope::Dataset, request, &[]).await?;
    let dataset = links.dataset(context.service.create_dataset(caller.owner(), fields, key.as_ref()).await?);
    drop(memory);
    let location = [(header::LOCATION, dataset.links["self"].clone())];
    Ok((StatusCode::CREATED, location, RecordWriter::new(&context, &caller, None).answer(dataset).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ListQuery {
    /// The most data sets on a page. Default: 50.
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    cursor: Option<String>,
    /// Leave out each list of names that takes over 1,000 bytes. Default: false.
    brief: Option<bool>,
}

/// A page of data sets, newest first.
#[derive(Serialize, ToSchema)]
struct DatasetList {
    datasets: Vec<Dataset>,
    /// The `cursor` of the next page, or null on the last.
    next: Option<String>,
    /// All that the key stores: its data sets, its jobs' results, and the room that is reserved for unfinished jobs.
    stored_bytes: u64,
    /// The most that it may store.
    max_stored_bytes: u64,
}

/// List data sets
#[utoipa::path(get, path = "/v1/datasets", tag = "datasets", params(ListQuery), responses(
    (status = 200, description = "A page, newest first", body = DatasetList),
))]
async fn list_datasets(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Query(query): Query<ListQuery>,
) -> Result<Response, ApiError> {
    let cursor = query.cursor.as_deref();
    let page = context.service.datasets(caller.owner(), cursor, page_limit(query.limit, cursor)?).await?;
    let list = DatasetList {
        datasets: Vec::new(),
        next: page.next,
        stored_bytes: context.service.stored_bytes(caller.owner()).await?,
        max_stored_bytes: context.service.intake.max_stored_bytes,
    };
    let datasets = page.items.into_iter().map(|dataset| links.dataset(dataset)).collect();
    RecordWriter::new(&context, &caller, query.brief).page(&list, datasets)
}

/// Get a data set's record
#[utoipa::path(get, path = "/v1/datasets/{id}", tag = "datasets", params(("id" = String, Path, description = "The data set's id"), BriefQuery), responses(
    (status = 200, description = "The record", body = Dataset),
))]
async fn get_dataset(
    State(context): State<Context>,
    caller: Caller,
    links: Links,
    Path(id): Path<String>,
    LaxQuery(query): LaxQuery<BriefQuery>,
) -> Result<Response, ApiError> {
    let dataset = links.dataset(context.service.dataset(caller.owner(), &id).await?);
    RecordWriter::new(&context, &caller, query.brief).answer(dataset).await
}

/// Delete a data set
///
/// Jobs that have ended keep their results. While a queued or running job needs it, the answer is 409.
#[utoipa::path(delete, path = "/v1/datasets/{id}", tag = "datasets", params(("id" = String, Path, description = "The data set's id")), responses(
    (status = 204, description = "It is gone"),
))]
async fn delete_dataset(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
) -> Result<StatusCode, ApiError> {
    context.service.delete_dataset(caller.owner(), &id).await?;
    Ok(StatusCode::NO_CONTENT)
}

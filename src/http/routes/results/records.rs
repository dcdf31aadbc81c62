//! The results that are lists of records.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use super::answer::answer;
use super::load;
use super::negotiate::{Format, negotiate};
use super::schemas::{Edges, History};
use crate::formats::write::{EdgeFilter, Records, RecordsFormat, Trials};
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, Query};
use crate::jobs::Matrices;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct EdgesQuery {
    /// Overrules `Accept`. Default: `json`.
    #[param(inline)]
    format: Option<RecordsFormat>,
    /// The name of the one trial to give. Unnamed trials count from 0.
    trial: Option<String>,
    /// Keep edges with at least this evidence. For `glen-ep`.
    min_z: Option<f64>,
    /// Keep edges with at least this weight.
    min_weight: Option<f64>,
    /// Keep this many of the heaviest edges that pass the other filters.
    top: Option<usize>,
    /// In CSV and TSV, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
    escape: Option<bool>,
}

/// The edges, heaviest first
///
/// Every pair with a positive weight, unless filtered. Tables have a last column `type`, which tells Gephi that the
/// edges are undirected.
#[utoipa::path(get, path = "/v1/jobs/{id}/edges", tag = "results", params(("id" = String, Path), EdgesQuery), responses(
    (status = 200, description = "The edges", content(
        (Edges = "application/json"), (String = "text/csv"), (String = "text/tab-separated-values"),
    )),
))]
pub async fn edges(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<EdgesQuery>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let format = negotiate(query.format, &headers)?;
    let loaded = load::fit(&context, &caller, &id, Matrices::NONE).await?;
    answer("edges", format.media(), move |out| {
        let fit = loaded.fit();
        let filter = EdgeFilter { min_z: query.min_z, min_weight: query.min_weight, top: query.top };
        let edges = Records::edges(fit, &Trials::pick(&fit.labels, query.trial.as_deref())?, &filter)?;
        Ok(edges.write(format, query.escape.unwrap_or(true), out)?)
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct HistoryQuery {
    /// Overrules `Accept`. Default: `json`.
    #[param(inline)]
    format: Option<RecordsFormat>,
    /// The name of the one trial to give. Unnamed trials count from 0.
    trial: Option<String>,
    /// In CSV and TSV, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
    escape: Option<bool>,
}

/// The change and the objective at each iteration
#[utoipa::path(get, path = "/v1/jobs/{id}/history", tag = "results", params(("id" = String, Path), HistoryQuery), responses(
    (status = 200, description = "The iterations", content(
        (History = "application/json"), (String = "text/csv"), (String = "text/tab-separated-values"),
    )),
))]
pub async fn history(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<HistoryQuery>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let format = negotiate(query.format, &headers)?;
    let loaded = load::fit(&context, &caller, &id, Matrices::NONE).await?;
    answer("history", format.media(), move |out| {
        let fit = loaded.fit();
        let history = Records::history(fit, &Trials::pick(&fit.labels, query.trial.as_deref())?);
        Ok(history.write(format, query.escape.unwrap_or(true), out)?)
    })
    .await
}

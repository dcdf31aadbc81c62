//! A data set's values.

use std::num::NonZeroUsize;

use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use super::answer::answer;
use super::contract::Binary;
use super::{load, negotiate};
use crate::formats::write::array::{self, Array};
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, Query};
use crate::results::{SignalMatrix, Trials};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ValuesQuery {
    /// Overrules `Accept`. Default: `json`.
    #[param(schema_with = formats, required = false)]
    #[expect(dead_code, reason = "`negotiate` reads it")]
    format: Option<String>,
    /// The name of the one trial to give. Unnamed trials count from 0.
    trial: Option<String>,
    /// In CSV and TSV, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
    escape: Option<bool>,
    /// Give only this many nodes, from the first.
    #[param(value_type = Option<usize>, minimum = 1)]
    max_nodes: Option<NonZeroUsize>,
    /// Give only this many signals, from the first.
    #[param(value_type = Option<usize>, minimum = 1)]
    max_signals: Option<NonZeroUsize>,
}

fn formats() -> utoipa::openapi::Object {
    let names = array::FORMATS.iter().map(ToString::to_string);
    utoipa::openapi::ObjectBuilder::new().schema_type(utoipa::openapi::Type::String).enum_values(Some(names)).build()
}

/// The matrix as it was read
#[utoipa::path(get, path = "/v1/datasets/{id}/values", tag = "datasets", params(("id" = String, Path), ValuesQuery), responses(
    (status = 200, description = "The values, in the input's order", content(
        (SignalMatrix = "application/json"),
        (String = "text/csv"),
        (String = "text/tab-separated-values"),
        (Binary = "application/x-npy"),
        (Binary = "application/x-matlab-data"),
        (String = "text/x-matrix-market"),
    )),
))]
pub async fn values(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<ValuesQuery>,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let format = negotiate::format(array::FORMATS, &uri, &headers)?;
    let loaded = load::data(&context, &caller, &id).await?;
    let answered = answer("data", format, move |out, _| {
        let data = loaded.data();
        let labels = data.labels();
        let trials = Trials::pick(labels, query.trial.as_deref())?;
        let cells = trials.cells(first(&labels.signals, query.max_signals), |node, column| data.cell(node, column));
        let array = Array { name: "data", layers: trials.axis, nodes: first(&labels.nodes, query.max_nodes), cells };
        array::check(&array, format)?;
        Ok(array::write(&array, format, query.escape.unwrap_or(true), out)?)
    });
    Ok(answered.await?)
}

fn first(names: &[String], most: Option<NonZeroUsize>) -> &[String] {
    &names[..most.map_or(names.len(), |most| names.len().min(most.get()))]
}

//! The results that are matrices or vectors.

use std::num::NonZeroUsize;

use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::answer::{Fault, answer};
use super::load;
use super::negotiate::{Format, negotiate};
use super::schemas::{Binary, NodeMatrix, NodeVector, SignalMatrix};
use crate::formats::write::{Array, ArrayFormat, GraphResult, SignalResult, Trials};
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, Query};
use crate::jobs::Matrices;

#[derive(Clone, Copy, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Normalize {
    None,
    Trace,
}

/// Declares a query with the parameters that every array takes, and more.
macro_rules! array_query {
    ($name:ident { $($more:tt)* }) => {
        #[derive(Deserialize, IntoParams)]
        #[into_params(parameter_in = Query)]
        pub struct $name {
            /// Overrules `Accept`. Default: `json`.
            #[param(inline)]
            format: Option<ArrayFormat>,
            /// The name of the one trial to give. Unnamed trials count from 0.
            trial: Option<String>,
            /// In CSV and TSV, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
            escape: Option<bool>,
            $($more)*
        }
    };
}

array_query!(ArrayQuery {});
array_query!(WeightsQuery {
    /// `trace` scales the weights so that the Laplacian's trace is the number of nodes. Default: `none`.
    #[param(inline)]
    normalize: Option<Normalize>,
});
array_query!(ValuesQuery {
    /// Give only this many nodes, from the first.
    #[param(value_type = Option<usize>, minimum = 1)]
    max_nodes: Option<NonZeroUsize>,
    /// Give only this many signals, from the first.
    #[param(value_type = Option<usize>, minimum = 1)]
    max_signals: Option<NonZeroUsize>,
});

impl From<ArrayQuery> for WeightsQuery {
    fn from(ArrayQuery { format, trial, escape }: ArrayQuery) -> Self {
        Self { format, trial, escape, normalize: None }
    }
}

/// Declares a route that gives an array in every format.
macro_rules! array_route {
    ($(#[$doc:meta])* $name:ident, $path:literal, $tag:literal, $query:ident, $json:ident, $give:ident($($result:expr)?)) => {
        $(#[$doc])*
        #[utoipa::path(get, path = $path, tag = $tag, params(("id" = String, Path), $query), responses(
            (status = 200, description = "The values, in the input's order", content(
                ($json = "application/json"),
                (String = "text/csv"),
                (String = "text/tab-separated-values"),
                (Binary = "application/x-npy"),
                (Binary = "application/x-matlab-data"),
                (String = "text/x-matrix-market"),
            )),
        ))]
        pub async fn $name(
            State(context): State<Context>,
            caller: Caller,
            Path(id): Path<String>,
            Query(query): Query<$query>,
            headers: HeaderMap,
        ) -> Result<Response, ApiError> {
            let format = negotiate(query.format, &headers)?;
            $give($($result,)? &context, &caller, &id, format, query).await
        }
    };
}

array_route! {
    /// The graph Laplacian
    ///
    /// Degrees on the diagonal, less the adjacency.
    laplacian, "/v1/jobs/{id}/laplacian", "results", WeightsQuery, NodeMatrix, of_graphs(GraphResult::Laplacian)
}
array_route! {
    /// The weights, as a matrix
    adjacency, "/v1/jobs/{id}/adjacency", "results", WeightsQuery, NodeMatrix, of_graphs(GraphResult::Adjacency)
}
array_route! {
    /// The sum of each node's weights
    degrees, "/v1/jobs/{id}/degrees", "results", WeightsQuery, NodeVector, of_graphs(GraphResult::Degrees)
}
array_route! {
    /// Each node's level, on the scale of the link
    ///
    /// Null for a node that was left out of the fit.
    offsets, "/v1/jobs/{id}/offsets", "results", ArrayQuery, NodeVector, of_graphs(GraphResult::Offsets)
}
array_route! {
    /// Each node's community
    ///
    /// Found by weighted modularity. They count from 0, largest first, and an isolated node has one of its own.
    communities, "/v1/jobs/{id}/communities", "results", ArrayQuery, NodeVector, of_graphs(GraphResult::Communities)
}
array_route! {
    /// The expected value of each cell, in the data's units
    ///
    /// The baseline methods have none.
    denoised, "/v1/jobs/{id}/denoised", "results", ArrayQuery, SignalMatrix, of_signals(SignalResult::Denoised)
}
array_route! {
    /// The smooth signals, on the scale of the link and less each node's offset
    ///
    /// The baseline methods have none.
    latent, "/v1/jobs/{id}/latent", "results", ArrayQuery, SignalMatrix, of_signals(SignalResult::Latent)
}
array_route! {
    /// The posterior standard deviation of each latent value
    ///
    /// Only `glen-ep` has it.
    uncertainty, "/v1/jobs/{id}/uncertainty", "results", ArrayQuery, SignalMatrix, of_signals(SignalResult::Uncertainty)
}
array_route! {
    /// The matrix as it was read
    values, "/v1/datasets/{id}/values", "datasets", ValuesQuery, SignalMatrix, of_dataset()
}

async fn of_graphs(
    result: GraphResult,
    context: &Context,
    caller: &Caller,
    id: &str,
    format: ArrayFormat,
    query: impl Into<WeightsQuery>,
) -> Result<Response, ApiError> {
    let query = query.into();
    let loaded = load::fit(context, caller, id, Matrices::NONE).await?;
    answer(result.name(), format.media(), move |out| {
        let fit = loaded.fit();
        let trials = Trials::pick(&fit.labels, query.trial.as_deref())?;
        write(
            &Array::graphs(result, fit, &trials, query.normalize == Some(Normalize::Trace)),
            format,
            query.escape,
            out,
        )
    })
    .await
}

async fn of_signals(
    result: SignalResult,
    context: &Context,
    caller: &Caller,
    id: &str,
    format: ArrayFormat,
    query: ArrayQuery,
) -> Result<Response, ApiError> {
    let loaded = load::fit(context, caller, id, load::only(result)).await?;
    answer(result.name(), format.media(), move |out| {
        let labels = &loaded.fit().labels;
        let trials = Trials::pick(labels, query.trial.as_deref())?;
        write(&Array::signals(result.name(), loaded.signals(result)?, labels, &trials), format, query.escape, out)
    })
    .await
}

async fn of_dataset(
    context: &Context,
    caller: &Caller,
    id: &str,
    format: ArrayFormat,
    query: ValuesQuery,
) -> Result<Response, ApiError> {
    let loaded = load::table(context, caller, id).await?;
    answer("data", format.media(), move |out| {
        let table = loaded.table();
        let trials = Trials::pick(table.labels(), query.trial.as_deref())?;
        let [nodes, signals] = [query.max_nodes, query.max_signals].map(|most| most.map_or(usize::MAX, usize::from));
        let array = Array::signals("data", table.values(), table.labels(), &trials).corner(nodes, signals);
        write(&array, format, query.escape, out)
    })
    .await
}

fn write(array: &Array, format: ArrayFormat, escape: Option<bool>, out: &mut dyn std::io::Write) -> Result<(), Fault> {
    array.check(format)?;
    Ok(array.write(format, escape.unwrap_or(true), out)?)
}

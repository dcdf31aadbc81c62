//! Matrices reduced to the size of a picture.

use std::num::NonZeroUsize;

use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::answer::answer;
use super::load;
use super::negotiate::Media;
use crate::formats::write::{Heatmap, SignalResult, Trials, graph_of};
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, Query};
use crate::jobs::Matrices;

const DEFAULT_SIDE: usize = 250;
const MAX_SIDE: usize = 1000;

#[derive(Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
enum Subject {
    #[default]
    Adjacency,
    Data,
    Denoised,
    Latent,
    Uncertainty,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct HeatmapQuery {
    /// The matrix to reduce. `data` is the job's data set. Default: `adjacency`.
    #[param(inline)]
    of: Option<Subject>,
    /// The name of the one trial to show. Default: the mean of all.
    trial: Option<String>,
    /// The most rows to give. Default: 250.
    #[param(minimum = 1, maximum = 1000)]
    max_rows: Option<usize>,
    /// The most columns to give. Default: 250.
    #[param(minimum = 1, maximum = 1000)]
    max_columns: Option<usize>,
    /// The position of the first signal to cover, from 0. Default: 0.
    first_signal: Option<usize>,
    /// The most signals to cover. Default: all.
    #[param(value_type = Option<usize>, minimum = 1)]
    max_signals: Option<NonZeroUsize>,
}

/// A matrix reduced for a heat map, with its nodes ordered by community
#[utoipa::path(get, path = "/v1/jobs/{id}/heatmap", tag = "results", params(("id" = String, Path), HeatmapQuery), responses(
    (status = 200, description = "The reduced matrix", body = Heatmap),
))]
pub async fn heatmap(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<HeatmapQuery>,
) -> Result<Response, ApiError> {
    let size = [side("max_rows", query.max_rows)?, side("max_columns", query.max_columns)?];
    let subject = query.of.unwrap_or_default();
    let result = match subject {
        Subject::Adjacency if query.first_signal.is_some() || query.max_signals.is_some() => {
            let detail = "The adjacency has no signals. Leave out `first_signal` and `max_signals`, or give `of`.";
            return Err(ApiError::invalid("invalid_parameter", detail));
        }
        Subject::Adjacency | Subject::Data => None,
        Subject::Denoised => Some(SignalResult::Denoised),
        Subject::Latent => Some(SignalResult::Latent),
        Subject::Uncertainty => Some(SignalResult::Uncertainty),
    };
    let (loaded, table) = if subject == Subject::Data {
        let (loaded, table) = load::fit_and_table(&context, &caller, &id).await?;
        (loaded, Some(table))
    } else {
        (load::fit(&context, &caller, &id, result.map_or(Matrices::NONE, load::only)).await?, None)
    };
    answer("heatmap", Media::JSON, move |out| {
        let labels = &loaded.fit().labels;
        let trials = Trials::pick(labels, query.trial.as_deref())?;
        let graph = graph_of(loaded.fit(), &trials);
        let first = query.first_signal.unwrap_or(0);
        let window = first..first.saturating_add(query.max_signals.map_or(usize::MAX, usize::from));
        let signals = result.map(|result| loaded.signals(result)).transpose()?;
        let map = match signals.or(table.as_ref().map(|table| table.values())) {
            Some(values) => Heatmap::signals(values, &graph, labels, &trials, window, size)?,
            None => Heatmap::adjacency(&graph, labels, size),
        };
        Ok(serde_json::to_writer(out, &map).map_err(std::io::Error::from)?)
    })
    .await
}

fn side(name: &str, given: Option<usize>) -> Result<usize, ApiError> {
    match given.unwrap_or(DEFAULT_SIDE) {
        side @ 1..=MAX_SIDE => Ok(side),
        side => Err(ApiError::invalid("invalid_parameter", format!("`{name}` is {side}. Give 1 to {MAX_SIDE}."))),
    }
}

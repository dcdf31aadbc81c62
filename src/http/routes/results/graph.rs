//! The results that are whole documents: the graph for other tools, and the zip of everything.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use super::answer::answer;
use super::load;
use super::negotiate::{Format, Media, negotiate};
use super::schemas::{Binary, Cytoscape};
use crate::formats::write::{Bundle, EdgeFilter, Network, NetworkFormat, Trials};
use crate::http::Context;
use crate::http::error::ApiError;
use crate::http::extract::{Caller, Path, Query};
use crate::jobs::Matrices;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct GraphQuery {
    /// Overrules `Accept`. Default: `cytoscape`.
    #[param(inline)]
    format: Option<NetworkFormat>,
    /// The trial whose graph to give. Without it, a `per_trial` job gives the mean of its graphs.
    trial: Option<String>,
    /// Keep edges with at least this evidence. For `glen-ep`.
    min_z: Option<f64>,
    /// Keep edges with at least this weight.
    min_weight: Option<f64>,
    /// Keep this many of the heaviest edges that pass the other filters.
    top: Option<usize>,
}

/// The graph, for network tools or as a picture
///
/// Nodes carry their degree, offset, community and position, none of which depends on the filters. With no filter the
/// SVG shows at most three edges a node, the heaviest, and the other formats have every edge.
#[utoipa::path(get, path = "/v1/jobs/{id}/graph", tag = "results", params(("id" = String, Path), GraphQuery), responses(
    (status = 200, description = "The graph", content(
        (Cytoscape = "application/json"),
        (String = "application/graphml+xml"),
        (String = "application/gexf+xml"),
        (String = "image/svg+xml"),
    )),
))]
pub async fn graph(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<GraphQuery>,
    headers: HeaderMap,
) -> Result<Response, ApiError> {
    let format = negotiate(query.format, &headers)?;
    let loaded = load::fit(&context, &caller, &id, Matrices::NONE).await?;
    answer("graph", format.media(), move |out| {
        let fit = loaded.fit();
        let filter = EdgeFilter { min_z: query.min_z, min_weight: query.min_weight, top: query.top };
        Ok(Network::new(fit, &Trials::pick(&fit.labels, query.trial.as_deref())?, filter)?.write(format, out)?)
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ArchiveQuery {
    /// In the tables, put a `'` before a name that a spreadsheet would run as a formula. Default: true.
    escape: Option<bool>,
}

/// Every result, as one zip
///
/// The files that `glen fit` writes. `summary.json` has the parameters, the version and the input's checksum.
#[utoipa::path(get, path = "/v1/jobs/{id}/archive", tag = "results", params(("id" = String, Path), ArchiveQuery), responses(
    (status = 200, description = "The zip", content((Binary = "application/zip"))),
))]
pub async fn archive(
    State(context): State<Context>,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<ArchiveQuery>,
) -> Result<Response, ApiError> {
    let loaded = load::fit(&context, &caller, &id, Matrices::ALL).await?;
    answer("results", Media::ZIP, move |out| {
        Ok(Bundle::new(loaded.fit(), &loaded.job().provenance(), query.escape.unwrap_or(true)).write_zip(out)?)
    })
    .await
}

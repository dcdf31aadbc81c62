//! The routes that give a job's results and a data set's values.

mod answer;
mod arrays;
mod graph;
mod heatmap;
mod load;
mod negotiate;
mod records;
mod schemas;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::http::Context;

pub(super) fn router() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(records::edges))
        .routes(routes!(graph::graph))
        .routes(routes!(arrays::laplacian))
        .routes(routes!(arrays::adjacency))
        .routes(routes!(arrays::degrees))
        .routes(routes!(arrays::offsets))
        .routes(routes!(arrays::communities))
        .routes(routes!(arrays::denoised))
        .routes(routes!(arrays::latent))
        .routes(routes!(arrays::uncertainty))
        .routes(routes!(records::history))
        .routes(routes!(heatmap::heatmap))
        .routes(routes!(graph::archive))
        .routes(routes!(arrays::values))
}

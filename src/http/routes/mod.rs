//! A router for each resource.

pub(super) mod dashboard;
mod datasets;
pub(super) mod health;
mod jobs;
mod results;

use utoipa_axum::router::OpenApiRouter;

use super::{Context, openapi};

/// Every route that is in the contract.
pub(super) fn api() -> OpenApiRouter<Context> {
    OpenApiRouter::with_openapi(openapi::base())
        .merge(datasets::router())
        .merge(jobs::router())
        .merge(results::router())
        .merge(health::router())
}

//! A router for each resource.

pub(super) mod dashboard;
mod datasets;
pub(super) mod health;
mod jobs;
mod results;

use std::sync::LazyLock;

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

/// The contract of those routes, as `openapi.yaml` has it.
pub(crate) fn openapi_yaml() -> &'static str {
    static YAML: LazyLock<String> =
        LazyLock::new(|| openapi::complete(api().into_openapi()).to_yaml().expect("the contract is plain data"));
    &YAML
}

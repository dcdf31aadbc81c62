//! Routes for whoever runs the service.

use std::time::{Duration, Instant};

use axum::{
    Json,
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use serde::Serialize;
use tokio::sync::Mutex;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::http::{Context, blocking, error::ApiError, extract::Caller, links::Links};

const CHECK_TIMEOUT: Duration = Duration::from_secs(3);
/// The check writes to disk and needs no key, so its answer is reused for this long.
const CHECK_INTERVAL: Duration = Duration::from_millis(500);

type Verdict = Result<(), (&'static str, String)>;

#[derive(Default)]
pub(in crate::http) struct Readiness(Mutex<Option<(Instant, Verdict)>>);

pub(super) fn router() -> OpenApiRouter<Context> {
    OpenApiRouter::new()
        .routes(routes!(health))
        .routes(routes!(readiness))
        .routes(routes!(metrics))
        .routes(routes!(contract))
}

/// A sign of life.
#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    /// The version of glen.
    version: &'static str,
}

const OK: Json<Health> = Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") });

/// Whether the process is alive
#[utoipa::path(get, path = "/healthz", tag = "operations", responses((status = 200, description = "It is", body = Health)))]
async fn health() -> Json<Health> {
    OK
}

/// Whether it can take work
///
/// Writes to the database, the data directory and the store, and answers 503 with the cause if one fails.
#[utoipa::path(get, path = "/readyz", tag = "operations", responses((status = 200, description = "It can", body = Health)))]
async fn readiness(State(context): State<Context>) -> Result<Json<Health>, ApiError> {
    let mut last = context.readiness.0.lock().await;
    let verdict = match &*last {
        Some((when, verdict)) if when.elapsed() < CHECK_INTERVAL => verdict.clone(),
        _ => {
            let verdict = match tokio::time::timeout(CHECK_TIMEOUT, context.service.check_ready()).await {
                Ok(checked) => checked
                    .inspect_err(|error| tracing::warn!(%error, "not ready"))
                    .map_err(|error| (error.code, error.detail)),
                Err(_) => Err(("not_ready", "The database or the store does not answer.".to_owned())),
            };
            last.insert((Instant::now(), verdict)).1.clone()
        }
    };
    verdict.map(|()| OK).map_err(|(code, detail)| ApiError::new(StatusCode::SERVICE_UNAVAILABLE, code, detail))
}

/// Metrics for Prometheus
#[utoipa::path(get, path = "/metrics", tag = "operations", responses(
    (status = 200, description = "The OpenMetrics text format", body = String, content_type = "application/openmetrics-text"),
))]
async fn metrics(State(context): State<Context>, _: Caller) -> Result<impl IntoResponse, ApiError> {
    let metrics = &context.metrics;
    // The other metrics matter most when the database is away, so they are served without these.
    match tokio::time::timeout(CHECK_TIMEOUT, context.service.job_counts()).await {
        Ok(Ok(counts)) => {
            for (status, count) in counts {
                metrics.jobs.get_or_create(&[("status", status.as_str().to_owned())]).set(count);
            }
        }
        _ => metrics.jobs.clear(),
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &metrics.registry).map_err(ApiError::internal)?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text))
}

/// This contract
#[utoipa::path(get, path = "/openapi.yaml", tag = "operations", responses(
    (status = 200, description = "OpenAPI 3.1", content_type = "application/yaml"),
))]
async fn contract(links: Links) -> Result<impl IntoResponse, ApiError> {
    let mut yaml = blocking(super::openapi_yaml).await?.to_owned();
    if !links.prefix.is_empty() {
        // Or clients, and the page at /docs, would call the proxy's root.
        yaml += &format!("servers:\n- url: {}\n", links.prefix);
    }
    Ok(([(header::CONTENT_TYPE, "application/yaml")], yaml))
}

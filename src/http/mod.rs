//! The HTTP API.

mod downloads;
mod error;
mod extract;
mod links;
mod middleware;
mod openapi;
mod records;
mod routes;
mod server;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{DefaultBodyLimit, Request},
    http::{HeaderValue, StatusCode, header},
    middleware::from_fn_with_state,
    response::IntoResponse,
};
use tokio_util::sync::CancellationToken;
use tower_http::{
    CompressionLevel,
    catch_panic::CatchPanicLayer,
    compression::{
        CompressionLayer,
        predicate::{DefaultPredicate, NotForContentType, Predicate, SizeAbove},
    },
    set_header::SetResponseHeaderLayer,
};

use self::{
    downloads::Downloads,
    error::ApiError,
    middleware::{guard, spool, telemetry},
    routes::{dashboard, health},
};
pub(crate) use self::{
    middleware::{
        guard::{Guard, parse_origin},
        keys::Keys,
    },
    routes::openapi_yaml,
    server::serve,
};
use crate::{jobs::Service, request::excerpt};

/// Who may call, and how patiently they are served.
pub(crate) struct Access {
    pub keys: Keys,
    pub guard: Guard,
    pub client_timeout: Duration,
    pub max_connections: usize,
}

/// What every handler can reach.
#[derive(Clone)]
struct Context {
    service: Service,
    access: Arc<Access>,
    metrics: Arc<telemetry::Metrics>,
    downloads: Arc<Downloads>,
    readiness: Arc<health::Readiness>,
    /// Cancelled when the server begins to stop, which ends every wait.
    stopping: CancellationToken,
}

fn app(context: Context) -> Router {
    let compressible =
        DefaultPredicate::new().and(SizeAbove::new(4096)).and(NotForContentType::const_new("application/zip"));
    // Each layer wraps those before it, so a request meets them from the last to the first.
    Router::from(routes::api())
        .merge(dashboard::router())
        .fallback(no_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(CatchPanicLayer::custom(|_| ApiError::internal("a handler panicked").into_response()))
        // Bodies are streamed, and `body` applies the limits.
        .layer(DefaultBodyLimit::disable())
        .layer(from_fn_with_state(context.clone(), spool::downloads))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(compressible))
        .layer(context.access.guard.cors())
        .layer(from_fn_with_state(context.clone(), guard::check))
        .layer(SetResponseHeaderLayer::overriding(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")))
        .layer(from_fn_with_state(context.clone(), telemetry::record))
        .with_state(context)
}

async fn no_route(request: Request) -> ApiError {
    ApiError::not_found("no_route", format!("There is no route `{}`. /docs lists them.", excerpt(request.uri().path())))
}

async fn wrong_method(request: Request) -> ApiError {
    let detail = format!(
        "This route does not take {}. The Allow header lists what it takes.",
        excerpt(request.method().as_str())
    );
    ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail)
}

/// Runs `work` off the async threads. A panic becomes a 500.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, ApiError> {
    tokio::task::spawn_blocking(work).await.map_err(ApiError::internal)
}

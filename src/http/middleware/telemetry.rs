//! An id, a log line and metrics for each request.

use std::time::Instant;

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderName, HeaderValue, Method},
    middleware::Next,
    response::Response,
};
use prometheus_client::{
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
        info::Info,
    },
    registry::Registry,
};
use tracing::Instrument;

use crate::{http::Context, jobs::Service, request::excerpt};

pub(in crate::http) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

type Labels<const N: usize> = [(&'static str, String); N];

pub(in crate::http) struct Metrics {
    pub registry: Registry,
    pub jobs: Family<Labels<1>, Gauge>,
    requests: Family<Labels<3>, Counter>,
    seconds: Family<Labels<1>, Histogram>,
}

impl Metrics {
    pub fn new(service: &Service) -> Self {
        let mut this = Self {
            registry: Registry::with_prefix("glen"),
            jobs: Family::default(),
            requests: Family::default(),
            seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.001, 4.0, 9))),
        };
        let registry = &mut this.registry;
        let worker = &service.metrics;
        registry.register("build", "The version of glen", Info::new([("version", env!("CARGO_PKG_VERSION"))]));
        registry.register("http_requests", "Requests answered", this.requests.clone());
        registry.register("http_request_seconds", "Time until the answer began", this.seconds.clone());
        registry.register("jobs", "Jobs in the database", this.jobs.clone());
        registry.register("attempts", "Attempts at jobs that this process ended", worker.attempts.clone());
        registry.register(
            "recovered_jobs",
            "Jobs that this process took back from dead workers",
            worker.recovered.clone(),
        );
        registry.register("solve_seconds", "The solver's time for a job", worker.solve_seconds.clone());
        registry.register("queue_seconds", "Time from a job's acceptance to its start", worker.queue_seconds.clone());
        registry.register(
            "memory_reserved_bytes",
            "The estimated need of this process's running jobs",
            worker.memory_reserved.clone(),
        );
        this
    }
}

pub(in crate::http) async fn record(State(context): State<Context>, request: Request, next: Next) -> Response {
    let is_plain = |id: &&str| {
        (1..=128).contains(&id.len()) && id.chars().all(|c| c.is_ascii_alphanumeric() || "-_.:=".contains(c))
    };
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = given.map_or_else(|| uuid::Uuid::new_v4().simple().to_string(), str::to_owned);
    // Labels come from closed sets, so that callers cannot grow the registry.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let method = request.method().clone();
    let is_usual = [Method::GET, Method::POST, Method::DELETE].contains(&method);
    let method_label = if is_usual { method.as_str() } else { "other" };
    // The query stays out of the log, in case someone puts a key in it.
    let path = excerpt(request.uri().path());
    let span = tracing::info_span!("request", id, method = method_label, path, key = tracing::field::Empty);

    let start = Instant::now();
    let mut response = next.run(request).instrument(span.clone()).await;
    let status = response.status().as_u16();
    let seconds = start.elapsed().as_secs_f64();
    span.in_scope(|| {
        // Dashboards poll, and would drown everything else.
        if method == Method::GET && status < 400 {
            tracing::debug!(status, seconds, "answered");
        } else {
            tracing::info!(status, seconds, "answered");
        }
    });
    let metrics = &context.metrics;
    metrics.seconds.get_or_create(&[("route", route.clone())]).observe(seconds);
    metrics
        .requests
        .get_or_create(&[("method", method_label.to_owned()), ("route", route), ("status", status.to_string())])
        .inc();
    response.headers_mut().extend(HeaderValue::try_from(id).ok().map(|id| (REQUEST_ID, id)));
    response
}

//! The dashboard and the API browser. Both are in the binary, and neither needs a key or the internet.

use std::io::{self, Cursor, Read};

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::response::IntoResponse;
use axum::routing::get;

use crate::http::blocking;
use crate::http::error::ApiError;

/// Only the server's own files may load, and no script may turn a string into markup.
const STRICT: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";
/// Swagger UI writes markup, and has its icons inline.
const FOR_SWAGGER_UI: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
                              connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

macro_rules! from_web {
    ($($name:literal),+ $(,)?) => { &[$(($name, include_str!(concat!("../../../web/", $name)))),+] };
}

const ASSETS: &[(&str, &str)] = from_web![
    "docs.js",
    "icon.svg",
    "lib/api-key.js",
    "lib/api.js",
    "lib/chart.js",
    "lib/correlation.js",
    "lib/dataset-list.js",
    "lib/dom.js",
    "lib/format.js",
    "lib/job-list.js",
    "lib/table.js",
    "main.js",
    "page.css",
    "result/cards/convergence.js",
    "result/cards/downloads.js",
    "result/cards/effects.js",
    "result/cards/heatmap.js",
    "result/cards/matrices.js",
    "result/cards/network.js",
    "result/cards/scatter.js",
    "result/cards/tables.js",
    "result/graph/descriptions.js",
    "result/graph/drawing/labels.js",
    "result/graph/drawing/marker.js",
    "result/graph/drawing/picture.js",
    "result/graph/drawing/viewport.js",
    "result/graph/edge-filter.js",
    "result/graph/graph.js",
    "result/graph/legend.js",
    "result/graph/load.js",
    "result/graph/toolbar.js",
    "result/job.js",
    "result/result.css",
    "result/result.js",
    "result/view.js",
    "setup/columns.js",
    "setup/data-file.js",
    "setup/draft.js",
    "setup/fields.js",
    "setup/menus.js",
    "setup/parameters.js",
    "setup/preview.js",
    "setup/remaining.js",
    "setup/remedies.js",
    "setup/setup.css",
    "setup/setup.js",
    "setup/subset.js",
];
const EXAMPLE: &[(&str, &str)] = &[
    ("example/counts.csv", include_str!("../../../examples/plankton/counts.csv")),
    ("example/samples.csv", include_str!("../../../examples/plankton/samples.csv")),
    ("example/taxonomy.csv", include_str!("../../../examples/plankton/taxonomy.csv")),
];

pub(in crate::http) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let mut router = Router::new()
        .route("/", get(async || file("index.html", STRICT, include_str!("../../../web/index.html"))))
        .route("/docs", get(async || file("docs.html", FOR_SWAGGER_UI, include_str!("../../../web/docs.html"))));
    for &(name, text) in ASSETS.iter().chain(EXAMPLE) {
        router = router.route(&format!("/assets/{name}"), get(async move || file(name, STRICT, text)));
    }
    for name in ["swagger-ui-bundle.js", "swagger-ui.css"] {
        let serve = async move || Ok::<_, ApiError>(file(name, STRICT, blocking(move || swagger_ui(name)).await??));
        router = router.route(&format!("/docs/{name}"), get(serve));
    }
    router
}

fn file(name: &str, policy: &'static str, body: impl IntoResponse) -> axum::response::Response {
    let content_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    let headers = [
        (CONTENT_TYPE, content_type),
        (CONTENT_SECURITY_POLICY, policy),
        (REFERRER_POLICY, "same-origin"),
        // After an upgrade, a cached module could not be trusted to fit the others.
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, body).into_response()
}

/// A file from the `dist` folder of the Swagger UI release that the crate ships.
fn swagger_ui(name: &str) -> io::Result<Vec<u8>> {
    let mut zip = zip::ZipArchive::new(Cursor::new(utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED))?;
    let suffix = format!("/dist/{name}");
    let index = (0..zip.len())
        .find(|&index| zip.by_index_raw(index).is_ok_and(|file| file.name_raw().ends_with(suffix.as_bytes())));
    let mut bytes = Vec::new();
    zip.by_index(index.ok_or(io::ErrorKind::NotFound)?)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

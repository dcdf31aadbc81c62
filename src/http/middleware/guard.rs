//! Keeps web pages away from a server that has no keys.
//!
//! Any page that a user opens can make their browser call `localhost`, directly or through a name of its own that it
//! points there (DNS rebinding). With keys there is nothing to guard: a browser never adds one by itself.

use std::{net::IpAddr, time::Duration};

use axum::{
    extract::{Request, State},
    http::{HeaderValue, Method, StatusCode, header, uri::Authority},
    middleware::Next,
    response::Response,
};
use tower_http::cors::{AllowHeaders, CorsLayer};

use super::telemetry::REQUEST_ID;
use crate::{
    http::{Context, error::ApiError},
    request::excerpt,
};

pub(crate) struct Guard {
    /// From [`parse_origin`].
    pub origins: Vec<HeaderValue>,
    pub hosts: Vec<String>,
}

/// An origin as a browser writes it.
pub(crate) fn parse_origin(text: &str) -> Result<HeaderValue, String> {
    let url = url::Url::parse(text).ok().filter(|url| url.origin().is_tuple() && url.path() == "/");
    let origin = url.and_then(|url| url.origin().ascii_serialization().parse().ok());
    origin.ok_or_else(|| format!("`{text}` is not an origin. Give a scheme and a host, as in https://lab.example.org."))
}

impl Guard {
    pub(in crate::http) fn cors(&self) -> CorsLayer {
        CorsLayer::new()
            .allow_origin(self.origins.clone())
            .allow_methods([Method::GET, Method::POST, Method::DELETE])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers([header::LOCATION, header::RETRY_AFTER, header::CONTENT_DISPOSITION, REQUEST_ID])
            .max_age(Duration::from_secs(600))
    }

    /// An address cannot be rebound, and no one else can own a name under `localhost`.
    fn is_allowed_host(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host().trim_end_matches('.').to_lowercase();
        let listed = |allowed: &String| allowed.eq_ignore_ascii_case(&name) || allowed.eq_ignore_ascii_case(host);
        name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || name.rsplit('.').next() == Some("localhost")
            || self.hosts.iter().any(listed)
    }

    fn admit(&self, request: &Request) -> Result<(), ApiError> {
        let text = |name| request.headers().get(name).map(|value| String::from_utf8_lossy(value.as_bytes()));
        let forbid = |code, detail| Err(ApiError::new(StatusCode::FORBIDDEN, code, detail));
        let host = text("host");
        if let Some(host) = host.as_ref().filter(|host| !self.is_allowed_host(host)) {
            let detail = format!(
                "This server has no keys, so it does not answer to the name `{}`. Add the name to --allowed-hosts, or set --api-keys.",
                excerpt(host)
            );
            return forbid("forbidden_host", detail);
        }
        let foreign = match text("origin") {
            Some(origin) => {
                let is_own = origin
                    .split_once("://")
                    .zip(host)
                    .is_some_and(|((_, from), host)| from.eq_ignore_ascii_case(&host));
                !is_own && !self.origins.iter().any(|allowed| *allowed == *origin)
            }
            // Images and scripts are fetched with no Origin. Following a link is harmless, since its page learns nothing.
            None => {
                matches!(text("sec-fetch-site").as_deref(), Some("cross-site" | "same-site"))
                    && !(request.method() == Method::GET && text("sec-fetch-dest").as_deref() == Some("document"))
            }
        };
        if foreign {
            let detail = "This server has no keys, so it refuses calls from other web pages. Add the page's origin to --allowed-origins.";
            return forbid("forbidden_origin", detail.to_owned());
        }
        Ok(())
    }
}

pub(in crate::http) async fn check(
    State(context): State<Context>,
    request: Request,
    next: Next,
) -> Result<Response, ApiError> {
    if context.access.keys.is_empty() {
        context.access.guard.admit(&request)?;
    }
    Ok(next.run(request).await)
}

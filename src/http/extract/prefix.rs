//! The path under which a proxy serves glen.

use std::convert::Infallible;

use axum::{extract::FromRequestParts, http::request::Parts};

use crate::http::links::Links;

impl<S: Send + Sync> FromRequestParts<S> for Links {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        let header = parts.headers.get("x-forwarded-prefix").and_then(|value| value.to_str().ok());
        Ok(Self { prefix: header.and_then(plain_path).unwrap_or_default().to_owned() })
    }
}

/// The path without its last slash, unless a client could take it for another host, a query or a way up.
fn plain_path(text: &str) -> Option<&str> {
    let path = text.strip_suffix('/').unwrap_or(text);
    let is_plain = |segment: &str| {
        !matches!(segment, "" | "." | "..") && segment.chars().all(|c| c.is_ascii_alphanumeric() || "-._~@".contains(c))
    };
    (path.len() <= 256 && path.strip_prefix('/')?.split('/').all(is_plain)).then_some(path)
}

//! The one error type, and its form on the wire: RFC 9457 `application/problem+json`.

use std::fmt::Display;

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    request::{self, Kind},
    results,
    solver::Invalid,
};

pub(super) const PROBLEM_JSON: &str = "application/problem+json";

/// Why a request was refused or failed (RFC 9457).
#[derive(Debug, Serialize, ToSchema)]
pub(super) struct ProblemDetails {
    /// Always `about:blank`. `code` tells the kinds apart.
    r#type: &'static str,
    /// The status in words.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    /// A stable name for the kind of problem.
    code: &'static str,
    /// The cause, the place and the way out.
    detail: String,
    /// The parameter at fault, where there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<String>,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub(super) struct ApiError {
    status: StatusCode,
    code: &'static str,
    detail: String,
    parameter: Option<String>,
}

impl ApiError {
    pub fn new(status: StatusCode, code: &'static str, detail: impl Into<String>) -> Self {
        Self { status, code, detail: detail.into(), parameter: None }
    }

    pub fn invalid(code: &'static str, detail: impl Into<String>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, code, detail)
    }

    pub fn not_found(code: &'static str, detail: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, code, detail)
    }

    /// The cause goes to the log and not to the caller.
    pub fn internal(cause: impl Display) -> Self {
        request::Error::internal(cause).into()
    }

    pub fn is_not_found(&self) -> bool {
        self.status == StatusCode::NOT_FOUND
    }

    /// Names the parameter at fault.
    pub fn about(self, parameter: &str) -> Self {
        Self { parameter: Some(parameter.to_owned()), ..self }
    }
}

impl From<request::Error> for ApiError {
    fn from(error: request::Error) -> Self {
        let status = match error.kind {
            Kind::NotFound => StatusCode::NOT_FOUND,
            Kind::Conflict => StatusCode::CONFLICT,
            Kind::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
            Kind::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Kind::QueueFull => StatusCode::TOO_MANY_REQUESTS,
            Kind::Unavailable | Kind::Refused => StatusCode::SERVICE_UNAVAILABLE,
            Kind::DiskFull => StatusCode::INSUFFICIENT_STORAGE,
            Kind::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        };
        if status.is_server_error() {
            tracing::error!(code = error.code, cause = error.cause.as_ref().unwrap_or(&error.detail), "request failed");
        }
        Self { status, code: error.code, detail: error.detail, parameter: error.parameter }
    }
}

impl From<Invalid> for ApiError {
    fn from(invalid: Invalid) -> Self {
        request::Error::from(invalid).into()
    }
}

impl From<results::Error> for ApiError {
    fn from(error: results::Error) -> Self {
        match error {
            results::Error::Invalid(invalid) => invalid.into(),
            results::Error::Absent(detail) => Self::not_found("no_such_result", detail),
            results::Error::NeedsMemory(_) => Self::internal(error),
            results::Error::Io(error) => error.into(),
        }
    }
}

impl From<std::io::Error> for ApiError {
    fn from(error: std::io::Error) -> Self {
        request::Error::from(error).into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let Self { status, code, detail, parameter } = self;
        let title = status.canonical_reason().unwrap_or_default();
        let problem = ProblemDetails { r#type: "about:blank", title, status: status.as_u16(), code, detail, parameter };
        let mut response = (status, [(header::CONTENT_TYPE, PROBLEM_JSON)], axum::Json(problem)).into_response();
        let advice = match status {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => Some((header::RETRY_AFTER, "5")),
            _ => None,
        };
        response.headers_mut().extend(advice.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }
}

//! Extractors that refuse with problem+json.

pub(super) mod body;
mod form_texts;
mod prefix;

use axum::{
    extract::FromRequestParts,
    http::{StatusCode, Uri, header, request::Parts},
};
use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, IntoDeserializer},
};
use utoipa::{IntoParams, openapi::path::ParameterIn};

use super::{Context, error::ApiError};
use crate::request::{excerpt, is_id, unknown_parameter};

/// Who owns everything on a server with no keys. A key of this name takes it over.
const DEFAULT_OWNER: &str = "default";

/// The holder of a valid key, or anyone on a server with no keys.
pub(super) struct Caller(String);

impl Caller {
    pub fn owner(&self) -> &str {
        &self.0
    }
}

impl FromRequestParts<Context> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, context: &Context) -> Result<Self, ApiError> {
        let keys = &context.access.keys;
        if keys.is_empty() {
            return Ok(Self(DEFAULT_OWNER.to_owned()));
        }
        let header = parts.headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
        let bearer =
            header.and_then(|value| value.split_once(' ')).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        let refuse = |detail| ApiError::new(StatusCode::UNAUTHORIZED, "unauthorized", detail);
        let (_, secret) =
            bearer.ok_or_else(|| refuse("This server needs a key. Send it as `Authorization: Bearer SECRET`."))?;
        let owner = keys
            .owner(secret.trim())
            .ok_or_else(|| refuse("The key is not known here. Send the secret alone, without its name."))?;
        tracing::Span::current().record("key", owner);
        Ok(Self(owner.to_owned()))
    }
}

pub(super) struct Path<T>(pub T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, ApiError> {
        match axum::extract::Path::from_request_parts(parts, state).await {
            Ok(axum::extract::Path(value)) => Ok(Self(value)),
            Err(_) => {
                Err(ApiError::not_found("not_found", format!("There is nothing at `{}`.", excerpt(parts.uri.path()))))
            }
        }
    }
}

/// A query with no names but those of `T`.
pub(super) struct Query<T>(pub T);

impl<T: DeserializeOwned + IntoParams, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, ApiError> {
        let known = T::into_params(|| Some(ParameterIn::Query));
        parse_query(&parts.uri, &known.iter().map(|parameter| parameter.name.as_str()).collect::<Vec<_>>()).map(Self)
    }
}

/// A query whose other names are passed over, for a route that was released with no check of them.
pub(super) struct LaxQuery<T>(pub T);

impl<T: DeserializeOwned + IntoParams, S: Send + Sync> FromRequestParts<S> for LaxQuery<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, ApiError> {
        parse_pairs(&parts.uri).map(Self)
    }
}

/// A query with no names but the `known` ones of `T`.
pub(super) fn parse_query<T: DeserializeOwned + IntoParams>(uri: &Uri, known: &[&str]) -> Result<T, ApiError> {
    match query_pairs(uri).find(|(name, _)| !known.contains(&&**name)) {
        Some((name, _)) => Err(unknown_parameter(&name, known.iter().copied()).into()),
        None => parse_pairs(uri),
    }
}

fn parse_pairs<T: DeserializeOwned + IntoParams>(uri: &Uri) -> Result<T, ApiError> {
    let declared = T::into_params(|| Some(ParameterIn::Query));
    let has_type = |name: &str, wanted: &str| {
        let schema = declared.iter().find(|parameter| parameter.name == name).map(|parameter| &parameter.schema);
        let kind = &serde_json::json!(schema)["type"];
        *kind == wanted || kind[0] == wanted
    };
    let mut pairs: Vec<(String, String)> = Vec::new();
    for (name, mut value) in query_pairs(uri).into_owned() {
        if declared.iter().all(|parameter| parameter.name != name) {
            continue;
        }
        // R writes TRUE, and Python True. Anywhere but in a flag that is a name, and stays as it is.
        if ["true", "false"].iter().any(|flag| flag.eq_ignore_ascii_case(&value)) && has_type(&name, "boolean") {
            value.make_ascii_lowercase();
        }
        // HTTP libraries send a list by repeating its name.
        match pairs.iter_mut().find(|(earlier, _)| *earlier == name) {
            Some((_, list)) if has_type(&name, "array") => list.extend([",", &value]),
            _ => pairs.push((name, value)),
        }
    }
    let query = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(&pairs).finish();
    let deserializer = serde_urlencoded::Deserializer::new(url::form_urlencoded::parse(query.as_bytes()));
    serde_path_to_error::deserialize(deserializer).map_err(|error| {
        let name = error.path().to_string();
        match pairs.iter().find(|(given, _)| *given == name) {
            Some((_, value)) => {
                let detail = format!("`{name}` cannot be `{}`: {}.", excerpt(value), error.inner());
                ApiError::invalid("invalid_parameter", detail).about(&name)
            }
            None => ApiError::invalid("invalid_parameter", format!("The query is not valid: {}.", error.inner())),
        }
    })
}

/// Reads a list in a query, such as `queued,running`.
pub(super) fn comma_separated<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    list: D,
) -> Result<Option<Vec<T>>, D::Error> {
    let list = String::deserialize(list)?;
    list.split(',').map(|item| T::deserialize(item.trim().into_deserializer())).collect::<Result<_, _>>().map(Some)
}

pub(super) fn query_pairs(uri: &Uri) -> url::form_urlencoded::Parse<'_> {
    url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes())
}

/// Checks the `limit` and `cursor` of a list, and returns the limit.
pub(super) fn page_limit(limit: Option<usize>, cursor: Option<&str>) -> Result<usize, ApiError> {
    if cursor.is_some_and(|cursor| !is_id(cursor)) {
        return Err(
            ApiError::invalid("invalid_parameter", "`cursor` must be the `next` of an earlier page.").about("cursor")
        );
    }
    match limit.unwrap_or(50) {
        limit @ 1..=1000 => Ok(limit),
        limit => Err(ApiError::invalid("invalid_parameter", format!("`limit` must be from 1 to 1000, not {limit}."))
            .about("limit")),
    }
}

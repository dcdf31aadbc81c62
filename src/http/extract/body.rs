//! Collects the fields of a POST from its query and its body. Files are streamed to disk, with limits checked as they come.

use std::{
    io::Read,
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use axum::{
    body::{Body, Bytes},
    extract::{FromRequest, Multipart, Request, multipart::MultipartError},
    http::{HeaderMap, StatusCode, header},
};
use futures_util::{Stream, StreamExt, TryStreamExt};
use sha2::{Digest, Sha256};
use tokio::time::Instant;

use super::{form_texts::FormTexts, query_pairs};
use crate::{
    http::{Context, blocking, error::ApiError},
    jobs::{Grant, Idempotency},
    request::{Fields, JsonError, MAX_VALUE_BYTES, Parameter, Raw, Scope, Shape, Upload, size},
};

/// A JSON body is held in memory, unlike a file.
const MAX_JSON_BYTES: u64 = 512 << 20;
/// A body must keep up this many bytes a second, after a first `client_timeout`.
const MIN_RATE: f64 = 1000.0;
const BOM: &[u8] = b"\xef\xbb\xbf";
const WRITE_BYTES: usize = 1 << 20;
/// Room for a form's boundaries and small fields, beside a file of the largest size.
const FORM_OVERHEAD: u64 = 1 << 20;

/// What a POST has sent.
pub(in crate::http) struct Posted {
    pub fields: Fields,
    pub key: Option<Idempotency>,
    /// The memory for a large body among the fields.
    pub memory: Option<Grant>,
}

/// Query parameters named in `others` are left to the handler.
pub(in crate::http) async fn fields(
    context: &Context,
    scope: Scope,
    request: Request,
    others: &[&str],
) -> Result<Posted, ApiError> {
    let (parts, body) = request.into_parts();
    let key = idempotency_key(&parts.headers)?;
    let mut fields = Fields::new(scope);
    for (name, value) in query_pairs(&parts.uri).filter(|(name, _)| !others.contains(&&**name)) {
        fields.insert(&name, Raw::Text(value.into_owned()))?;
    }
    let text = |name| parts.headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default().to_lowercase();
    let content_type = text(header::CONTENT_TYPE);
    let is_form = content_type.starts_with("multipart/form-data") && content_type.contains("boundary=");
    let limit = context.service.intake.limits.max_bytes;
    let body_limit = limit.saturating_add(if is_form { FORM_OVERHEAD } else { 0 });
    if text(header::CONTENT_LENGTH).parse().is_ok_and(|length: u64| length > body_limit) {
        return Err(too_large(limit));
    }
    let body = limited(body, context.access.client_timeout, body_limit, limit);
    let mut memory = None;
    if is_form {
        let texts = read_form(context, &mut fields, parts, body).await?;
        let grant = context.service.reserve_body(texts.bytes()).await?;
        (fields, memory) = blocking(move || texts.insert_into(&mut fields).map(|()| (fields, grant))).await??;
    } else {
        let file = spool(context, body, None).await?;
        let says_json = content_type.starts_with("application/json");
        let path = file.path.to_path_buf();
        match blocking(move || syntax_of_parameters(&path, says_json)).await?? {
            _ if file.bytes == 0 => {}
            Some(syntax) if scope != Scope::Dataset => {
                if file.bytes > MAX_JSON_BYTES {
                    let detail = format!(
                        "The parameters take more than {}. Send the table as a file instead.",
                        size(MAX_JSON_BYTES)
                    );
                    return Err(ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", detail));
                }
                let grant = context.service.reserve_body(file.bytes).await?;
                let insert = move || insert_parameters(&mut fields, &file.path, syntax).map(|()| (fields, grant));
                (fields, memory) = blocking(insert).await??;
            }
            _ => fields.insert("file", Raw::File(file))?,
        }
    }
    match key {
        Some(key) => blocking(move || Posted { key: Some(Idempotency::new(key, &fields)), fields, memory }).await,
        None => Ok(Posted { fields, key: None, memory }),
    }
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<String>, ApiError> {
    let Some(key) = headers.get("idempotency-key") else { return Ok(None) };
    match key.to_str() {
        Ok(key) if (1..=255).contains(&key.len()) => Ok(Some(key.to_owned())),
        _ => Err(ApiError::invalid("invalid_parameter", "`Idempotency-Key` must be 1 to 255 ASCII characters.")),
    }
}

fn too_large(limit: u64) -> ApiError {
    let detail =
        format!("The upload is larger than the limit of {}. Send less, or raise --max-upload-bytes.", size(limit));
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", detail)
}

fn malformed(detail: String) -> ApiError {
    ApiError::new(StatusCode::BAD_REQUEST, "malformed_body", detail)
}

/// The body's chunks, until it stalls, trickles or passes `most` bytes. `limit` is the figure to tell the caller.
fn limited(
    body: Body,
    timeout: Duration,
    most: u64,
    limit: u64,
) -> impl Stream<Item = Result<Bytes, ApiError>> + Send + 'static {
    // Only time spent waiting for the client counts against it, and not time spent on our disk.
    futures_util::stream::try_unfold(
        (body.into_data_stream(), 0, Duration::ZERO),
        move |(mut chunks, bytes, waited)| async move {
            let earned = timeout + Duration::from_secs_f64(bytes as f64 / MIN_RATE);
            let start = Instant::now();
            let Ok(chunk) = tokio::time::timeout(timeout.min(earned.saturating_sub(waited)), chunks.try_next()).await
            else {
                let detail = format!("The body stopped or came too slowly, after {}. Send it again.", size(bytes));
                return Err(ApiError::new(StatusCode::REQUEST_TIMEOUT, "client_timeout", detail));
            };
            let Some(chunk) = chunk.map_err(|error| malformed(format!("The body broke off: {error}.")))? else {
                return Ok(None);
            };
            match bytes + chunk.len() as u64 {
                bytes if bytes > most => Err(too_large(limit)),
                bytes => Ok(Some((chunk, (chunks, bytes, waited + start.elapsed())))),
            }
        },
    )
}

/// Adds the files to `fields`, and returns the rest.
async fn read_form(
    context: &Context,
    fields: &mut Fields,
    parts: axum::http::request::Parts,
    body: impl Stream<Item = Result<Bytes, ApiError>> + Send + 'static,
) -> Result<FormTexts, ApiError> {
    // The parser keeps whatever it cannot place, such as a body in which the boundary never comes.
    let unplaced = Arc::new(AtomicU64::new(0));
    let counter = unplaced.clone();
    let body = body.map(move |chunk| {
        let chunk = chunk?;
        if counter.fetch_add(chunk.len() as u64, Ordering::Relaxed) > MAX_VALUE_BYTES {
            return Err(malformed("The form's parts do not follow the boundary in its Content-Type.".into()));
        }
        Ok(chunk)
    });
    let request = Request::from_parts(parts, Body::from_stream(body));
    let mut form = Multipart::from_request(request, &()).await.map_err(|error| malformed(format!("{error}.")))?;
    let mut texts = FormTexts::new(context.service.scratch());
    while let Some(part) = form.next_field().await.map_err(form_error)? {
        let Parameter { name, shape, .. } =
            fields.scope().parameter(part.name().unwrap_or_default().trim_end_matches("[]"))?;
        // Some clients send the whole path.
        let base_name = part.file_name().and_then(|path| path.rsplit(['/', '\\']).next());
        let file_name =
            base_name.filter(|name| !name.is_empty()).map(|name| name.chars().take(255).collect::<String>());
        let mut chunks = part.map_err(form_error).inspect_ok(|_| unplaced.store(0, Ordering::Relaxed));
        if name == "file" || name == "data" || (*shape == Shape::Table && file_name.is_some()) {
            fields.insert(name, Raw::File(spool(context, chunks, file_name).await?))?;
        } else {
            texts.begin(name)?;
            while let Some(chunk) = chunks.try_next().await? {
                texts.append(&chunk).await?;
            }
        }
    }
    Ok(texts)
}

/// Our own refusal, if that is what stopped the parser.
fn form_error(error: MultipartError) -> ApiError {
    let first: &dyn std::error::Error = &error;
    let ours =
        std::iter::successors(Some(first), |error| error.source()).find_map(|error| error.downcast_ref::<ApiError>());
    ours.cloned().unwrap_or_else(|| malformed(format!("The multipart form cannot be read: {}.", error.body_text())))
}

async fn spool(
    context: &Context,
    chunks: impl Stream<Item = Result<Bytes, ApiError>>,
    file_name: Option<String>,
) -> Result<Upload, ApiError> {
    let limit = context.service.intake.limits.max_bytes;
    let mut chunks = std::pin::pin!(chunks);
    let mut file = None;
    let mut digest = Sha256::new();
    let mut bytes = 0;
    loop {
        let mut batch = Vec::new();
        let mut ended = false;
        while batch.len() < WRITE_BYTES && !ended {
            match chunks.try_next().await? {
                Some(chunk) => batch.extend_from_slice(&chunk),
                None => ended = true,
            }
        }
        bytes += batch.len() as u64;
        if bytes > limit {
            return Err(too_large(limit));
        }
        let service = context.service.clone();
        let written = blocking(move || {
            let mut file = file.map_or_else(|| tempfile::NamedTempFile::new_in(service.scratch()), Ok)?;
            std::io::Write::write_all(file.as_file_mut(), &batch).map(|()| (file, digest.chain_update(&batch)))
        });
        let (written, updated) = written.await??;
        if ended {
            return Ok(Upload {
                path: written.into_temp_path(),
                file_name,
                sha256: hex::encode(updated.finalize()),
                bytes,
            });
        }
        (file, digest) = (Some(written), updated);
    }
}

#[derive(PartialEq)]
enum Syntax {
    Json,
    Form,
}

/// A job's body is parameters as JSON or as a plain form, or else like a data set's it is a file. The bytes decide,
/// since curl and MATLAB label everything as a form.
fn syntax_of_parameters(body: &Path, says_json: bool) -> std::io::Result<Option<Syntax>> {
    let mut head = Vec::new();
    std::fs::File::open(body)?.take(256).read_to_end(&mut head)?;
    let head = String::from_utf8_lossy(head.strip_prefix(BOM).unwrap_or(&head));
    let head = head.trim();
    if head.starts_with('{') || (says_json && !head.starts_with('[')) {
        return Ok(Some(Syntax::Json));
    }
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_lowercase() || c == '_');
    let is_form = !head.contains('\n') && head.split_once('=').is_some_and(|(name, _)| is_name(name));
    Ok(is_form.then_some(Syntax::Form))
}

fn insert_parameters(fields: &mut Fields, body: &Path, syntax: Syntax) -> Result<(), ApiError> {
    let bytes = std::fs::read(body)?;
    let bytes = bytes.strip_prefix(BOM).unwrap_or(&bytes);
    if syntax == Syntax::Form {
        let mut pairs = url::form_urlencoded::parse(bytes.trim_ascii());
        return Ok(pairs.try_for_each(|(name, value)| fields.insert(&name, Raw::Text(value.into_owned())))?);
    }
    fields.insert_json(bytes).map_err(|error| match error {
        JsonError::Member(error) => error.into(),
        JsonError::Syntax(error) => {
            malformed(format!("The body is not a JSON object: {error}. Write a missing value as null."))
        }
    })
}

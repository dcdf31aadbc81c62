//! Sends jobs and data sets. One with long lists is made whole within the downloads' memory, and one at a time.

use std::future::ready;

use axum::{
    Extension, Json,
    body::{Body, Bytes},
    http::header::CONTENT_TYPE,
    response::{IntoResponse, Response},
};
use futures_util::{
    Stream, StreamExt, TryStreamExt,
    stream::{self, BoxStream},
};
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use super::{Context, blocking, error::ApiError, extract::Caller, middleware::spool::HoldsMemory};
use crate::jobs::Record;

/// A description is held by the database, as a row, as a record and as the answer, which grows by doubling.
const COPIES: u64 = 6;
const CHUNK_BYTES: usize = 128 << 10;

pub(super) type Chunks = BoxStream<'static, Result<Bytes, ApiError>>;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct BriefQuery {
    /// Leave out each list of names that takes over 1,000 bytes. Default: false.
    pub brief: Option<bool>,
}

/// Writes the records of one request.
#[derive(Clone)]
pub(super) struct RecordWriter {
    context: Context,
    owner: String,
    is_brief: bool,
}

impl RecordWriter {
    pub fn new(context: &Context, caller: &Caller, brief: Option<bool>) -> Self {
        Self { context: context.clone(), owner: caller.owner().to_owned(), is_brief: brief.unwrap_or(false) }
    }

    /// Whether writing the record takes a share of the memory.
    pub fn is_long(&self, record: &impl Record) -> bool {
        !self.is_brief && record.whole_bytes() > 0
    }

    pub async fn answer(&self, record: impl Record) -> Result<Response, ApiError> {
        if self.is_long(&record) { Ok(streamed(self.json(record).await?)) } else { Ok(Json(record).into_response()) }
    }

    /// Answers with `page`, whose first field is an empty list that stands for the `records`.
    pub fn page<R: Record>(self, page: &impl Serialize, records: Vec<R>) -> Result<Response, ApiError> {
        let frame = serde_json::to_string(page).map_err(ApiError::internal)?;
        let (before, after) = frame.split_once("[]").ok_or_else(|| ApiError::internal("a page has no list"))?;
        let items = self
            .each(stream::iter(records), |_| ())
            .enumerate()
            .map(|(place, item)| item.map(|((), json)| text(if place == 0 { "" } else { "," }).chain(json)));
        Ok(streamed(text(format!("{before}[")).chain(items.try_flatten()).chain(text(format!("]{after}")))))
    }

    /// The `label` and the JSON of each record, but for one that is deleted before its turn. Each must be dropped
    /// before the next is asked for.
    pub fn each<R: Record, L, S, F>(self, records: S, label: F) -> impl Stream<Item = Result<(L, Chunks), ApiError>>
    where
        S: Stream<Item = R>,
        F: Fn(&R) -> L,
    {
        let written = records.then(move |record| {
            let (writer, label) = (self.clone(), label(&record));
            async move { writer.json(record).await.map(|json| (label, json)) }
        });
        written.filter(|written| ready(!written.as_ref().is_err_and(ApiError::is_not_found)))
    }

    async fn json(&self, record: impl Record) -> Result<Chunks, ApiError> {
        if !self.is_long(&record) {
            return Ok(text(serde_json::to_string(&record).map_err(ApiError::internal)?));
        }
        let Context { service, downloads, .. } = &self.context;
        // A record never waits for running jobs, or none could be followed or found while they fill the memory.
        let reservation =
            downloads.reserve(&self.owner, (COPIES * record.whole_bytes()).min(downloads.budget())).await?;
        let whole = service.whole(record).await?;
        let (json, reservation) = blocking(move || (serde_json::to_vec(&whole), reservation)).await?;
        let json = json.map_err(ApiError::internal)?;
        let chunks = (0..json.len()).step_by(CHUNK_BYTES).map(move |start| {
            let _held = &reservation;
            Ok(Bytes::copy_from_slice(&json[start..json.len().min(start + CHUNK_BYTES)]))
        });
        Ok(stream::iter(chunks).boxed())
    }
}

pub(super) fn text(text: impl Into<Bytes>) -> Chunks {
    stream::iter([Ok(text.into())]).boxed()
}

fn streamed(json: impl Stream<Item = Result<Bytes, ApiError>> + Send + 'static) -> Response {
    ([(CONTENT_TYPE, "application/json")], Extension(HoldsMemory), Body::from_stream(json.fuse())).into_response()
}

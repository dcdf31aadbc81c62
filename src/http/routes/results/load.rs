//! Reads stored matrices, within a budget of memory that all downloads share.

use axum::http::StatusCode;

use crate::formats::read::{Data, STRING_BYTES};
use crate::formats::write::figure::IsAbandoned;
use crate::http::downloads::Reservation;
use crate::http::error::ApiError;
use crate::http::extract::Caller;
use crate::http::{Context, blocking};
use crate::jobs::{Job, Record};
use crate::request::size;
use crate::results::stored::holds_pairs;
use crate::results::{Allowance, DATA, Declaration, LONG_LISTS, Options, Provenance, Source, StoredFit};

/// A job's lists take this many times their stored size, as text and as strings.
const LISTS_IN_MEMORY: u64 = 16;
/// Most results are written within this much, and three times the stored size of their pairs.
const SMALLEST_GUESS: u64 = 256 << 10;
const SPARE: u64 = 2 << 20;

// Fields are reached through methods, so that a closure takes the whole value and with it the reservation.
pub struct LoadedFit {
    fit: StoredFit,
    provenance: Provenance,
    data: Option<Data>,
    allowed: u64,
    _reservation: Reservation,
}

pub struct LoadedData {
    data: Data,
    _reservation: Reservation,
}

impl LoadedFit {
    pub fn source<'a>(&'a self, is_abandoned: IsAbandoned<'a>) -> Source<'a> {
        let allowance = Allowance { bytes: self.allowed, is_abandoned };
        Source { fit: &self.fit, provenance: &self.provenance, data: self.data.as_ref(), allowance }
    }
}

impl LoadedData {
    pub fn data(&self) -> &Data {
        &self.data
    }
}

/// All that a result reads with some options, and no more.
pub struct Inputs {
    job: Job,
    parts: Vec<&'static str>,
    /// What they take once they are loaded.
    bytes: u64,
    /// A guess at what the result's writer takes on top.
    pub first_allowance: u64,
}

impl Inputs {
    pub async fn of(
        context: &Context,
        caller: &Caller,
        id: &str,
        result: &Declaration,
        options: &Options,
    ) -> Result<Self, ApiError> {
        let service = &context.service;
        let job = service.job(caller.owner(), id).await?;
        let parts = result.reads(options, &job.provenance()?);
        let sizes = service.part_sizes(&job, &parts).await?;
        let pairs: u64 = sizes.iter().filter(|(part, _)| holds_pairs(part)).map(|(_, size)| size).sum();
        let names = job.summary.as_ref().map_or(0, |summary| 2 * summary.nodes + summary.signals * summary.trials);
        // Pairs gain their ends as they are read, and the header with the names is held twice.
        let mut bytes = sizes.iter().map(|(_, size)| size).sum::<u64>() + pairs + (STRING_BYTES * names) as u64;
        if parts.contains(&DATA) {
            bytes += service.dataset(caller.owner(), &job.dataset).await?.memory();
        }
        if parts.contains(&LONG_LISTS) {
            bytes += LISTS_IN_MEMORY * job.whole_bytes();
        }
        let guess = SMALLEST_GUESS + 3 * pairs;
        // A guess is no reason to borrow.
        let first_allowance = guess.min(context.downloads.budget().saturating_sub(bytes));
        Ok(Self { job, parts, bytes, first_allowance })
    }

    /// The allowance for a writer that has asked for `bytes`. It has some to spare, since a figure asks before it has
    /// its key, and again after.
    pub fn allowance_for(&self, bytes: u64, context: &Context) -> u64 {
        let most = context.service.work.max_memory.saturating_sub(self.bytes);
        (bytes + bytes / 8 + SPARE).min(most).max(bytes)
    }

    /// With memory for a writer that takes up to `allowed` bytes.
    pub async fn load(&self, context: &Context, caller: &Caller, allowed: u64) -> Result<LoadedFit, ApiError> {
        let Self { job, parts, .. } = self;
        let service = &context.service;
        let less = "Ask for less of it, as with `group`, `fdr`, `top`, `labels=none` or `format=svg` where they apply";
        let reservation = reserve(context, caller, self.bytes + allowed, less).await?;
        let fit = service.fit(caller.owner(), job, parts).await?;
        let data =
            if parts.contains(&DATA) { Some(service.table(caller.owner(), &job.dataset).await?.1) } else { None };
        let job = if parts.contains(&LONG_LISTS) { service.whole(job.clone()).await? } else { job.clone() };
        blocking(move || Ok(LoadedFit { fit, provenance: job.provenance()?, data, allowed, _reservation: reservation }))
            .await?
    }
}

pub async fn data(context: &Context, caller: &Caller, id: &str) -> Result<LoadedData, ApiError> {
    let bytes = context.service.dataset(caller.owner(), id).await?.memory();
    let _reservation = reserve(context, caller, bytes, "Use the file that was uploaded").await?;
    Ok(LoadedData { data: context.service.table(caller.owner(), id).await?.1, _reservation })
}

async fn reserve(context: &Context, caller: &Caller, bytes: u64, way_out: &str) -> Result<Reservation, ApiError> {
    let limit = context.service.work.max_memory;
    if bytes > limit {
        let detail = format!(
            "This download needs about {} of memory, and the limit is {}. {way_out}, or raise --max-memory.",
            size(bytes),
            size(limit)
        );
        return Err(ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "memory_limit", detail));
    }
    context.downloads.reserve(caller.owner(), bytes).await
}

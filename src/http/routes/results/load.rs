//! Reads stored matrices, within a budget of memory that all downloads share.

use crate::formats::read::Data;
use crate::http::Context;
use crate::http::downloads::Reservation;
use crate::http::error::ApiError;
use crate::http::extract::Caller;
use crate::results::{DATA, Declaration, Format, Options, Provenance, Source, StoredFit};

/// Pairs take about this many times their stored size while they are listed, sorted and written.
const PAIRS_IN_MEMORY: u64 = 5;
/// The largest PNG, before it is compressed.
const PNG_BYTES: u64 = 256 << 20;

// Fields are reached through methods, so that a closure takes the whole value and with it the reservation.
pub struct LoadedFit {
    fit: StoredFit,
    provenance: Provenance,
    data: Option<Data>,
    _reservation: Reservation,
}

pub struct LoadedData {
    data: Data,
    _reservation: Reservation,
}

impl LoadedFit {
    pub fn source(&self) -> Source<'_> {
        Source { fit: &self.fit, provenance: &self.provenance, data: self.data.as_ref() }
    }
}

impl LoadedData {
    pub fn data(&self) -> &Data {
        &self.data
    }
}

/// All that a result reads with these options, and no more.
pub async fn for_result(
    context: &Context,
    caller: &Caller,
    id: &str,
    result: &Declaration,
    options: &Options,
) -> Result<LoadedFit, ApiError> {
    let service = &context.service;
    let job = service.job(caller.owner(), id).await?;
    let provenance = job.provenance()?;
    let parts = result.reads(options, &provenance);
    let reads_data = parts.contains(&DATA);

    let mut bytes = if options.format == Some(Format::Png) { PNG_BYTES } else { 0 };
    for (part, size) in service.part_sizes(&job, &parts).await? {
        bytes += if crate::results::stored::holds_pairs(part) { PAIRS_IN_MEMORY * size } else { size };
    }
    if reads_data {
        bytes += service.dataset(caller.owner(), &job.dataset).await?.stored_bytes;
    }
    let _reservation = context.downloads.reserve(bytes).await?;

    let fit = service.fit(caller.owner(), &job, &parts).await?;
    let data = if reads_data { Some(service.table(caller.owner(), &job.dataset).await?.1) } else { None };
    Ok(LoadedFit { fit, provenance, data, _reservation })
}

pub async fn data(context: &Context, caller: &Caller, id: &str) -> Result<LoadedData, ApiError> {
    let _reservation =
        context.downloads.reserve(context.service.dataset(caller.owner(), id).await?.stored_bytes).await?;
    Ok(LoadedData { data: context.service.table(caller.owner(), id).await?.1, _reservation })
}

//! Decompression within the limit on bytes.

use std::io::{self, Read};

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};

/// A stream that unpacks to more than this is measured before any more of it is kept.
const KEPT_ON_TRUST: u64 = 64 << 20;

/// Counts what is left of a stream against the limit, and keeps none of it.
pub fn measure(format: &str, stream: impl Read, context: &mut Context) -> Result<u64> {
    let mut stream = io::BufReader::with_capacity(1 << 18, stream.take(context.allowance().saturating_add(1)));
    let length = io::copy(&mut stream, &mut io::sink()).map_err(|error| ReadError::damaged(format, error))?;
    context.spend(length)?;
    Ok(length)
}

/// All that a stream unpacks to. No stated size is believed, so a large stream is opened twice.
pub fn all<R: Read>(format: &str, open: impl Fn() -> R, context: &mut Context) -> Result<Vec<u8>> {
    let damaged = |error| ReadError::damaged(format, error);
    let mut stream = open();
    let mut bytes = vec![];
    let first = KEPT_ON_TRUST.min(context.allowance().saturating_add(1)).min(context.free_memory());
    stream.by_ref().take(first).read_to_end(&mut bytes).map_err(damaged)?;
    context.spend(bytes.len() as u64)?;
    if (bytes.len() as u64) < first {
        context.reserve(1, bytes.len())?;
        return Ok(bytes);
    }
    let length = first + measure(format, stream, context)?;
    drop(bytes);
    let mut bytes = context.vector(length as usize)?;
    open().take(length).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

//! Tells the store's faults that pass by themselves from those that do not.

use std::io;

use crate::request::{Error, Kind};

impl From<object_store::Error> for Error {
    fn from(error: object_store::Error) -> Self {
        store_error(io::Error::other(error))
    }
}

pub(super) fn store_error(error: io::Error) -> Error {
    let Some(reason) = lasting_reason(&error) else { return error.into() };
    let detail = format!(
        "The server's storage refused it ({reason}). Whoever runs the server must correct its credentials, its \
         permissions or --storage-url."
    );
    Error::new(Kind::Refused, "storage_refused", detail).because(error)
}

/// The store's marker is gone, as when its disk is unmounted.
pub(super) fn absent() -> Error {
    let detail = "The server's storage is not there just now. Nothing was lost: try again shortly.";
    Error::new(Kind::Unavailable, "storage_unavailable", detail)
}

/// Why trying again will not help, in words that name no path or host.
fn lasting_reason(error: &io::Error) -> Option<String> {
    use io::ErrorKind::{FileTooLarge, PermissionDenied, ReadOnlyFilesystem};
    let first: &dyn std::error::Error = error;
    // `io::Error::source` skips the error that it wraps, so that step is taken by hand.
    let mut causes = std::iter::successors(Some(first), |error| match error.downcast_ref::<io::Error>() {
        Some(outer) => outer.get_ref().map(|inner| inner as _),
        None => error.source(),
    });
    causes.find_map(|cause| match cause.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(kind @ (PermissionDenied | ReadOnlyFilesystem | FileTooLarge)) => Some(kind.to_string()),
        _ => s3_refusal(&cause.to_string()),
    })
}

/// object_store does not export the type that holds S3's answer, so this reads its message.
fn s3_refusal(message: &str) -> Option<String> {
    if message.starts_with("Received redirect without LOCATION") {
        return Some("the bucket is in another region".into());
    }
    let (status, body) = message.strip_prefix("Server returned non-2xx status code: ")?.split_once(':')?;
    let code = body.split_once("<Code>").and_then(|(_, rest)| rest.split_once("</Code>")).map(|(code, _)| code);
    let lasts = match status.get(..3)?.parse().ok()? {
        // A bucket or an upload that is gone, a time-out, a conflict, and too many requests.
        404 | 408 | 409 | 429 => false,
        400 => !matches!(code, Some("RequestTimeout" | "IncompleteBody" | "BadDigest")),
        401..=499 | 501 => true,
        _ => false,
    };
    lasts.then(|| code.map_or_else(|| status.to_owned(), |code| format!("{status}, {code}")))
}

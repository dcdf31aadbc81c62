//! Waiting out a full disk or an absent database or store, so that they delay a job and do not fail it.

use std::time::{Duration, Instant};

use crate::request::{Error, Kind, Result};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// Credentials that are being replaced can be refused for a moment.
const REFUSALS: usize = 3;

/// Tries `action` until it works, its fault is one that lasts, or `limit` has passed.
pub(super) async fn retrying<T, F>(step: &str, limit: Duration, mut action: impl FnMut() -> F) -> Result<T>
where
    F: Future<Output = Result<T>>,
{
    let started = Instant::now();
    let mut pause = FIRST_PAUSE;
    let mut refusals = 0;
    loop {
        let error = match action().await {
            Err(error) if error.is_transient() || error.kind == Kind::Refused => error,
            result => return result,
        };
        refusals += usize::from(error.kind == Kind::Refused);
        if refusals == REFUSALS {
            return Err(error);
        }
        if started.elapsed() > limit {
            let cause = error.detail.split(". ").next().unwrap_or_default();
            let detail = format!("{cause}. The job waited for as long as --job-timeout allows. Send it again.");
            return Err(Error { detail, ..error });
        }
        tracing::warn!(%error, step, "will try again");
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}

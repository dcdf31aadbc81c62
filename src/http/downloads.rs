//! The memory that all downloads share.

use tokio::sync::watch;

use super::error::ApiError;
use crate::jobs::{Budgets, Grant, MemoryPool};

/// Anything smaller never waits, so that large downloads cannot stall a dashboard.
const FREE_BYTES: u64 = 4 << 20;

pub(super) struct Downloads {
    /// A download that is larger than this goes alone.
    large: MemoryPool,
    /// For those of up to a sixteenth of the budget, which then never queue behind a large one.
    small: MemoryPool,
    waiting: watch::Sender<usize>,
}

/// A share of the budget, which returns when it is dropped.
pub(super) struct Reservation {
    _grant: Option<Grant>,
}

/// Counts a download as waiting for as long as it lives.
struct Waiting<'a>(&'a watch::Sender<usize>);

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.send_modify(|waiting| *waiting -= 1);
    }
}

impl Downloads {
    pub fn new(max_memory: u64) -> Self {
        let budgets = Budgets::new(max_memory);
        Self {
            large: MemoryPool::new(budgets.large_downloads),
            small: MemoryPool::new(budgets.small_downloads),
            waiting: watch::Sender::new(0),
        }
    }

    /// Waits until `bytes` are free. Take all that a download needs at once: two shares, taken in turn, could deadlock.
    pub async fn reserve(&self, bytes: u64) -> Result<Reservation, ApiError> {
        if bytes < FREE_BYTES {
            return Ok(Reservation { _grant: None });
        }
        let pool = if bytes <= self.large.capacity() / 16 { &self.small } else { &self.large };
        if let Some(grant) = pool.try_take(bytes) {
            return Ok(Reservation { _grant: Some(grant) });
        }
        self.waiting.send_modify(|waiting| *waiting += 1);
        let _waiting = Waiting(&self.waiting);
        Ok(Reservation { _grant: Some(pool.take(bytes).await) })
    }

    /// Returns once some download is waiting for memory.
    pub async fn contended(&self) {
        let _ = self.waiting.subscribe().wait_for(|waiting| *waiting > 0).await;
    }
}

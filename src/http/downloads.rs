//! The memory that all downloads share.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::error::ApiError;

/// A download waits while others hold this much. One that is larger goes alone.
const BUDGET_MIB: u64 = 1024;
/// Anything smaller never waits, so that large downloads cannot stall a dashboard.
const FREE_MIB: u64 = 4;

pub(super) struct Downloads {
    budget: Arc<Semaphore>,
}

/// A share of the budget, which returns when it is dropped.
pub(super) struct Reservation {
    _permit: Option<OwnedSemaphorePermit>,
}

impl Downloads {
    pub fn new() -> Self {
        Self { budget: Arc::new(Semaphore::new(BUDGET_MIB as usize)) }
    }

    /// Waits until `bytes` are free. Take all that a download needs at once: two shares, taken in turn, could deadlock.
    pub async fn reserve(&self, bytes: u64) -> Result<Reservation, ApiError> {
        let mib = (bytes >> 20).min(BUDGET_MIB);
        if mib < FREE_MIB {
            return Ok(Reservation { _permit: None });
        }
        let permit = self.budget.clone().acquire_many_owned(mib as u32).await.map_err(ApiError::internal)?;
        Ok(Reservation { _permit: Some(permit) })
    }
}

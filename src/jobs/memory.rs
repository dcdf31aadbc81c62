//! A budget of memory that is handed out in turn.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// A semaphore counts to less than a machine's bytes, so each permit stands for this many.
const UNIT: u64 = 1 << 16;

pub(crate) struct MemoryPool {
    semaphore: Arc<Semaphore>,
    units: u32,
}

/// A share of a pool, which returns when it is dropped.
pub(crate) struct Grant(OwnedSemaphorePermit);

impl MemoryPool {
    pub fn new(bytes: u64) -> Self {
        let units = (bytes / UNIT).clamp(1, u64::from(u32::MAX >> 3)) as u32;
        Self { semaphore: Arc::new(Semaphore::new(units as usize)), units }
    }

    pub fn capacity(&self) -> u64 {
        u64::from(self.units) * UNIT
    }

    pub fn free(&self) -> u64 {
        self.semaphore.available_permits() as u64 * UNIT
    }

    /// What a request for `bytes` takes. One that is larger than the pool takes all of it, and so goes alone.
    pub fn share(&self, bytes: u64) -> u64 {
        u64::from(self.units_for(bytes)) * UNIT
    }

    pub fn try_take(&self, bytes: u64) -> Option<Grant> {
        self.semaphore.clone().try_acquire_many_owned(self.units_for(bytes)).ok().map(Grant)
    }

    /// Waits behind those who asked earlier.
    pub async fn take(&self, bytes: u64) -> Grant {
        let permit = self.semaphore.clone().acquire_many_owned(self.units_for(bytes)).await;
        Grant(permit.expect("the semaphore is never closed"))
    }

    fn units_for(&self, bytes: u64) -> u32 {
        (bytes / UNIT).clamp(1, u64::from(self.units)) as u32
    }
}

impl Grant {
    pub fn bytes(&self) -> u64 {
        self.0.num_permits() as u64 * UNIT
    }
}

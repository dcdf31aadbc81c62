//! A process's budgets of memory, and pools that hand one out in turn.

use std::{sync::Arc, time::Duration};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Service;
use crate::request::{Error, Kind, Result, size};

/// A semaphore counts to less than a machine's bytes, so each permit stands for this many.
const UNIT: u64 = 1 << 16;

/// The share of a machine or container that the default budgets fill. The rest is for the program, its connections and
/// what the allocator keeps.
const DEFAULT_SHARE: f64 = 0.9;
/// The most that large downloads share, however much memory there is.
const LARGEST_DOWNLOADS: u64 = 1 << 30;
/// How long work that is larger than its budget waits for running jobs to leave it the rest.
const BORROWING_TIMEOUT: Duration = Duration::from_secs(60);

/// The bytes that each kind of work may hold at once. All follow from `--max-memory`.
///
/// Uploads and downloads have a second budget for small ones, which then never queue behind a large one.
pub(crate) struct Budgets {
    pub jobs: u64,
    pub large_uploads: u64,
    pub small_uploads: u64,
    pub json_bodies: u64,
    pub large_downloads: u64,
    pub small_downloads: u64,
}

impl Budgets {
    pub fn new(max_memory: u64) -> Self {
        let sixteenth = max_memory / 16;
        let large_downloads = (max_memory / 4).min(LARGEST_DOWNLOADS);
        Self {
            jobs: max_memory,
            large_uploads: 3 * sixteenth,
            small_uploads: sixteenth,
            json_bodies: sixteenth,
            large_downloads,
            small_downloads: large_downloads / 4,
        }
    }

    /// The largest budgets that can all be used up at once on a machine with this much memory.
    pub fn for_machine(bytes: u64) -> Self {
        let room = (bytes as f64 * DEFAULT_SHARE) as u64;
        let (mut fits, mut too_large) = (0, room + 1);
        while too_large - fits > 1 {
            let middle = fits.midpoint(too_large);
            if Self::new(middle).total() <= room { fits = middle } else { too_large = middle }
        }
        Self::new(fits)
    }

    fn total(&self) -> u64 {
        let Self { jobs, large_uploads, small_uploads, json_bodies, large_downloads, small_downloads } = self;
        jobs + large_uploads + small_uploads + json_bodies + large_downloads + small_downloads
    }
}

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

impl Service {
    /// Takes from the jobs' memory the part of `bytes` that the work's `own` pool has no room for.
    pub async fn borrow_memory(&self, bytes: u64, own: &MemoryPool) -> Result<Option<Grant>> {
        if bytes <= own.capacity() {
            return Ok(None);
        }
        let borrowing = tokio::time::timeout(BORROWING_TIMEOUT, self.job_memory.take(bytes - own.capacity()));
        borrowing.await.map(Some).map_err(|_| {
            let detail = format!(
                "This takes about {} of memory, which running jobs hold. Try again once they have ended.",
                size(bytes)
            );
            Error::new(Kind::Unavailable, "memory_in_use", detail)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_budgets_fill_nine_tenths_of_any_machine() {
        for (gigabytes, share_of_jobs) in [(0.5, 0.554), (4.0, 0.554), (8.0, 0.558), (24.0, 0.643), (512.0, 0.684)] {
            let machine = gigabytes * 1e9;
            let budgets = Budgets::for_machine(machine as u64);
            assert!((0.899..=0.9).contains(&(budgets.total() as f64 / machine)), "{gigabytes}");
            assert!((budgets.jobs as f64 / machine - share_of_jobs).abs() < 1e-3, "{gigabytes}: {}", budgets.jobs);
        }
    }
}

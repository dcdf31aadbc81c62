//! The memory that all downloads share.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use tokio::sync::watch;

use super::error::ApiError;
use crate::jobs::{Budgets, Grant, MemoryPool, Service};

/// Anything smaller never waits. A connection's own buffers take as much.
const FREE_BYTES: u64 = 512 << 10;

pub(super) struct Downloads {
    service: Service,
    /// A download that is larger than this goes alone, and borrows the rest from the jobs' memory.
    large: FairPool,
    /// For those that fit in it, which then never queue behind a larger one.
    small: FairPool,
    waiting: watch::Sender<usize>,
}

/// A share of the budget, which returns when it is dropped.
pub(super) struct Reservation {
    _grants: Vec<Grant>,
}

/// A pool in whose queue no key can stand for more than the pool holds, with what it has taken already. So a request
/// waits for at most one poolful of each other key's, however many that key has sent.
struct FairPool {
    shared: MemoryPool,
    of_keys: Mutex<HashMap<String, Arc<MemoryPool>>>,
}

impl FairPool {
    fn new(bytes: u64) -> Self {
        Self { shared: MemoryPool::new(bytes), of_keys: Mutex::default() }
    }

    fn of_key(&self, owner: &str) -> Arc<MemoryPool> {
        let mut pools = self.of_keys.lock().unwrap_or_else(PoisonError::into_inner);
        pools.entry(owner.to_owned()).or_insert_with(|| MemoryPool::new(self.shared.capacity()).into()).clone()
    }

    fn try_take(&self, owner: &str, bytes: u64) -> Option<Vec<Grant>> {
        let own = self.of_key(owner).try_take(bytes)?;
        Some(vec![self.shared.try_take(bytes)?, own])
    }

    async fn take(&self, owner: &str, bytes: u64) -> Vec<Grant> {
        let own = self.of_key(owner).take(bytes).await;
        vec![self.shared.take(bytes).await, own]
    }
}

/// Counts a download as waiting for as long as it lives.
struct Waiting<'a>(&'a watch::Sender<usize>);

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        self.0.send_modify(|waiting| *waiting -= 1);
    }
}

impl Downloads {
    pub fn new(service: Service) -> Self {
        let budgets = Budgets::new(service.work.max_memory);
        Self {
            service,
            large: FairPool::new(budgets.large_downloads),
            small: FairPool::new(budgets.small_downloads),
            waiting: watch::Sender::new(0),
        }
    }

    /// Waits until `bytes` are free. Take all that a download needs at once: two shares, taken in turn, could deadlock.
    pub async fn reserve(&self, owner: &str, bytes: u64) -> Result<Reservation, ApiError> {
        if bytes < FREE_BYTES {
            return Ok(Reservation { _grants: Vec::new() });
        }
        let is_small = bytes <= self.small.shared.capacity();
        let at_once = is_small.then(|| self.small.try_take(owner, bytes)).flatten();
        let mut grants = match at_once.or_else(|| self.large.try_take(owner, bytes)) {
            Some(grants) => grants,
            None => {
                self.waiting.send_modify(|waiting| *waiting += 1);
                let _waiting = Waiting(&self.waiting);
                if is_small { &self.small } else { &self.large }.take(owner, bytes).await
            }
        };
        grants.extend(self.service.borrow_memory(bytes, &self.large.shared).await?);
        Ok(Reservation { _grants: grants })
    }

    /// The most that a download can have with no borrowing.
    pub fn budget(&self) -> u64 {
        self.large.shared.capacity()
    }

    /// Returns once some download is waiting for memory.
    pub async fn contended(&self) {
        let _ = self.waiting.subscribe().wait_for(|waiting| *waiting > 0).await;
    }
}

#[cfg(test)]
mod tests {
    use std::pin::pin;

    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_key_with_many_downloads_keeps_another_waiting_only_for_those_that_run() {
        let all = 1 << 20;
        let pool = FairPool::new(all);
        let running = pool.try_take("ada", all);
        let mut earlier = pin!(pool.take("ada", all));
        let mut later = pin!(pool.take("bo", all));
        assert!(earlier.as_mut().now_or_never().is_none() && later.as_mut().now_or_never().is_none());
        drop(running);
        assert!(earlier.as_mut().now_or_never().is_none());
        assert!(later.now_or_never().is_some());
        assert!(earlier.now_or_never().is_some());
    }
}

//! The memory for reading and checking what is sent.
//!
//! A file's size says little of what it unpacks to. So a reading starts with a guess, and stops before the allocation
//! that would pass it. It then gives its share back, waits for a larger one and starts again. No reading waits while it
//! holds a share, so none can deadlock another.

use crate::{
    formats::read::Limits,
    jobs::{Budgets, Grant, MemoryPool, Service},
    request::{Error, Kind, Result, size},
};

const SMALLEST_GUESS: u64 = 1 << 20;
/// Text of two bytes a cell takes eight as f64, twice over, beside the text itself.
const BYTES_FOR_EACH_SENT: u64 = 10;

pub(in crate::jobs) struct UploadMemory {
    large: MemoryPool,
    /// For readings of up to a quarter of it, which then never queue behind a large one.
    small: MemoryPool,
    /// For JSON bodies, which are held from before their reading until after it.
    bodies: MemoryPool,
}

impl UploadMemory {
    pub fn new(max_memory: u64) -> Self {
        let budgets = Budgets::new(max_memory);
        Self {
            large: MemoryPool::new(budgets.large_uploads),
            small: MemoryPool::new(budgets.small_uploads),
            bodies: MemoryPool::new(budgets.json_bodies),
        }
    }
}

/// What a reading gave, with the memory that it holds.
pub(super) struct Held<T> {
    pub value: T,
    _grants: Vec<Grant>,
}

impl Service {
    /// Waits for the memory to parse a JSON body of `bytes`, which is held twice at first.
    pub async fn reserve_body(&self, bytes: u64) -> Result<Option<Grant>> {
        if bytes <= 1_000_000 {
            return Ok(None);
        }
        if 2 * bytes > self.work.max_memory {
            let detail = format!(
                "A body of {} is too large for this server's --max-memory. Send the table as a file.",
                size(bytes)
            );
            return Err(Error::new(Kind::TooLarge, "memory_limit", detail));
        }
        Ok(Some(self.upload_memory.bodies.take(2 * bytes).await))
    }

    /// Calls `read` with limits that say how much memory it has, and with more for as long as it asks and there is any.
    /// The first guess follows from the bytes that were `sent`, and from those of the `stored` table that it loads.
    /// The memory of its `lists` comes on top.
    pub(super) async fn with_memory<T, F>(
        &self,
        sent: u64,
        stored: u64,
        lists: u64,
        read: impl Fn(Limits) -> F,
    ) -> Result<Held<T>>
    where
        T: Send + 'static,
        F: Future<Output = Result<T>> + Send + 'static,
    {
        self.check_lists(lists)?;
        let budget = self.upload_memory.large.capacity().saturating_sub(lists).max(SMALLEST_GUESS);
        let most = self.work.max_memory - lists;
        let mut bytes = (SMALLEST_GUESS + BYTES_FOR_EACH_SENT * sent + 2 * stored).min(budget).min(most);
        loop {
            let grants = self.reserve(bytes + lists).await?;
            let reading = read(Limits { max_memory: bytes, ..self.intake.limits });
            // A blocking read goes on when its client hangs up. In a task of its own it keeps its share until it ends.
            let task = tokio::spawn(async { reading.await.map(|value| Held { value, _grants: grants }) });
            let need = match task.await.map_err(Error::internal)? {
                Err(Error { needs_memory: Some(need), .. }) if bytes < most && need <= most => need,
                done => return done,
            };
            // `need` is only as far as the reading had come. Other memory is borrowed once the budget has been tried.
            let ceiling = if bytes < budget && need <= budget { budget } else { most };
            bytes = (2 * bytes).max(need + need / 4).min(ceiling);
        }
    }

    /// Waits for the memory to convert a request's lists, unless they are short.
    pub(super) async fn reserve_for_lists(&self, bytes: u64) -> Result<Vec<Grant>> {
        self.check_lists(bytes)?;
        if bytes < SMALLEST_GUESS { Ok(Vec::new()) } else { self.reserve(bytes).await }
    }

    fn check_lists(&self, bytes: u64) -> Result<()> {
        if bytes < self.work.max_memory {
            return Ok(());
        }
        let detail = format!(
            "The lists of names in this request take about {} of memory, and the limit is {}. Send shorter ones, or \
             raise --max-memory.",
            size(bytes),
            size(self.work.max_memory)
        );
        Err(Error::new(Kind::TooLarge, "memory_limit", detail))
    }

    async fn reserve(&self, bytes: u64) -> Result<Vec<Grant>> {
        let UploadMemory { large, small, .. } = &self.upload_memory;
        if bytes <= small.capacity() / 4 {
            return Ok(vec![small.take(bytes).await]);
        }
        let mut grants = vec![large.take(bytes).await];
        grants.extend(self.borrow_memory(bytes, large).await?);
        Ok(grants)
    }
}

//! What a running job holds.

use prometheus_client::metrics::gauge::Gauge;
use tokio::sync::OwnedSemaphorePermit;

use crate::jobs::Grant;

/// A worker's slot and its memory. The solve's thread shares it, so it is free only once that thread has really stopped.
pub(super) struct Reservation {
    _slot: OwnedSemaphorePermit,
    memory: Grant,
    estimate: i64,
    gauge: Gauge,
}

impl Reservation {
    /// `gauge` counts the job's `estimate` for as long as this lives.
    pub fn new(slot: OwnedSemaphorePermit, memory: Grant, estimate: i64, gauge: &Gauge) -> Self {
        gauge.inc_by(estimate);
        Self { _slot: slot, memory, estimate, gauge: gauge.clone() }
    }

    pub fn bytes(&self) -> u64 {
        self.memory.bytes()
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.gauge.dec_by(self.estimate);
    }
}

//! What a running job holds.

use prometheus_client::metrics::gauge::Gauge;
use tokio::sync::OwnedSemaphorePermit;

/// A worker's slot and its memory. The solve's thread shares it, so it is free only once that thread has really stopped.
pub(super) struct Reservation {
    _slot: OwnedSemaphorePermit,
    _memory: OwnedSemaphorePermit,
    bytes: i64,
    gauge: Gauge,
}

impl Reservation {
    pub fn new(slot: OwnedSemaphorePermit, memory: OwnedSemaphorePermit, bytes: i64, gauge: &Gauge) -> Self {
        gauge.inc_by(bytes);
        Self { _slot: slot, _memory: memory, bytes, gauge: gauge.clone() }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.gauge.dec_by(self.bytes);
    }
}

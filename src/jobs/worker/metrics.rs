//! Prometheus metrics of running jobs.

use prometheus_client::metrics::{
    counter::Counter,
    family::Family,
    gauge::Gauge,
    histogram::{Histogram, exponential_buckets},
};

/// What this process's workers have done.
pub(crate) struct WorkerMetrics {
    pub attempts: Family<[(&'static str, &'static str); 1], Counter>,
    pub recovered: Counter,
    pub solve_seconds: Histogram,
    pub queue_seconds: Histogram,
    pub memory_reserved: Gauge,
}

impl Default for WorkerMetrics {
    fn default() -> Self {
        let seconds = || Histogram::new(exponential_buckets(0.004, 4.0, 12));
        Self {
            attempts: Family::default(),
            recovered: Counter::default(),
            solve_seconds: seconds(),
            queue_seconds: seconds(),
            memory_reserved: Gauge::default(),
        }
    }
}

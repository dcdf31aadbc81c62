//! Following a fit, and stopping it.

use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::Stopped;

/// How far a fit has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Progress {
    /// The estimated share of the work that is done, from 0 to 1. It never falls.
    pub fraction: f64,
    /// The last iteration that ended.
    pub iteration: usize,
    /// The relative change of the Laplacian in that iteration.
    pub change: Option<f64>,
}

/// Follows a fit, and can stop it. Both methods are called often and from any thread, so they must be quick.
pub trait Monitor: Sync {
    /// Receives the progress after each iteration.
    fn progress(&self, _progress: Progress) {}

    /// Whether to give up.
    fn cancelled(&self) -> bool {
        false
    }
}

/// Follows nothing and never cancels.
impl Monitor for () {}

/// Ends the work if the monitor asks for that.
pub(super) fn check(monitor: &dyn Monitor) -> Result<(), Stopped> {
    if monitor.cancelled() { Err(Stopped::Cancelled) } else { Ok(()) }
}

/// One progress figure from the fits that make up a problem.
pub struct Tracker<'a> {
    monitor: &'a dyn Monitor,
    fractions: Mutex<Vec<f64>>,
}

impl<'a> Tracker<'a> {
    pub fn new(monitor: &'a dyn Monitor, tasks: usize) -> Self {
        Self { monitor, fractions: Mutex::new(vec![0.0; tasks]) }
    }

    /// The monitor of one fit.
    pub fn task(&self, index: usize) -> Task<'_> {
        Task { tracker: self, index, last: Mutex::default() }
    }
}

pub struct Task<'a> {
    tracker: &'a Tracker<'a>,
    index: usize,
    last: Mutex<Progress>,
}

impl Task<'_> {
    pub fn finish(&self) {
        let last = *self.last.lock().unwrap_or_else(PoisonError::into_inner);
        self.progress(Progress { fraction: 1.0, ..last });
    }
}

impl Monitor for Task<'_> {
    fn progress(&self, progress: Progress) {
        *self.last.lock().unwrap_or_else(PoisonError::into_inner) = progress;
        // The lock is held while reporting, so that the reports arrive in order.
        let mut fractions = self.tracker.fractions.lock().unwrap_or_else(PoisonError::into_inner);
        fractions[self.index] = progress.fraction.max(fractions[self.index]);
        let fraction = fractions.iter().sum::<f64>() / fractions.len() as f64;
        self.tracker.monitor.progress(Progress { fraction, ..progress });
    }

    fn cancelled(&self) -> bool {
        self.tracker.monitor.cancelled()
    }
}

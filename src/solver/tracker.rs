//! One progress figure from the fits that make up a problem.

use std::sync::{Mutex, PoisonError};

use super::{Monitor, Progress};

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

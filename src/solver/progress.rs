//! Following a fit, and stopping it.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Stopped;

/// Within a long iteration, the progress is moved on this often.
const TICK: Duration = Duration::from_secs(1);

/// Until an iteration has ended, it is taken to be a hundredth of the work, and to last ten seconds.
const FIRST_STRIDE: Stride = Stride { gain: 0.01, seconds: 10.0 };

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
    /// Receives the progress after each iteration, and about once a second within a long one.
    fn progress(&self, _progress: Progress) {}

    /// Whether to give up.
    fn cancelled(&self) -> bool {
        false
    }
}

/// Follows nothing and never cancels.
impl Monitor for () {}

/// For work beside a fit, which can be cancelled with it but is no part of its progress.
pub struct Unreported<'a>(pub &'a dyn Monitor);

impl Monitor for Unreported<'_> {
    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

/// For one stretch of a fit, whose own progress from 0 to 1 is that of the fit `from` one share `to` another.
pub struct Span<'a> {
    pub monitor: &'a dyn Monitor,
    pub from: f64,
    pub to: f64,
}

impl Monitor for Span<'_> {
    fn progress(&self, progress: Progress) {
        self.monitor.progress(Progress { fraction: self.from + (self.to - self.from) * progress.fraction, ..progress });
    }

    fn cancelled(&self) -> bool {
        self.monitor.cancelled()
    }
}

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
        let now = Instant::now();
        let last =
            Report { progress: Progress::default(), reported: now, shown: now, ahead: 0.0, stride: FIRST_STRIDE };
        Task { tracker: self, index, last: Mutex::new(last) }
    }
}

pub struct Task<'a> {
    tracker: &'a Tracker<'a>,
    index: usize,
    last: Mutex<Report>,
}

/// A fit's last report.
struct Report {
    progress: Progress,
    reported: Instant,
    /// When the monitor last heard of the fit.
    shown: Instant,
    /// The fraction of the last guess within an iteration.
    ahead: f64,
    stride: Stride,
}

/// How far the last report moved the fraction, and how long that took.
struct Stride {
    gain: f64,
    seconds: f64,
}

impl Task<'_> {
    pub fn finish(&self) {
        let last = self.last.lock().unwrap_or_else(PoisonError::into_inner).progress;
        self.show(Progress { fraction: 1.0, ..last });
    }

    fn show(&self, progress: Progress) {
        // The lock is held while reporting, so that the reports arrive in order.
        let mut fractions = self.tracker.fractions.lock().unwrap_or_else(PoisonError::into_inner);
        fractions[self.index] = progress.fraction.max(fractions[self.index]);
        let fraction = fractions.iter().sum::<f64>() / fractions.len() as f64;
        self.tracker.monitor.progress(Progress { fraction, ..progress });
    }

    /// A guess at the progress within a long iteration. It moves toward where one more stride would end, ever more slowly.
    fn tick(&self) -> Option<Progress> {
        let mut last = self.last.try_lock().ok().filter(|last| last.shown.elapsed() > TICK)?;
        let share = |now: Instant| {
            let seconds = (now - last.reported).as_secs_f64();
            seconds / (seconds + last.stride.seconds)
        };
        let now = Instant::now();
        let from = last.ahead.max(last.progress.fraction);
        let gain = last.stride.gain.clamp(1e-4, 0.025).min((1.0 - from) / 2.0);
        last.ahead = from + gain * (share(now) - share(last.shown));
        last.shown = now;
        Some(Progress { fraction: last.ahead, ..last.progress })
    }
}

impl Monitor for Task<'_> {
    fn progress(&self, progress: Progress) {
        let now = Instant::now();
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let gain = (progress.fraction - last.progress.fraction).max(0.0);
        let stride = Stride { gain, seconds: (now - last.reported).max(TICK).as_secs_f64() };
        *last = Report { progress, reported: now, shown: now, ahead: last.ahead, stride };
        drop(last);
        self.show(progress);
    }

    /// A fit asks this all through its work, so it also serves as the clock.
    fn cancelled(&self) -> bool {
        if let Some(progress) = self.tick() {
            self.show(progress);
        }
        self.tracker.monitor.cancelled()
    }
}

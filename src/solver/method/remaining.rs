//! How much of an iterative fit is done, judged by how fast its change is falling.

use super::Stop;
use crate::solver::{Iteration, Progress};

pub struct Remaining {
    stop: Stop,
    fraction: f64,
}

impl Remaining {
    pub fn new(stop: Stop) -> Self {
        Self { stop, fraction: 0.0 }
    }

    /// The progress after the last iteration in `history`.
    pub fn after(&mut self, history: &[Iteration]) -> Progress {
        let done = history.len() as f64;
        // One more iteration stands for the results that are made after the last.
        let total = self.expected_iterations(history) + 1.0;
        // After too hopeful a guess, what is left is spread over the iterations to come, so that it keeps moving.
        let spread = self.fraction + (1.0 - self.fraction) / (total - done + 1.0);
        self.fraction = spread.max(done / total);
        let change = history.last().and_then(|last| last.change);
        Progress { fraction: self.fraction, iteration: history.len(), change }
    }

    fn expected_iterations(&self, history: &[Iteration]) -> f64 {
        let Stop { max_iterations, tolerance } = self.stop;
        let halfway = history.len().div_ceil(2);
        let change_after = |count: usize| history[..count].last().and_then(|last| last.change);
        match (change_after(halfway), change_after(history.len())) {
            (Some(then), Some(now)) if tolerance > 0.0 && now < then => {
                // The change falls more slowly than geometrically, and faster than a power of the iteration.
                let falls = (now / tolerance).ln().max(0.0) / (then / now).ln();
                let done = history.len() as f64;
                let halfway = halfway as f64;
                let geometric = done + falls * (done - halfway);
                let power = done * (done / halfway).powf(falls);
                (geometric * power).sqrt().min(max_iterations as f64)
            }
            _ => max_iterations as f64,
        }
    }
}

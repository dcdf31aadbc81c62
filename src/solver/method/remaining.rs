//! How much of an iterative fit is done, judged by how fast its change is falling.

use super::Stop;
use crate::solver::{Iteration, Progress};

/// The progress after the last iteration in `history`.
pub fn progress(history: &[Iteration], stop: Stop) -> Progress {
    let done = history.len();
    let most = stop.max_iterations as f64;
    let change = history.last().and_then(|last| last.change);
    let halfway = done.div_ceil(2);
    let expected = match (history.get(halfway.wrapping_sub(1)).and_then(|then| then.change), change) {
        (Some(then), Some(now)) if stop.tolerance > 0.0 && now < then => {
            // The change falls more slowly than geometrically, and faster than a power of the iteration.
            let falls = (now / stop.tolerance).ln().max(0.0) / (then / now).ln();
            let done = done as f64;
            let halfway = halfway as f64;
            let geometric = done + falls * (done - halfway);
            let power = done * (done / halfway).powf(falls);
            (geometric * power).sqrt().min(most)
        }
        _ => most,
    };
    // One more iteration stands for the results that are made after the last.
    Progress { fraction: done as f64 / (expected + 1.0), iteration: done, change }
}

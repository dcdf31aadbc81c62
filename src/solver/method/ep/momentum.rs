//! Nesterov momentum on the M-step's statistics.
//!
//! EM creeps along a few slow directions. Momentum travels the same path in fewer passes, each of which is then
//! worth several plain ones. It is not used to go further: past the usual tolerance the graph only fits more noise.

use crate::solver::kernels::simd::clamp;

/// The largest share of the last change that is carried on.
const MOST: f64 = 0.7;

/// After this many passes in one direction, half of it is.
const RAMP: f64 = 4.0;

#[derive(Default)]
pub struct Momentum {
    /// The last statistics, and their last change relative to their size.
    last: Vec<f64>,
    velocity: Vec<f64>,
    /// The passes since the statistics last turned back.
    run: usize,
    stride: f64,
}

impl Momentum {
    /// Moves positive `statistics` on in the direction that they came from.
    pub fn extrapolate(&mut self, statistics: &mut [f64]) {
        if self.last.is_empty() {
            (self.last, self.velocity, self.stride) = (statistics.to_vec(), vec![0.0; statistics.len()], 1.0);
            return;
        }
        let mut agreement = 0.0;
        for ((&now, last), velocity) in statistics.iter().zip(&mut self.last).zip(&mut self.velocity) {
            let change = clamp(1.0 - std::mem::replace(last, now) / now, -0.5, 0.5);
            agreement += change * std::mem::replace(velocity, change);
        }
        self.run = if agreement > 0.0 { self.run + 1 } else { 0 };
        let carry = (self.run as f64 / (self.run as f64 + RAMP)).min(MOST);
        statistics.iter_mut().zip(&self.velocity).for_each(|(now, velocity)| *now *= 1.0 + carry * velocity);
        self.stride = 1.0 + carry * self.stride;
    }

    /// How many plain passes the last one was worth, along the slow directions.
    pub fn stride(&self) -> f64 {
        self.stride.max(1.0)
    }
}

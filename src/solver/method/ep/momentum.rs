//! Nesterov momentum on the M-step's statistics.
//!
//! EM creeps along a few slow directions. Momentum travels the same path in fewer passes, each of which is then
//! worth several plain ones. It is not used to go further: past the usual tolerance the graph only fits more noise.

use rayon::prelude::*;

use crate::solver::kernels::simd::{clamp, dot, vectorised};

/// The statistics in one task of a parallel loop.
const RUN: usize = 1 << 12;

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
            self.last = statistics.to_vec();
            self.velocity = vec![0.0; statistics.len()];
            self.stride = 1.0;
            return;
        }
        let runs = statistics.par_chunks(RUN).zip(self.last.par_chunks_mut(RUN)).zip(self.velocity.par_chunks_mut(RUN));
        let agreements: Vec<f64> =
            runs.with_min_len(8).map(|((now, last), velocity)| follow(now, last, velocity)).collect();
        let agreement: f64 = agreements.iter().sum();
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

/// Takes on the statistics as they are `now`, and gives the product of the new velocity with the old.
fn follow(now: &[f64], last: &mut [f64], velocity: &mut [f64]) -> f64 {
    vectorised!({
        // `last` holds the new velocity for a moment.
        for (last, now) in last.iter_mut().zip(now) {
            *last = clamp(1.0 - *last / now, -0.5, 0.5);
        }
        let agreement = dot(last, velocity);
        velocity.copy_from_slice(last);
        last.copy_from_slice(now);
        agreement
    })
}

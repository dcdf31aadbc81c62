//! Which job a free worker takes: the first in the queue, or while that one waits for memory, a later one that fits.

use std::sync::{Arc, Weak};

use super::{recovery::MAX_CRASHES, reservation::Reservation};
use crate::{
    jobs::{
        Service,
        db::{
            Session,
            queue::{self, Queued},
        },
        now,
    },
    request::Result,
};

/// A job's last chance should show whether the job is to blame. So it runs alone, and only in a process that has
/// stayed up for this long without it.
const SETTLING_MILLISECONDS: i64 = 3000;
const LAST_CHANCE: i64 = MAX_CRASHES - 1;

/// The jobs that hold memory in this process, each with its place in the queue.
#[derive(Default)]
pub(super) struct Schedule(Vec<(Queued, Weak<Reservation>)>);

impl Schedule {
    pub fn started(&mut self, job: Queued, reservation: &Arc<Reservation>) {
        self.0.retain(|(_, reservation)| reservation.strong_count() > 0);
        self.0.push((job, Arc::downgrade(reservation)));
    }

    /// A job that can start now, or one that never can because it needs more than all the memory.
    pub async fn next(&self, service: &Service, session: &mut Session) -> Result<Option<Queued>> {
        let settled = now() >= service.started_at + SETTLING_MILLISECONDS;
        let Some(first) = queue::first(session, i64::MAX, if settled { i64::MAX } else { LAST_CHANCE }).await? else {
            return Ok(None);
        };
        let pool = &service.job_memory;
        let need = pool.share(memory_to_reserve(&first));
        let free = pool.free();
        if need <= free || first.memory as u64 > service.work.max_memory {
            return Ok(Some(first));
        }
        let later = self.0.iter().filter(|(job, _)| (job.turn, &job.id) > (first.turn, &first.id));
        let passed: Vec<u64> = later.filter_map(|(_, reservation)| Some(reservation.upgrade()?.bytes())).collect();
        queue::first(session, largest_that_may_pass(need, &passed, free, pool.capacity()) as i64, LAST_CHANCE).await
    }
}

pub(super) fn memory_to_reserve(job: &Queued) -> u64 {
    if job.crashes >= LAST_CHANCE { u64::MAX } else { job.memory as u64 }
}

/// How much memory a later job may take while the first waits for `need`. `passed` is what each later job holds.
///
/// While earlier jobs are in the first one's way, anything that fits may pass. After that only what fits beside it
/// may. So it waits for the earlier jobs, then for those that had passed by then, and for no others.
fn largest_that_may_pass(need: u64, passed: &[u64], free: u64, capacity: u64) -> u64 {
    if free + passed.iter().sum::<u64>() < need {
        return free;
    }
    let beside = capacity - need;
    let taken: u64 = passed.iter().filter(|&&bytes| bytes <= beside).sum();
    free.min(beside.saturating_sub(taken))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn later_jobs_use_what_the_first_cannot() {
        assert_eq!(largest_that_may_pass(100, &[], 40, 100), 40);
        assert_eq!(largest_that_may_pass(90, &[40], 60, 100), 10);
        assert_eq!(largest_that_may_pass(90, &[40, 7], 53, 100), 3);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        /// Later jobs never stop coming, and none runs for more than `LONGEST` steps.
        #[test]
        fn the_first_job_is_never_starved(
            need in 1..=100_u64,
            earlier in 1..=100_u64,
            later in prop::collection::vec((1..60_u64, 1..=LONGEST), 40),
        ) {
            let mut running: Vec<(u64, usize)> = Vec::new();
            let started = later.into_iter().enumerate().position(|(step, (bytes, steps))| {
                running.retain(|(_, end)| *end > step);
                let passed: Vec<u64> = running.iter().map(|(bytes, _)| *bytes).collect();
                let free = 100 - passed.iter().sum::<u64>() - if step < LONGEST { earlier } else { 0 };
                if need > free && bytes <= largest_that_may_pass(need, &passed, free, 100) {
                    running.push((bytes, step + steps));
                }
                need <= free
            });
            prop_assert!(started.is_some_and(|step| step <= 2 * LONGEST), "{started:?}");
        }
    }

    const LONGEST: usize = 8;
}

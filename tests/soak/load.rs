//! A long solve on busy cores, and a crowd of clients.

use std::{
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    thread::{scope, sleep},
    time::{Duration, Instant},
};

use serde_json::json;

use crate::{
    HEARTBEAT, HEARTBEAT_SECONDS,
    harness::{Process, Reply, Server, Site, counts, csv},
    iterations_for, mix, postgres_site,
};

fn sites() -> [(&'static str, Site); 2] {
    [("SQLite", Site::sqlite()), ("PostgreSQL", postgres_site())]
}

/// Keeps two threads spinning for each core until it is dropped.
struct Busy(std::sync::Arc<AtomicBool>);

impl Busy {
    fn start() -> Self {
        let busy = Self(AtomicBool::new(true).into());
        for _ in 0..2 * std::thread::available_parallelism().unwrap().get() {
            let on = busy.0.clone();
            std::thread::spawn(move || {
                while on.load(Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        busy
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_a_long_solve_on_busy_cores_runs_once() {
    for (name, site) in sites() {
        let server = Server::on(site, &HEARTBEAT);
        let _rival = Process::worker(&server.site, &HEARTBEAT);
        let _busy = Busy::start();
        let iterations = iterations_for(&server, 50, 2000, 7.0 * HEARTBEAT_SECONDS);
        let job = server.fit(json!({"data": counts(50, 2000), "method": "glen", "max_iterations": iterations}));
        let timeouts = job["summary"]["seconds"].as_f64().unwrap() / HEARTBEAT_SECONDS;
        assert!(timeouts > 3.0, "the solve took only {timeouts} time-outs");
        assert_eq!(job["attempts"], 1);
        println!("{name}: a solve of {timeouts:.1} heartbeat time-outs on busy cores ran once");
    }
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_a_crowd_of_clients_meets_no_5xx_and_memory_stays_flat() {
    const JOBS: usize = 2000;
    const CLIENTS: usize = 64;
    let kinds = mix::kinds(csv(10, 100), "max_iterations=5".into());
    for (name, site) in sites() {
        let server = Server::on(site, &[]);
        let taken = AtomicUsize::new(0);
        let polls = AtomicUsize::new(0);
        let memory = Mutex::new(Vec::new());
        let start = Instant::now();
        let client = || {
            while let number @ ..=JOBS = taken.fetch_add(1, Relaxed) + 1 {
                let accepted = Reply::from(kinds[number % kinds.len()].request(&server, "")).expect(202);
                let job = accepted.header("location");
                // `record` fails on any answer but 200.
                while server.record(job)["finished_at"].is_null() {
                    polls.fetch_add(1, Relaxed);
                    sleep(Duration::from_millis(100));
                }
                server.record(&format!("{job}/edges"));
                if number % (JOBS / 4) == 0 {
                    memory.lock().unwrap().push(server.process.megabytes("VmRSS"));
                }
            }
        };
        scope(|scope| (0..CLIENTS).for_each(|_| drop(scope.spawn(client))));
        let seconds = start.elapsed().as_secs_f64();
        let memory = memory.into_inner().unwrap();
        println!(
            "{name}: {JOBS} jobs from {CLIENTS} clients in {seconds:.0} s, {} polls, no 5xx, MB after each quarter {memory:.1?}",
            polls.into_inner()
        );
        assert_eq!(
            server.site.count("SELECT COUNT(*) FROM glen_jobs WHERE status = 'succeeded' AND attempts = 1"),
            JOBS as i64
        );
        // SQLite's page caches, 2 MB for each of five connections, fill as the database grows.
        assert!(memory[3] < memory[1] + 10.0, "memory grew: {memory:?}");
    }
}

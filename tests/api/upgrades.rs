//! A worker that is left running through an upgrade.

use crate::harness::{Server, endless, eventually, id, tiny, try_sql};

/// How releases 0.1.0 and 0.2.0 start a job, and how they fail one that they cannot read.
const RELEASED_UPDATES: [&str; 2] = [
    "UPDATE glen_jobs SET status = 'running', run = 'old', started_at = 1, attempts = attempts + 1",
    "UPDATE glen_jobs SET status = 'failed', outcome = '{}', finished_at = 1, run = NULL, bytes = 0",
];

#[test]
fn a_released_worker_can_neither_start_nor_fail_a_job_and_is_told_why() {
    let mut server = Server::with(&["--workers", "1"]);
    let handed_back = server.submit(endless());
    server.until(&handed_back, "running");
    let new = server.submit(tiny());
    server.process.terminate();
    for job in [&handed_back, &new] {
        for update in RELEASED_UPDATES {
            let update = format!("{update} WHERE id = '{}'", job.rsplit('/').next().unwrap());
            let refusal = try_sql(&server.site.database_url(), &update).unwrap_err().to_string();
            assert!(refusal.contains("glen was upgraded, so this older process must be replaced"), "{refusal}");
        }
    }
    server.restart();
    server.cancel(&handed_back);
    server.until(&new, "succeeded");
}

#[test]
fn a_process_takes_no_job_once_a_later_version_has_migrated_and_says_why() {
    let server = Server::start();
    let done = server.fit(tiny());
    server.site.migrate_to_later_version();
    let job = server.submit(tiny());
    eventually("it says why", || server.process.log().contains("takes no more jobs").then_some(()));
    assert!(server.get("/readyz").problem(503, "outdated_process").contains("newer version"));
    assert_eq!(server.record(&job)["status"], "queued");
    server.get(&format!("/v1/jobs/{}/edges", id(&done))).expect(200);
}

//! The order in which jobs start: fairness between keys and jobs that wait for memory; and the time that they have left.

use serde_json::json;

use crate::{
    access::{ADA, BO, KEYS},
    harness::{Server, counts, endless, eventually, tiny},
};

#[test]
fn a_key_that_floods_the_queue_takes_turns_with_the_others() {
    let mut server = Server::with(&["--api-keys", KEYS, "--workers", "1"]);
    server.key = ADA;
    let blocker = server.submit(endless());
    server.until(&blocker, "running");
    let mut jobs = Vec::new();
    for (key, count) in [(ADA, 6), (BO, 2)] {
        server.key = key;
        jobs.extend((0..count).map(|_| (key, server.submit(tiny()))));
    }
    server.key = ADA;
    server.cancel(&blocker);
    let mut starts = Vec::new();
    for (index, (key, job)) in jobs.into_iter().enumerate() {
        server.key = key;
        let started = server.until(&job, "succeeded")["started_at"].as_str().unwrap().to_owned();
        starts.push((chrono::DateTime::parse_from_rfc3339(&started).unwrap(), index));
    }
    starts.sort();
    let order: Vec<_> = starts.into_iter().map(|(_, index)| index).collect();
    assert!(order[..2].contains(&6) && order[2..4].contains(&7), "{order:?}");
    assert!(order.iter().filter(|index| **index < 6).is_sorted(), "{order:?}");
}

#[test]
fn keys_that_send_a_job_whenever_their_last_starts_get_one_a_round() {
    let keys = [ADA, BO, Some("secret-of-cy-01234")];
    let mut server = Server::with(&["--api-keys", &format!("{KEYS},cy:secret-of-cy-01234"), "--workers", "1"]);
    let mut waiting = Vec::new();
    for sender in [0, 1, 2, 2, 2] {
        server.key = keys[sender];
        waiting.push((sender, server.submit(endless())));
    }
    let mut served = Vec::new();
    for _ in 0..9 {
        let started = eventually("a job starts", || {
            waiting.iter().position(|(sender, job)| {
                server.key = keys[*sender];
                server.record(job)["status"] == "running"
            })
        });
        let (sender, job) = waiting.remove(started);
        if sender != 2 {
            waiting.push((sender, server.submit(endless())));
        }
        // A key's turn is used up even if its job leaves no record.
        server.delete(&job).expect(204);
        served.push(sender);
    }
    for round in served.chunks(3) {
        assert!((0..3).all(|sender| round.contains(&sender)), "{served:?}");
    }
}

#[test]
fn small_jobs_pass_one_that_waits_for_memory_and_do_not_starve_it() {
    let mut server = Server::with(&["--workers", "0"]);
    let with_signals = |signals| {
        let mut request = endless();
        request["data"] = json!(counts(24, signals));
        request
    };
    let [first, large, passer, late] = [500, 20_000, 500, 500].map(|signals| server.submit(with_signals(signals)));
    let need = |job: &str| server.record(job)["memory_bytes"].as_u64().unwrap();
    // The large job fits beside no other, and two of the others fit together.
    let memory = need(&large) + need(&first) / 2;
    assert!(2 * need(&first) < memory);
    server.restart_with(&["--workers", "2", "--max-memory", &memory.to_string()]);
    server.until(&passer, "running");
    assert_eq!(server.record(&large)["status"], "queued");

    server.cancel(&first);
    assert_eq!(server.record(&format!("{late}?wait=1"))["status"], "queued");
    server.cancel(&passer);
    server.until(&large, "running");
    assert_eq!(server.record(&late)["status"], "queued");
}

#[test]
fn a_running_job_tells_the_time_left_at_its_pace_so_far() {
    let server = Server::with(&["--workers", "1"]);
    let [job, queued] = [(); 2].map(|()| server.submit(endless()));
    let (asked_at, record) = eventually("it has made progress", || {
        let asked_at = chrono::Utc::now();
        let record = server.record(&job);
        (record["progress"]["fraction"].as_f64() > Some(0.0)).then_some((asked_at, record))
    });
    let started: chrono::DateTime<chrono::Utc> = record["started_at"].as_str().unwrap().parse().unwrap();
    let fraction = record["progress"]["fraction"].as_f64().unwrap();
    let left_at = |time: chrono::DateTime<_>| (time - started).as_seconds_f64() * (1.0 - fraction) / fraction;
    let left = record["seconds_left"].as_f64().unwrap();
    // The server's clock counts whole milliseconds.
    let earliest = asked_at - chrono::TimeDelta::milliseconds(1);
    assert!((left_at(earliest) - 0.05..=left_at(chrono::Utc::now()) + 0.05).contains(&left), "{record}");
    assert_eq!(server.record(&queued)["seconds_left"], json!(null));
    assert_eq!(server.cancel(&job)["seconds_left"], json!(null));
}

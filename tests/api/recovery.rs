//! Kills, stops and restarts of a lone server.

use std::{io::Write, net::TcpStream};

use serde_json::json;

use crate::harness::{Server, Site, csv, endless, eventually, id, tiny};

/// So long that a test which waited for it would fail.
const NO_HEARTBEAT: [&str; 2] = ["--heartbeat-timeout", "1h"];

#[test]
fn what_was_accepted_outlives_a_kill() {
    let mut server = Server::with(&[&NO_HEARTBEAT[..], &["--workers", "1"]].concat());
    let done = server.fit(json!({"dataset": id(&server.upload(csv(5, 40)))}));
    let answers = |server: &Server| {
        ["self", "dataset", "edges", "uncertainty"].map(|link| server.record(done["links"][link].as_str().unwrap()))
    };
    let before = answers(&server);
    let (running, queued) = (server.submit(endless()), server.submit(tiny()));
    server.until(&running, "running");

    server.restart();
    assert_eq!(answers(&server), before);
    assert_eq!(server.until(&running, "running")["attempts"], 2);
    server.cancel(&running);
    assert_eq!(server.until(&queued, "succeeded")["attempts"], 1);
    server.restart();
    assert_eq!(server.record(&running)["status"], "cancelled");
}

#[test]
fn a_job_that_kills_its_process_three_times_fails_alone() {
    let mut server = Server::with(&[&NO_HEARTBEAT[..], &["--workers", "2"]].concat());
    let (culprit, bystander) = (server.submit(endless()), server.submit(endless()));
    for _ in 0..2 {
        server.until(&culprit, "running");
        server.until(&bystander, "running");
        server.restart();
    }
    server.fit(tiny());
    server.until(&culprit, "running");
    assert_eq!(server.record(&format!("{bystander}?wait=0.3"))["status"], "queued");
    server.restart();
    let failed = server.until(&culprit, "failed");
    assert_eq!((&failed["error"]["code"], &failed["attempts"]), (&json!("worker_crashed"), &json!(3)));
    server.until(&bystander, "running");
}

#[test]
fn sigterm_hands_jobs_back_and_is_no_crash() {
    let mut server = Server::with(&NO_HEARTBEAT);
    let job = server.submit(endless());
    for attempt in 1..=4 {
        assert_eq!(server.until(&job, "running")["attempts"], attempt);
        let events = server.request(reqwest::Method::GET, &format!("{job}/events")).send().unwrap();
        assert!(server.process.terminate().success());
        assert!(events.text().unwrap().contains("event: progress"), "the stream ends cleanly");
        assert!(!server.process.log().contains("stopped with work in progress"), "{}", server.process.log());
        if attempt < 4 {
            server.restart();
        }
    }
    server.restart_with(&["--workers", "0"]);
    assert_eq!(server.record(&job)["status"], "queued");
}

#[test]
fn what_a_kill_leaves_behind_is_swept() {
    let mut server = Server::on(Site::with_folder_store(), &[]);
    server.fit(tiny());
    let (data, mut kept) = (server.site.data_dir(), server.site.objects());
    let old = "01700000-0000-7000-8000-000000000000";
    for name in [format!("{old}.table"), format!("{old}.latent#1"), "notes.txt".into()] {
        std::fs::write(data.join("objects").join(name), "x").unwrap();
    }
    kept.push("notes.txt".into());
    let mut upload = TcpStream::connect(server.url().trim_start_matches("http://")).unwrap();
    write!(upload, "POST /v1/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n").unwrap();
    upload.write_all(&vec![b'1'; 3 << 20]).unwrap();
    let scratch = std::fs::read_dir(data.join("tmp")).unwrap().next().unwrap().unwrap().path();
    eventually("the upload is on disk", || (std::fs::read_dir(&scratch).unwrap().count() == 2).then_some(()));

    server.restart();
    assert!(!scratch.exists());
    eventually("the strays are gone", || (server.site.objects() == kept).then_some(()));
}

//! An S3 store that is slow, silent or refuses. A proxy on loopback stands between glen and the real mock.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread::{sleep, spawn},
    time::Duration,
};

use serde_json::json;

use crate::harness::{Server, Site, csv, eventually, id, tiny};

#[derive(Clone, Copy)]
enum Fault {
    /// The answer comes in 2 kB pieces, each after this pause.
    Slow(Duration),
    /// The request is taken in and passed on after this pause.
    Late(Duration),
    Answer(&'static str, &'static str),
}

/// The fault, for requests whose first line has both the method and the part of a name.
type Rule = Arc<Mutex<Option<(&'static str, &'static str, Fault)>>>;

fn faulty_site() -> (Site, Rule) {
    let s3 = std::env::var("GLEN_TEST_S3").expect("GLEN_TEST_S3");
    let mut site = Site::sqlite().on_s3(s3.clone());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    site.set("AWS_ENDPOINT", format!("http://{}", listener.local_addr().unwrap()));
    let rule = Rule::default();
    let shared = rule.clone();
    spawn(move || {
        for client in listener.incoming().flatten() {
            let s3 = TcpStream::connect(s3.trim_start_matches("http://")).unwrap();
            let rule = shared.clone();
            spawn(move || relay(client, s3, &rule));
        }
    });
    (site, rule)
}

/// moto closes each connection after one answer, so a connection is one request.
fn relay(mut client: TcpStream, mut s3: TcpStream, rule: &Rule) -> std::io::Result<()> {
    let mut piece = [0; 2000];
    let length = client.peek(&mut piece)?;
    let head = String::from_utf8_lossy(&piece[..length]);
    let line = head.lines().next().unwrap_or_default();
    let rule = rule.lock().unwrap().filter(|(method, part, _)| line.starts_with(method) && line.contains(part));
    let mut pause = Duration::ZERO;
    match rule.map(|(_, _, fault)| fault) {
        Some(Fault::Answer(status, code)) => {
            let body = format!("<Error><Code>{code}</Code></Error>");
            write!(client, "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())?;
            return std::io::copy(&mut client, &mut std::io::sink()).map(drop);
        }
        Some(Fault::Late(delay)) => sleep(delay),
        Some(Fault::Slow(each)) => pause = each,
        None => {}
    }
    let (mut from, mut to) = (client.try_clone()?, s3.try_clone()?);
    spawn(move || std::io::copy(&mut from, &mut to));
    while let length @ 1.. = s3.read(&mut piece)? {
        sleep(pause);
        client.write_all(&piece[..length])?;
    }
    client.shutdown(Shutdown::Both)
}

#[test]
#[ignore = "needs S3 at GLEN_TEST_S3"]
fn a_read_may_take_longer_than_thirty_seconds() {
    let (site, rule) = faulty_site();
    let server = Server::on(site, &[]);
    let values = format!("/v1/datasets/{}/values", id(&server.upload(csv(10, 850))));
    let expected = server.record(&values);
    // The table takes more than 34 pieces.
    *rule.lock().unwrap() = Some(("GET", ".table", Fault::Slow(Duration::from_millis(950))));
    assert_eq!(server.record(&values), expected);
}

#[test]
#[ignore = "needs S3 at GLEN_TEST_S3"]
fn silence_ends_a_read_and_an_upload_gets_time_for_its_size() {
    let (mut site, rule) = faulty_site();
    site.set("AWS_READ_TIMEOUT", "2s");
    let server = Server::on(site, &[]);
    *rule.lock().unwrap() = Some(("PUT", ".table", Fault::Late(Duration::from_secs(3))));
    let dataset = server.upload(csv(10, 10_000));
    *rule.lock().unwrap() = Some(("GET", ".table", Fault::Late(Duration::from_secs(20))));
    server.get(&format!("/v1/datasets/{}/values", id(&dataset))).problem(503, "storage_unavailable");
}

#[test]
#[ignore = "needs S3 at GLEN_TEST_S3"]
fn a_refusal_fails_the_job_with_its_cause() {
    let (site, rule) = faulty_site();
    let server = Server::on(site, &[]);
    let request = json!({"dataset": id(&server.upload(csv(4, 20))), "max_iterations": 2});
    for (status, code) in [("403 Forbidden", "AccessDenied"), ("400 Bad Request", "ExpiredToken")] {
        *rule.lock().unwrap() = Some(("PUT", "", Fault::Answer(status, code)));
        let job = server.submit(request.clone());
        let error = &server.until(&job, "failed")["error"];
        assert_eq!(error["code"], "storage_refused");
        assert!(error["message"].as_str().unwrap().contains(code), "{error}");
        assert!(server.post_bytes("/v1/datasets", csv(3, 5)).problem(503, "storage_refused").contains(status));
    }
}

#[test]
#[ignore = "needs S3 at GLEN_TEST_S3"]
fn a_job_waits_out_a_passing_fault_for_as_long_as_its_time_limit() {
    let (site, rule) = faulty_site();
    let mut server = Server::on(site, &[]);
    let busy = Some(("PUT", ".graphs", Fault::Answer("503 Service Unavailable", "SlowDown")));
    *rule.lock().unwrap() = busy;
    let job = server.submit(tiny());
    eventually("it has failed to store its results", || server.process.log().contains("SlowDown").then_some(()));
    *rule.lock().unwrap() = None;
    server.until(&job, "succeeded");

    server.restart_with(&["--job-timeout", "2s"]);
    *rule.lock().unwrap() = busy;
    let job = server.submit(tiny());
    assert_eq!(server.until(&job, "failed")["error"]["code"], "storage_unavailable");
}

#[test]
#[ignore = "needs S3 at GLEN_TEST_S3"]
fn a_deletion_needs_no_bulk_delete_and_one_that_is_refused_says_so() {
    let (site, rule) = faulty_site();
    let server = Server::on(site, &[]);
    let [first, second] = [(); 2].map(|()| id(&server.upload(csv(4, 20))).to_owned());
    *rule.lock().unwrap() = Some(("POST", "delete", Fault::Answer("501 Not Implemented", "NotImplemented")));
    server.delete(&format!("/v1/datasets/{first}")).expect(204);
    let listing = server.site.bucket_listing();
    assert!(!listing.contains(&first) && listing.contains(&second), "{listing}");

    *rule.lock().unwrap() = Some(("DELETE", ".table", Fault::Answer("403 Forbidden", "AccessDenied")));
    let detail = server.delete(&format!("/v1/datasets/{second}")).problem(503, "storage_refused");
    assert!(detail.contains("still stored") && detail.contains("AccessDenied"), "{detail}");
}

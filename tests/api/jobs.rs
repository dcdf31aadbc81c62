//! A job's life: submitting, waiting, following, listing, cancelling and deleting.

use std::io::{BufRead, BufReader};

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Reply, Server, csv, endless, eventually, id, tiny};

#[test]
fn a_file_alone_gives_a_finished_job() {
    let server = Server::start();
    let reply = server.post_form("/v1/jobs?wait=120", &[("file", "counts.csv", &csv(6, 80))], &[]).expect(200);
    let job = reply.json();
    assert_eq!(server.record(reply.header("location")), job);
    assert_eq!((&job["status"], &job["attempts"], &job["error"]), (&json!("succeeded"), &json!(1), &Value::Null));
    assert_eq!((&job["params"]["method"], &job["params"]["family"]), (&json!("glen-ep"), &json!("poisson")));
    assert_eq!((&job["summary"]["nodes"], &job["summary"]["signals"]), (&json!(6), &json!(80)));
    assert_eq!(
        (&job["progress"]["fraction"], &job["progress"]["iteration"]),
        (&json!(1.0), &job["summary"]["iterations"])
    );
    assert_eq!(job["input"]["file_name"], "counts.csv");
    for link in job["links"].as_object().unwrap().values() {
        server.get(link.as_str().unwrap()).expect(200);
    }
}

#[test]
fn waits_end_with_the_job_or_with_the_time() {
    let server = Server::with(&["--workers", "1"]);
    let preferred = server.request(Method::POST, "/v1/jobs").header("prefer", "respond-async, wait=120").json(&tiny());
    assert_eq!(Reply::from(preferred).expect(200).json()["status"], "succeeded");

    let blocker = server.post_json("/v1/jobs?wait=0.1", &endless()).expect(202).header("location").to_owned();
    let job = server.submit(tiny());
    assert_eq!(server.record(&format!("{job}?wait=0.1"))["status"], "queued");
    server.get(&format!("{job}/laplacian")).problem(409, "job_not_finished");
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| server.record(&format!("{job}?wait=120")));
        server.cancel(&blocker);
        assert_eq!(waiting.join().unwrap()["status"], "succeeded");
    });
    for wait in ["-1", "soon", "NaN"] {
        server.get(&format!("{job}?wait={wait}")).problem(422, "invalid_parameter");
    }
}

#[test]
fn events_show_progress_and_end_with_the_final_state() {
    let server = Server::start();
    let job = server.submit(endless());
    let response =
        server.request(Method::GET, &format!("{job}/events")).header("accept-encoding", "gzip").send().unwrap();
    assert_eq!(response.headers()["content-type"], "text/event-stream");
    let (mut names, mut iterations) = (Vec::new(), Vec::new());
    for line in BufReader::new(response).lines().map(Result::unwrap) {
        names.extend(line.strip_prefix("event: ").map(str::to_owned));
        if let Some(data) = line.strip_prefix("data: ") {
            iterations.push(serde_json::from_str::<Value>(data).unwrap()["progress"]["iteration"].as_u64().unwrap());
            if iterations.len() == 5 {
                server.cancel(&job);
            }
        }
    }
    assert_eq!(names.pop().unwrap(), "cancelled");
    assert!(names.iter().all(|name| name == "progress"), "{names:?}");
    assert!(iterations.is_sorted() && iterations[3] < iterations[4], "{iterations:?}");

    let done = server.fit(tiny());
    let events = server.get(done["links"]["events"].as_str().unwrap()).text();
    assert!(events.starts_with("event: succeeded\n") && events.matches("event: ").count() == 1, "{events}");
}

#[test]
fn cancelling_or_deleting_a_job_frees_its_worker() {
    let server = Server::with(&["--workers", "1"]);
    let (running, queued) = (server.submit(endless()), server.submit(endless()));
    eventually("it makes progress", || (server.record(&running)["progress"]["iteration"] != 0).then_some(()));
    assert_eq!(server.cancel(&queued)["status"], "cancelled");
    let cancelled = server.cancel(&running);
    assert_eq!(cancelled["status"], "cancelled");
    server.get(&format!("{running}/edges")).problem(409, "job_cancelled");

    let deleted = server.submit(endless());
    server.until(&deleted, "running");
    server.delete(&deleted).expect(204);
    server.get(&deleted).problem(404, "not_found");

    let done = server.fit(tiny());
    assert_eq!(server.cancel(done["links"]["self"].as_str().unwrap()), done);
    assert_eq!(server.cancel(&running), cancelled);
    assert_eq!(server.record(&queued)["attempts"], 0);
    let tasks = if server.site.database_url().starts_with("sqlite") { "Jobs" } else { "apalis.jobs" };
    assert_eq!(server.site.count(&format!("SELECT COUNT(*) FROM {tasks}")), 0);
}

#[test]
fn jobs_are_listed_newest_first_with_filters() {
    let server = Server::start();
    let dataset = server.upload(csv(4, 20));
    let on_dataset: Vec<_> = (0..3).map(|_| server.fit(json!({"dataset": id(&dataset), "method": "cgl"}))).collect();
    let cancelled = server.cancel(&server.submit(endless()));
    let list = |query: &str| server.record(&format!("/v1/jobs?{query}"));
    assert_eq!(list("status=cancelled"), json!({"jobs": [cancelled], "next": null}));
    assert_eq!(list("status=queued,cancelled,running")["jobs"], json!([cancelled]));
    assert_eq!(list("status=failed,running")["jobs"], json!([]));
    for both in ["status=succeeded,cancelled", "status=succeeded&status=cancelled"] {
        let page = list(&format!("{both}&limit=2"));
        assert_eq!(page, json!({"jobs": [cancelled, on_dataset[2]], "next": id(&on_dataset[2])}), "{both}");
    }
    let first = list(&format!("dataset={}&limit=2", id(&dataset)));
    assert_eq!(first["jobs"], json!([on_dataset[2], on_dataset[1]]));
    assert_eq!(
        list(&format!("cursor={}", first["next"].as_str().unwrap())),
        json!({"jobs": [on_dataset[0]], "next": null})
    );
    assert_eq!(list("dataset=%00")["jobs"], json!([]));
    for query in [
        "status=done",
        "status=queued,done",
        "status=queued&status=done",
        "status=",
        "limit=0",
        "limit=x",
        "cursor=%00",
    ] {
        let reply = server.get(&format!("/v1/jobs?{query}"));
        reply.problem(422, "invalid_parameter");
        assert_eq!(reply.json()["parameter"], query.split('=').next().unwrap());
    }
    server.get("/v1/jobs?limit=1&limit=2").problem(422, "invalid_parameter");
    assert!(server.get("/v1/jobs?state=queued").problem(422, "unknown_parameter").contains("`status`"));
}

#[test]
fn a_retry_with_the_same_key_gets_the_first_job() {
    let mut server = Server::start();
    let send = |server: &Server, path: &str, body: Value| {
        Reply::from(server.request(Method::POST, path).header("idempotency-key", "monday").json(&body))
    };
    let jobs: Vec<_> = std::thread::scope(|scope| {
        let racers: Vec<_> =
            (0..6).map(|_| scope.spawn(|| send(&server, "/v1/jobs", tiny()).expect(202).json())).collect();
        racers.into_iter().map(|racer| racer.join().unwrap()).collect()
    });
    assert!(jobs.iter().all(|job| id(job) == id(&jobs[0])));
    server.restart();
    assert_eq!(id(&send(&server, "/v1/jobs?wait=120", tiny()).expect(200).json()), id(&jobs[0]));
    send(&server, "/v1/jobs", endless()).problem(422, "idempotency_key_reused");
    assert_eq!(server.record("/v1/jobs")["jobs"].as_array().unwrap().len(), 1);
    assert_eq!(server.record("/v1/datasets")["datasets"].as_array().unwrap().len(), 1);

    let upload = || send(&server, "/v1/datasets", json!([[1, 2], [3, 4]])).expect(201).json();
    assert_eq!(upload(), upload());
}

//! Several processes on one database and one store.

use serde_json::json;

use crate::harness::{Process, Server, Site, endless, eventually, tiny};

const QUICK: [&str; 2] = ["--heartbeat-timeout", "2s"];

fn api_only(site: Site) -> Server {
    Server::on(site, &[&QUICK[..], &["--workers", "0"]].concat())
}

#[test]
fn progress_wait_and_cancel_cross_processes() {
    let first = Server::with(&["--workers", "0"]);
    let second = Server::on(first.site.clone(), &["--workers", "0"]);
    let _worker = Process::worker(&first.site, &["--workers", "1"]);
    let (long, short) = (first.submit(endless()), first.submit(tiny()));
    eventually("progress shows", || (second.record(&long)["progress"]["iteration"] != 0).then_some(()));
    let events = first.request(reqwest::Method::GET, &format!("{long}/events")).send().unwrap();
    second.cancel(&long);
    assert!(events.text().unwrap().contains("event: cancelled"));
    assert_eq!(second.record(&format!("{short}?wait=120"))["status"], "succeeded");
    assert_eq!(first.record(&format!("{short}/edges")), second.record(&format!("{short}/edges")));
}

#[test]
fn a_dead_workers_job_moves_and_a_living_ones_does_not() {
    let server = api_only(Site::new());
    let mut doomed = Process::worker(&server.site, &QUICK);
    let job = server.submit(endless());
    server.until(&job, "running");
    let heir = Process::worker(&server.site, &QUICK);
    assert_eq!(server.record(&format!("{job}?wait=5"))["attempts"], 1);
    doomed.kill();
    eventually("the other worker has it", || heir.log().contains("job started").then_some(()));
    assert_eq!(server.until(&job, "running")["attempts"], 2);
}

#[test]
fn a_worker_that_lost_its_job_cannot_publish() {
    let server = api_only(Site::with_folder_store());
    let worker = Process::worker(&server.site, &[]);
    // The job moves the instant that it starts, so the worker reaches the end before it can notice.
    let moved = "UPDATE glen_jobs SET run = 'another' WHERE id = NEW.id";
    let trigger = "CREATE TRIGGER usurp AFTER UPDATE OF attempts ON glen_jobs FOR EACH ROW";
    server.site.sql(&match server.site.database_url().starts_with("sqlite") {
        true => format!("{trigger} BEGIN {moved}; END"),
        false => format!(
            "CREATE FUNCTION usurp() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN {}; RETURN NULL; END';
             {trigger} EXECUTE FUNCTION usurp()",
            moved.replace('\'', "''")
        ),
    });
    let job = server.submit(tiny());
    eventually("the worker gives up", || worker.log().contains("superseded").then_some(()));
    let record = server.record(&job);
    assert_eq!((&record["status"], &record["summary"]), (&json!("running"), &json!(null)));
    eventually("its results are removed", || (server.site.objects().len() == 1).then_some(()));
}

#[test]
fn a_process_with_the_wrong_store_or_database_does_not_start() {
    let server = Server::on(Site::with_folder_store(), &[]);
    let site = &server.site;
    let elsewhere = site.folder.path().join("elsewhere");
    let wrong_store = Process::try_start(site, &["worker", "--storage-url", elsewhere.to_str().unwrap()]);
    assert!(wrong_store.err().unwrap().contains("another store"));
    let other_database = format!("sqlite:{}", site.folder.path().join("other.db").display());
    let wrong_database = Process::try_start(site, &["serve", "--database-url", &other_database]);
    assert!(wrong_database.err().unwrap().contains("another database"));
}

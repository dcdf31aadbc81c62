//! Jobs are sent and run while their processes are killed at random.

use std::{
    collections::HashSet,
    sync::RwLock,
    thread::{scope, sleep},
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use reqwest::Method;
use serde_json::{Value, json};

use crate::{
    HEARTBEAT, HEARTBEAT_SECONDS,
    harness::{Process, Server, Site, counts, csv, eventually, id},
    iterations_for, postgres_site,
};

const JOBS: usize = 200;
const KILLS: usize = 30;
const CLIENTS: usize = 4;
const SHAPE: (usize, usize) = (20, 300);
const JOB_SECONDS: f64 = 0.12;

/// Makes the database itself record each time that a job's outcome is written.
fn audit(site: &Site) {
    let trigger = "CREATE TABLE published (job TEXT);
        CREATE TRIGGER audit AFTER UPDATE OF outcome ON glen_jobs FOR EACH ROW";
    let insert = "INSERT INTO published VALUES (NEW.id)";
    site.sql(&match site.database_url().starts_with("sqlite") {
        true => format!("{trigger} BEGIN {insert}; END"),
        false => format!(
            "CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN {insert}; RETURN NULL; END';
             {trigger} EXECUTE FUNCTION audit()"
        ),
    });
}

/// Sends one job until it is acknowledged, as a careful client would.
fn send(server: &RwLock<Server>, number: usize, iterations: u64) -> String {
    let path = format!("/v1/jobs?method=glen&max_iterations={iterations}");
    eventually("the job is acknowledged", || {
        let request = server.read().unwrap().request(Method::POST, &path);
        let response = request.header("idempotency-key", number).body(csv(SHAPE.0, SHAPE.1)).send().ok()?;
        assert_eq!(response.status(), 202);
        Some(id(&response.json().ok()?).to_owned())
    })
}

/// Runs the jobs while `disturb` is called again and again, then checks every one of them.
fn run(name: &str, server: Server, mut disturb: impl FnMut(usize, &RwLock<Server>, &mut ChaCha8Rng)) -> Server {
    let quiet = Server::on(Site::sqlite(), &[]);
    let iterations = iterations_for(&quiet, SHAPE.0, SHAPE.1, JOB_SECONDS);
    let reference =
        quiet.fit(json!({"data": counts(SHAPE.0, SHAPE.1), "method": "glen", "max_iterations": iterations}));
    let values = |server: &Server, path: String| server.record(&path)["values"].take();
    let results = |server: &Server, job: &str| {
        ["laplacian", "denoised"].map(|route| values(server, format!("/v1/jobs/{job}/{route}")))
    };
    let expected = results(&quiet, id(&reference));

    audit(&server.site);
    let (server, start) = (RwLock::new(server), Instant::now());
    let acknowledged: HashSet<String> = scope(|scope| {
        let server = &server;
        let client = |first: usize| {
            // The pause spreads the uploads over the whole time of the kills.
            let paced = move |number| (sleep(Duration::from_millis(350)), send(server, number, iterations)).1;
            scope.spawn(move || (first..JOBS).step_by(CLIENTS).map(paced).collect::<Vec<_>>())
        };
        let clients: Vec<_> = (0..CLIENTS).map(client).collect();
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for kill in 0..KILLS {
            sleep(Duration::from_millis(random.random_range(100..1100)));
            disturb(kill, server, &mut random);
        }
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    let server = server.into_inner().unwrap();
    assert_eq!(acknowledged.len(), JOBS);

    let (mut restarts, mut given_up) = (0, 0);
    for id in &acknowledged {
        let job: Value = server.record(&format!("/v1/jobs/{id}?wait=120"));
        let attempts = job["attempts"].as_u64().unwrap();
        restarts += attempts - 1;
        if job["error"]["code"] == "worker_crashed" && attempts == 3 {
            given_up += 1;
        } else {
            assert_eq!(job["status"], "succeeded", "{job}");
            assert!(results(&server, id) == expected, "job {id} differs from an undisturbed run");
        }
        let upload = values(&server, format!("/v1/datasets/{}/values", job["dataset"].as_str().unwrap()));
        assert!(serde_json::from_value::<Vec<Vec<f64>>>(upload).unwrap() == counts(SHAPE.0, SHAPE.1));
    }
    assert_eq!(server.record("/v1/jobs?limit=1000")["jobs"].as_array().unwrap().len(), JOBS);
    assert_eq!(server.site.count("SELECT COUNT(*) FROM published"), JOBS as i64);
    assert_eq!(server.site.count("SELECT COUNT(DISTINCT job) FROM published"), JOBS as i64);
    assert!(restarts > 0, "no kill met a running job");
    println!(
        "{name}: {JOBS} jobs, {KILLS} kills, {restarts} restarts, {} succeeded, {given_up} failed after three kills, \
         none lost or published twice, {:.0} s",
        JOBS - given_up,
        start.elapsed().as_secs_f64()
    );
    server
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_kills_on_sqlite() {
    let mut slowest = Duration::ZERO;
    let server = run("SQLite", Server::on(Site::sqlite(), &[]), |_, server, _| {
        let (mut server, start) = (server.write().unwrap(), Instant::now());
        server.restart();
        slowest = slowest.max(start.elapsed());
    });
    let succeeded = server.site.count("SELECT COUNT(*) FROM glen_jobs WHERE status = 'succeeded'") as usize;
    eventually("only one table and one result are stored for a job", || {
        (server.site.objects().len() == JOBS + 3 * succeeded).then_some(())
    });
    println!("SQLite: serving again at most {} ms after a kill, no stray files", slowest.as_millis());
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_kills_on_postgresql() {
    let server = Server::on(postgres_site(), &[&HEARTBEAT[..], &["--workers", "0"]].concat());
    let site = server.site.clone();
    let worker = || Process::worker(&site, &[&HEARTBEAT[..], &["--workers", "1"]].concat());
    let mut workers = [worker(), worker(), worker()];
    let mut frozen_at = None;
    let holds_job =
        |worker: &Process| worker.log().matches("job started").count() > worker.log().matches("job ended").count();
    run("PostgreSQL", server, |kill, server, random| {
        match random.random_range(0..3) {
            0 => server.write().unwrap().restart(),
            victim => {
                workers[victim].kill();
                workers[victim] = worker();
            }
        }
        if kill == 5 {
            eventually("a worker is frozen in the middle of a job", || {
                workers[0].signal("STOP");
                let running = "SELECT COUNT(*) FROM glen_jobs WHERE status = 'running' AND id =";
                let log = workers[0].log();
                let last = log.rsplit("job{id=\"").next().unwrap().split('"').next().unwrap();
                let caught = holds_job(&workers[0]) && site.count(&format!("{running} '{last}'")) == 1;
                caught.then_some(()).or_else(|| (workers[0].signal("CONT"), None).1)
            });
            frozen_at = Some(Instant::now());
        }
        if kill == KILLS - 1 {
            // Only a process that has lived for a whole time-out takes another's jobs, so it gets the time to.
            sleep(Duration::from_secs_f64(2.0 * HEARTBEAT_SECONDS));
            workers[0].signal("CONT");
            println!("PostgreSQL: one of three workers frozen for {:.0} s", frozen_at.unwrap().elapsed().as_secs_f64());
            eventually("it finds that it has lost its job", || workers[0].log().contains("superseded").then_some(()));
        }
    });
}

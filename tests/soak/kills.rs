//! Jobs are sent and run while their processes are killed at random, and while their store vanishes and returns.

use std::{
    collections::HashMap,
    sync::{
        RwLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread::{scope, sleep},
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::Value;

use crate::{
    HEARTBEAT, HEARTBEAT_SECONDS,
    harness::{Process, Reply, Server, Site, csv, eventually, id},
    iterations_for,
    mix::{self, Kind},
    postgres_site,
};

const JOBS: usize = 200;
const KILLS: usize = 30;
/// The store vanishes once for every this many kills.
const KILLS_AN_OUTAGE: usize = 5;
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
fn send(server: &RwLock<Server>, number: usize, kind: &Kind, refusals: &AtomicUsize) -> String {
    eventually("the job is acknowledged", || {
        let request = kind.request(&server.read().unwrap(), "");
        let response = request.header("idempotency-key", number).send().ok()?;
        let status = response.status();
        let answer: Value = response.json().ok()?;
        if answer["code"] == "storage_unavailable" {
            refusals.fetch_add(1, Relaxed);
            return None;
        }
        assert_eq!(status, 202, "{answer}");
        Some(id(&answer).to_owned())
    })
}

/// The job's table, and each of its results that is stored apart.
fn downloads(server: &Server, job: &Value) -> Vec<Vec<u8>> {
    let results = ["edges", "latent", "coefficients", "loadings", "differences"];
    // Written out in full, the signals of a sparse table are far larger than all the rest.
    let is_small = |name: &&str| *name != "latent" || job["params"]["top_nodes"].is_null();
    let links = results.into_iter().filter(is_small).filter_map(|name| job["links"][name].as_str());
    let mut paths: Vec<_> = links.map(|link| format!("{link}?format=csv")).collect();
    paths.push(format!("{}/values?format=mtx", job["links"]["dataset"].as_str().unwrap()));
    paths.iter().map(|path| server.get(path).expect(200).body).collect()
}

/// What a job of one kind gives on a server that nothing disturbs.
struct Expected {
    downloads: Vec<Vec<u8>>,
    tables: usize,
    results: usize,
}

fn undisturbed(kind: &Kind) -> Expected {
    let server = Server::on(Site::sqlite(), &[]);
    let job = Reply::from(kind.request(&server, "&wait=120")).expect(200).json();
    assert_eq!(job["status"], "succeeded", "{job}");
    let (tables, results): (Vec<_>, Vec<_>) =
        server.site.objects().into_iter().partition(|name| name.ends_with(".table"));
    Expected { downloads: downloads(&server, &job), tables: tables.len(), results: results.len() }
}

/// Runs the jobs while `disturb` is called again and again, then checks every one of them. Also returns the number of
/// objects that they need.
fn run(
    name: &str,
    server: Server,
    mut disturb: impl FnMut(usize, &RwLock<Server>, &mut ChaCha8Rng),
) -> (Server, usize) {
    let iterations = iterations_for(&Server::on(Site::sqlite(), &[]), SHAPE.0, SHAPE.1, JOB_SECONDS);
    let kinds = mix::kinds(csv(SHAPE.0, SHAPE.1), format!("max_iterations={iterations}"));
    let expected: Vec<_> = kinds.iter().map(undisturbed).collect();

    let site = server.site.clone();
    audit(&site);
    let server = RwLock::new(server);
    let refusals = AtomicUsize::new(0);
    let start = Instant::now();
    let send_paced = |number: usize| {
        // The pause spreads the uploads over the whole time of the kills.
        sleep(Duration::from_millis(350));
        let kind = number % kinds.len();
        (send(&server, number, &kinds[kind], &refusals), kind)
    };
    let acknowledged: HashMap<String, usize> = scope(|scope| {
        let client = |first| scope.spawn(move || (first..JOBS).step_by(CLIENTS).map(send_paced).collect::<Vec<_>>());
        let clients: Vec<_> = (0..CLIENTS).map(client).collect();
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for kill in 0..KILLS {
            sleep(Duration::from_millis(random.random_range(100..1100)));
            if kill % KILLS_AN_OUTAGE == 2 {
                site.unmount_store();
                sleep(Duration::from_millis(random.random_range(200..1500)));
                site.mount_store();
                sleep(Duration::from_millis(random.random_range(100..1100)));
            }
            disturb(kill, &server, &mut random);
        }
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    let server = server.into_inner().unwrap();
    assert_eq!(acknowledged.len(), JOBS);

    let mut restarts = 0;
    let mut given_up = 0;
    let mut objects = 0;
    for (id, &kind) in &acknowledged {
        let job = server.record(&format!("/v1/jobs/{id}?wait=170"));
        let attempts = job["attempts"].as_u64().unwrap();
        restarts += attempts - 1;
        objects += expected[kind].tables;
        if job["error"]["code"] == "worker_crashed" && attempts == 3 {
            given_up += 1;
            continue;
        }
        assert_eq!(job["status"], "succeeded", "{job}");
        let same = downloads(&server, &job) == expected[kind].downloads;
        assert!(same, "job {id} ({}) differs from an undisturbed run", kinds[kind].name);
        objects += expected[kind].results;
    }
    assert_eq!(server.record("/v1/jobs?limit=1000")["jobs"].as_array().unwrap().len(), JOBS);
    assert_eq!(site.count("SELECT COUNT(*) FROM published"), JOBS as i64);
    assert_eq!(site.count("SELECT COUNT(DISTINCT job) FROM published"), JOBS as i64);
    let refusals = refusals.into_inner();
    assert!(restarts > 0, "no kill met a running job");
    assert!(refusals > 0, "no outage met an upload");
    println!(
        "{name}: {JOBS} jobs, {KILLS} kills, {} outages of the store with {refusals} uploads told to retry, \
         {restarts} restarts, {} succeeded, {given_up} failed after three kills, none lost or published twice, {:.0} s",
        KILLS / KILLS_AN_OUTAGE,
        JOBS - given_up,
        start.elapsed().as_secs_f64()
    );
    (server, objects)
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_kills_on_sqlite() {
    let mut slowest = Duration::ZERO;
    let (server, objects) = run("SQLite", Server::on(Site::sqlite(), &[]), |_, server, _| {
        let mut server = server.write().unwrap();
        let start = Instant::now();
        server.restart();
        slowest = slowest.max(start.elapsed());
    });
    eventually("nothing is stored but each job's tables and one result", || {
        (server.site.objects().len() == objects).then_some(())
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

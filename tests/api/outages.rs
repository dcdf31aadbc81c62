//! A full disk, and a store or a database that goes away.

use std::{path::PathBuf, process::Command};

use serde_json::json;

use crate::harness::{Process, Server, Site, csv, endless, eventually, id, postgres_url, run_sql, tiny};

fn until_ready(server: &Server, status: u16) {
    eventually(&format!("/readyz is {status}"), || (server.get("/readyz").status == status).then_some(()));
    server.get("/healthz").expect(200);
}

#[test]
fn a_job_waits_for_a_store_that_cannot_be_used() {
    let server = Server::on(Site::with_folder_store(), &["--workers", "1"]);
    let (blocker, job) = (server.submit(endless()), server.submit(tiny()));
    let (store, away) = (server.site.data_dir().join("objects"), server.site.data_dir().join("away"));
    std::fs::rename(&store, &away).unwrap();
    std::fs::write(&store, "not a folder").unwrap();
    server.cancel(&blocker);
    server.post_bytes("/v1/datasets", csv(3, 5)).problem(503, "storage_unavailable");
    until_ready(&server, 503);
    assert_eq!(server.record(&format!("{job}?wait=0.5"))["finished_at"], json!(null));

    std::fs::remove_file(&store).unwrap();
    std::fs::rename(&away, &store).unwrap();
    until_ready(&server, 200);
    server.until(&job, "succeeded");
}

#[test]
fn a_store_that_is_unmounted_takes_no_upload_and_fails_no_job() {
    let server = Server::on(Site::with_folder_store(), &["--workers", "1"]);
    let done = server.fit(tiny());
    let blocker = server.submit(endless());
    let job = server.submit(tiny());
    server.until(&blocker, "running");
    server.site.unmount_store();
    server.cancel(&blocker);
    until_ready(&server, 503);
    let edges = done["links"]["edges"].as_str().unwrap();
    for reply in [
        server.post_bytes("/v1/datasets", csv(3, 5)),
        server.post_json("/v1/jobs", &json!({"dataset": done["dataset"]})),
        server.get(edges),
    ] {
        reply.problem(503, "storage_unavailable");
    }
    assert_eq!(server.record(&format!("{job}?wait=1"))["status"], "queued");
    assert_eq!(server.site.objects(), [""; 0]);

    server.site.mount_store();
    until_ready(&server, 200);
    server.until(&job, "succeeded");
    server.get(edges).expect(200);
}

struct SmallDisk(PathBuf);

impl Drop for SmallDisk {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(&self.0).status();
    }
}

#[test]
#[ignore = "mounts a small tmpfs, which needs root"]
fn a_full_disk_is_reported_and_survived() {
    let site = std::sync::Arc::new(Site::sqlite());
    let disk = SmallDisk(site.folder.path().to_owned());
    assert!(
        Command::new("mount").args(["-t", "tmpfs", "-o", "size=8m", "tmpfs"]).arg(&disk.0).status().unwrap().success()
    );
    let mut server = Server::on(site.clone(), &["--workers", "1"]);
    let done = server.fit(tiny());
    let dataset = server.upload(csv(10, 1000));
    let (blocker, job) =
        (server.submit(endless()), server.submit(json!({"dataset": id(&dataset), "max_iterations": 3})));
    let filler = disk.0.join("filler");
    let fill = |room: u64| {
        std::fs::write(&filler, vec![1; 9 << 20]).unwrap_err();
        let file = std::fs::File::options().write(true).open(&filler).unwrap();
        file.set_len(file.metadata().unwrap().len() - room).unwrap();
    };
    // Room for the records, and not for the job's results.
    fill(200_000);
    server.cancel(&blocker);
    eventually("the job cannot store its results", || server.process.log().contains("step=\"store\"").then_some(()));

    fill(0);
    server.post_bytes("/v1/datasets", csv(50, 2000)).problem(507, "disk_full");
    until_ready(&server, 503);
    server.get("/readyz").problem(503, "disk_full");
    server.get(done["links"]["edges"].as_str().unwrap()).expect(200);

    std::fs::remove_file(&filler).unwrap();
    until_ready(&server, 200);
    assert_eq!(server.until(&job, "succeeded")["attempts"], 1);
    server.restart();
    server.get(&format!("{job}/archive")).expect(200);
    assert_eq!(server.record("/v1/datasets")["datasets"].as_array().unwrap().len(), 3);
}

#[test]
#[ignore = "needs PostgreSQL at GLEN_TEST_POSTGRES"]
fn a_database_outage_is_reported_and_restarts_no_job() {
    let flags = ["--heartbeat-timeout", "2s", "--workers", "1"];
    let server = Server::with(&flags);
    let _worker = Process::worker(&server.site, &flags);
    let jobs = [server.submit(endless()), server.submit(endless())];
    jobs.iter().for_each(|job| drop(server.until(job, "running")));
    let (postgres, url) = (postgres_url().expect("GLEN_TEST_POSTGRES"), server.site.database_url());
    let name = url.rsplit('/').next().unwrap();
    run_sql(&postgres, &format!("ALTER DATABASE {name} ALLOW_CONNECTIONS false"));
    run_sql(
        &postgres,
        &format!("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"),
    );
    server.get(&jobs[0]).problem(503, "database_unavailable");
    server.post_json("/v1/jobs", &tiny()).problem(503, "database_unavailable");
    until_ready(&server, 503);
    server.get("/metrics").expect(200);
    eventually("the outage outlasts the time-out", || {
        (server.process.log().matches("send a heartbeat").count() > 6).then_some(())
    });

    run_sql(&postgres, &format!("ALTER DATABASE {name} ALLOW_CONNECTIONS true"));
    until_ready(&server, 200);
    for job in &jobs {
        assert_eq!(server.record(&format!("{job}?wait=1.5"))["attempts"], 1);
    }
    server.cancel(&jobs[0]);
    server.fit(tiny());
}

//! What goes with a job, what goes by itself, and the slips that must delete nothing.

use serde_json::{Value, json};

use crate::harness::{Process, Server, Site, csv, eventually, glen, id, tiny};

fn path(record: &Value) -> &str {
    record["links"]["self"].as_str().unwrap()
}

fn datasets(server: &Server) -> Vec<String> {
    let list = server.record("/v1/datasets");
    list["datasets"].as_array().unwrap().iter().rev().map(|dataset| id(dataset).to_owned()).collect()
}

#[test]
fn data_true_deletes_every_table_that_only_this_job_names() {
    let server = Server::on(Site::with_folder_store(), &[]);
    let (shared, unrelated) = (server.upload(csv(4, 20)), server.upload(csv(3, 10)));
    let samples = json!({"age": (0..20).collect::<Vec<_>>()});
    let request = json!({"dataset": id(&shared), "samples": samples, "covariates": ["age"], "max_iterations": 2});
    let [first, second, third] = [(); 3].map(|()| server.fit(request.clone()));
    let samples_of = |job: &Value| job["params"]["samples"].as_str().unwrap().to_owned();

    server.delete(path(&first)).expect(204);
    server.delete(&format!("{}?data=true", path(&second))).expect(204);
    assert_eq!(datasets(&server), [id(&shared), id(&unrelated), &samples_of(&first), &samples_of(&third)]);
    server.delete(&format!("{}?data=TRUE", path(&third))).expect(204);
    assert_eq!(datasets(&server), [id(&unrelated), &samples_of(&first)]);
    assert_eq!(server.site.objects(), [format!("{}.table", id(&unrelated)), format!("{}.table", samples_of(&first))]);
}

#[test]
fn a_temporary_data_set_goes_with_its_last_job() {
    let server = Server::on(Site::with_folder_store(), &[]);
    let dataset = server.post_bytes("/v1/datasets?temporary=true", csv(4, 20)).expect(201).json();
    assert_eq!(dataset["temporary"], true);
    let [first, last] = [(); 2].map(|()| server.fit(json!({"dataset": id(&dataset), "max_iterations": 2})));
    server.delete(path(&first)).expect(204);
    server.get(path(&dataset)).expect(200);
    server.delete(path(&last)).expect(204);
    server.get(path(&dataset)).expect(404);
    assert_eq!(server.site.objects(), [""; 0]);
    server.post_bytes("/v1/jobs?temporary=true", csv(4, 20)).problem(422, "unknown_parameter");
}

#[test]
fn a_temporary_data_set_goes_after_a_day_with_no_job() {
    let mut server = Server::start();
    let temporary = || server.post_form("/v1/datasets", &[("file", "a.csv", &csv(4, 20))], &[("temporary", "true")]);
    let [unused, used, young] = [(); 3].map(|()| temporary().expect(201).json());
    let permanent = server.upload(csv(4, 20));
    server.fit(json!({"dataset": id(&used), "max_iterations": 2}));
    let hours_older = format!("CASE WHEN id = '{}' THEN 23 ELSE 25 END", id(&young));
    server.site.sql(&format!("UPDATE glen_datasets SET created_at = created_at - 3600000 * {hours_older}"));
    server.restart();
    eventually("the unused one is gone", || (server.get(path(&unused)).status == 404).then_some(()));
    assert_eq!(datasets(&server), [id(&used), id(&young), id(&permanent)]);
}

#[test]
fn the_results_that_show_the_data_go_with_it() {
    let server = Server::start();
    let job = server.fit(tiny());
    let has_scatter = || server.get(&format!("{}/results", path(&job))).expect(200).text().contains("\"scatter\"");
    assert!(has_scatter());
    server.delete(job["links"]["dataset"].as_str().unwrap()).expect(204);
    assert!(!has_scatter());
}

#[test]
fn a_period_with_an_unclear_unit_deletes_nothing() {
    let mut server = Server::start();
    let old = server.fit(tiny());
    server.site.sql("UPDATE glen_jobs SET finished_at = finished_at - 7200000");
    for period in ["90", "6M"] {
        server.restart_with(&["--expire-after", period]);
        server.fit(tiny());
        server.get(path(&old)).expect(200);
        let log = server.process.log();
        assert!(log.lines().any(|line| line.contains("WARN") && line.contains("90d, 6months")), "{log}");
    }
    server.restart_with(&["--expire-after", "90m"]);
    eventually("the old job is gone", || (server.get(path(&old)).status == 404).then_some(()));
    assert!(server.process.log().contains("deleted 1.5 hours after they end"));
}

#[test]
fn a_worker_whose_memory_has_no_unit_does_not_start_to_fail_the_queue() {
    let refusal = Process::try_start(&Site::sqlite(), &["worker", "--max-memory", "32"]).err().unwrap();
    assert!(refusal.contains("32GB"), "{refusal}");
}

#[test]
fn simulate_replaces_only_an_earlier_simulation() {
    let folder = tempfile::tempdir().unwrap();
    let simulate = || glen().current_dir(&folder).args(["simulate", "--signals", "5", "--out", "."]).output().unwrap();
    let own = folder.path().join("signals.csv");
    std::fs::write(&own, "measured").unwrap();
    assert!(String::from_utf8_lossy(&simulate().stderr).contains("signals.csv"));
    assert_eq!(std::fs::read_to_string(&own).unwrap(), "measured");
    std::fs::remove_file(own).unwrap();
    assert!(simulate().status.success() && simulate().status.success());
}

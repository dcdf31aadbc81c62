//! `subject`, `assay`, `extend_design` and `family=ordinal`, and how a job says what it decided.

use std::path::Path;

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::{Value, json};

use crate::harness::{Server, Site, changed, copy, counts, glen, id};

/// A request for `glen-signed` with few passes.
fn signed(mut request: Value) -> Value {
    request["method"] = json!("glen-signed");
    request["max_iterations"] = json!(8);
    request
}

fn labels(signals: usize, code: impl Fn(usize) -> usize) -> Vec<String> {
    (0..signals).map(|j| format!("v{}", code(j))).collect()
}

fn text(server: &Server, job: &Value, result: &str) -> String {
    server.get(&format!("/v1/jobs/{}/{result}", id(job))).expect(200).text()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert_eq!(Vec::from_iter(parts.iter().filter(|part| !text.contains(**part))), [&""; 0], "not in {text}");
}

#[test]
fn decisions_outlive_a_restart_and_params_repeat_them() {
    let mut server = Server::start();
    let plots: Vec<usize> = (0..160).map(|j| j % 8).collect();
    let job = server.fit(signed(json!({
        "data": changed(13, 160, |i, j, count| count * (1 + (j % 8 * (2 * i + 3) + i) % 7) as f64),
        "samples": {"plot": plots},
        "covariates": ["plot"],
        "node_attributes": {"kingdom": (0..13).map(|i| [Some("a"), Some("b"), None][i / 6]).collect::<Vec<_>>()},
        "assay": "kingdom",
    })));
    assert_eq!((&job["params"]["assay"], &job["params"]["extend_design"]), (&json!("kingdom"), &json!(true)));
    assert_eq!(job["decided"][1], "2 levels, one for each assay, came out of each sample.");
    assert_eq!(job["decided"][2], "The design gained plot as a category.");
    let methods = text(&server, &job, "methods");
    assert_has(&methods, &["ordinal probit regression on the covariates", "each value of kingdom", "McCullagh P"]);
    assert!(!methods.contains("normal scores") && !methods.contains("Minka"), "{methods}");

    server.restart();
    assert_eq!(server.record(job["links"]["self"].as_str().unwrap()), job);
    assert_eq!(text(&server, &job, "methods"), methods);
    let mut params = job["params"].clone();
    params["dataset"] = job["dataset"].clone();
    assert_eq!(text(&server, &server.fit(params.clone()), "edges"), text(&server, &job, "edges"));

    params["extend_design"] = json!(false);
    let as_given = server.fit(params);
    assert_eq!(as_given["decided"][2], "Nothing was added to the design.");
    assert!(!text(&server, &as_given, "methods").contains("joined the design"));
}

#[test]
fn subjects_come_out_where_the_nodes_vary_within_them() {
    let server = Server::start();
    let fit = |data: Vec<Vec<f64>>, time: bool| {
        let samples = json!({"person": labels(120, |j| j / 4)});
        server.fit(signed(json!({"data": data, "samples": samples, "subject": "person", "time": time})))
    };
    let measured = changed(8, 120, |i, j, count| count + ((i + 1) * j) as f64 * 1e-4);
    let repeats = fit(measured.clone(), false);
    assert_eq!(repeats["summary"]["decisions"]["subjects"], json!({"count": 30, "within": true}));
    assert_eq!(repeats["decided"][3], "The edges are within subjects: each subject's mean came out (30 subjects).");
    assert_has(&text(&server, &repeats, "methods"), &["one value of person", "Each subject's mean was taken out"]);
    assert_has(&text(&server, &fit(measured.clone(), true), "methods"), &["Each subject's samples", "Bartlett MS"]);

    let replicates = fit(changed(8, 120, |i, j, _| measured[i][j / 4]), false);
    assert_eq!(replicates["summary"]["decisions"]["subjects"], json!({"count": 30, "within": false}));
    assert_has(&text(&server, &replicates, "methods"), &["fitted as they are", "excess variance"]);
}

#[test]
fn ordinal_reads_yes_and_no_as_tendencies() {
    let server = Server::start();
    let fit = |family: Value| {
        server.fit(signed(json!({"data": changed(5, 600, |_, _, count| f64::from(count > 4.0)), "family": family})))
    };
    let (recorded, ordinal) = (fit(Value::Null), fit(json!("ordinal")));
    assert_eq!((&ordinal["params"]["family"], &ordinal["params"]["transform"]), (&json!("ordinal"), &json!("rank")));
    let strongest = |job: &Value| server.record(job["links"]["edges"].as_str().unwrap())["edges"][0]["weight"].as_f64();
    assert!(strongest(&ordinal).unwrap() > 1.2 * strongest(&recorded).unwrap());
    assert_has(&text(&server, &ordinal, "methods"), &["sign of a latent tendency"]);
    assert_has(&text(&server, &recorded, "methods"), &["taken as recorded"]);
    let denoised = server.get(&format!("/v1/jobs/{}/denoised", id(&ordinal)));
    assert_has(&denoised.problem(404, "no_such_result"), &["`family=ordinal`"]);
}

#[test]
fn ordinal_cannot_be_simulated() {
    let folder = tempfile::tempdir().unwrap();
    let output = glen().args(["simulate", "--family", "ordinal", "--out"]).arg(folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    let mut simulation = glen::synthetic::Simulation::new(glen::synthetic::GraphModel::SmallWorld, 5, 10);
    simulation.family = glen::solver::Family::Ordinal;
    assert_has(&simulation.run(0).unwrap_err().detail, &["no distribution"]);
}

#[test]
fn what_cannot_serve_is_refused_by_name() {
    let server = Server::start();
    let cases = [
        (json!({"method": "glen-ep", "subject": "person"}), "unused_parameter", "subject"),
        (json!({"method": "glen-ep", "assay": "kingdom"}), "unused_parameter", "assay"),
        (json!({"method": "cgl", "extend_design": false}), "unused_parameter", "extend_design"),
        (json!({"method": "glen-ep", "family": "ordinal"}), "unused_parameter", "family"),
        (json!({"family": "ordinal", "transform": "log"}), "unused_parameter", "family"),
        (json!({"family": "ordinal", "exposure": "total"}), "unused_parameter", "exposure"),
        (json!({"assay": "kingdom", "common_level": false}), "unused_parameter", "assay"),
        (json!({"assay": "number"}), "invalid_assay", "assay"),
        (json!({"assay": "person"}), "unknown_column", "assay"),
        (json!({"subject": "kingdom"}), "unknown_column", "subject"),
        (json!({"subject": "person", "covariates": ["person"]}), "invalid_subject", "subject"),
        (json!({"subject": "person", "group": "person"}), "invalid_subject", "subject"),
        (json!({"covariates": ["time_in_trial"]}), "unknown_column", "covariates"),
        (json!({"extend_design": "sometimes"}), "invalid_parameter", "extend_design"),
    ];
    for (parameters, code, parameter) in cases {
        let mut request = json!({
            "data": counts(4, 40),
            "method": "glen-signed",
            "samples": {"person": labels(40, |j| j / 10)},
            "node_attributes": {"kingdom": ["a", "a", "b", "b"], "number": [0.5, 1.5, 2.5, 3.5]},
        });
        request.as_object_mut().unwrap().extend(parameters.as_object().unwrap().clone());
        let problem = server.post_json("/v1/jobs", &request).expect(422).json();
        assert_eq!((&problem["code"], &problem["parameter"]), (&json!(code), &json!(parameter)), "{parameters}");
    }
}

#[test]
fn an_empty_name_is_no_column() {
    let server = Server::start();
    let job = server.fit(json!({"data": counts(4, 20), "method": "cgl", "group": "", "subject": "", "assay": ""}));
    assert_eq!(job["params"], server.fit(json!({"data": counts(4, 20), "method": "cgl"}))["params"]);
    assert!(job.get("decided").is_none() && job["summary"].get("decisions").is_none(), "{job}");
}

#[test]
fn each_panel_says_how_large_its_group_is_and_how_it_was_fitted() {
    let server = Server::start();
    let arms: Vec<&str> =
        [("<a>", 60), ("b", 55), ("few", 5)].iter().flat_map(|&(arm, size)| vec![arm; size]).collect();
    let job = server.fit(signed(json!({"data": counts(6, 120), "samples": {"arm": arms}, "group": "arm"})));
    let sharing = "Groups <a> and b share evidence, so likeness between their graphs is no replication.";
    let alone = "Group few is too small to compare, and was fitted alone.";
    assert_eq!(job["decided"].as_array().unwrap()[3..], [sharing, alone]);
    assert_has(&text(&server, &job, "methods"), &["<a>, n = 60; b, n = 55; few, n = 5", sharing, alone]);

    let figure = text(&server, &job, "graph?format=svg&caption=false");
    assert_has(&figure, &[">60 samples, fitted with shared evidence<", ">5 samples, fitted alone<"]);
    assert!(!figure.contains("<a>"));
    assert_has(&text(&server, &job, "graph?format=svg&group=b"), &["b (55 samples): 6 nodes", "no replication"]);
}

#[test]
fn binned_spikes_are_known_for_spikes_when_their_data_set_is_used_later() {
    // Enough spikes a bin, at a rate that all units share, to pass for reads at some depth.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let rates: Vec<f64> = (0..80).map(|_| random.random_range(0.0..3.0_f64).exp()).collect();
    let table = changed(10, 80, |i, j, count| (count * rates[j] * (1 + i) as f64 / 4.0).round());
    let mut spikes = "unit,time\n".to_owned();
    for (bin, unit) in (0..80).flat_map(|bin| (0..10).map(move |unit| (bin, unit))) {
        spikes += &format!("{unit},{bin}.5\n").repeat(table[unit][bin] as usize);
    }
    let mut server = Server::start();
    let dataset = server.post_bytes("/v1/datasets?bin=1", &spikes).expect(201).json();
    server.restart();
    let binned = server.fit(signed(json!({"dataset": dataset["id"]})));
    assert_eq!(
        binned["summary"]["decisions"],
        json!({"values": "spikes", "levels": 0, "flat_level": false, "autoregression": false, "gaussian": true, "added_terms": []})
    );
    assert_eq!(server.fit(signed(json!({"data": table})))["summary"]["decisions"]["values"], "amounts");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("spikes.csv"), spikes).unwrap();
    let flags = "fit spikes.csv --bin 1 --method glen-signed --max-iterations 8 --out results";
    let output = glen().args(flags.split(' ')).current_dir(&folder).output().unwrap();
    assert_has(&String::from_utf8_lossy(&output.stdout), &["The values were taken for spike counts.\nNo common level"]);
}

#[test]
fn a_signed_job_of_an_earlier_release_is_described_as_it_was_fitted() {
    let site = Site::sqlite();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/releases/0.2.0/data"), &site.data_dir());
    let server = Server::on(site, &["--workers", "0"]);
    let jobs = server.record("/v1/jobs?status=succeeded");
    let job = jobs["jobs"].as_array().unwrap().iter().find(|job| job["params"]["method"] == "glen-signed").unwrap();
    assert!(job.get("decided").is_none() && job["summary"].get("decisions").is_none(), "{job}");
    assert_eq!(text(&server, job, "methods"), include_str!("../fixtures/releases/signed-methods-0.2.0.txt"));

    let mut params = job["params"].clone();
    params["dataset"] = job["dataset"].clone();
    assert_eq!(server.post_json("/v1/jobs/check", &params).expect(200).json()["refusal"], Value::Null);
}

//! The ways out that warnings suggest.

use std::{collections::BTreeSet, fs, path::Path, process::Command};

use serde_json::{Value, json};

use crate::harness::{Server, Site, changed, copy, counts, csv, glen};

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The code, parameter and value of each suggestion in a record.
fn suggested(record: &Value) -> Vec<[String; 3]> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let of_warning = |warning: &Value| {
        let row = |suggestion: &Value| [&warning["code"], &suggestion["parameter"], &suggestion["value"]].map(text);
        items(&warning["suggestions"]).iter().map(row).collect::<Vec<_>>()
    };
    items(&record["warnings"]).iter().flat_map(of_warning).collect()
}

/// Checks `request` with one suggestion, less the parameters that another method would not use.
#[track_caller]
fn assert_accepted(server: &Server, mut request: Value, [code, parameter, value]: &[String; 3]) {
    request[parameter] = json!(value);
    loop {
        let check = server.post_json("/v1/jobs/check", &request).expect(200).json();
        let refusal = &check["refusal"];
        let Some(refused) = refusal["parameter"].as_str() else {
            assert!(refusal.is_null(), "{code} suggests {parameter}={value}: {refusal}");
            return;
        };
        let is_void = parameter == "method" && refusal["code"] == "unused_parameter";
        assert!(is_void, "{code} suggests {parameter}={value}: {refusal}");
        request.as_object_mut().unwrap().remove(refused).unwrap();
    }
}

/// Counts with no dependence: each node has its own stretch of one series.
fn unrelated(nodes: usize, signals: usize) -> Vec<Vec<f64>> {
    counts(1, nodes * signals)[0].chunks(signals).map(<[f64]>::to_vec).collect()
}

/// Requests for `glen-signed`, each with something amiss in its study.
fn flawed_studies() -> Vec<Value> {
    let noise = unrelated(12, 200);
    let of_noise = |value: &dyn Fn(usize, usize) -> f64| changed(12, 200, |i, j, _| value(i, j));
    let shift = |i: usize, batch: usize| ((batch * (2 * i + 3) + i) % 7) as f64;
    let batches = of_noise(&|i, j| noise[i][j] + 3.0 * shift(i, j % 8) + 0.5);
    let batch = json!({"batch": (0..200).map(|j| j % 8).collect::<Vec<_>>()});
    let copies = of_noise(&|i, j| noise[i][j / 4] + 0.01 * noise[i][j]);
    let person = json!({"person": (0..200).map(|j| format!("p{}", j / 4)).collect::<Vec<_>>()});
    let arms = json!({"arm": (0..200).map(|j| if j < 5 { "few" } else { "many" }).collect::<Vec<_>>()});
    let trials: Vec<_> = (0..20).map(|k| changed(12, 10, |i, j, _| noise[i][10 * k + j] + 2.0 * shift(i, j))).collect();
    let has_copy = of_noise(&|i, j| noise[i % 11][j]);
    let causes = unrelated(5, 500);
    let sparse = changed(24, 500, |i, j, count| (count + 2.0 * causes[i % 5][j] - 19.0).max(0.0));
    let mut requests = vec![
        json!({"data": batches}),
        json!({"data": batches, "samples": batch, "covariates": ["batch"]}),
        json!({"data": copies}),
        json!({"data": copies, "samples": person}),
        json!({"data": noise, "samples": arms, "group": "arm"}),
        json!({"data": trials}),
        json!({"data": has_copy}),
        json!({"data": of_noise(&|i, j| if i == 0 { (j % 8) as f64 } else { batches[i][j] })}),
        json!({"data": of_noise(&|i, j| noise[i][j] + noise[0][199 - j] - 20.5)}),
        json!({"data": sparse, "common_level": false}),
    ];
    requests.iter_mut().for_each(|request| request["method"] = json!("glen-signed"));
    requests
}

#[test]
fn every_suggestion_of_the_solver_is_accepted() {
    let server = Server::start();
    let ratings = changed(6, 60, |_, _, count| count % 5.0 + 1.0);
    let drifting = changed(6, 120, |i, j, count| count + if (j / 60 + i) % 2 == 0 { 30.0 } else { 0.0 });
    let halves = json!({"half, or so": (0..120).map(|j| ["a", "b"][j / 60]).collect::<Vec<_>>()});
    let slow = changed(6, 120, |i, j, count| count + (15.0 + 15.0 * (j as f64 / (2 + i) as f64).sin()).round());
    let one_rhythm = changed(30, 200, |i, j, count| count + 30.0 * ((i + 2 * j) as f64).sin());
    let requests = [
        json!({"data": counts(14, 12), "max_iterations": 1}),
        json!({"data": [counts(4, 6), counts(4, 6)], "per_trial": true, "method": "cgl"}),
        json!({"data": ratings}),
        json!({"data": drifting, "samples": halves}),
        json!({"data": slow, "samples": halves, "group": "half, or so"}),
        json!({"data": unrelated(12, 60)}),
        json!({"data": unrelated(12, 40), "method": "glen-signed", "fdr": 1e-6}),
        json!({"data": unrelated(5, 40), "method": "glen-signed", "fdr": 1e-6, "common_level": true, "hidden_factors": 1}),
        json!({"data": unrelated(4, 40), "method": "glen-signed", "fdr": 1e-6, "transform": "clr"}),
        json!({"data": one_rhythm, "method": "glen-signed", "max_iterations": 2}),
        json!({"data": counts(8, 40), "method": "glen-tv", "beta": 100}),
        json!({"data": counts(8, 40), "method": "glen-vi", "alpha": 1000, "beta": 0.001}),
        json!({"data": changed(12, 4, |_, _, count| count + 0.25), "method": "cgl"}),
        json!({"data": changed(12, 30, |_, j, count| if j == 0 { 0.0 } else { 100.0 * count }), "method": "cgl"}),
    ];
    let mut seen = BTreeSet::new();
    for request in requests.into_iter().chain(flawed_studies()) {
        for suggestion in suggested(&server.fit(request.clone())) {
            assert_accepted(&server, request.clone(), &suggestion);
            seen.insert(format!("{} {}", suggestion[0], suggestion[1]));
        }
    }
    let expected = [
        ("too_few_signals", "per_trial holdout top_nodes"),
        ("not_converged", "max_iterations"),
        ("unsettled", "max_iterations"),
        ("mixed_scales", "transform"),
        ("shallow_samples", "min_depth"),
        ("negative_associations", "method"),
        ("no_edge_evidence", "method"),
        ("correlated_in_time", "time"),
        ("possible_confounder", "covariates"),
        ("no_edges", "top_nodes common_level hidden_factors fdr"),
        ("design_extended", "extend_design"),
        ("hidden_structure", "hidden_factors"),
        ("repeated_samples", "subject"),
        ("derived_node", "exclude_nodes"),
        ("category_node", "covariates"),
        ("locked_to_trial", "covariates"),
        ("uneven_groups", "group"),
        ("doubtful_level", "common_level"),
        ("unresolved_pairs", "top_nodes"),
        ("collapsed", "method beta gamma alpha"),
        ("flat_graph", "method alpha lambda beta"),
        ("maybe_transposed", "nodes"),
    ];
    let expected = expected.iter().flat_map(|(code, names)| names.split(' ').map(move |name| format!("{code} {name}")));
    assert_eq!(expected.filter(|pair| !seen.contains(pair)).collect::<Vec<_>>(), [""; 0], "of {seen:?}");
}

#[test]
fn a_table_that_looks_transposed_is_offered_the_other_axis() {
    let server = Server::start();
    let line = |values: &Vec<f64>| values.iter().map(|x| format!("{x:.2}")).collect::<Vec<_>>().join(",") + "\n";
    for (axis, other, (rows, columns)) in [("rows", "columns", (12, 4)), ("columns", "rows", (4, 12))] {
        let text: String = changed(rows, columns, |_, _, count| count + 0.25).iter().map(line).collect();
        let upload = |axis: &str| server.post_bytes(&format!("/v1/datasets?nodes={axis}"), &text).expect(201).json();
        let dataset = upload(axis);
        assert_eq!(suggested(&dataset), [["maybe_transposed", "nodes", other]]);
        let job = server.fit(json!({"dataset": dataset["id"], "method": "cgl"}));
        assert_eq!(job["warnings"][0], dataset["warnings"][0]);
        assert_eq!(upload(other)["warnings"], json!([]));
    }
}

#[test]
fn a_stored_table_keeps_the_suggestions_of_its_reader() {
    let mut server = Server::start();
    let dataset = server.upload("id,a,b,c\nx,1,,3\ny,4,5,6\n");
    assert_eq!(suggested(&dataset), [["blanks_may_be_zeros", "absent", "zero"]]);
    server.restart();
    assert_eq!(server.record(dataset["links"]["self"].as_str().unwrap())["warnings"], dataset["warnings"]);
    assert_eq!(server.fit(json!({"dataset": dataset["id"], "method": "cgl"}))["warnings"][0], dataset["warnings"][0]);
}

#[test]
fn jobs_of_an_earlier_release_get_the_suggestions_that_their_codes_give() {
    let site = Site::sqlite();
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/releases/0.2.0/data"), &site.data_dir());
    let server = Server::on(site, &["--heartbeat-timeout", "1s"]);
    let mut seen = BTreeSet::new();
    for job in items(&server.record("/v1/jobs")["jobs"]) {
        let mut request = job["params"].clone();
        request["dataset"] = job["dataset"].clone();
        for suggestion in suggested(job) {
            assert_accepted(&server, request.clone(), &suggestion);
            seen.insert(suggestion.join(" "));
        }
        // A job that was still queued gets each warning once, though this release words some differently.
        if job["status"] == "queued" {
            let job = server.until(job["links"]["self"].as_str().unwrap(), "succeeded");
            // Each table that is matched by position has its own.
            let kind = |warning: &Value| if warning["code"] == "joined_by_position" { "message" } else { "code" };
            let codes: BTreeSet<_> =
                items(&job["warnings"]).iter().map(|warning| warning[kind(warning)].as_str()).collect();
            assert_eq!(codes.len(), items(&job["warnings"]).len(), "{job}");
        }
    }
    let expected = [
        "collapsed method glen-ep",
        "correlated_in_time time true",
        "not_converged max_iterations 20",
        "unsettled max_iterations 160",
    ];
    assert_eq!(Vec::from_iter(seen), expected);
}

#[test]
fn fit_prints_each_suggestion_as_a_flag_that_a_shell_takes() {
    let folder = tempfile::tempdir().unwrap();
    let table = String::from_utf8(csv(4, 20)).unwrap();
    let line = |(i, line): (usize, &str)| match i {
        0 => format!("{line},plain_id,\"Bob's, $HOME_id\"\n"),
        _ => format!("{line},{},{}\n", 7 * i % 5, 3 * i % 7),
    };
    fs::write(folder.path().join("counts.csv"), table.lines().enumerate().map(line).collect::<String>()).unwrap();
    let fit = |flags: &str| {
        let script = format!("\"$0\" fit counts.csv --method cgl --out results {flags}");
        let shell = Command::new("sh").args(["-c", &script]).arg(glen().get_program()).current_dir(&folder).output();
        let output = shell.unwrap();
        assert!(output.status.success(), "{output:?}");
        let summary = fs::read(folder.path().join("results/summary.json")).unwrap();
        (String::from_utf8(output.stderr).unwrap(), serde_json::from_slice::<Value>(&summary).unwrap())
    };
    let (said, summary) = fit("");
    assert!(said.contains("\n    try: --keep plain_id\n     or: --keep '["), "{said}");
    assert_eq!(summary["signals"], 20);
    assert_eq!(suggested(&summary)[1], ["columns_left_out", "keep", "Bob's, $HOME_id"]);

    let (said, _) = fit("--keep plain_id");
    let flag = said.lines().find_map(|line| line.strip_prefix("    try: ")).unwrap();
    assert_eq!(fit(flag).1["signals"], 22, "{flag}");
}

#[test]
fn fit_prints_one_flag_for_all_derived_nodes_and_one_that_clears_the_group() {
    let folder = tempfile::tempdir().unwrap();
    let noise = unrelated(6, 80);
    fs::write(folder.path().join("data.json"), json!(changed(8, 80, |i, j, _| noise[i % 6][j])).to_string()).unwrap();
    let arms = json!({"arm": (0..80).map(|j| if j < 5 { "few" } else { "many" }).collect::<Vec<_>>()}).to_string();
    let fit = |flags: &[&str]| {
        let usual = ["fit", "data.json", "--method", "glen-signed", "--out", "results", "--samples", &arms];
        let output = glen().args(usual).args(flags).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    };
    let said = fit(&["--group", "arm"]);
    assert!(said.contains("try: --exclude-nodes 6,7\n") && said.contains("try: --group ''\n"), "{said}");
    let said = fit(&["--exclude-nodes", "6,7", "--group", ""]);
    assert!(!said.contains("--exclude-nodes") && !said.contains("--group"), "{said}");
}

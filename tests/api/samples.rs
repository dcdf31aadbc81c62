//! `samples`, `node_attributes`, and checking a job without running it.

use serde_json::{Value, json};

use crate::harness::{Reply, Server, csv, id};

const SIGNALS: usize = 24;
const TAXONOMY: &str = "Feature ID\tkingdom\nn3\tfungi\nn2\tfungi\nn1\tbacteria\nn0\tbacteria\nn9\tfungi\n";

type Pairs<'a> = &'a [(&'a str, &'a str)];

fn site(signal: usize) -> &'static str {
    ["north", "south", "south"][signal % 3]
}

/// QIIME's metadata, last signal first, with a row that the data lack.
fn samples() -> String {
    let rows = (0..=SIGNALS).rev().map(|j| format!("s{j}\t{}\t{}\t{}\n", site(j), 10 + j, j % 2));
    "sample-id\tsite\tdepth\tbatch\n#q2:types\tcategorical\tnumeric\tcategorical\n".to_owned()
        + &rows.collect::<String>()
}

fn post(server: &Server, path: &str, tables: &[(&str, &str)], fields: &[(&str, &str)]) -> Reply {
    let counts = csv(4, SIGNALS);
    let mut files = vec![("file", "counts.csv", &counts[..])];
    files.extend(tables.iter().map(|(name, text)| (*name, "table.tsv", text.as_bytes())));
    server.post_form(path, &files, &[fields, &[("max_iterations", "4")]].concat())
}

fn fit(server: &Server, tables: &[(&str, &str)], fields: &[(&str, &str)]) -> Value {
    let job = post(server, "/v1/jobs?wait=120", tables, fields).expect(200).json();
    assert_eq!(job["status"], "succeeded", "{job}");
    job
}

fn result(server: &Server, job: &Value, name: &str) -> Value {
    server.record(&format!("/v1/jobs/{}/{name}", id(job)))
}

fn warning<'a>(record: &'a Value, code: &str) -> Option<&'a str> {
    record["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code)?["message"].as_str()
}

#[test]
fn a_file_json_and_an_id_give_one_fit_and_params_repeat_it() {
    let mut server = Server::start();
    let tables = [("samples", &*samples()), ("node_attributes", TAXONOMY)];
    let job = fit(&server, &tables, &[("covariates", "site"), ("exposure", "samples:depth")]);
    assert!(warning(&job, "extra_rows").unwrap().starts_with("1 of the 25 rows of `samples`"), "{job}");
    assert_eq!(result(&server, &job, "nodes")["nodes"][1]["kingdom"], "bacteria");
    let expected = result(&server, &job, "coefficients");
    assert_eq!(expected["coefficients"][0]["covariate"], "site=south");

    let by_position = json!({
        "dataset": job["dataset"],
        "samples": {"site": (0..SIGNALS).map(site).collect::<Vec<_>>()},
        "exposure": (10..10 + SIGNALS).collect::<Vec<_>>(),
        "covariates": ["site"],
        "max_iterations": 4,
    });
    assert_eq!(result(&server, &server.fit(by_position), "coefficients"), expected);

    server.restart();
    let mut params = job["params"].clone();
    params["dataset"] = job["dataset"].clone();
    let again = server.fit(params.clone());
    assert_eq!((&again["params"], &again["warnings"]), (&job["params"], &job["warnings"]));
    assert_eq!(result(&server, &again, "coefficients"), expected);
    assert_eq!(result(&server, &again, "nodes"), result(&server, &job, "nodes"));

    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let form: Vec<(&str, String)> =
        params.as_object().unwrap().iter().map(|(name, value)| (&**name, text(value))).collect();
    let form: Vec<(&str, &str)> = form.iter().map(|(name, value)| (*name, &**value)).collect();
    assert_eq!(server.post_form("/v1/jobs", &[], &form).expect(202).json()["params"], job["params"]);
}

#[test]
fn a_stored_table_of_descriptions_is_no_matrix() {
    let server = Server::start();
    let job = fit(&server, &[("samples", &samples())], &[]);
    let table = job["params"]["samples"].as_str().unwrap();
    let record = server.record(&format!("/v1/datasets/{table}"));
    assert_eq!((&record["nodes"], &record["signals"]), (&json!(0), &json!(25)));
    assert_eq!(record["sample_columns"][2], json!({"name": "batch", "type": "category"}));
    server.get(&format!("/v1/datasets/{table}/values")).problem(422, "not_a_matrix");
    server.post_json("/v1/jobs", &json!({"dataset": table})).problem(422, "not_a_matrix");
    let as_depth = server.post_json("/v1/jobs", &json!({"dataset": job["dataset"], "exposure": table}));
    assert!(as_depth.problem(422, "describes_samples").contains("`samples`"));

    server.delete(&format!("/v1/datasets/{table}")).expect(204);
    let gone = server.post_json("/v1/jobs", &json!({"dataset": job["dataset"], "samples": table}));
    assert_eq!(gone.expect(404).json()["parameter"], "samples");
}

#[test]
fn totals_within_a_node_column_are_those_of_each_kingdom() {
    let server = Server::start();
    let job = fit(&server, &[("node_attributes", TAXONOMY)], &[("exposure", "total:kingdom")]);
    assert_eq!(job["params"]["exposure"], "total:kingdom");
    let counts = crate::harness::counts(4, SIGNALS);
    let total = |node: usize| (0..SIGNALS).map(|j| counts[node][j] + counts[node ^ 1][j]).collect::<Vec<_>>();
    let by_hand = fit(&server, &[], &[("exposure", &json!([total(0), total(1), total(2), total(3)]).to_string())]);
    assert_eq!(result(&server, &job, "laplacian"), result(&server, &by_hand, "laplacian"));
}

#[test]
fn a_table_that_does_not_fit_is_refused_and_nothing_is_stored() {
    let server = Server::start();
    let samples = samples();
    let only_words = "id,site\n".to_owned() + &(0..SIGNALS).map(|j| format!("s{j},{}\n", site(j))).collect::<String>();
    let cases: [(Pairs, Pairs, &str, &str); 9] = [
        (&[("samples", &samples.replace("s7\t", "S-7\t"))], &[], "samples", "The nearest to `s7` is `S-7`"),
        (&[("samples", &samples.replace("s24\t", "s3\t"))], &[], "samples", "more than one row for the signal `s3`"),
        (&[("samples", TAXONOMY)], &[], "samples", "`node_attributes`"),
        (&[("node_attributes", &TAXONOMY.replace("n2", "n8"))], &[], "node_attributes", "`n2`"),
        (&[("samples", &samples)], &[("covariates", "sight")], "covariates", "`site`"),
        (&[("exposure", &samples)], &[], "exposure", "`samples`"),
        (&[("exposure", &only_words)], &[], "exposure", "`samples`"),
        (&[], &[("exposure", r#"{"site": ["a", "b"], "ph": [7, 6]}"#)], "exposure", "`samples`"),
        (&[], &[("samples", "metadata.csv")], "samples", "a file, a JSON object of columns"),
    ];
    for (tables, fields, parameter, words) in cases {
        let problem = post(&server, "/v1/jobs", tables, fields).expect(422).json();
        assert!(problem["parameter"] == parameter && problem["detail"].as_str().unwrap().contains(words), "{problem}");
    }
    assert_eq!(server.record("/v1/datasets")["datasets"], json!([]));
}

#[test]
fn the_warnings_of_a_side_file_are_passed_on() {
    let server = Server::start();
    let depths: String = (0..SIGNALS).map(|j| format!("s{j},{}\n", 10 + j)).collect();
    let total: usize = (10..10 + SIGNALS).sum();
    let job = fit(&server, &[("exposure", &format!("sample,depth\n{depths}Total,{total}\n"))], &[]);
    let messages = job["warnings"].as_array().unwrap().iter().map(|warning| warning["message"].as_str().unwrap());
    assert_eq!(
        messages.filter(|message| message.starts_with("In `exposure`") && message.contains("Total")).count(),
        1,
        "{job}"
    );
}

#[test]
fn a_check_tells_what_a_job_would_be_and_stores_nothing() {
    let server = Server::start();
    let tables = [("samples", &*samples().replace("s5\tsouth", "s5\t")), ("node_attributes", TAXONOMY)];
    let fields = [("covariates", "site"), ("top_nodes", "3")];
    let check = post(&server, "/v1/jobs/check", &tables, &fields).expect(200).json();
    assert_eq!(check["samples"], json!({"rows": 25, "matched": 24, "extra": 1, "by": "name"}));
    let facts = |column: &Value| json!(["name", "type", "levels", "missing"].map(|fact| &column[fact]));
    assert_eq!(facts(&check["sample_columns"][0]), json!(["site", "category", 2, 1]));
    assert_eq!(facts(&check["node_columns"][0]), json!(["kingdom", "category", 2, 0]));
    let sizes = ["nodes", "fitted_nodes", "signals", "fitted_signals"].map(|name| check[name].as_u64().unwrap());
    assert_eq!((sizes, &check["refusal"]), ([4, 3, 24, 23], &Value::Null));

    let refused = post(&server, "/v1/jobs/check", &tables, &[("group", "sight")]).expect(200).json();
    assert_eq!((&refused["refusal"]["parameter"], &refused["fitted_nodes"]), (&json!("group"), &Value::Null));
    assert_eq!(refused["sample_columns"], check["sample_columns"]);
    post(&server, "/v1/jobs/check", &[("samples", TAXONOMY)], &[]).problem(422, "name_mismatch");
    assert_eq!(server.record("/v1/datasets")["datasets"], json!([]));
    assert_eq!(server.record("/v1/jobs")["jobs"], json!([]));

    let mut job = post(&server, "/v1/jobs", &tables, &fields).expect(202).json();
    job["params"].as_object_mut().unwrap().retain(|name, _| !["samples", "node_attributes"].contains(&&**name));
    for field in ["params", "warnings", "memory_bytes"] {
        assert_eq!(job[field], check[field]);
    }
}

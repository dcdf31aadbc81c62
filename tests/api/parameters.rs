//! A parameter means the same however it is sent, and a wrong one is refused before anything is queued.

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Reply, Server, counts, csv, endless, id, tiny};

fn laplacian(server: &Server, job: &Value) -> Value {
    assert_eq!(job["status"], "succeeded", "{job}");
    server.record(&format!("/v1/jobs/{}/laplacian", id(job)))
}

fn with(mut request: Value, more: Value) -> Value {
    request.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    request
}

#[test]
fn every_way_to_send_a_job_gives_the_same_fit() {
    let server = Server::start();
    let (file, names) = (csv(5, 30), ["n0", "n1", "n2", "n3", "n4"]);
    let dataset = server.upload(&file);
    let first =
        server.fit(json!({"dataset": id(&dataset), "method": "glen", "beta": 0.3, "exclude_nodes": ["n1", "n2"]}));
    assert_eq!((&first["params"]["beta"], &first["params"]["step"]), (&json!(0.3), &json!(0.5)));

    let (path, query) = ("/v1/jobs?wait=120", "method=glen&beta=0.3&exclude_nodes=n1&exclude_nodes=n2");
    let form = [("method", "glen"), ("beta", "0.3"), ("exclude_nodes", r#"["n1", "n2"]"#)];
    let as_curl = |body: String| {
        Reply::from(
            server.request(Method::POST, path).header("content-type", "application/x-www-form-urlencoded").body(body),
        )
    };
    let inline = json!({"data": counts(5, 30), "node_names": names, "method": ["glen"], "beta": [0.3], "exclude_nodes": ["n1", "n2"], "alpha": null});
    let replies = [
        server.post_form(path, &[("file", "x.csv", &file)], &form),
        server.post_form(path, &[("exclude_nodes", "list.txt", b"n1\nn2\n"), ("file", "x.csv", &file)], &form[..2]),
        server.post_bytes(&format!("{path}&{query}"), &file),
        as_curl(format!("dataset={}&{query}", id(&dataset))),
        as_curl(inline.to_string()),
        server.post_json(path, &with(first["params"].clone(), json!({"dataset": id(&dataset)}))),
    ];
    for (index, reply) in replies.into_iter().enumerate() {
        let job = reply.expect(200).json();
        assert_eq!(job["params"], first["params"], "way {index}");
        assert_eq!(laplacian(&server, &job), laplacian(&server, &first), "way {index}");
    }
}

#[test]
fn wrong_requests_name_the_cause_and_queue_nothing() {
    let server = Server::start();
    let cases = [
        (json!({"max_iter": 3}), "unknown_parameter", "`max_iterations`"),
        (json!({"method": "glen-v"}), "invalid_parameter", "`glen-vi`"),
        (json!({"beta": "much"}), "invalid_parameter", "`beta`"),
        (json!({"beta": -1}), "invalid_parameter", "`beta`"),
        (json!({"method": "glen-ep", "beta": 0.1}), "unused_parameter", "`beta`"),
        (json!({"exposure": "depth.csv"}), "invalid_parameter", "depth.csv"),
        (json!({"exposure": [1, 2, 3]}), "shape_mismatch", "exposure"),
        (json!({"initial_graph": 3}), "invalid_parameter", "`initial_graph`"),
        (json!({"dataset": "x"}), "conflicting_data", "`dataset`"),
        (json!({"data": null}), "missing_data", "`data`"),
        (json!({"data": [[1, 2, 3], [4, -5, 6]], "family": "poisson"}), "invalid_value", "-5"),
        (json!({"data": null, "dataset": "x", "nodes": "columns"}), "unused_parameter", "`nodes`"),
    ];
    for (change, code, words) in cases {
        let detail = server.post_json("/v1/jobs", &with(tiny(), change.clone())).problem(422, code);
        assert!(detail.contains(words), "{change}: {detail}");
    }
    server.post_json("/v1/jobs?method=cgl", &tiny()).problem(422, "duplicate_parameter");
    server.post_bytes("/v1/jobs", r#"{"beta": 1, "beta": 2}"#).problem(422, "duplicate_parameter");
    assert!(
        server.post_bytes("/v1/jobs", r#"{"data": [[1, NaN]]}"#).problem(400, "malformed_body").contains("column 15")
    );
    server.post_json("/v1/jobs", &json!({"dataset": "nothing"})).problem(404, "not_found");
    assert_eq!(server.record("/v1/jobs")["jobs"], json!([]));
    assert_eq!(server.record("/v1/datasets")["datasets"], json!([]));
}

#[test]
fn exposure_is_matched_by_name_and_kept_for_a_repeat() {
    let server = Server::start();
    let (file, depths) = (csv(4, 12), (1..=12).collect::<Vec<_>>());
    let dataset = server.upload(&file);
    let request = |exposure: Value| json!({"dataset": id(&dataset), "exposure": exposure});
    let by_list = laplacian(&server, &server.fit(request(json!(depths))));
    assert_ne!(by_list, laplacian(&server, &server.fit(request(Value::Null))));
    assert_eq!(server.fit(request(json!("total")))["params"]["exposure"], "total");

    let reversed: String = (0..12).rev().map(|j| format!("s{j},{}\n", depths[j])).collect();
    let send = |depth: String| {
        server.post_form("/v1/jobs?wait=120", &[("file", "x.csv", &file), ("exposure", "d.csv", depth.as_bytes())], &[])
    };
    let by_file = send(format!("sample,depth\n{reversed}")).expect(200).json();
    assert_eq!(laplacian(&server, &by_file), by_list);
    assert_eq!(laplacian(&server, &server.fit(request(by_file["params"]["exposure"].clone()))), by_list);
    let detail = send(format!("sample,depth\n{}", reversed.replace("s7", "z7"))).problem(422, "name_mismatch");
    assert!(detail.contains("s7"), "{detail}");

    let binomial = server.fit(json!({"dataset": id(&dataset), "family": "binomial", "binomial_n": 100}));
    assert_eq!(binomial["params"]["binomial_n"], 100.0);
}

#[test]
fn an_initial_graph_is_matched_by_node_name_and_held_until_used() {
    let server = Server::with(&["--workers", "1"]);
    let (mut rows, mut names) = (counts(4, 30), ["a", "b", "c", "d"]);
    let request = json!({"data": rows, "node_names": names, "method": "glen", "max_iterations": 2});
    rows.reverse();
    names.reverse();
    let source = server.fit(json!({"data": rows, "node_names": names, "method": "gls2"}));
    let source_path = source["links"]["self"].as_str().unwrap();
    let mut adjacency: Vec<Vec<f64>> =
        serde_json::from_value(server.record(&format!("{source_path}/adjacency"))["values"].take()).unwrap();
    adjacency.reverse();
    adjacency.iter_mut().for_each(|row| row.reverse());
    let by_matrix = server.fit(with(request.clone(), json!({"initial_graph": adjacency})));
    assert_ne!(laplacian(&server, &by_matrix), laplacian(&server, &server.fit(request.clone())));

    let blocker = server.submit(endless());
    let unfinished = with(request.clone(), json!({"initial_graph": id(&server.record(&blocker))}));
    server.post_json("/v1/jobs", &unfinished).problem(409, "job_not_finished");
    let by_job = server.submit(with(request, json!({"initial_graph": id(&source)})));
    server.delete(source_path).problem(409, "in_use");
    server.cancel(&blocker);
    assert_eq!(laplacian(&server, &server.until(&by_job, "succeeded")), laplacian(&server, &by_matrix));
    server.delete(source_path).expect(204);
}

#[test]
fn a_job_carries_the_warnings_of_reading_and_of_fitting_once_each() {
    let server = Server::start();
    let dataset = server.upload("node,a,b,c\nfox,1,5,2\nfox,3,0,7\nowl,2,2,9\nelk,0,0,0\nbat,4,1,1\n");
    let job = server.fit(json!({"dataset": id(&dataset)}));
    let (read, all) = (dataset["warnings"].as_array().unwrap(), job["warnings"].as_array().unwrap());
    assert!(read[0]["message"].as_str().unwrap().contains("fox"), "{dataset}");
    assert!(
        all[0] == read[0] && all.iter().any(|warning| warning["message"].as_str().unwrap().contains("elk")),
        "{job}"
    );
    assert!(all.iter().all(|warning| all.iter().filter(|other| *other == warning).count() == 1), "{job}");

    let proportions = server.post_bytes("/v1/jobs", include_bytes!("../fixtures/inputs/proportions.csv")).expect(202);
    let (early, ended) = (proportions.json(), server.until(proportions.header("location"), "succeeded"));
    let (early, ended) = (early["warnings"].as_array().unwrap(), ended["warnings"].as_array().unwrap());
    assert!(!early.is_empty() && ended.starts_with(early), "{early:?} became {ended:?}");
}

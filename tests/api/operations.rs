//! What whoever runs the service sees: the contract, metrics, request ids and logs.

use reqwest::Method;
use serde_json::Value;

use crate::harness::{Reply, Server, eventually, glen, id, tiny};

#[test]
fn the_committed_contract_is_current() {
    let printed = String::from_utf8(glen().arg("openapi").output().unwrap().stdout).unwrap();
    assert!(printed == include_str!("../../openapi.yaml"), "stale: run `cargo run -- openapi > openapi.yaml`");
    assert!(Server::start().get("/openapi.yaml").expect(200).text() == printed);
}

#[test]
fn every_flag_of_the_server_has_a_variable_and_is_documented() {
    let help = String::from_utf8(glen().args(["serve", "--help"]).output().unwrap().stdout).unwrap();
    let flags: Vec<_> = help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next()).collect();
    assert!(flags.len() > 20, "{help}");
    for flag in flags {
        assert!(help.contains(&format!("GLEN_{}", flag.to_uppercase().replace('-', "_"))), "--{flag} has no variable");
        assert!(
            include_str!("../../docs/deployment.md").contains(&format!("`--{flag}`")),
            "--{flag} is not documented"
        );
    }
}

#[test]
fn wrong_routes_and_methods_get_problems() {
    let server = Server::start();
    server.get("/v2/jobs").problem(404, "no_route");
    for id in ["nothing", "%00", "%FF", "..%2F..%2Fglen.db"] {
        server.get(&format!("/v1/jobs/{id}")).problem(404, "not_found");
    }
    let reply = Reply::from(server.request(Method::PUT, "/v1/jobs"));
    reply.problem(405, "method_not_allowed");
    assert!(reply.header("allow").contains("POST") && !reply.header("x-request-id").is_empty());
}

#[test]
fn metrics_count_requests_and_jobs() {
    let server = Server::start();
    let job = server.fit(tiny());
    server.get(&format!("/v1/jobs/{}", id(&job)));
    server.get("/made-up");
    let lines = [
        r#"glen_http_requests_total{method="GET",route="/v1/jobs/{id}",status="200"} 1"#,
        r#"glen_http_requests_total{method="GET",route="other",status="404"} 1"#,
        r#"glen_jobs{status="succeeded"} 1"#,
        r#"glen_jobs{status="queued"} 0"#,
        r#"glen_attempts_total{outcome="succeeded"} 1"#,
        "glen_solve_seconds_count 1",
        "glen_memory_reserved_bytes 0",
    ];
    eventually("the metrics show it all", || {
        let metrics = server.get("/metrics").expect(200).text();
        lines.iter().all(|line| metrics.lines().any(|given| given == *line)).then_some(())
    });
}

#[test]
fn json_logs_carry_the_request_id() {
    let server = Server::with(&["--log-format", "json"]);
    let send = |id: &str| Reply::from(server.request(Method::GET, "/v1/jobs/x").header("x-request-id", id));
    assert_eq!(send("trace-7").header("x-request-id"), "trace-7");
    assert_eq!(send("\"quoted\" text").header("x-request-id").len(), 32);
    let lines: Vec<Value> = server.process.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["span"]["id"] == "trace-7" && line["status"] == 404), "{lines:?}");
}

#[test]
fn variables_that_compose_leaves_empty_take_their_defaults() {
    let mut site = crate::harness::Site::new();
    site.set("GLEN_MAX_MEMORY", "");
    site.set("GLEN_EXPIRE_AFTER", "");
    let server = Server::on(site, &[]);
    server.get(server.fit(tiny())["links"]["laplacian"].as_str().unwrap()).expect(200);
}

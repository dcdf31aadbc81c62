//! Requests that schemathesis generates from the contract.

use std::process::Command;

use serde_json::json;

use crate::{
    harness::{Server, Site, csv, id},
    postgres_site,
};

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
    response_headers_conformance,response_schema_conformance";

fn schemathesis(name: &str, server: &Server, config: &str, flags: &[&str]) {
    let folder = server.site.folder.path();
    std::fs::write(folder.join("schemathesis.toml"), config).unwrap();
    let mut command = Command::new("schemathesis");
    command.current_dir(folder).args([
        "run",
        concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml"),
        "--url",
        server.url(),
    ]);
    command.args(["--checks", CHECKS, "--seed", "1", "--max-examples", "50", "--no-color"]).args(flags);
    let output = command.output().expect("schemathesis on the PATH");
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success(), "{report}{}", String::from_utf8_lossy(&output.stderr));
    println!("{name}: schemathesis, {}", report.lines().rfind(|line| line.contains(" generated")).unwrap().trim());
}

#[test]
#[ignore = "slow: tests/soak/run"]
fn soak_generated_requests_stay_within_the_contract() {
    // The time limit ends generated jobs that ask for very many iterations.
    let flags = ["--job-timeout", "1s"];
    schemathesis("PostgreSQL, all routes", &Server::on(postgres_site(), &flags), "", &[]);

    // A generated id never finds anything, so the routes that read are run again on records that exist.
    let server = Server::on(Site::sqlite(), &[]);
    let dataset = server.upload(csv(6, 40));
    let job = server.fit(json!({"dataset": id(&dataset)}));
    let fixed = |routes: &str, id: &str| {
        format!("[[operations]]\ninclude-path-regex = '^/v1/{routes}/'\nparameters = {{ id = '{id}' }}\n")
    };
    let config = fixed("jobs", id(&job)) + &fixed("datasets", id(&dataset));
    schemathesis(
        "SQLite, a finished job",
        &server,
        &config,
        &["--include-method", "GET", "--phases", "coverage,fuzzing"],
    );
    let metrics = server.get("/metrics").text();
    for route in ["jobs/{id}/edges", "datasets/{id}/values"] {
        assert!(metrics.contains(&format!("route=\"/v1/{route}\",status=\"200\"")), "{route} was never reached");
    }
}

//! The service under kills, freezes, a store that comes and goes, load and generated requests. `tests/soak/run` runs these and prints their figures.

#![cfg(target_os = "linux")]

mod contract;
#[allow(dead_code, unused_imports, reason = "the API tests use the rest")]
#[path = "../api/harness/mod.rs"]
mod harness;
mod kills;
mod load;
mod mix;

use harness::Site;

const HEARTBEAT: [&str; 2] = ["--heartbeat-timeout", "2s"];
const HEARTBEAT_SECONDS: f64 = 2.0;

fn postgres_site() -> Site {
    harness::postgres_url().expect("GLEN_TEST_POSTGRES");
    Site::with_folder_store()
}

/// Iterations of `glen` on a table of this shape that take about `seconds` on this machine, as busy as it is now.
fn iterations_for(server: &harness::Server, nodes: usize, signals: usize, seconds: f64) -> u64 {
    let probe = serde_json::json!({"data": harness::counts(nodes, signals), "method": "glen", "max_iterations": 300});
    (300.0 * seconds / server.fit(probe)["summary"]["seconds"].as_f64().unwrap()).ceil() as u64
}

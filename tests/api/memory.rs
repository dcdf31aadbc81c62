//! Uploads and downloads stay within the server's memory, and do not hold each other up.

use std::{
    io::{Read, Write},
    thread::scope,
};

use flate2::{Compression, write::GzEncoder};
use reqwest::Method;
use serde_json::json;

use crate::harness::{Server, Site, counts, id, npy_header, sparse_counts};

/// A NumPy file of numbers that are long as text.
fn npy(nodes: usize, signals: usize) -> Vec<u8> {
    let mut file = npy_header(nodes, signals);
    file.extend((0..nodes * signals).flat_map(|cell| (cell as f64).sqrt().to_le_bytes()));
    file
}

#[test]
fn a_stalled_download_does_not_hold_up_another() {
    // Downloads share a quarter of this, which is room for one of the two.
    let server = Server::with(&["--max-memory", "56MB", "--client-timeout", "1h"]);
    let values = format!("/v1/datasets/{}/values", id(&server.upload(npy(1000, 1000))));
    let mut stalled = server.request(Method::GET, &format!("{values}?format=csv")).send().unwrap();
    let other = server.get(&format!("{values}?format=csv")).expect(200).body;
    let mut resumed = Vec::new();
    stalled.read_to_end(&mut resumed).unwrap();
    assert!(resumed.len() > 15_000_000 && resumed == other);
}

#[test]
fn a_job_that_is_given_as_the_first_graph_is_weighed_before_it_is_read() {
    let mut server = Server::start();
    let samples = json!({"site": (0..600).map(|signal| signal / 10).collect::<Vec<_>>()});
    let large = server
        .fit(json!({"data": counts(100, 600), "samples": samples, "group": "site", "method": "gls2", "alpha": 1e6}));
    server.restart_with(&["--max-memory", "3MB"]);
    let request = json!({"data": counts(3, 10), "method": "glen", "initial_graph": id(&large)});
    server.post_json("/v1/jobs", &request).problem(413, "memory_limit");
}

/// A small file that unpacks to 8 bytes for each cell.
fn packed_zeros(nodes: usize, signals: usize) -> Vec<u8> {
    let mut file = GzEncoder::new(Vec::new(), Compression::fast());
    file.write_all(&npy_header(nodes, signals)).unwrap();
    file.write_all(&vec![0; 8 * nodes * signals]).unwrap();
    file.finish().unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn small_files_that_unpack_to_much_take_turns() {
    let server = Server::on(Site::with_folder_store(), &["--max-memory", "160MB"]);
    let before = server.process.megabytes("VmHWM");
    // Each holds 8 MB at least twice over, so together they would pass the limit.
    let file = packed_zeros(1000, 1000);
    scope(|scope| (0..16).for_each(|_| drop(scope.spawn(|| server.upload(&file)))));
    let peak = server.process.megabytes("VmHWM") - before;
    assert!(peak < 160.0, "{peak} MB");
}

#[test]
fn what_cannot_fit_is_refused_before_it_is_built() {
    let server = Server::with(&["--max-memory", "20MB"]);
    server.post_bytes("/v1/datasets", packed_zeros(2000, 2000)).problem(413, "memory_limit");
    let body = format!(r#"{{"data": [[{}1]]}}"#, "1,".repeat(6_000_000));
    server.post_bytes("/v1/jobs", body).problem(413, "memory_limit");
    // Its 3,000 nodes are not left out, since each has a count. Dense, they would take 36 MB.
    let entries: String = (1..=3000).map(|node| format!("{node} {} {node}\n", node % 1500 + 1)).collect();
    let wide = server.upload(format!("%%MatrixMarket matrix coordinate integer general\n3000 1500 3000\n{entries}"));
    server.post_json("/v1/jobs", &json!({"dataset": id(&wide)})).problem(413, "memory_limit");
    server.fit(json!({"dataset": id(&server.upload(sparse_counts())), "top_nodes": 4, "max_iterations": 2}));
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_is_refused_before_any_square_matrix_is_built() {
    let server = Server::with(&["--max-memory", "100MB"]);
    // One matrix of 6,000 x 6,000 takes 288 MB.
    let dataset = server.upload(npy(6000, 8));
    let before = server.process.megabytes("VmHWM");
    let settings = [
        json!({}),
        json!({"method": "glen"}),
        json!({"method": "cgl"}),
        json!({"method": "glen-signed", "hidden_factors": 2}),
        json!({"transform": "rank"}),
        json!({"holdout": 0.1}),
        json!({"allowed_edges": (1..6000).map(|node| [0, node]).collect::<Vec<_>>()}),
    ];
    for mut request in settings {
        request["dataset"] = dataset["id"].clone();
        server.post_json("/v1/jobs", &request).problem(413, "memory_limit");
        let peak = server.process.megabytes("VmHWM") - before;
        assert!(peak < 100.0, "{peak} MB for {request}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_design_is_checked_within_the_memory_or_refused_before_it_is_built() {
    let server = Server::with(&["--max-memory", "100MB", "--workers", "0"]);
    let dataset = server.upload(npy(4, 30_000));
    let before = server.process.megabytes("VmHWM");
    // Written out, the donors would take 120 MB.
    let mut request = json!({
        "dataset": id(&dataset),
        "method": "glen-signed",
        "samples": {"donor": (0..30_000).map(|sample| sample % 500).collect::<Vec<_>>()},
        "covariates": ["factor(donor)"],
    });
    let check = server.post_json("/v1/jobs/check", &request).expect(200).json();
    assert!(check["refusal"].is_null() && check["fitted_signals"] == 30_000, "{check}");
    server.post_json("/v1/jobs", &request).expect(202);
    // A node that serves as a covariate is copied, each time that it is named.
    request["covariates"] = json!(vec!["0"; 900]);
    assert_eq!(server.post_json("/v1/jobs/check", &request).expect(200).json()["refusal"]["code"], "memory_limit");
    server.post_json("/v1/jobs", &request).problem(413, "memory_limit");
    request["covariates"] = json!(vec!["0"; 2000]);
    server.post_json("/v1/jobs", &request).problem(422, "too_many_covariates");
    // Each level's coefficient has the column's name in its own.
    let name = "n".repeat(400_000);
    request["samples"] = json!({&name: request["samples"]["donor"]});
    request["covariates"] = json!([format!("factor({name})")]);
    server.post_json("/v1/jobs", &request).problem(413, "memory_limit");
    let peak = server.process.megabytes("VmHWM") - before;
    assert!(peak < 100.0, "{peak} MB");
}

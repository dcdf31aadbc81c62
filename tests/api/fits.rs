//! Results over HTTP, against independent solvers and on real data.

use std::path::PathBuf;

use nalgebra::DMatrix;
use serde_json::{Value, json};

use crate::harness::{Server, id};

fn matrix(rows: &Value) -> DMatrix<f64> {
    let rows: Vec<Vec<f64>> = serde_json::from_value(rows.clone()).expect("finite numbers");
    DMatrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j])
}

fn result(server: &Server, job: &Value, route: &str) -> Value {
    server.record(&format!("/v1/jobs/{}/{route}", id(job)))
}

#[test]
fn every_method_matches_its_golden_result() {
    let server = Server::start();
    let dataset = server.upload(include_bytes!("../fixtures/golden/counts.csv"));
    let golden: serde_json::Map<String, Value> =
        serde_json::from_str(include_str!("../fixtures/golden/expected.json")).unwrap();
    assert_eq!(golden.len(), 7);
    for (method, entry) in golden {
        let mut request = entry["params"].clone();
        request["dataset"] = json!(id(&dataset));
        let (ours, expected) =
            (matrix(&result(&server, &server.fit(request), "laplacian")["values"]), matrix(&entry["laplacian"]));
        let error = (ours - &expected).norm() / expected.norm();
        assert!(error < 1e-3, "{method} is off by {error}");
    }
}

#[test]
#[ignore = "needs the real data sets in the folder GLEN_TEST_DATA"]
fn real_data_gives_valid_graphs() {
    let folder = PathBuf::from(std::env::var_os("GLEN_TEST_DATA").expect("GLEN_TEST_DATA"));
    let [animals, oaks, depth] =
        ["animals.csv", "oaks_counts.txt", "oaks_depth.txt"].map(|name| std::fs::read(folder.join(name)).unwrap());
    let server = Server::start();
    let check = |files: &[(&str, &str, &[u8])], fields: &[(&str, &str)], family: &str, shape: (usize, usize)| {
        let job = server.post_form("/v1/jobs?wait=170", files, fields).expect(200).json();
        assert_eq!((&job["status"], &job["params"]["family"]), (&json!("succeeded"), &json!(family)), "{job}");
        let named = result(&server, &job, "laplacian");
        let laplacian = matrix(&named["values"]);
        assert_eq!(laplacian, laplacian.transpose());
        assert!(laplacian.row_sum().amax() < 1e-9 * laplacian.amax() && laplacian.upper_triangle().min() < 0.0);
        assert!((0..shape.0).all(|i| (0..i).all(|j| laplacian[(i, j)] <= 0.0)));
        let source = &result(&server, &job, "edges")["edges"][0]["source"];
        assert!(
            named["nodes"].as_array().unwrap().contains(source) && source.as_str().unwrap().parse::<f64>().is_err()
        );
        assert_eq!(matrix(&result(&server, &job, "denoised")["values"]).shape(), shape);
    };
    for method in ["glen-ep", "glen"] {
        let fields = [("method", method), ("nodes", "columns")];
        check(&[("file", "animals.csv", &animals)], &fields[..1], "bernoulli", (33, 102));
        check(&[("file", "oaks.txt", &oaks)], &fields, "poisson", (114, 116));
        check(&[("file", "oaks.txt", &oaks), ("exposure", "depth.txt", &depth)], &fields, "poisson", (114, 116));
    }
}

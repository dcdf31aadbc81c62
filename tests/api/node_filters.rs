//! `top_nodes` and the other node filters, on small tables and on those too large to solve whole.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::{Value, json};

use crate::harness::{Server, counts, id};

/// Past the size from which only the fitted rows are loaded.
const NODES: usize = 4200;
const SIGNALS: usize = 30;
/// The places of the nodes that vary most.
const VARIABLE: [usize; 5] = [3, 10, 2001, 2002, 4199];

fn result(server: &Server, job: &Value, name: &str) -> Value {
    server.record(&format!("/v1/jobs/{}/{name}", id(job)))
}

fn fitted(server: &Server, job: &Value) -> Vec<usize> {
    let offsets = result(server, job, "offsets")["values"].as_array().unwrap().clone();
    (0..offsets.len()).filter(|&node| !offsets[node].is_null()).collect()
}

/// Rare single counts, but for the [`VARIABLE`] nodes.
fn wide_table() -> Vec<Vec<f64>> {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut rows: Vec<Vec<f64>> =
        (0..NODES).map(|_| (0..SIGNALS).map(|_| f64::from(random.random_bool(0.05))).collect()).collect();
    for (node, row) in VARIABLE.into_iter().zip(counts(5, SIGNALS)) {
        rows[node] = row.iter().map(|count| 4.0 * count).collect();
    }
    rows
}

fn matrix_market(rows: &[Vec<f64>]) -> String {
    let cells = rows.iter().zip(1..).flat_map(|(row, i)| row.iter().zip(1..).map(move |(x, j)| (i, j, *x)));
    let entries: Vec<String> = cells.filter(|cell| cell.2 != 0.0).map(|(i, j, x)| format!("{i} {j} {x}\n")).collect();
    format!(
        "%%MatrixMarket matrix coordinate real general\n{} {} {}\n{}",
        rows.len(),
        rows[0].len(),
        entries.len(),
        entries.concat()
    )
}

#[test]
fn counts_are_ranked_by_their_residuals_and_measurements_by_their_variance() {
    let server = Server::start();
    // Nodes 0 and 1 are abundant and follow the depth. Nodes 2 and 3 are rare and take turns.
    let row = |count: fn(usize) -> usize| (0..20).map(count).collect::<Vec<_>>();
    let data = [
        row(|j| 900 * (1 + j % 5)),
        row(|j| 700 * (1 + j % 5) + j),
        row(|j| 30 * (j % 2)),
        row(|j| 30 - 30 * (j % 2)),
        row(|j| 1 + j % 5),
    ];
    let cases = [
        (json!({}), [2, 3]),
        (json!({"transform": "log"}), [2, 3]),
        (json!({"family": "gaussian"}), [0, 1]),
        (json!({"min_prevalence": 0.6, "exclude_nodes": ["4"]}), [0, 1]),
    ];
    for (settings, expected) in cases {
        let mut request = json!({"data": data, "top_nodes": 2, "max_iterations": 2});
        request.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
        let job = server.fit(request);
        assert_eq!(fitted(&server, &job), expected, "{settings}");
    }
    let refused = server.post_json("/v1/jobs", &json!({"data": data, "top_nodes": 1}));
    assert_eq!(refused.expect(422).json()["parameter"], "top_nodes");
}

#[test]
fn a_subset_of_a_large_table_is_fitted_as_it_would_be_in_the_whole() {
    let server = Server::with(&["--max-nodes", "100"]);
    let rows = wide_table();
    let kept: Vec<&Vec<f64>> = VARIABLE.iter().map(|&node| &rows[node]).collect();
    let kingdoms: Vec<&str> = (0..NODES).map(|node| ["bacteria", "fungi"][node % 2]).collect();
    let totals = |of: &dyn Fn(usize) -> bool| -> Vec<f64> {
        (0..SIGNALS).map(|j| (0..NODES).filter(|&node| of(node)).map(|node| rows[node][j]).sum()).collect()
    };
    let within = VARIABLE.map(|own| totals(&|node| node % 2 == own % 2));
    let datasets = [server.upload(matrix_market(&rows)), server.upload(json!(rows).to_string())];

    for (exposure, by_hand) in [("total", json!(totals(&|_| true))), ("total:kingdom", json!(within))] {
        let alone = server.fit(json!({"data": kept, "exposure": by_hand, "max_iterations": 3}));
        for dataset in &datasets {
            let attributes = json!({"kingdom": kingdoms});
            let job = server.fit(json!({"dataset": id(dataset), "top_nodes": 5, "exposure": exposure, "node_attributes": attributes, "max_iterations": 3}));
            assert_eq!(fitted(&server, &job), VARIABLE);
            assert_eq!(
                result(&server, &job, "laplacian?nodes=fitted")["values"],
                result(&server, &alone, "laplacian")["values"]
            );
            assert_eq!((&job["summary"]["nodes"], &job["params"]["top_nodes"]), (&json!(NODES), &json!(5)));
            assert!(job["memory_bytes"].as_u64().unwrap() < 20_000_000, "{job}");
            assert_eq!(result(&server, &job, "nodes")["nodes"][NODES - 2]["kingdom"], "bacteria");
        }
    }

    let refused = server.post_json("/v1/jobs", &json!({"dataset": id(&datasets[0])}));
    assert!(refused.problem(413, "too_many_nodes").contains("`top_nodes`"));
    let by_prevalence = server.fit(json!({"dataset": id(&datasets[0]), "min_prevalence": 0.5, "method": "cgl"}));
    assert!(by_prevalence["summary"]["edges"].as_u64().unwrap() <= 10);
}

#[test]
fn the_nodes_that_are_left_out_still_decide_the_family() {
    let server = Server::start();
    let mut rows = wide_table();
    rows[7][0] = 0.5;
    let dataset = server.upload(matrix_market(&rows));
    let request = json!({"dataset": id(&dataset), "top_nodes": 4, "exclude_nodes": ["3"], "max_iterations": 2});
    let job = server.fit(request.clone());
    assert_eq!((&job["params"]["family"], &job["params"]["exclude_nodes"]), (&json!("gaussian"), &json!(["3"])));
    assert_eq!(fitted(&server, &job), VARIABLE[1..]);

    let with = |name: &str, value: Value| {
        let mut request = request.clone();
        request[name] = value;
        server.post_json("/v1/jobs?wait=120", &request)
    };
    assert!(with("family", json!("poisson")).problem(422, "invalid_value").contains("node `7`"));
    with("allowed_edges", json!([["10", "nobody"]])).problem(422, "unknown_node");
    let star = json!([["10", "2001"], ["10", "2002"], ["10", "4199"], ["10", "5"]]);
    let job = with("allowed_edges", star.clone()).expect(200).json();
    assert_eq!((&job["summary"]["edges"], &job["params"]["allowed_edges"]), (&json!(3), &star));
}

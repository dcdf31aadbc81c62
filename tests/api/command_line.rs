//! `glen fit`, `glen simulate` and `glen reproduce`

use std::{fs, io::Write, process::Stdio};

use glen::solver::{Inputs, Labels, Problem, Table};
use glen::synthetic::{GraphModel, Scores, Simulated, Simulation};
use serde_json::{Value, json};

use crate::harness::{Server, csv, glen, id};

#[test]
fn fit_writes_what_the_server_gives() {
    let folder = tempfile::tempdir().unwrap();
    let (counts, depth) = (csv(5, 20), (1..=20).map(|depth| format!("{depth}\n")).collect::<String>());
    fs::write(folder.path().join("counts.csv"), &counts).unwrap();
    fs::write(folder.path().join("depth.txt"), &depth).unwrap();
    let flags = "fit counts.csv --out results --max-iterations 7 --exposure depth.txt --exclude-nodes n3 --name trial";
    let output = glen().current_dir(&folder).args(flags.split(' ')).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(folder.path().join("counts.csv").exists() && folder.path().join("depth.txt").exists());

    let server = Server::start();
    let files: [(_, _, &[u8]); 2] = [("file", "counts.csv", &counts), ("exposure", "depth.txt", depth.as_bytes())];
    let job = server
        .post_form("/v1/jobs?wait=120", &files, &[("max_iterations", "7"), ("exclude_nodes", "n3")])
        .expect(200)
        .json();
    let written = |name: &str| fs::read_to_string(folder.path().join("results").join(name)).unwrap();
    for result in ["laplacian", "edges", "denoised"] {
        assert_eq!(
            written(&format!("{result}.csv")),
            server.get(&format!("/v1/jobs/{}/{result}?format=csv", id(&job))).text()
        );
    }
    let summary: Value = serde_json::from_str(&written("summary.json")).unwrap();
    assert_eq!(
        (&summary["params"]["max_iterations"], &summary["params"]["exposure"]),
        (&json!(7), &json!("depth.txt"))
    );
    assert_eq!(summary["warnings"], job["warnings"]);
}

#[test]
fn fit_reads_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = glen();
    let command = command.args(["fit", "/dev/stdin", "--out"]).arg(folder.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&csv(4, 30)).unwrap();
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"4 nodes x 30 samples, poisson, glen-ep"));
}

#[test]
fn fit_refuses_with_the_cause_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("counts.csv"), csv(4, 10)).unwrap();
    let cases = [
        ("absent.csv", "absent.csv"),
        ("counts.csv --exposure absent.txt", "absent.txt"),
        ("counts.csv --method glen --beta -1", "`beta`"),
        ("counts.csv --family poison", "`poisson`"),
        ("counts.csv --max-iteration 3", "--max-iterations"),
    ];
    for (flags, words) in cases {
        let output =
            glen().current_dir(&folder).args(["fit", "--out", "results"]).args(flags.split(' ')).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
        assert!(!folder.path().join("results").exists());
    }
}

#[test]
fn simulate_makes_the_example_and_its_true_graph() {
    let folder = tempfile::tempdir().unwrap();
    let names =
        include_str!("../../examples/README.md").split_once("--node-names").unwrap().1.split('\'').nth(1).unwrap();
    let flags = "simulate --graph ws --signals 500 --offset 0.5 --seed 3 --out . --node-names";
    assert!(glen().current_dir(&folder).args(flags.split(' ')).arg(names).status().unwrap().success());
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("signals.csv") == include_str!("../../examples/meadow.csv"));
    let diagonal = |(i, line): (usize, &str)| line.split(',').nth(i + 1).unwrap().parse::<f64>().unwrap();
    let trace: f64 = read("true_laplacian.csv").lines().skip(1).enumerate().map(diagonal).sum();
    assert!((trace - 24.0).abs() < 1e-9);

    let refused = glen().current_dir(&folder).args(["simulate", "--out", ".", "--nodes", "1"]).output().unwrap();
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("`nodes` is 1"));
}

/// The six scores of a fit with the settings that a row of `glen reproduce` names, such as "beta 0.1, iteration 3".
fn scores_at(data: &Simulated, method: &str, named: &str) -> [f64; 6] {
    let mut settings = json!({"method": method});
    for (name, value) in named.split(", ").filter_map(|setting| setting.split_once(' ')) {
        settings[if name == "iteration" { "max_iterations" } else { name }] = value.parse().unwrap();
    }
    let (nodes, signals) = data.observations.shape();
    let table = Table::new(data.observations.clone(), Labels::numbered(nodes, signals)).unwrap();
    let problem = Problem::new(table, &serde_json::from_value(settings).unwrap(), Inputs::default()).unwrap();
    Scores::new(&problem.solve(&()).unwrap().graphs[0].laplacian(), &data.laplacian).unwrap().to_array()
}

#[test]
fn reproduce_prints_the_scores_of_the_best_settings_for_each_graph_and_method() {
    let output = glen().args("reproduce --graphs 1 --nodes 8 --signals 60".split(' ')).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let rows = text.lines().filter(|line| line.contains('`'));
    let rows: Vec<Vec<&str>> = rows.map(|row| row.trim_matches(['|', ' ']).split(" | ").collect()).collect();
    assert_eq!(rows.len(), 2 * 3 * 7, "{text}");
    let (structure, weights) = rows.split_at(3 * 7);
    for (structure, weights) in structure.iter().zip(weights) {
        assert_eq!(structure[..2], weights[..2]);
        let graph = GraphModel::ALL.iter().find(|graph| graph.to_string().eq_ignore_ascii_case(structure[0])).unwrap();
        let data = Simulation::new(*graph, 8, 60).run(0).unwrap();
        let [for_structure, for_weights] =
            [structure, weights].map(|row| scores_at(&data, row[1].trim_matches('`'), row[5]));
        let refitted = for_structure[..3].iter().chain(&for_weights[3..]).map(|score| format!("{score:.3}"));
        assert_eq!([&structure[2..5], &weights[2..5]].concat(), refitted.collect::<Vec<_>>(), "{structure:?}");
        // Each table's settings beat the other's on its own score: PR-AUC, and the Laplacian's error.
        assert!(for_structure[1] >= for_weights[1] && for_weights[3] <= for_structure[3], "{structure:?}");
    }
}

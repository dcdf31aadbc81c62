//! `subset`, `exclude_samples`, `min_depth` and `aggregate` through the server and `glen fit`, and what the methods
//! paragraph says of them.

use std::{fmt::Write, fs};

use serde_json::{Value, json};

use crate::harness::{Server, changed, counts, glen, id};

fn result(server: &Server, job: &Value, name: &str) -> Value {
    server.record(&format!("/v1/jobs/{}/{name}", id(job)))
}

#[track_caller]
fn assert_has(text: &str, phrases: &[&str]) {
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no `{phrase}` in: {text}"));
}

/// 14 taxa in 120 samples, of which each step of preparation leaves out some.
fn study() -> Value {
    let data = changed(14, 120, |i, j, count| match (i, j) {
        (_, 2 | 4 | 6) | (10, _) => 0.0,
        (11, _) => f64::from(j % 20 == 0),
        (0, 8 | 10) => f64::NAN,
        _ => count + 1.0,
    });
    let each = |value: fn(usize) -> Value| (0..120).map(value).collect::<Vec<_>>();
    json!({
        "data": data,
        "samples": {
            "site": each(|j| ["north", "south", "None", "east"][j % 4].into()),
            "age": each(|j| if j == 12 { Value::Null } else { (20 + j % 37).into() }),
            "batch": each(|j| (1 + j % 3).into()),
        },
        "node_attributes": {
            "phylum": ["P", "P", "P", "P", "P", "Q", "Q", "Q", "Q", "Q", "Q", "Q", "Q", "Q"],
            "genus": ["A", "A", "B", null, null, "C", "D", "D", "E", "F", "G", "H", "I", "J"],
        },
        "subset": {"site": ["north", "None"]},
        "exclude_samples": ["0", "1", "14"],
        "min_depth": 5,
        "aggregate": "genus",
        "exclude_nodes": ["J"],
        "min_prevalence": 0.5,
        "top_nodes": 7,
        "covariates": ["age", "factor(batch)"],
        "group": "site",
        "method": "glen-signed",
        "max_iterations": 4,
    })
}

#[test]
fn the_check_the_job_and_the_methods_paragraph_count_what_was_fitted() {
    let server = Server::start();
    let check = server.post_json("/v1/jobs/check", &study()).expect(200).json();
    let steps = |axis: &str| -> Vec<String> {
        let steps = check["fitted"][axis].as_array().unwrap().iter();
        steps.map(|step| format!("{} {}", step["step"].as_str().unwrap(), step["remaining"])).collect()
    };
    assert_eq!(
        steps("signal_steps"),
        ["input 120", "subset 60", "exclude_samples 58", "min_depth 55", "incomplete 54"]
    );
    let of_nodes =
        ["input 14", "aggregate 11", "exclude_nodes 10", "uninformative 9", "min_prevalence 8", "top_nodes 7"];
    assert_eq!(steps("node_steps"), of_nodes);
    let [site, age] = ["site", "age"].map(|name| {
        check["sample_columns"].as_array().unwrap().iter().find(|column| column["name"] == name).unwrap().clone()
    });
    assert_eq!((&site["values"][0], &site["range"]), (&json!({"value": "None", "count": 30}), &Value::Null));
    assert_eq!((&age["type"], &age["range"], &age["missing"]), (&json!("number"), &json!([20.0, 56.0]), &json!(1)));

    let job = server.fit(study());
    assert_eq!(job["summary"]["fitted"], check["fitted"]);
    assert_eq!((&job["params"]["subset"], &job["params"]["aggregate"]), (&study()["subset"], &json!("genus")));
    // The counts in the paragraph, from the results themselves.
    let latent = result(&server, &job, "latent?nodes=fitted");
    let rows = latent["values"].as_array().unwrap();
    let samples: Vec<usize> = (0..120).filter(|&j| !rows[0][j].is_null()).collect();
    let north = samples.iter().filter(|&&j| j % 4 == 0).count();
    let missing = if latent["nodes"].as_array().unwrap().contains(&json!("A")) { 2 } else { 0 };
    assert_eq!(job["summary"]["fitted"]["missing_cells"], missing);
    let methods = server.get(&format!("/v1/jobs/{}/methods", id(&job))).text();
    assert_has(
        &methods,
        &[
            &format!("a network of {} nodes from {} samples", rows.len(), samples.len()),
            "Of the 120 samples in the data, we left out 60 samples whose site was not north or None, 2 samples by name, 3 \
             samples whose total was below 5 and 1 sample with a missing covariate or group.",
            "summed the 14 nodes in the data by genus, which gave 11 nodes (2 with no genus went by the nearest higher rank",
            "Of those 11, we left out 1 node by name, 1 node that carried no information",
            "1 node with a non-zero value in less than 50% of the samples",
            "1 node beyond the 7 most variable",
            "Intervals are 95% posterior intervals",
            "age (a number, with a linear effect) and batch (a category of 3 levels, with 1 as the reference)",
            &format!("(None, n = {}; north, n = {north})", samples.len() - north),
        ],
    );

    let mut again = job["params"].clone();
    again["dataset"] = job["dataset"].clone();
    assert_eq!(result(&server, &server.fit(again), "adjacency"), result(&server, &job, "adjacency"));
}

#[test]
fn the_methods_paragraph_says_what_each_method_did_with_missing_cells() {
    let server = Server::start();
    let data = changed(5, 40, |i, j, count| if j == 0 || (i == 1 && j < 4) { f64::NAN } else { count });
    let cases = [
        (json!({"method": "cgl"}), "replaced by its node's mean", false),
        (json!({"max_iterations": 2}), "added nothing to the likelihood", true),
        (
            json!({"method": "glen-signed", "family": "poisson", "max_iterations": 2}),
            "added nothing to the likelihood",
            true,
        ),
        (json!({"method": "glen-signed", "max_iterations": 2}), "completed by the EM algorithm (Dempster", false),
        (
            json!({"method": "glen-signed", "transform": "log", "max_iterations": 2}),
            "completed by the EM algorithm",
            false,
        ),
    ];
    for (mut request, treatment, propagates) in cases {
        request["data"] = json!(data);
        let methods = server.get(&format!("/v1/jobs/{}/methods", id(&server.fit(request)))).text();
        let counts =
            ["5 nodes from 39 samples", "1 sample with nothing observed", "Of the 195 fitted values, 3 (1.54%) were"];
        assert_has(&methods, &[&counts[..], &[treatment]].concat());
        assert_eq!(methods.contains("expectation propagation"), propagates, "{methods}");
    }
}

#[test]
fn results_that_read_the_data_again_see_the_sums_and_the_chosen_samples() {
    let mut server = Server::start();
    let data = counts(6, 30);
    let request = json!({
        "data": data,
        "node_attributes": {
            "Rank2": ["p__P", "p__Q", "p__P", "p__Q", "p__Q", "p__Q"],
            "Rank6": ["g__A", "g__", "g__A", "g__C", "g__C", "g__C"],
        },
        "aggregate": "Rank6",
        "exclude_samples": ["0", "7"],
        "max_iterations": 2,
    });
    let job = server.fit(request);
    server.restart();
    let sum = |members: &[usize], j: usize| {
        if [0, 7].contains(&j) { Value::Null } else { members.iter().map(|&node| data[node][j]).sum::<f64>().into() }
    };
    let number = |value: &Value| value.as_f64().map_or(Value::Null, Value::from);
    let scatter = result(&server, &job, "scatter?source=A&target=C");
    let heatmap = result(&server, &job, "heatmap?of=data");
    let row = heatmap["nodes"].as_array().unwrap().iter().position(|name| name == "C").unwrap();
    let denoised = result(&server, &job, "denoised");
    assert_eq!(denoised["nodes"], json!(["A", "unclassified Q", "C"]));
    for j in 0..30 {
        let point = &scatter["scatter"][j];
        assert_eq!([number(&point["x"]), number(&point["y"])], [sum(&[0, 2], j), sum(&[3, 4, 5], j)]);
        assert_eq!(number(&heatmap["values"][row][j]), sum(&[3, 4, 5], j));
        assert_eq!(denoised["values"][2][j].is_null(), [0, 7].contains(&j));
    }
    assert_eq!(result(&server, &job, "nodes")["nodes"][2]["phylum"], "Q");
    server.get(&format!("/v1/jobs/{}/graph?format=svg&color_by=phylum", id(&job))).expect(200);
}

#[cfg(target_os = "linux")]
#[test]
fn a_sparse_table_is_prepared_in_the_memory_of_its_entries() {
    // Dense, it would take 3.2 GB, and its sums 1.6 GB.
    let (nodes, samples) = (20_000, 20_000);
    let mut file = format!("%%MatrixMarket matrix coordinate integer general\n{nodes} {samples} {}\n", 5 * samples);
    for j in 0..samples {
        (0..4).for_each(|i| writeln!(file, "{} {} {}", 2 * i + 1 + j % 2, j + 1, 1 + (j / 7 * (i + 1)) % 9).unwrap());
        writeln!(file, "{} {} 1", 9 + j % (nodes - 8), j + 1).unwrap();
    }
    let server = Server::with(&["--max-memory", "200MB"]);
    let idle = server.process.megabytes("VmHWM");
    let job = server.fit(json!({
        "dataset": id(&server.upload(file)),
        "node_attributes": {"gene": (0..nodes).map(|i| format!("g{}", i / 2)).collect::<Vec<_>>()},
        "samples": {"kind": (0..samples).map(|j| ["t", "t", "b"][j % 3]).collect::<Vec<_>>()},
        "aggregate": "gene",
        "subset": {"kind": "t"},
        "min_depth": 6,
        "min_prevalence": 0.5,
        "method": "cgl",
    }));
    assert_eq!(result(&server, &job, "adjacency?nodes=fitted")["nodes"], json!(["g0", "g1", "g2", "g3"]));
    let scatter = result(&server, &job, "scatter?source=g0&target=g3");
    assert_eq!((scatter["scatter"][7]["y"].as_f64(), scatter["scatter"][8]["y"].as_f64()), (Some(5.0), None));
    let peak = server.process.megabytes("VmHWM") - idle;
    assert!(peak < 100.0, "{peak:.0} MB");
}

#[test]
fn glen_fit_takes_them_as_flags_and_shows_the_columns_and_the_steps() {
    let folder = tempfile::tempdir().unwrap();
    for (name, part) in [("counts.json", "data"), ("samples.json", "samples"), ("taxa.json", "node_attributes")] {
        fs::write(folder.path().join(name), study()[part].to_string()).unwrap();
    }
    let flags = "fit counts.json --samples samples.json --node-attributes taxa.json --aggregate genus --subset site=north,None \
                 --subset batch=1,2 --exclude-samples 0 --min-depth 5 --covariates age --max-iterations 2 --print nodes";
    let output = glen().current_dir(&folder).args(flags.split_whitespace()).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_has(&String::from_utf8_lossy(&output.stdout), &["\nunclassified P,"]);
    assert_has(
        &String::from_utf8_lossy(&output.stderr),
        &[
            "sample column `site`: 4 categories: None (30), east (30), north (30), south (30)\n",
            "sample column `age`: numbers from 20 to 56; 1 missing\n",
            "samples: 120 in the data, 40 after `subset`, 39 after `exclude_samples`, 37 after `min_depth`, 36 with",
            "nodes: 14 in the data, 11 after `aggregate`, 10 that carry information\n",
            "10 of 11 nodes x 36 of 120 samples",
        ],
    );
}

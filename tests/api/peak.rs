//! Calls every route with large but allowed input, and holds the growth of the process's memory to `--max-memory`.
//!
//! It fails until each route of the contract has had a successful call. A new result needs no more than a job below
//! that has it, and its `required` options in [`query`].

use std::{collections::BTreeSet, io, thread::scope};

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Server, Site, all_pairs, counts, id, npy_header};

const MAX_MEGABYTES: f64 = 160.0;
/// Requests that are sent at once.
const CROWD: usize = 4;

struct Watched {
    api: Server,
    /// What the program takes before its first request, which no budget counts.
    idle_megabytes: f64,
}

impl Watched {
    #[track_caller]
    fn check(&self, after: &str) {
        let peak = self.api.process.megabytes("VmHWM") - self.idle_megabytes;
        assert!(peak < MAX_MEGABYTES, "{peak:.0} MB after {after}");
    }

    /// Takes the answer to its end, which is the result or a refusal of its size or its format. Returns the status.
    fn download(&self, path: &str) -> u16 {
        let mut answer = self.api.request(Method::GET, path).send().unwrap();
        let status = answer.status().as_u16();
        if status == 200 {
            io::copy(&mut answer, &mut io::sink()).unwrap();
        } else {
            let problem: Value = answer.json().unwrap();
            assert!(
                ["memory_limit", "unsuitable_format"].contains(&problem["code"].as_str().unwrap()),
                "{path}: {problem}"
            );
        }
        self.check(path);
        status
    }

    fn download_in_a_crowd(&self, path: &str) {
        scope(|scope| (0..CROWD).for_each(|_| drop(scope.spawn(|| assert_eq!(self.download(path), 200, "{path}")))));
    }

    /// Returns the job's path.
    fn fit(&self, request: Value) -> String {
        let job = self.api.fit(request);
        self.check(&format!("a fit with {}", job["params"]));
        format!("/v1/jobs/{}", id(&job))
    }

    /// Each of the job's results that is `wanted`, in each of its formats that is.
    fn download_results(&self, job: &str, wanted: impl Fn(&str, &str) -> bool) {
        let is_signed = self.api.record(job)["params"]["method"] == "glen-signed";
        for result in self.api.record(&format!("{job}/results"))["results"].as_array().unwrap() {
            let name = result["name"].as_str().unwrap();
            let formats = result["formats"].as_array().unwrap().iter().map(|format| format.as_str().unwrap());
            for format in formats.filter(|format| wanted(name, format)) {
                self.download(&format!("{job}/{name}?format={format}{}", query(result, is_signed)));
            }
        }
    }
}

/// The options that make a result largest.
fn query(result: &Value, is_signed: bool) -> String {
    let options = [("fdr", "1"), ("max_rows", "1000"), ("max_columns", "1000"), ("source", "0"), ("target", "1")];
    let applies = |(name, _): &(&str, &str)| {
        result["options"].as_array().unwrap().contains(&json!(name)) && (is_signed || *name != "fdr")
    };
    options.into_iter().filter(applies).map(|(name, value)| format!("&{name}={value}")).collect()
}

fn npy(nodes: usize, signals: usize) -> Vec<u8> {
    let mut file = npy_header(nodes, signals);
    file.extend(counts(nodes, signals).into_iter().flatten().flat_map(f64::to_le_bytes));
    file
}

fn many_cells(server: &Watched) {
    let dataset = server.api.upload(npy(20, 40_000));
    let path = format!("/v1/datasets/{}", id(&dataset));
    server.download_in_a_crowd(&format!("{path}/values?format=npy"));
    let donors = json!({"donor": (0..40_000).map(|signal| signal % 1000).collect::<Vec<_>>()});
    let design = json!({"dataset": id(&dataset), "samples": donors, "covariates": ["factor(donor)"]});
    server.api.post_json("/v1/jobs/check", &design).expect(200);
    server.check("a check with many donors");
    let job = server.fit(json!({"dataset": id(&dataset), "max_iterations": 1}));
    server.download_results(&job, |name, format| format == "npy" || (name == "scatter" && format != "png"));
    server.api.delete(&path).expect(204);
}

fn many_names(server: &Watched) {
    let entries: String = (1..=400).map(|node| format!("{node} {node} 1\n")).collect();
    let file = format!("%%MatrixMarket matrix coordinate integer general\n300000 1000 400\n{entries}");
    let datasets = [(); 3].map(|()| server.api.upload(&file));
    server.check("uploads of many names");
    server.download_in_a_crowd("/v1/datasets");
    server.download_in_a_crowd(&format!("/v1/datasets/{}", id(&datasets[0])));
    server.download_in_a_crowd(&format!("/v1/datasets/{}/values?max_nodes=1", id(&datasets[0])));
}

fn long_lists(server: &Watched) {
    let names: Vec<String> = (0..400).map(|node| node.to_string()).collect();
    let dataset = server.api.upload(npy(400, 20));
    let request =
        json!({"dataset": id(&dataset), "allowed_edges": all_pairs(&names), "top_nodes": 10, "method": "cgl"});
    let submit = || server.api.post_bytes("/v1/jobs", request.to_string()).expect(202).header("location").to_owned();
    let jobs = scope(|scope| [(); CROWD].map(|()| scope.spawn(submit)).map(|thread| thread.join().unwrap()));
    server.check("jobs with long lists");
    server.api.post_json("/v1/jobs/check", &request).expect(200);
    for path in ["/v1/jobs".to_owned(), format!("{}?wait=120", jobs[0]), format!("{}/events", jobs[0])] {
        server.download_in_a_crowd(&path);
    }
    server.download_in_a_crowd(&format!("{}/archive", jobs[0]));
    server.api.post_bytes(&format!("{}/cancel", jobs[1]), "").expect(200);
    server.api.delete(&jobs[2]).expect(204);

    let (id, list) = (id(&dataset), "0,".repeat(3_000_000));
    server
        .api
        .post_bytes("/v1/jobs", format!(r#"{{"dataset": "{id}", "beta": [{list}0]}}"#))
        .problem(422, "invalid_parameter");
    server.api.post_form("/v1/jobs", &[], &[("dataset", id), ("exclude_nodes", &list)]).problem(413, "memory_limit");
    server.check("lists that are refused");
}

fn many_graphs(server: &Watched) {
    let (groups, size) = (8, 30);
    let site: Vec<String> = (0..groups * size).map(|signal| format!("site {}", signal / size)).collect();
    let samples = json!({"site": site, "age": (0..groups * size).map(|signal| signal % 7).collect::<Vec<_>>()});
    let job = server.fit(json!({"dataset": id(&server.api.upload(npy(90, groups * size))), "samples": samples,
        "method": "glen-signed", "group": "site", "covariates": ["age"], "hidden_factors": 1, "max_iterations": 3}));
    server.download_results(&job, |_, _| true);
    server.download_in_a_crowd(&format!("{job}/graph?format=pdf&group=site%200&fdr=1"));
}

/// Each as `GET /v1/jobs`.
fn routes_of_contract(yaml: &str) -> BTreeSet<String> {
    let mut path = "";
    let mut routes = BTreeSet::new();
    for line in yaml.lines().skip_while(|line| *line != "paths:").take_while(|line| *line != "components:") {
        let Some(key) = line.strip_suffix(':').map(str::trim_start) else { continue };
        match line.len() - line.trim_start().len() {
            2 => path = key,
            4 => drop(routes.insert(format!("{} {path}", key.to_uppercase()))),
            _ => {}
        }
    }
    routes
}

/// Those that the server's metrics count a success for.
fn routes_that_answered(metrics: &str) -> BTreeSet<String> {
    let route = |line: &str| match line.strip_prefix("glen_http_requests_total")?.split('"').collect::<Vec<_>>()[..] {
        [_, method, _, route, _, status, _] if status.starts_with('2') => Some(format!("{method} {route}")),
        _ => None,
    };
    metrics.lines().filter_map(route).collect()
}

#[test]
fn no_route_takes_the_process_past_its_memory() {
    let api = Server::on(Site::with_folder_store(), &["--max-memory", &format!("{MAX_MEGABYTES}MB")]);
    let server = Watched { idle_megabytes: api.process.megabytes("VmRSS"), api };
    for large_input in [many_cells, many_names, long_lists, many_graphs] {
        large_input(&server);
    }
    for path in ["/healthz", "/readyz", "/metrics"] {
        server.download_in_a_crowd(path);
    }
    let contract = routes_of_contract(&server.api.get("/openapi.yaml").text());
    assert!(contract.contains("DELETE /v1/jobs/{id}"), "{contract:?}");
    let answered = routes_that_answered(&server.api.get("/metrics").text());
    assert_eq!(contract.difference(&answered).collect::<Vec<_>>(), [""; 0], "call these routes here");
    server.check("all");
}

//! The result routes. `tests/python/test_exports.py` reads every format back with other libraries.

use std::io::Read;

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Reply, Server, counts, id};

type Rows = Vec<Vec<f64>>;

/// The routes of one finished job.
struct Results<'a> {
    server: &'a Server,
    job: Value,
}

impl<'a> Results<'a> {
    fn of(server: &'a Server, request: Value) -> Self {
        Self { server, job: server.fit(request) }
    }

    fn path(&self, result: &str) -> String {
        format!("/v1/jobs/{}/{result}", id(&self.job))
    }

    fn get(&self, result: &str) -> Reply {
        self.server.get(&self.path(result))
    }

    fn json(&self, result: &str) -> Value {
        self.get(result).expect(200).json()
    }

    fn text(&self, result: &str) -> String {
        self.get(result).expect(200).text()
    }

    fn values<T: serde::de::DeserializeOwned>(&self, result: &str) -> T {
        serde_json::from_value(self.json(result)["values"].take()).unwrap()
    }

    fn edges(&self, query: &str) -> Vec<Value> {
        self.json(&format!("edges?{query}"))["edges"].as_array().unwrap().clone()
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-12 * a.abs().max(b.abs()), "{a} is not {b}");
}

/// Three trials of 6 nodes x 30 signals.
fn trials() -> Vec<Rows> {
    let all = counts(6, 90);
    (0..3).map(|k| all.iter().map(|row| row[30 * k..][..30].to_vec()).collect()).collect()
}

#[test]
fn edges_are_the_positive_weights_heaviest_first_and_filters_combine() {
    let server = Server::start();
    let results = Results::of(&server, json!({"data": counts(10, 200)}));
    let (adjacency, edges): (Rows, _) = (results.values("adjacency"), results.edges(""));
    assert_eq!(edges.len(), adjacency.iter().flatten().filter(|&&w| w > 0.0).count() / 2);
    assert_eq!(results.job["summary"]["edges"], edges.len());
    assert!(edges.is_sorted_by(|a, b| number(&a["weight"]) >= number(&b["weight"])));
    for edge in &edges {
        let [i, j] = ["source", "target"].map(|end| edge[end].as_str().unwrap().parse::<usize>().unwrap());
        assert!(i < j && adjacency[i][j] == number(&edge["weight"]));
    }

    assert_eq!(results.edges("top=3"), edges[..3]);
    assert!(results.edges("top=0").is_empty());
    assert_eq!(results.edges(&format!("min_weight={}", edges[4]["weight"])), edges[..5]);
    let mut zs: Vec<f64> = edges.iter().map(|edge| number(&edge["z"])).collect();
    zs.sort_by(f64::total_cmp);
    let z = zs[zs.len() / 2];
    let evident: Vec<_> = edges.iter().filter(|edge| number(&edge["z"]) >= z).cloned().collect();
    assert!(evident.len() < edges.len());
    assert_eq!(results.edges(&format!("min_z={z}")), evident);
    assert_eq!(results.edges(&format!("min_z={z}&top=2")), evident[..2]);
    assert!(results.get("edges?min_weight=NaN").problem(422, "invalid_parameter").contains("min_weight"));

    let laplacian: Rows = results.values("laplacian?normalize=trace");
    assert_close((0..10).map(|i| laplacian[i][i]).sum(), 10.0);
    assert_eq!(results.values::<Rows>("adjacency?normalize=trace")[0][1], -laplacian[0][1]);
    assert_eq!(results.values::<Vec<f64>>("degrees?normalize=trace")[3], laplacian[3][3]);
    assert_eq!(results.job["summary"]["iterations"], results.json("history")["history"].as_array().unwrap().len());
}

#[test]
fn format_overrules_accept_and_accept_is_weighed() {
    let server = Server::start();
    let results = Results::of(&server, json!({"data": counts(4, 30)}));
    let ask = |result, accept| Reply::from(server.request(Method::GET, &results.path(result)).header("accept", accept));
    for (result, accept, expected) in [
        ("laplacian", "*/*", "application/json"),
        ("laplacian", "text/csv, */*", "text/csv"),
        ("laplacian", "text/csv;q=0.5, application/x-npy", "application/x-npy"),
        ("laplacian", "text/*, text/csv;q=0", "text/tab-separated-values"),
        ("laplacian", "text/html,application/xml;q=0.9,*/*;q=0.8", "application/json"),
        ("laplacian?format=csv", "application/json", "text/csv"),
        ("graph", "image/*", "image/svg+xml"),
    ] {
        let reply = ask(result, accept).expect(200);
        assert!(reply.header("content-type").starts_with(expected), "{accept}: {}", reply.header("content-type"));
    }
    assert!(ask("edges", "application/x-npy").problem(406, "not_acceptable").contains("text/csv"));
    assert!(results.get("edges?format=xlsx").problem(422, "invalid_parameter").contains("tsv"));
}

#[test]
fn formulas_are_defused_in_tables_alone_and_a_node_that_was_left_out_has_no_values() {
    let server = Server::start();
    let names = ["=SUM(A1)", "-1", "bell\u{7}", "@left out"];
    let request = json!({"data": counts(4, 30), "node_names": names, "exclude_nodes": [names[3]]});
    let results = Results::of(&server, request);
    assert!(results.text("laplacian?format=csv").starts_with("node,'=SUM(A1),-1,bell\u{7},'@left out\n'=SUM(A1),"));
    assert!(results.text("laplacian?format=tsv&escape=false").starts_with("node\t=SUM(A1)\t-1\t"));
    assert!(results.text("edges?format=csv").contains("\n'=SUM(A1),"));
    assert!(results.text("graph?format=graphml").contains(r#"<node id="bell\u0007">"#));
    assert_eq!(results.json("offsets")["nodes"], json!(names));
    assert_eq!(results.json("offsets")["values"][3], Value::Null);
    assert!(results.text("offsets?format=csv").ends_with("\n'@left out,\n"));
    assert!(results.text("laplacian?format=csv").ends_with("\n'@left out,0,0,0,0\n"));
}

#[test]
fn trials_add_a_first_axis_and_one_can_be_picked() {
    let server = Server::start();
    let each = Results::of(&server, json!({"data": trials(), "per_trial": true}));
    for result in ["laplacian", "degrees", "communities", "denoised"] {
        let (all, one) = (each.json(result), each.json(&format!("{result}?trial=2")));
        assert_eq!(all["trials"], json!(["0", "1", "2"]));
        assert_eq!((&one["values"], one.get("trials")), (&all["values"][2], None));
    }
    assert_eq!(each.edges("").iter().filter(|edge| edge["trial"] == 1).count(), each.edges("trial=1").len());
    assert!(each.text("history?format=csv").starts_with("trial,iteration,change,objective\n0,1,,"));
    assert!(each.get("latent?trial=3").problem(422, "unknown_trial").contains("`0` to `2`"));
    assert!(each.get("laplacian?format=mtx").problem(422, "unsuitable_format").contains("trial"));

    let (mean, degrees): (_, Rows) = (each.json("graph"), each.values("degrees"));
    let node = &mean["elements"]["nodes"][4];
    assert_close(number(&node["data"]["degree"]), degrees.iter().map(|trial| trial[4]).sum::<f64>() / 3.0);
    assert_eq!(each.json("graph?trial=1&top=2")["elements"]["nodes"][4]["position"], node["position"]);

    let pooled = Results::of(&server, json!({"data": trials()}));
    assert_eq!(pooled.values::<Rows>("laplacian?trial=1"), pooled.values::<Rows>("laplacian"));
    assert_eq!(pooled.values::<Vec<Rows>>("denoised").len(), 3);
}

#[test]
fn a_named_trial_is_picked_by_its_name() {
    let server = Server::start();
    let table = |[a, b]: [&str; 2]| {
        let rows = [a, b]
            .into_iter()
            .zip(1..)
            .map(|(trial, k)| format!("{trial},x,s,{k}\n{trial},x,t,5\n{trial},y,s,6\n{trial},y,t,7\n"));
        format!("trial,node,signal,value\n{}", rows.collect::<String>())
    };
    let first_cell = |names, trial| {
        let dataset =
            server.post_bytes("/v1/datasets?layout=long&trial_column=trial", table(names).into_bytes()).json();
        let reply =
            server.get(&format!("/v1/datasets/{}/values?trial={trial}&max_nodes=1&max_signals=1", id(&dataset)));
        reply.json()["values"].take()
    };
    assert_eq!(first_cell(["left", "right"], "right"), json!([[2]]));
    assert_eq!(first_cell(["left", "right"], "1"), json!([[2]]));
    assert_eq!(first_cell(["true", "TRUE"], "TRUE&escape=FALSE"), json!([[2]]));
    assert_eq!(first_cell(["1", "2"], "1"), json!([[1]]));
    assert_eq!(first_cell(["1", "2"], "0"), Value::Null);
}

#[test]
fn a_result_that_the_method_lacks_is_refused_with_the_way_out() {
    let server = Server::start();
    let baseline = Results::of(&server, json!({"data": counts(5, 40), "method": "cgl"}));
    for result in ["denoised", "latent", "uncertainty", "heatmap?of=denoised"] {
        let detail = baseline.get(result).problem(404, "no_such_result");
        assert!(detail.contains("`cgl`") && detail.contains("`glen-ep`"), "{detail}");
    }
    assert_eq!(baseline.edges("")[0]["z"], Value::Null);
    for result in ["edges?min_z=2", "graph?min_z=2"] {
        assert!(baseline.get(result).problem(422, "no_evidence").contains("min_weight"));
    }
    let archive = zip::ZipArchive::new(std::io::Cursor::new(baseline.get("archive").expect(200).body)).unwrap();
    assert!(archive.index_for_name("laplacian.csv").is_some() && archive.index_for_name("denoised.csv").is_none());
}

#[test]
fn a_jobs_links_and_its_list_of_results_are_those_that_answer() {
    let server = Server::start();
    let results = Results::of(&server, json!({"data": counts(5, 40), "method": "cgl"}));
    let list = results.json("results")["results"].take();
    let names: Vec<&str> = list.as_array().unwrap().iter().map(|result| result["name"].as_str().unwrap()).collect();
    for name in ["edges", "nodes", "graph", "methods", "archive", "denoised", "probability", "differences", "loadings"]
    {
        let is_listed = names.contains(&name);
        assert_eq!(results.get(name).status, if is_listed { 200 } else { 404 }, "{name}");
        assert_eq!(results.job["links"][name], json!(is_listed.then(|| results.path(name))));
    }
    assert!(names.contains(&"nodes") && !names.contains(&"denoised"));
    assert!(results.get("scatter?source=0").problem(422, "invalid_parameter").contains("`target`"));
    assert!(results.get("edges?fdr=0.1").problem(422, "no_evidence").contains("`glen-signed`"));
    results.get("edges?group=a").problem(422, "unknown_group");
    results.get("offsets?top=3").problem(422, "unknown_parameter");
}

#[test]
fn every_result_needs_its_owners_key_and_a_finished_job() {
    let server = Server::with(&["--workers", "0", "--api-keys", "a:secret-of-a-0123456,b:secret-of-b-0123456"]);
    let submit = server.request(Method::POST, "/v1/jobs").bearer_auth("secret-of-a-0123456");
    let job = Reply::from(submit.json(&json!({"data": counts(4, 20)}))).expect(202).json();
    let status = |path: &str, key| Reply::from(server.request(Method::GET, path).bearer_auth(key)).status;
    let statuses = |path: String| ["secret-of-a-0123456", "secret-of-b-0123456", "none"].map(|key| status(&path, key));
    let results = "laplacian adjacency degrees offsets communities denoised latent uncertainty edges history graph \
                   archive heatmap heatmap?of=data results nodes methods probability loadings coefficients \
                   differences scatter?source=0&target=1";
    for result in results.split(' ') {
        assert_eq!(statuses(format!("/v1/jobs/{}/{result}", id(&job))), [409, 404, 401], "{result}");
    }
    assert_eq!(statuses(format!("/v1/datasets/{}/values", job["dataset"].as_str().unwrap())), [200, 404, 401]);
}

#[test]
fn a_large_matrix_is_streamed_whole_and_compressed() {
    let server = Server::start();
    let data = counts(40, 4000);
    let dataset = server.post_bytes("/v1/datasets", serde_json::to_vec(&data).unwrap()).expect(201).json();
    let request = server.request(Method::GET, &format!("/v1/datasets/{}/values", id(&dataset)));
    let reply = Reply::from(request.header("accept-encoding", "gzip")).expect(200);
    assert_eq!((reply.header("content-encoding"), reply.header("transfer-encoding")), ("gzip", "chunked"));
    let mut text = String::new();
    flate2::read::GzDecoder::new(&reply.body[..]).read_to_string(&mut text).unwrap();
    assert_eq!(
        serde_json::from_value::<Rows>(serde_json::from_str::<Value>(&text).unwrap()["values"].take()).unwrap(),
        data
    );
}

#[test]
fn a_heat_map_reduces_blocks_in_the_order_of_communities() {
    let server = Server::start();
    let data = trials();
    let results = Results::of(&server, json!({"data": data}));
    let map = results.json("heatmap?of=data&max_rows=2&max_columns=3&first_signal=20&max_signals=100");
    assert_eq!((&map["row_bounds"], &map["column_bounds"]), (&json!([0, 3, 6]), &json!([20, 24, 28, 30])));
    let order: Vec<usize> =
        map["nodes"].as_array().unwrap().iter().map(|n| n.as_str().unwrap().parse().unwrap()).collect();
    let communities: Vec<usize> = results.values("communities");
    assert!(order.is_sorted_by_key(|&i| communities[i]));
    let block = data.iter().flat_map(|trial| order[3..].iter().flat_map(|&i| &trial[i][28..]));
    assert_close(number(&map["values"][1][2]), block.sum::<f64>() / 18.0);

    let denoised: Rows = results.values("denoised?trial=1");
    assert_eq!(results.values::<Rows>("heatmap?of=denoised&trial=1")[0], denoised[order[0]]);
    let heaviest = number(&results.edges("top=1")[0]["weight"]);
    assert_eq!(results.values::<Rows>("heatmap?max_rows=1&max_columns=1"), [[heaviest]]);
    for query in ["max_rows=0", "max_columns=1001", "of=data&first_signal=30", "first_signal=1"] {
        results.get(&format!("heatmap?{query}")).problem(422, "invalid_parameter");
    }
}

#[test]
fn the_dashboard_is_served_whole_under_a_strict_policy() {
    let server = Server::with(&["--api-keys", "a:secret-of-a-0123456"]);
    let policy = server.get("/").expect(200).header("content-security-policy").to_owned();
    assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{policy}");
    let web = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/web"));
    let mut paths = vec![web.to_owned()];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| ["js", "css", "svg"].iter().any(|web| extension == *web)) {
            server.get(&format!("/assets/{}", path.strip_prefix(web).unwrap().display())).expect(200);
        }
    }
    assert!(server.get("/docs/swagger-ui-bundle.js").expect(200).text().contains("SwaggerUIBundle"));
}

//! Behind a proxy that serves glen under a path. `tests/python/test_proxy.py` does the same with nginx and a browser.

use reqwest::Method;
use serde_json::Value;

use crate::harness::{Reply, Server, csv, id, tiny};

fn assert_under(prefix: &str, record: &Value) {
    for link in record["links"].as_object().unwrap().values() {
        assert!(link.as_str().unwrap().starts_with(&format!("{prefix}/v1/")), "{link}");
    }
}

#[test]
fn every_link_and_location_keeps_the_prefix() {
    let server = Server::start();
    let request = |method, path: &str| server.request(method, path).header("x-forwarded-prefix", "/lab/glen/");
    let dataset = Reply::from(request(Method::POST, "/v1/datasets").body(csv(3, 9)));
    let job = Reply::from(request(Method::POST, "/v1/jobs?wait=60").json(&tiny()));
    for (created, kind) in [(&dataset, "datasets"), (&job, "jobs")] {
        let path = format!("/v1/{kind}/{}", id(&created.json()));
        assert_eq!(created.header("location"), format!("/lab/glen{path}"));
        assert_under("/lab/glen", &created.json());
        assert_under("/lab/glen", &Reply::from(request(Method::GET, &path)).json());
        assert_under("/lab/glen", &Reply::from(request(Method::GET, &format!("/v1/{kind}"))).json()[kind][0]);
        assert_under("", &server.record(&path));
    }
    let path = format!("/v1/jobs/{}", id(&job.json()));
    assert_under("/lab/glen", &Reply::from(request(Method::POST, &format!("{path}/cancel"))).json());
    let events = Reply::from(request(Method::GET, &format!("{path}/events"))).text();
    let data = events.lines().find_map(|line| line.strip_prefix("data: ")).unwrap();
    assert_under("/lab/glen", &serde_json::from_str(data).unwrap());
}

#[test]
fn a_prefix_that_is_not_a_plain_path_is_passed_over() {
    let server = Server::start();
    let path = format!("/v1/datasets/{}", id(&server.upload(csv(3, 9))));
    for prefix in
        ["", "/", "glen", "//x.example", "/\\x.example", "https://x.example", "/a/..", "/%2e%2e", "/a?b", "/a, /b"]
    {
        let reply = Reply::from(server.request(Method::GET, &path).header("x-forwarded-prefix", prefix));
        assert_eq!(reply.json()["links"]["self"], path, "{prefix}");
    }
}

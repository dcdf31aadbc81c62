//! Keys, and the guard of a server with none.

use reqwest::Method;
use serde_json::json;

use crate::harness::{Process, Reply, Server, Site, csv, id, tiny};

pub const KEYS: &str = "ada:secret-of-ada-0123,bo:secret-of-bo-01234";
pub const ADA: Option<&str> = Some("secret-of-ada-0123");
pub const BO: Option<&str> = Some("secret-of-bo-01234");

#[test]
fn every_route_of_the_api_needs_a_key() {
    let mut server = Server::with(&["--api-keys", KEYS]);
    let contract = server.get("/openapi.yaml").expect(200).text();
    let (mut path, mut checked) = (String::new(), 0);
    for line in contract.lines().take_while(|line| *line != "components:") {
        if let Some(route) = line.strip_prefix("  /") {
            path = format!("/{}", route.trim_end_matches(':').replace("{id}", "x"));
        } else if ["    get:", "    post:", "    delete:"].contains(&line)
            && (path.starts_with("/v1") || path == "/metrics")
        {
            let reply =
                Reply::from(server.request(line.trim_matches([' ', ':']).to_uppercase().parse().unwrap(), &path));
            reply.problem(401, "unauthorized");
            assert_eq!(reply.header("www-authenticate"), "Bearer");
            checked += 1;
        }
    }
    assert!(checked > 20, "only {checked} routes were found");
    for wrong in ["secret-of-ada-012", "ada:secret-of-ada-0123", "ada"] {
        server.key = Some(wrong);
        server.get("/v1/jobs").problem(401, "unauthorized");
    }
    for open in ["/", "/healthz", "/readyz"] {
        server.get(open).expect(200);
    }
}

#[test]
fn a_key_sees_only_its_own() {
    let mut server = Server::with(&["--api-keys", KEYS, "--log-level", "debug"]);
    let retried = |server: &Server| {
        Reply::from(server.request(Method::POST, "/v1/jobs?wait=120").header("idempotency-key", "k").json(&tiny()))
            .json()
    };
    server.key = ADA;
    let (dataset, job) = (server.upload(csv(4, 20)), retried(&server));

    server.key = BO;
    for link in [&dataset, &job].iter().flat_map(|record| record["links"].as_object().unwrap().values()) {
        server.get(link.as_str().unwrap()).problem(404, "not_found");
    }
    server.delete(&format!("/v1/datasets/{}", id(&dataset))).problem(404, "not_found");
    server.delete(&format!("/v1/jobs/{}", id(&job))).problem(404, "not_found");
    server.post_bytes(&format!("/v1/jobs/{}/cancel", id(&job)), b"").problem(404, "not_found");
    server.post_json("/v1/jobs", &json!({"dataset": id(&dataset)})).problem(404, "not_found");
    for (parameter, other) in
        [("exposure", &dataset), ("binomial_n", &dataset), ("initial_graph", &dataset), ("initial_graph", &job)]
    {
        server.post_json(&format!("/v1/jobs?{parameter}={}", id(other)), &tiny()).problem(404, "not_found");
    }
    assert_eq!(server.record("/v1/jobs")["jobs"], json!([]));
    assert_eq!(server.record("/v1/datasets")["datasets"], json!([]));
    assert_ne!(id(&retried(&server)), id(&job));

    server.key = ADA;
    assert_eq!(server.record("/v1/jobs")["jobs"], json!([job]));
    let told = server.process.log() + &server.get("/metrics").expect(200).text();
    assert!(told.contains("ada") && !told.contains("secret-of"));
}

#[test]
fn keys_come_from_a_file_and_the_name_default_takes_over_old_work() {
    let mut server = Server::start();
    let job = server.fit(tiny());
    let file = server.site.folder.path().join("keys");
    std::fs::write(&file, "# The lab\r\ndefault: old-secret-0123456\r\n\r\ndefault:new-secret-0123456\r\n").unwrap();
    server.restart_with(&["--api-keys-file", file.to_str().unwrap()]);
    server.get("/v1/jobs").expect(401);
    for secret in ["old-secret-0123456", "new-secret-0123456"] {
        server.key = Some(secret);
        assert_eq!(server.record("/v1/jobs")["jobs"], json!([job]));
    }
}

#[test]
fn unsafe_settings_stop_the_start_without_showing_a_secret() {
    let site = Site::sqlite();
    let refusal = |flags: &[&str]| Process::try_start(&site, &[&["serve"], flags].concat()).err().expect("a refusal");
    assert!(refusal(&["--bind", "0.0.0.0:0"]).contains("--allow-anonymous"));
    assert!(refusal(&["--bind", "0.0.0.0:0", "--api-keys", ""]).contains("--allow-anonymous"));
    assert!(refusal(&["--api-keys-file", "/dev/null"]).contains("no keys"));
    assert!(refusal(&["--allowed-origins", "*"]).contains("not an origin"));
    for keys in ["hunter2", "a:hunter2,b:hunter2", "a:", "hunter2 x:y"] {
        let message = refusal(&["--api-keys", keys]);
        assert!(message.contains("--api-keys") && !message.contains("hunter2"), "{message}");
    }
    assert!(!site.data_dir().exists());
}

#[test]
fn an_open_server_warns_that_old_docker_does_not_keep_it_to_loopback() {
    // No machine has this address, so the server warns and then never listens.
    let flags = ["serve", "--allow-anonymous", "--bind", "192.0.2.1:0"];
    let log = Process::try_start(&Site::sqlite(), &flags).err().expect("no such address");
    for text in [&log, include_str!("../../docker-compose.yml")] {
        assert!(text.contains("Docker before 28") && text.contains("GLEN_API_KEYS"), "{text}");
    }
}

#[test]
fn with_no_keys_other_pages_and_names_are_refused() {
    let server =
        Server::with(&["--allowed-origins", "https://Lab.example.org/", "--allowed-hosts", "bench.example.org"]);
    let call = |method, headers: &[(&str, &str)]| {
        Reply::from(
            headers
                .iter()
                .fold(server.request(method, "/v1/jobs"), |request, (name, value)| request.header(*name, *value)),
        )
    };
    for host in ["localhost:8080", "127.0.0.1", "[::1]:1", "glen.localhost", "BENCH.example.org:8080"] {
        call(Method::GET, &[("host", host)]).expect(200);
    }
    for host in ["other.example.org", "localhost.example.org", "127.0.0.1.example.org", "notlocalhost"] {
        call(Method::GET, &[("host", host), ("origin", &format!("http://{host}"))]).problem(403, "forbidden_host");
    }
    for origin in ["https://other.example.org", "null", "http://127.0.0.1:1", "https://lab.example.org.example.net"] {
        for method in [Method::GET, Method::POST, Method::OPTIONS] {
            call(method, &[("origin", origin)]).problem(403, "forbidden_origin");
        }
    }
    call(Method::GET, &[("sec-fetch-site", "cross-site"), ("sec-fetch-dest", "script")])
        .problem(403, "forbidden_origin");
    call(Method::GET, &[("sec-fetch-site", "cross-site"), ("sec-fetch-dest", "document")]).expect(200);
    call(Method::GET, &[("origin", server.url())]).expect(200);

    let lab = ("origin", "https://lab.example.org");
    assert_eq!(call(Method::GET, &[lab]).expect(200).header("access-control-allow-origin"), lab.1);
    let asks = [lab, ("access-control-request-method", "POST"), ("access-control-request-headers", "authorization")];
    assert_eq!(call(Method::OPTIONS, &asks).expect(200).header("access-control-allow-headers"), "authorization");
}

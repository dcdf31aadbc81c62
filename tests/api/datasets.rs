//! Uploading, listing and deleting data sets.

use reqwest::Method;
use serde_json::json;

use crate::harness::{Reply, Server, csv, endless, id};

const TABLE: &str = "species,a,b,c\nfox,1,0,\nhare,4,2,7\n";

#[test]
fn the_bytes_decide_the_format_whatever_the_content_type() {
    let server = Server::start();
    for content_type in ["application/x-www-form-urlencoded", "application/json", "multipart/form-data", "image/png"] {
        let request = server.request(Method::POST, "/v1/datasets?name=woods").header("content-type", content_type);
        let reply = Reply::from(request.body(TABLE)).expect(201);
        let dataset = reply.json();
        assert_eq!(server.record(reply.header("location")), dataset);
        let expected = json!({"name": "woods", "nodes": 2, "signals": 3, "trials": 1, "missing": 1,
            "node_names": ["fox", "hare"], "suggested_family": "poisson"});
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(&dataset[field], value, "{field} with {content_type}");
        }
        assert_eq!(dataset["read_as"]["format"], "csv");
        assert_eq!(dataset["input"]["sha256"], "d7dffcf0995776d9d384473b869ff6321178f5779f8d8c88aec00b59c2d9ff65");
    }
}

#[test]
fn forms_are_read_as_clients_really_write_them() {
    let server = Server::start();
    let part =
        |head: &str, content: &str| format!("--B\r\nContent-Disposition: form-data; {head}\r\n\r\n{content}\r\n");
    let option = part("name=\"nodes\"\r\nContent-Type: text/plain", "columns");
    let file = part("name=\"file\"; filename=\"C:\\data\\woods.csv\"", TABLE);
    let forms = [
        format!("{option}{file}"),
        format!("{file}{option}{}", part("name=\"sheet\"", "")),
        format!("{}{}", part("name=file", TABLE), part("name=\"nodes\"; filename=\"nodes\"", "columns")),
    ];
    for (index, form) in forms.iter().enumerate() {
        let request =
            server.request(Method::POST, "/v1/datasets").header("content-type", "multipart/form-data; boundary=\"B\"");
        let dataset = Reply::from(request.body(format!("{form}--B--\r\n"))).expect(201).json();
        assert_eq!(dataset["node_names"], json!(["a", "b", "c"]), "form {index}");
        assert_eq!(dataset["input"]["read_options"], json!({"nodes": "columns"}));
        assert_eq!(dataset["name"], if index < 2 { json!("woods.csv") } else { json!(null) });
    }
    let request =
        server.request(Method::POST, "/v1/datasets").header("content-type", "multipart/form-data; boundary=B");
    Reply::from(request.body(file)).problem(400, "malformed_body");
}

#[test]
fn bad_uploads_are_refused_with_the_place_and_leave_nothing() {
    let server = Server::start();
    let reply = server.post_bytes("/v1/datasets", "node,a,b,c\nfox,1,2,3\nhare,4,5o,6\nowl,1,1,1\n").expect(422);
    assert!(reply.text().contains("5o") && reply.text().contains("hare"), "{}", reply.text());
    server.post_bytes("/v1/datasets", "").problem(422, "missing_data");
    assert!(
        server.post_bytes("/v1/datasets?node=columns", TABLE).problem(422, "unknown_parameter").contains("`nodes`")
    );
    assert!(server.post_bytes("/v1/datasets?beta=1", TABLE).problem(422, "unknown_parameter").contains("of a job"));
    assert_eq!(server.record("/v1/datasets")["datasets"], json!([]));
}

#[test]
fn data_sets_are_listed_in_pages_and_deleted() {
    let server = Server::start();
    let uploaded: Vec<_> = (2..5).map(|nodes| server.upload(csv(nodes, 6))).collect();
    let first = server.record("/v1/datasets?limit=2");
    assert_eq!(first["datasets"], json!([uploaded[2], uploaded[1]]));
    let rest = server.record(&format!("/v1/datasets?limit=2&cursor={}", first["next"].as_str().unwrap()));
    assert_eq!((&rest["datasets"], &rest["next"]), (&json!([uploaded[0]]), &json!(null)));

    let path = format!("/v1/datasets/{}", id(&uploaded[0]));
    server.delete(&path).expect(204);
    server.get(&path).problem(404, "not_found");
    server.delete(&path).problem(404, "not_found");
}

#[test]
fn a_data_set_cannot_be_deleted_from_under_a_job() {
    let server = Server::start();
    let job = server.submit(endless());
    let dataset = format!("/v1/datasets/{}", server.record(&job)["dataset"].as_str().unwrap());
    assert!(server.delete(&dataset).problem(409, "in_use").contains(job.rsplit('/').next().unwrap()));
    server.cancel(&job);
    server.delete(&dataset).expect(204);

    let done = server.fit(json!({"dataset": id(&server.upload(csv(4, 30)))}));
    server.delete(done["links"]["dataset"].as_str().unwrap()).expect(204);
    server.get(done["links"]["denoised"].as_str().unwrap()).expect(200);
}

#[test]
fn the_list_gives_what_the_key_stores_and_may_store() {
    let server = Server::with(&["--max-stored-bytes", "5MB"]);
    let dataset = server.upload(csv(4, 30));
    let list = server.record("/v1/datasets");
    assert_eq!((&list["stored_bytes"], &list["max_stored_bytes"]), (&dataset["stored_bytes"], &json!(5_000_000)));
    server.fit(json!({"dataset": id(&dataset), "max_iterations": 2}));
    assert!(server.record("/v1/datasets")["stored_bytes"].as_u64() > dataset["stored_bytes"].as_u64());
}

#[test]
fn a_sparse_file_cannot_ask_for_millions_of_names_with_one_entry() {
    let server = Server::start();
    let market = |size: &str| format!("%%MatrixMarket matrix coordinate integer general\n{size} 1\n1 1 1\n");
    let detail = server.post_bytes("/v1/datasets", market("2000000 2000000")).problem(413, "too_many_cells");
    assert!(detail.contains("1 entry"), "{detail}");
    assert_eq!(server.upload(market("30000 50000"))["nodes"], 30_000);
}

//! Long lists in records, and lists that come back from exported tables.

use serde_json::{Value, json};

use crate::harness::{Server, all_pairs, counts, id};

#[test]
fn a_record_has_its_long_lists_unless_it_is_asked_for_in_brief() {
    let mut server = Server::start();
    let names: Vec<String> = (0..30).map(|node| format!("{node:040}")).collect();
    let pairs = json!(all_pairs(&names));
    let request = json!({"data": counts(30, 40), "node_names": names, "allowed_edges": pairs,
        "exclude_nodes": [names[0]], "method": "cgl"});
    let whole = server.fit(request);
    assert_eq!(
        (&whole["params"]["allowed_edges"], &whole["input"]["read_options"]["node_names"]),
        (&pairs, &json!(names))
    );
    let mut brief = whole.clone();
    brief["params"].as_object_mut().unwrap().remove("allowed_edges");
    brief["input"]["read_options"] = json!({});
    let job = format!("/v1/jobs/{}", id(&whole));
    let dataset = whole["links"]["dataset"].as_str().unwrap();

    let check = |server: &Server| {
        for (query, expected) in [("", &whole), ("?brief=true", &brief)] {
            assert_eq!(&server.record(&format!("{job}{query}")), expected);
            assert_eq!(server.record(&format!("/v1/jobs{query}")), json!({"jobs": [expected], "next": null}));
            let events = server.get(&format!("{job}/events{query}")).expect(200).text();
            let data = events.strip_prefix("event: succeeded\ndata: ").unwrap().strip_suffix("\n\n").unwrap();
            assert_eq!(&serde_json::from_str::<Value>(data).unwrap(), expected);

            let record = server.record(&format!("{dataset}{query}"));
            assert_eq!(record.get("node_names"), query.is_empty().then_some(&json!(names)));
            assert_eq!(server.record(&format!("/v1/datasets{query}"))["datasets"], json!([record]));
        }
        assert!(server.get(&format!("{job}/methods")).text().contains("435"));
    };
    check(&server);
    // As earlier releases left them.
    server.site.sql("UPDATE glen_jobs SET brief = NULL; UPDATE glen_datasets SET brief = NULL");
    server.restart();
    check(&server);
    assert_eq!(server.fit(json!({"dataset": whole["dataset"], "method": "cgl"}))["input"], whole["input"]);
}

#[test]
fn a_long_field_of_a_form_arrives_whole_among_the_others() {
    let server = Server::start();
    let names: Vec<String> = (0..30).map(|node| format!("{node:01000}")).collect();
    let (data, pairs) = (json!(counts(30, 40)).to_string(), json!(all_pairs(&names)));
    let fields = [
        ("name", "first"),
        ("allowed_edges", &pairs.to_string()),
        ("node_names", &names.join("\n")),
        ("data", &data),
        ("method", "cgl"),
    ];
    let job = server.post_form("/v1/jobs", &[], &fields).expect(202).json();
    assert!(job["params"]["allowed_edges"] == pairs && job["name"] == "first" && job["params"]["method"] == "cgl");
}

#[test]
fn exported_tables_are_taken_back_with_their_escaped_names() {
    let server = Server::start();
    let names = ["+ctrl", "k__B;=1+1;", "'=literal", "plain"];
    let job = server.fit(json!({"data": counts(4, 200), "node_names": names}));
    let export = |result: &str| server.get(&format!("/v1/jobs/{}/{result}?format=csv", id(&job))).expect(200).body;
    let edges = export("edges");
    let text = String::from_utf8_lossy(&edges);
    assert!(text.contains("'+ctrl") && text.contains("k__B;'=1+1;"), "{text}");

    let files: [(_, _, &[u8]); 3] = [
        ("allowed_edges", "edges.csv", &edges),
        ("node_attributes", "nodes.csv", &export("nodes")),
        ("initial_graph", "adjacency.csv", &export("adjacency")),
    ];
    let fields = [("dataset", job["dataset"].as_str().unwrap()), ("method", "glen"), ("max_iterations", "2")];
    let again = server.post_form("/v1/jobs?wait=120", &files, &fields).expect(200).json();
    assert_eq!(again["status"], "succeeded", "{again}");
    let used = again["params"]["allowed_edges"].as_array().unwrap().iter().flat_map(|pair| pair.as_array().unwrap());
    assert!(names.iter().all(|name| used.clone().any(|end| end == name)), "{again}");

    let without = server.fit(json!({"dataset": job["dataset"], "exclude_nodes": ["'+ctrl"], "max_iterations": 2}));
    assert_eq!(without["params"]["exclude_nodes"], json!(["+ctrl"]));
}

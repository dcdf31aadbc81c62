//! Limits on size, queue, storage, time and memory, and slow clients.

use std::{
    io::{Read, Write},
    net::TcpStream,
    time::Duration,
};

use serde_json::json;

use crate::{
    access::{ADA, BO, KEYS},
    harness::{Server, Site, csv, endless, id, tiny},
};

/// Sends raw bytes, and keeps the connection open.
fn connect(server: &Server, start: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url().trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.write_all(start.as_bytes()).unwrap();
    stream
}

fn until_closed(mut stream: TcpStream) -> String {
    let mut answer = Vec::new();
    stream.read_to_end(&mut answer).unwrap();
    String::from_utf8_lossy(&answer).into_owned()
}

#[test]
fn an_upload_past_the_limit_is_told_so_however_it_comes() {
    let server = Server::with(&["--max-upload-bytes", "10kB", "--max-nodes", "5"]);
    let large = vec![b'1'; 20 << 20];
    assert!(server.post_bytes("/v1/datasets", &large).problem(413, "too_large").contains("10.0 kB"));
    // With no length to go by, and from a client that sends everything before it reads.
    let mut chunked =
        connect(&server, "POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n");
    chunked.write_all(&[format!("{:x}\r\n", large.len()).as_bytes(), &large, b"\r\n0\r\n\r\n"].concat()).unwrap();
    assert!(until_closed(chunked).starts_with("HTTP/1.1 413"));
    server.post_form("/v1/jobs", &[("file", "x.csv", &large[..20_000])], &[]).problem(413, "too_large");
    server.post_bytes("/v1/jobs", csv(6, 10)).problem(413, "too_many_nodes");
    server.post_bytes("/v1/jobs", csv(5, 10)).expect(202);
}

#[test]
fn a_full_queue_refuses_only_its_own_key() {
    let mut server = Server::with(&["--api-keys", KEYS, "--workers", "0", "--max-queued-jobs", "2"]);
    server.key = ADA;
    let queued = [server.submit(tiny()), server.submit(tiny())];
    let refusal = server.post_json("/v1/jobs", &tiny());
    refusal.problem(429, "queue_full");
    assert!(refusal.header("retry-after").parse::<u32>().is_ok());
    server.key = BO;
    server.submit(tiny());
    server.key = ADA;
    server.cancel(&queued[0]);
    server.submit(tiny());
}

#[test]
fn stored_bytes_are_limited_and_deleting_makes_room() {
    let server = Server::on(Site::with_folder_store(), &["--max-stored-bytes", "20kB"]);
    let dataset = server.upload(csv(10, 150));
    assert!(server.post_bytes("/v1/datasets", csv(10, 150)).problem(413, "storage_limit").contains("20.0 kB"));
    server.post_json("/v1/jobs", &json!({"dataset": id(&dataset)})).problem(413, "storage_limit");
    assert_eq!(server.site.objects().len(), 1);
    server.delete(&format!("/v1/datasets/{}", id(&dataset))).expect(204);
    server.upload(csv(10, 150));
}

#[test]
fn a_job_past_its_time_fails_and_the_next_one_runs() {
    let server = Server::with(&["--job-timeout", "1500ms", "--workers", "1"]);
    let job = server.submit(endless());
    assert_eq!(server.until(&job, "failed")["error"]["code"], "time_limit");
    assert!(server.get(&format!("{job}/edges")).problem(409, "job_failed").contains("1.5 seconds"));
    server.fit(tiny());
}

#[test]
fn a_job_waits_for_memory_or_is_refused_with_the_figure() {
    let mut server = Server::with(&["--workers", "0"]);
    let request = endless();
    let (first, second) = (server.submit(request.clone()), server.submit(request.clone()));
    let need = server.record(&first)["memory_bytes"].as_u64().unwrap();

    server.restart_with(&["--workers", "2", "--max-memory", &(need * 3 / 2).to_string()]);
    server.until(&first, "running");
    assert_eq!(server.record(&format!("{second}?wait=0.5"))["status"], "queued");
    server.cancel(&first);
    server.until(&second, "running");

    server.restart_with(&["--max-memory", &(need - 1).to_string()]);
    let figure = format!("{:.1} MB", need as f64 / 1e6);
    assert!(server.post_json("/v1/jobs", &request).problem(413, "memory_limit").contains(&figure));
    assert!(server.until(&second, "failed")["error"]["message"].as_str().unwrap().contains(&figure));
}

#[test]
fn slow_clients_are_cut_off_and_waits_are_not() {
    let server = Server::with(&["--client-timeout", "1s", "--workers", "0"]);
    let job = server.submit(tiny());
    let upload = "POST /v1/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100000\r\n\r\n1,2\n";
    let (silent, half_headers, stalled) =
        (connect(&server, ""), connect(&server, "GET /healthz HT"), connect(&server, upload));
    let mut trickle = connect(&server, upload);
    let answer = trickle.try_clone().unwrap();
    std::thread::spawn(move || {
        while trickle.write_all(b"1").is_ok() {
            std::thread::sleep(Duration::from_millis(100));
        }
    });
    assert_eq!(server.record(&format!("{job}?wait=1.5"))["status"], "queued");
    assert_eq!(until_closed(silent) + &until_closed(half_headers), "");
    for answer in [until_closed(stalled), until_closed(answer)] {
        assert!(answer.starts_with("HTTP/1.1 408") && answer.contains("client_timeout"), "{answer}");
    }
}

#[test]
fn a_client_that_never_reads_gives_up_its_connection() {
    let server = Server::with(&["--client-timeout", "1s", "--max-connections", "1"]);
    // Far more answers than the sockets' buffers hold.
    let _deaf = connect(&server, &"GET /openapi.yaml HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(600));
    server.get("/healthz").expect(200);
}

//! What is on disk: old and newer versions, damage and expiry.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use serde_json::{Value, json};
use sha2::{Digest, Sha384};

use crate::harness::{Process, Server, Site, copy, counts, csv, endless, eventually, id, sparse_counts, tiny};

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files(&path) } else { [(path.clone(), fs::read(path).unwrap())].into() })
        .collect()
}

/// Later versions may add fields, and list those after the `columns` that there were. They must keep the rest.
fn assert_contains(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().for_each(|(name, value)| assert_contains(&now[name], value, &format!("{place}.{name}")));
        }
        (Value::Array(now), Value::Array(then))
            if now.len() == then.len() || (place.ends_with(".columns") && now.len() > then.len()) =>
        {
            now.iter().zip(then).for_each(|(now, then)| assert_contains(now, then, place));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[test]
fn data_directories_of_every_release_still_open() {
    let releases = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/releases")).unwrap();
    let releases: Vec<_> = releases.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    for release in releases {
        let site = Site::sqlite();
        copy(&release.join("data"), &site.data_dir());
        let server = Server::on(site, &["--heartbeat-timeout", "1s"]);
        let expected: Value = serde_json::from_slice(&fs::read(release.join("expected.json")).unwrap()).unwrap();
        for (path, answer) in expected["answers"].as_object().unwrap() {
            assert_contains(&server.record(path), answer, path);
        }
        for job in expected["unfinished"].as_array().unwrap() {
            server.until(job.as_str().unwrap(), "succeeded");
        }
    }
}

#[test]
fn a_directory_from_a_newer_version_is_refused_untouched() {
    let mut server = Server::on(Site::sqlite(), &[]);
    server.fit(tiny());
    server.process.terminate();
    let (site, version) = (&server.site, server.site.data_dir().join("VERSION"));
    let refused_untouched = || {
        let before = files(&site.data_dir());
        assert!(Process::try_start(site, &["serve"]).err().unwrap().contains("newer version"));
        assert!(files(&site.data_dir()) == before);
    };
    fs::write(&version, "2\n").unwrap();
    refused_untouched();
    fs::write(&version, "1\n").unwrap();
    site.migrate_to_later_version();
    refused_untouched();
}

#[test]
fn a_database_from_a_newer_version_is_refused() {
    let server = Server::start();
    server.site.migrate_to_later_version();
    assert!(Process::try_start(&server.site, &["worker"]).err().unwrap().contains("newer version"));
}

/// Rewrites the history as if the released migrations had been applied with another line ending.
fn record_checksums(site: &Site, line_ending: &str) {
    let released = [
        (1, include_str!("../../migrations/0001_records.sql")),
        (2, include_str!("../../migrations/0002_rounds_and_checkpoints.sql")),
    ];
    for (version, text) in released {
        let digest = hex::encode(Sha384::digest(text.replace('\n', line_ending)));
        let is_sqlite = site.database_url().starts_with("sqlite");
        let bytes = if is_sqlite { format!("x'{digest}'") } else { format!("decode('{digest}', 'hex')") };
        site.sql(&format!("UPDATE glen_migrations SET checksum = {bytes} WHERE version = {version}"));
    }
}

#[test]
fn a_database_made_by_a_windows_build_opens_and_one_with_other_migrations_does_not() {
    let mut server = Server::start();
    let done = server.fit(tiny());
    record_checksums(&server.site, "\r\n");
    server.restart();
    server.get(done["links"]["laplacian"].as_str().unwrap()).expect(200);
    server.fit(tiny());

    record_checksums(&server.site, " \n");
    assert!(Process::try_start(&server.site, &["worker"]).err().unwrap().contains("has been modified"));
}

#[test]
fn damaged_files_are_never_served_or_fitted() {
    let mut server = Server::on(Site::with_folder_store(), &[]);
    let done = server.fit(tiny());
    server.restart_with(&["--workers", "0"]);
    let queued = server.submit(json!({"dataset": done["dataset"]}));
    for name in server.site.objects().iter().filter(|name| name.ends_with(".table") || name.ends_with(".denoised")) {
        let path = server.site.data_dir().join("objects").join(name);
        let mut bytes = fs::read(&path).unwrap();
        *bytes.iter_mut().nth_back(20).unwrap() ^= 1;
        fs::write(path, bytes).unwrap();
    }
    server.restart_with(&[]);
    assert_eq!(server.until(&queued, "failed")["error"]["code"], "corrupt_data");
    server.get(done["links"]["denoised"].as_str().unwrap()).problem(500, "corrupt_data");
    server.get(done["links"]["edges"].as_str().unwrap()).expect(200);
}

#[test]
fn a_table_larger_than_one_part_comes_back_whole() {
    let server = Server::start();
    let row = |node: usize| (0..110_000).map(|j| ((node + j) % 7).to_string()).collect::<Vec<_>>().join(",") + "\n";
    let dataset = server.upload((0..10).map(row).collect::<String>());
    assert!(dataset["stored_bytes"].as_u64().unwrap() > 8 << 20);
    let npy = server.get(&format!("/v1/datasets/{}/values?format=npy", id(&dataset))).expect(200).body;
    assert!(npy.ends_with(&(((9 + 109_999) % 7) as f64).to_le_bytes()) && npy.len() > 8_800_000);
}

#[test]
fn a_sparse_table_is_stored_by_its_entries() {
    let server = Server::start();
    let dataset = server.upload(sparse_counts());
    assert!(dataset["stored_bytes"].as_u64().unwrap() < 200_000, "{}", dataset["stored_bytes"]);
    let npy = server.get(&format!("/v1/datasets/{}/values?format=npy", id(&dataset))).expect(200).body;
    let (cells, _) = npy[npy.len() - 4000 * 1500 * 8..].as_chunks();
    let sum: f64 = cells.iter().map(|cell| f64::from_le_bytes(*cell)).sum();
    assert_eq!(sum, counts(6, 1500).concat().iter().sum::<f64>());
}

#[test]
fn a_data_set_lists_the_columns_that_describe_its_signals() {
    let server = Server::start();
    let file = "sample_id,site,Depth,fox,hare,owl\ns1,north,1.5,3,0,1\ns2,south,2.5,1,4,2\ns3,north,0.5,0,2,7\n";
    let dataset = server.post_bytes("/v1/datasets?nodes=auto", file).expect(201).json();
    let columns = json!([{"name": "site", "type": "category"}, {"name": "Depth", "type": "number"}]);
    assert_eq!((&dataset["sample_columns"], &dataset["node_columns"]), (&columns, &json!([])), "{dataset}");
}

#[test]
fn old_jobs_expire_with_the_data_that_came_with_them() {
    let server = Server::on(Site::with_folder_store(), &["--expire-after", "1s"]);
    let uploaded = server.upload(csv(3, 10));
    let (running, done) = (server.submit(endless()), server.fit(tiny()));
    eventually("the job's data set is gone", || {
        (server.get(done["links"]["dataset"].as_str().unwrap()).status == 404).then_some(())
    });
    server.get(done["links"]["self"].as_str().unwrap()).expect(404);
    let kept = [id(&uploaded), server.record(&running)["dataset"].as_str().unwrap()].map(|id| format!("{id}.table"));
    eventually("only the others' files are left", || (server.site.objects() == kept).then_some(()));
}

//! Uploads and downloads stay within the server's memory, and do not hold each other up.

use std::io::Read;

use reqwest::Method;

use crate::harness::{Server, id};

/// A NumPy file of numbers that are long as text.
fn npy(nodes: usize, signals: usize) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({nodes}, {signals}), }}");
    let mut file = [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes()].concat();
    file.extend((0..nodes * signals).flat_map(|cell| (cell as f64).sqrt().to_le_bytes()));
    file
}

#[test]
fn a_stalled_download_does_not_hold_up_another() {
    // Downloads share a quarter of this, which is room for one of the two.
    let server = Server::with(&["--max-memory", "56MB", "--client-timeout", "1h"]);
    let values = format!("/v1/datasets/{}/values", id(&server.upload(npy(1000, 1000))));
    let mut stalled = server.request(Method::GET, &format!("{values}?format=csv")).send().unwrap();
    let other = server.get(&format!("{values}?format=csv")).expect(200).body;
    let mut resumed = Vec::new();
    stalled.read_to_end(&mut resumed).unwrap();
    assert!(resumed.len() > 15_000_000 && resumed == other);
}

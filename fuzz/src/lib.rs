//! The readers, and the solver whose tables they make, so that a fuzzer neither builds nor instruments the service.

#![allow(dead_code, unused_imports)]

#[path = "../../src/solver/mod.rs"]
mod solver;

#[path = "../../src/formats"]
mod formats {
    pub mod formula;
    pub mod read;
}

use std::io::{Cursor, Write};
use std::sync::Once;

use formats::read::{self, Absent, Layout, Limits, Named, Nodes, ReadOptions};

/// Small, so that any large allocation is a fault.
const LIMITS: Limits =
    Limits { max_bytes: 1 << 20, max_nodes: 200, max_cells: 20_000, max_depth: 8, max_memory: 1 << 26 };

/// Reads the bytes as data, with no options and with some that the bytes themselves pick, and as a table of samples.
pub fn read(bytes: &[u8]) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        // The readers turn a panic inside a format's library into an error. Any other must stop the fuzzer.
        let stop = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let file = panic.location().map_or("", |location| location.file());
            if !["/calamine-", "/parquet-", "/npyz-", "/bytes-", "/hdf5-reader-"]
                .iter()
                .any(|library| file.contains(library))
            {
                stop(panic);
            }
        }));
    });
    let [plain, told] =
        [ReadOptions::default(), options(bytes)].map(|options| read::read_bytes(bytes, &options, &LIMITS));
    for reading in [&plain, &told].into_iter().flatten() {
        assert!(reading.table.stored().len() <= LIMITS.max_cells);
        reading.table.warnings();
    }
    if let (Ok(data), Ok(other)) = (plain, told)
        && let Ok(table) = other.table.dense(&LIMITS)
    {
        let named = Named { labels: data.table.labels(), read_as: &data.read_as };
        let _ = read::match_cells("exposure", named, &table, &other.read_as);
        let _ = read::match_graph("initial_graph", named, &table, &other.read_as);
    }
    let _ = read::read_attributes_bytes(bytes, &LIMITS);
}

fn options(bytes: &[u8]) -> ReadOptions {
    let mut state = bytes.iter().fold(1_u64, |hash, &byte| hash.wrapping_mul(0x100_0000_01b3) ^ u64::from(byte));
    let mut pick = |choices: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ((state >> 33) % choices) as usize
    };
    let mut text = |texts: &[&str]| texts.get(pick(8 * texts.len() as u64)).map(|text| text.to_string());
    let columns = ["1", "2", "3"];
    ReadOptions {
        delimiter: text(&[",", "tab", "space", "'", "\\"]),
        decimal: text(&[".", ","]),
        node_column: text(&columns),
        value_column: text(&columns),
        trial_column: text(&columns),
        ignore_columns: text(&columns).map(|column| vec![column]),
        missing_values: text(&["1", "a"]).map(|code| vec![code]),
        sheet: text(&columns),
        variable: text(&["X", "data", "counts", "x"]),
        axes: text(&["nodes,time,trials", "time,nodes"]),
        keep: text(&["*"]).map(|name| vec![name]),
        nodes: [Nodes::Columns, Nodes::Auto].get(pick(3)).copied(),
        bin: [0.1].get(pick(3)).copied(),
        header: [true, false].get(pick(6)).copied(),
        row_names: [true, false].get(pick(6)).copied(),
        skip_rows: [1].get(pick(8)).copied(),
        layout: [Layout::Long, Layout::Wide].get(pick(10)).copied(),
        absent: [Absent::Zero].get(pick(4)).copied(),
        ..ReadOptions::default()
    }
}

/// A zip archive with right checksums, which a fuzzer would seldom hit upon.
pub fn zip<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(vec![]));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in members {
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

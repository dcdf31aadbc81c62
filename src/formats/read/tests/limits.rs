//! Small files that claim to be large, and large ones under small limits.

use std::io::{Cursor, Write};

use super::*;

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(vec![], flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(super) fn npy(header: &str) -> Vec<u8> {
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat()
}

fn refusal(bytes: impl AsRef<[u8]>, limits: Limits) -> (&'static str, ErrorKind) {
    let error = read_bytes(bytes.as_ref(), &ReadOptions::default(), &limits).unwrap_err();
    (error.code, error.kind)
}

#[test]
fn every_format_keeps_to_the_limits_on_cells_and_memory() {
    let limits = Limits { max_cells: 60, ..Limits::default() };
    let names = [
        "clean.csv",
        "long.csv",
        "counts.csv.gz",
        "fortran-order.npy",
        "counts.npz",
        "counts.mat",
        "counts.mtx",
        "survey.xlsx",
        "pandas-split.json",
    ];
    for bytes in names.map(|name| fixture(&format!("inputs/{name}"))) {
        assert!(read_bytes(&bytes, &ReadOptions::default(), &limits).is_ok());
        assert_eq!(refusal(&bytes, Limits { max_memory: 400, ..limits }), ("memory_limit", ErrorKind::TooLarge));
        assert_eq!(refusal(&bytes, Limits { max_cells: 59, ..limits }), ("too_many_cells", ErrorKind::TooLarge));
    }
}

#[test]
fn a_claimed_size_is_refused_before_it_is_allocated() {
    let ods = r#"<table:table><table:table-row table:number-rows-repeated="4000000000">
        <table:table-cell table:number-columns-repeated="4000000000" office:value="1"/></table:table-row></table:table>"#;
    let unbounded = Limits { max_nodes: usize::MAX, ..Limits::default() };
    for bytes in [
        b"%%MatrixMarket matrix coordinate real general\n9000000000 9000000000 0\n".to_vec(),
        b"%%MatrixMarket matrix coordinate real general\n1 200000000 0\n".to_vec(),
        b"# name: X\n# type: sparse matrix\n# nnz: 0\n# rows: 100000000\n# columns: 1000000\n".to_vec(),
        npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1000000, 1000000)}"),
        zip(&[("content.xml", ods.as_bytes())]),
    ] {
        assert_eq!(refusal(bytes, unbounded).0, "too_many_cells");
    }
    let short = npy("{'descr': '<f8', 'fortran_order': False, 'shape': (10000, 10000)}");
    assert_eq!(refusal(short, unbounded).0, "damaged_file");
    assert_eq!(refusal(b"\x93NUMPY\x02\0\xff\xff\xff\xff{", unbounded).0, "damaged_file");
}

#[test]
fn bytes_are_counted_after_decompression() {
    let limits = Limits { max_bytes: 100_000, ..Limits::default() };
    let (large, half) = ("1,2\n".repeat(25_001), "1,2\n".repeat(15_000));
    for bytes in [
        large.clone().into_bytes(),
        gzip(large.as_bytes()),
        gzip(&gzip(large.as_bytes())),
        zip(&[("xl/workbook.xml", large.as_bytes())]),
        zip(&[("a.npy", half.as_bytes()), ("b.npy", half.as_bytes())]),
    ] {
        assert_eq!(refusal(bytes, limits), ("too_many_bytes", ErrorKind::TooLarge));
    }
}

/// Work that grew with the square of the width would not end.
#[test]
fn a_very_wide_table_of_text_is_refused() {
    let row = format!("1{}\n", ",x".repeat(60_000));
    assert_eq!(refusal(row.repeat(2), Limits::default()).0, "no_numbers");
}

#[test]
fn nesting_is_bounded() {
    let limits = Limits::default();
    assert_eq!(refusal("[".repeat(100_000), limits).0, "too_deep");
    assert_eq!(refusal((0..40).fold(b"1,2".to_vec(), |bytes, _| gzip(&bytes)), limits).0, "too_deep");
    assert_eq!(refusal(npy(&"(".repeat(50_000)), limits).0, "damaged_file");
    // A Parquet schema of 100,000 groups, each inside the last.
    let footer = [&b"\x29\xfc\xa0\x8d\x06"[..], &b"\x48\x01g\x15\x02\0".repeat(100_000), b"\0"].concat();
    let parquet = [b"PAR1", &footer[..], &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat();
    assert_eq!(refusal(parquet, limits).0, "too_deep");
}

#[test]
fn the_newer_formats_keep_to_the_limits() {
    let names = [
        "cells.h5ad",
        "table-hdf5.biom",
        "feature-table.qza",
        "10x-matrix.zip",
        "matlab-v73.mat",
        "matrix.rds",
        "data-frame.rds",
        "table.feather",
        "survey.sav",
        "survey.dta",
        "expression-1.3.gct",
    ];
    for name in names {
        let bytes = fixture(&format!("field/{name}"));
        let limits = Limits { max_cells: 192, max_memory: 1 << 23, ..Limits::default() };
        assert!(read_bytes(&bytes, &ReadOptions::default(), &limits).is_ok(), "{name}");
        assert_eq!(refusal(&bytes, Limits { max_cells: 143, ..limits }).0, "too_many_cells", "{name}");
        assert_eq!(refusal(&bytes, Limits { max_memory: 1500, ..limits }).0, "memory_limit", "{name}");
    }
}

#[test]
fn memory_is_asked_for_by_shape() {
    let text = b"%%MatrixMarket matrix array real general\n3000 3000\n";
    let error =
        read_bytes(text, &ReadOptions::default(), &Limits { max_memory: 1 << 20, ..Limits::default() }).unwrap_err();
    assert_eq!((error.kind, error.needs_memory), (ErrorKind::TooLarge, Some(72_000_000)));
    // No machine has this much, and the allocator's refusal must not abort.
    let text = "%%MatrixMarket matrix array real general\n900000000 900000000\n";
    assert_eq!(refusal(text, Limits { max_cells: usize::MAX, ..Limits::default() }).0, "memory_limit");
}

#[test]
fn sheets_may_not_share_a_part() {
    let link = |id: &str, kind: &str, target: &str| {
        format!(
            r#"<Relationship Id="{id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
        )
    };
    let workbook = |second: &str| {
        let sheet =
            br#"<worksheet><sheetData><row><c r="A1"><v>5</v></c><c r="B1"><v>2</v></c></row></sheetData></worksheet>"#;
        let links = |links: String| format!("<Relationships>{links}</Relationships>");
        zip(&[
            ("_rels/.rels", links(link("r", "officeDocument", "xl/workbook.xml")).as_bytes()),
            (
                "xl/workbook.xml",
                br#"<workbook><sheets><sheet name="s" r:id="a"/><sheet name="t" r:id="b"/></sheets></workbook>"#,
            ),
            (
                "xl/_rels/workbook.xml.rels",
                links(link("a", "worksheet", "worksheets/1.xml") + &link("b", "worksheet", second)).as_bytes(),
            ),
            ("xl/worksheets/1.xml", sheet),
            ("xl/worksheets/2.xml", sheet),
        ])
    };
    assert_eq!(show(read(workbook("worksheets/2.xml"))), "- | - | 5 2");
    assert!(show(read(workbook("/xl/worksheets/1.xml"))).contains("share one part"));
}

/// The 600 cells take 30 MB, and `calamine` would copy them all before the first is looked at.
#[test]
fn the_shared_strings_of_an_xls_are_counted_before_they_are_copied() {
    let bytes = fixture("writers/shared-strings.xls.gz");
    let error = read_bytes(&bytes, &ReadOptions::default(), &Limits { max_memory: 10_000_000, ..Limits::default() })
        .unwrap_err();
    assert!(error.code == "memory_limit" && !error.detail.starts_with("Sheet"), "{error}");
    assert_eq!(refusal(&bytes, Limits { max_bytes: 11_000_000, ..Limits::default() }).0, "too_many_bytes");
}

//! Binary formats and archives, whole and damaged.

use super::limits::{gzip, zip};
use super::*;

/// Each holds nodes `a` and `é`, and signals `p`, `q` and `r`. Their README says how they were made.
const FILES: [&str; 7] =
    ["octave-v7.mat", "octave-text.mat", "scipy-struct.mat", "named.npz", "pandas.parquet", "calc.xls", "calc.ods"];

#[test]
fn files_from_other_programs_keep_their_names() {
    for name in FILES {
        let bytes = fixture(&format!("formats/{name}"));
        for bytes in [gzip(&bytes), zip(&[("__MACOSX/._x", b"\0"), ("folder/x", &bytes)]), bytes] {
            assert_eq!(show(read(bytes)), "a,é | p,q,r | 1 2 3; 4 0 6.5", "{name}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_still_right() {
    let names = ["counts.csv.gz", "fortran-order.npy", "counts.npz", "counts.mat", "survey.xlsx", "pandas-split.json"];
    let paths =
        names.map(|name| format!("inputs/{name}")).into_iter().chain(FILES.map(|name| format!("formats/{name}")));
    for path in paths.filter(|path| !path.contains("text")) {
        let bytes = fixture(&path);
        let whole = read(&bytes).unwrap();
        for length in (130..bytes.len()).step_by(bytes.len() / 40) {
            assert!(read(&bytes[..length]).ok().is_none_or(|cut| values(&cut) == values(&whole)), "{path} at {length}");
        }
    }
}

#[test]
fn an_archive_of_several_files_needs_a_choice() {
    let archive = zip(&[("data/a.csv", b"5,2\n3,4\n"), ("data/b.csv", b"7,1\n0,0\n")]);
    assert!(
        show(read(&archive))
            .starts_with("ambiguous_variable: The zip archive holds several files (`data/a.csv`, `data/b.csv`)")
    );
    assert_eq!(show(read_with(&archive, json!({"variable": "b.csv"}))), "- | - | 7 1; 0 0");
}

#[test]
fn gzip_members_are_joined() {
    assert_eq!(show(read([gzip(b"5,2\n"), gzip(b"3,4\n")].concat())), "- | - | 5 2; 3 4");
}

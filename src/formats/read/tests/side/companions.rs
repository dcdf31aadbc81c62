//! Exposures, totals and graphs, matched to the data.

use super::*;
use crate::solver::Cells;

const DATA: &str = "id,p,q,r\na,1,2,3\nb,4,5,6\n";
const TRIALS: &str = "[[[1, 2, 3], [1, 2, 3], [1, 2, 3], [0, 0, 0]], [[1, 2, 3], [1, 2, 3], [1, 2, 3], [0, 0, 0]]]";

fn both(data: &str, other: &str, options: Value) -> (Reading, Reading) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, other).unwrap();
    let parsed = serde_json::from_value(options.clone()).unwrap();
    (read_with(data, options).unwrap(), read_companion(file.path(), &parsed, &Limits::default()).unwrap())
}

fn named(reading: &Reading) -> Named<'_> {
    Named { labels: reading.table.labels(), read_as: &reading.read_as }
}

fn cells_with(data: &str, other: &str, options: Value) -> String {
    let (data, other) = both(data, other, options);
    match match_cells("exposure", named(&data), dense(&other), &other.read_as).map(|matched| matched.values) {
        Ok(Cells::PerCell(matrix)) => format!("PerCell({:?})", matrix.transpose().as_slice()),
        Ok(cells) => format!("{cells:?}"),
        Err(error) => format!("{}: {}", error.code, error.detail),
    }
}

fn cells(data: &str, other: &str) -> String {
    cells_with(data, other, json!({}))
}

#[test]
fn one_number_a_signal_lies_either_way() {
    for other in [
        "10,20,30",
        "10\n20\n30\n",
        "depth\n10\n20\n30\n",
        "r,p,q\n30,10,20\n",
        "sample,total\nq,20\nr,30\np,10\n",
        "q,20\nr,30\np,10\n",
        "id,r,q,p\ndepth,30,20,10\n",
        "\"x\"\n\"r\" 30\n\"p\" 10\n\"q\" 20\n",
        "\"\",\"x\"\n\"1\",10\n\"2\",20\n\"3\",30\n",
        ",0\nr,30\np,10\nq,20\n",
        ",0\n0,10\n1,20\n2,30\n",
        ",sample,depth\n0,r,30\n1,p,10\n2,q,20\n",
        r#"{"r": 30, "p": 10, "q": 20}"#,
    ] {
        assert_eq!(cells(DATA, other), "PerSignal([10.0, 20.0, 30.0])", "{other}");
        let transposed = "id,a,b\np,1,4\nq,2,5\nr,3,6\n";
        assert_eq!(
            cells_with(transposed, other, json!({"nodes": "columns"})),
            "PerSignal([10.0, 20.0, 30.0])",
            "{other}"
        );
    }
    assert_eq!(cells(DATA, "7"), "Constant(7.0)");
}

#[test]
fn names_are_matched_whatever_they_look_like() {
    assert_eq!(cells(",1,2,3\na,5,2,3\nb,4,5,6\n", "sample,n\n3,30\n1,10\n2,20\n"), "PerSignal([10.0, 20.0, 30.0])");
    assert_eq!(cells(",3,1,2\na,5,2,3\nb,4,5,6\n", "sample,n\n1,10\n2,20\n3,30\n"), "PerSignal([30.0, 10.0, 20.0])");
    assert_eq!(cells("id,\u{e9},q\na,1,2\nb,3,4\n", "q,e\u{301}\n20,10\n"), "PerSignal([10.0, 20.0])");
    assert_eq!(cells(DATA, "id,r,p,q\nb,6,4,5\na,3,1,2\n"), "PerCell([1.0, 2.0, 3.0, 4.0, 5.0, 6.0])");
}

#[test]
fn a_mismatch_is_an_error() {
    for (other, expected) in [
        ("p,q,s\n1,2,3\n", "it lacks `r`, and has `s`"),
        ("p,q,r,s\n1,2,3,4\n", "it has `s`"),
        ("p,q,r,r\n1,2,3,4\n", "twice"),
        ("id,p,q,r\na,1,2,3\nc,4,5,6\n", "same nodes as the data: it lacks `b`"),
        ("1,2", "2 signals, but the data has 3"),
        ("5,2\n3,4\n1,1\n", "transposed"),
    ] {
        let found = cells(DATA, other);
        assert!(found.contains("_mismatch: `exposure`") && found.contains(expected), "{found}");
    }
}

#[test]
fn data_with_trials() {
    assert_eq!(cells(TRIALS, "[7, 8, 9]"), "PerSignal([7.0, 8.0, 9.0])");
    assert_eq!(cells(TRIALS, "[7, 8]"), "PerSignal([7.0, 7.0, 7.0, 8.0, 8.0, 8.0])");
    for other in ["[4, 5, 6, 7, 8, 9]", "[[4, 5, 6], [7, 8, 9]]", "[[4, 7], [5, 8], [6, 9]]"] {
        assert_eq!(cells(TRIALS, other), "PerSignal([4.0, 5.0, 6.0, 7.0, 8.0, 9.0])");
    }
    assert!(cells(TRIALS, TRIALS).starts_with("PerCell([1.0, 2.0, 3.0, 1.0, 2.0, 3.0, 1.0"));
}

#[test]
fn a_graph_follows_the_nodes() {
    let graph = |other| {
        let (data, other) = both("id,p\na,1\nb,2\nc,3\n", other, json!({}));
        match_graph("initial_graph", named(&data), dense(&other), &other.read_as)
            .map(|matched| matched.values.as_slice().to_vec())
    };
    let expected = vec![0.0, 1.0, 2.0, 1.0, 0.0, 3.0, 2.0, 3.0, 0.0];
    for other in [",c,a,b\nb,3,1,0\nc,0,2,3\na,2,0,1\n", "c,a,b\n0,2,3\n2,0,1\n3,1,0\n", "0 1 2\n1 0 3\n2 3 0\n"] {
        assert_eq!(graph(other), Ok(expected.clone()));
    }
    assert_eq!(graph("0 1\n1 0\n").unwrap_err().code, "shape_mismatch");
}

#[test]
fn a_table_of_sample_descriptions_is_no_exposure() {
    for other in [
        "sample,site,depth\np,n,10\nq,s,20\nr,n,30\n",
        "sample,pH\np,6.5\nq,7\nr,7\n",
        "sample,x,y,z\np,1,2,3\nq,3,4,5\nr,5,6,8\n",
    ] {
        let found = cells(DATA, other);
        assert!(found.starts_with("describes_samples") && found.contains("`samples`"), "{found}");
    }
}

#[test]
fn a_match_by_position_is_never_silent() {
    let (named_data, bare_data) = ("id,p,q,r\na,1,2,3\nb,4,5,6\n", "1,2,3\n4,5,6\n");
    let cases = [
        (named_data, "r,9\np,7\nq,8\n", false),
        (named_data, "7", false),
        (named_data, "7\n9\n8\n", true),
        (bare_data, "r,9\np,7\nq,8\n", true),
        (bare_data, "7\n9\n8\n", true),
        // Its samples have names, and its nodes none.
        (named_data, "p,q,r\n7,8,9\n1,5,3\n", true),
    ];
    for (data, text, is_by_position) in cases {
        let (data, other) = both(data, text, json!({}));
        let matched = match_cells("exposure", named(&data), dense(&other), &other.read_as).unwrap();
        assert_eq!(
            matched.warning.is_some_and(|warning| warning.code == "joined_by_position"),
            is_by_position,
            "{text}"
        );
    }
    for (text, is_by_position) in [(",b,a\nb,0,1\na,1,0\n", false), ("0 2\n2 0\n", true)] {
        let (data, other) = both(named_data, text, json!({}));
        let matched = match_graph("initial_graph", named(&data), dense(&other), &other.read_as).unwrap();
        assert_eq!(matched.warning.is_some(), is_by_position, "{text}");
    }
}

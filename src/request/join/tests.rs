use proptest::prelude::*;

use super::*;
use crate::formats::read::{self, ReadOptions};

fn data(text: &str) -> Reading {
    read::read_bytes(text.as_bytes(), &ReadOptions::default(), &Limits::default()).unwrap()
}

/// Two nodes over these signals.
fn signals(names: &[&str]) -> Reading {
    let mut reading = data(&serde_json::json!([vec![1; names.len()], vec![2; names.len()]]).to_string());
    let labels =
        crate::solver::Labels::new(vec!["oak".into(), "elm".into()], names.iter().map(|&name| name.into()).collect());
    let values = nalgebra::DMatrix::from_element(2, names.len(), 1.0);
    reading.table = crate::solver::Table::new(values, labels).unwrap().into();
    reading.read_as.named_nodes = true;
    reading.read_as.named_signals = true;
    reading
}

/// Three trials of two nodes x two signals, with no names.
fn trials() -> Reading {
    data("[[[1, 2], [3, 4]], [[1, 2], [3, 4]], [[1, 2], [3, 4]]]")
}

fn join_text(role: Role, table: &str, data: &Reading) -> Result<Joined> {
    join(role, &read::read_attributes_bytes(table.as_bytes(), &Limits::default()).unwrap(), data)
}

/// The column `x`, with its values run together.
fn x(joined: &Joined) -> String {
    joined.columns.iter().find(|column| column.name == "x").unwrap().texts().concat()
}

fn codes(joined: &Joined) -> Vec<&str> {
    joined.warnings.iter().map(|warning| warning.code.as_ref()).collect()
}

#[test]
fn each_signal_gets_the_row_with_its_name() {
    let cases: [(&[&str], &str); 12] = [
        (&["a", "b", "c"], "sample-id,x\nc,7\na,5\nb,6\n"),
        (&["a", "b", "c"], "x,tube\n7,c\n5,a\n6,b\n"),
        (&["a", "b", "c"], "id,alias,x\nq,c,7\nr,a,5\ns,b,6\n"),
        (&["a", "b", "c"], ",plot,x\n1,c,7\n2,a,5\n3,b,6\n"),
        (&["a", "b", "c"], r#"{"x": [7, 5, 6], "tube": ["c", "a", "b"]}"#),
        (&["é", "b", "c"], "id,x\nc ,7\ne\u{301},5\nb,6\n"),
        (&["001", "002", "010"], "plot,x\n010,7\n001,5\n002,6\n"),
        (&["1", "2", "3"], "plot,x\n3,7\n1,5\n2,6\n"),
        // R's row numbers are not the names, though they have them all.
        (&["1", "2", "3"], ",plot,x\n1,3,7\n2,1,5\n3,2,6\n"),
        (&["3", "1", "2"], ",plot,x\n1,2,7\n2,3,5\n3,1,6\n"),
        (&["X1", "X2", "X3"], "id,x\n3,7\n1,5\n2,6\n"),
        (&["a", "a", "c"], "id,x\na,5\na,6\nc,7\n"),
    ];
    for (names, table) in cases {
        let joined = join_text(Role::Samples, table, &signals(names)).unwrap();
        assert_eq!((x(&joined).as_str(), joined.rows.by), ("567", MatchedBy::Name), "{table}");
        assert_eq!(codes(&joined), [""; 0], "{table}");
    }
}

#[test]
fn extra_rows_are_counted_even_if_they_repeat() {
    let joined = join_text(Role::Samples, "id,x\nblank,0\nb,6\nblank,0\na,5\n", &signals(&["a", "b", "a"])).unwrap();
    assert_eq!(x(&joined), "565");
    assert_eq!(joined.rows, RowMatch { rows: 4, matched: 2, extra: 2, by: MatchedBy::Name });
    assert!(joined.warnings[0].message.starts_with("2 of the 4 rows of `samples`"), "{joined:?}");
}

#[test]
fn rows_go_by_position_where_one_side_has_no_names() {
    let named = signals(&["a", "b", "c"]);
    let unnamed = data("[[1, 2, 3], [4, 5, 6]]");
    let cases = [
        (&named, r#"{"site": ["n", "n", "s"], "x": [5, 6, 7]}"#),
        (&named, "site,x\nn,5\nn,6\ns,7\n"),
        (&named, ",x\n1,5\n2,6\n3,7\n"),
        // A covariate that happens to be 1 to 3 in some order is no key.
        (&unnamed, "rank,x\n3,5\n1,6\n2,7\n"),
        (&unnamed, "id,x\nc,5\na,6\nb,7\n"),
        // Numbers that only count the rows are no names.
        (&unnamed, ",x\n0,5\n1,6\n2,7\n"),
        (&signals(&["V1", "V2", "V3"]), ",x\n1,5\n2,6\n3,7\n"),
    ];
    for (data, table) in cases {
        let joined = join_text(Role::Samples, table, data).unwrap();
        assert_eq!((x(&joined).as_str(), joined.rows.by), ("567", MatchedBy::Position), "{table}");
        assert_eq!(codes(&joined), ["joined_by_position"], "{table}");
    }
    let numbered = join_text(Role::Samples, "id,x\n2,7\n0,5\n1,6\n", &unnamed).unwrap();
    assert_eq!((x(&numbered).as_str(), codes(&numbered)), ("567", vec!["joined_by_number"]));
}

#[test]
fn names_that_do_not_match_are_never_taken_by_position() {
    let cases: [(&[&str], &str, &str, &str); 15] = [
        (&["a", "b", "c"], "id,a,b,c\nsite,n,s,s\nph,5,6,7\n", "name_mismatch", "a column for each signal"),
        (&["a1", "b2", "c3"], "x,tube\n5,b2\n6,b2\n7,a1\n", "name_mismatch", "column `tube`: `c3`"),
        (&["a1", "b2", "c3"], "x,tube\n5,b2\n6,\n7,a1\n", "name_mismatch", "column `tube`: `c3`"),
        (
            &["a1", "b2", "c3"],
            "id,x\na1,5\nb2,6\n",
            "name_mismatch",
            "1 of the data's 3 signals, going by its column `id`: `c3`",
        ),
        (&["a1", "b2", "c3"], "x,tube\n5,a1\n6,b2\n7,C3\n", "name_mismatch", "The nearest to `c3` is `C3`"),
        (&["X1.A", "X2.A"], "x,tube\n5,2-A\n6,1-A\n", "name_mismatch", "`X1.A` is `1-A`. R changes names"),
        (&["1-A", "2-A"], r#"{"x": [5, 6], "tube": ["X2.A", "X1.A"]}"#, "name_mismatch", "`1-A` is `X1.A`. R changes"),
        (&["007", "012"], "plot,x\n12,5\n7,6\n", "name_mismatch", "The nearest to `007` is `7`"),
        (&["a", "b", "c"], "tube,x\nu,5\nv,6\nw,7\n", "name_mismatch", "`a`, `b`, `c`"),
        (&["a", "b", "c"], ",x\n3,5\n1,6\n2,7\n", "name_mismatch", "its row names"),
        (&["1", "2", "3"], ",plot,x\n1,3,7\n2,1,5\n3,4,6\n", "name_mismatch", "column `plot`: `2`"),
        (&["a", "b"], "id,x\nb,5\na,6\nb,7\n", "duplicate_name", "`b`: rows 1 and 3"),
        (&["a", "b", "c"], "id,x\noak,5\nelm,6\n", "name_mismatch", "`nodes=columns`"),
        (&["a", "b", "c"], r#"{"x": [5, 6]}"#, "shape_mismatch", "2 rows, and the data have 3 signals"),
        (&["a", "b", "c", "d", "e", "f", "g"], "id,x\nz,1\ny,2\n", "name_mismatch", "`e` and 2 more"),
    ];
    for (names, table, code, words) in cases {
        let error = join_text(Role::Samples, table, &signals(names)).unwrap_err();
        assert_eq!((error.code, error.parameter.as_deref()), (code, Some("samples")), "{table}: {error}");
        assert!(error.detail.contains(words), "{table}: {error}");
    }
    let longer = join_text(Role::Samples, ",x\n0,5\n1,6\n2,7\n", &data("[[1, 2], [3, 4]]"));
    assert_eq!(longer.unwrap_err().code, "shape_mismatch");
}

#[test]
fn with_trials_a_row_is_a_trial_a_signal_or_both() {
    let cases = [
        (r#"{"x": [5, 6, 7]}"#, "556677", MatchedBy::Trial),
        ("trial,x\n2,7\n0,5\n1,6\n", "556677", MatchedBy::Trial),
        ("x,trial\n7,3\n5,1\n6,2\n", "556677", MatchedBy::Trial),
        (r#"{"x": [5, 6]}"#, "565656", MatchedBy::Position),
        (r#"{"x": [1, 2, 3, 4, 5, 6]}"#, "123456", MatchedBy::Position),
        (",x\n0,1\n1,2\n2,3\n3,4\n4,5\n5,6\n", "123456", MatchedBy::Position),
        ("signal,trial,x\n0,0,1\n0,1,3\n0,2,5\n1,0,2\n1,1,4\n1,2,6\n", "123456", MatchedBy::Name),
    ];
    for (table, expected, by) in cases {
        let joined = join_text(Role::Samples, table, &trials()).unwrap();
        assert_eq!((x(&joined).as_str(), joined.rows.by), (expected, by), "{table}");
    }
    let error = join_text(Role::Samples, ",x\n0,1\n1,2\n2,3\n3,4\n", &trials()).unwrap_err();
    assert!(error.detail.contains("3 trials of 2 signals"), "{error}");

    let long = "trial,node,signal,value\nup,a,t0,1\nup,a,t1,2\nup,b,t0,1\nup,b,t1,2\nlow,a,t0,1\nlow,a,t1,2\nlow,b,t0,1\nlow,b,t1,2\n";
    assert_eq!(x(&join_text(Role::Samples, "reach,x\nlow,6\nfar,7\nup,5\n", &data(long)).unwrap()), "5566");
    assert_eq!(x(&join_text(Role::Samples, "bin,x\nt1,6\nt0,5\n", &data(long)).unwrap()), "5656");
    let error = join_text(Role::Samples, "reach,x\nlo,6\nup,5\n", &data(long)).unwrap_err();
    assert!(error.detail.contains("2 trials") && error.detail.contains("`low` is `lo`"), "{error}");
}

#[test]
fn a_table_adds_to_the_columns_that_the_data_came_with() {
    let mut data = signals(&["a", "b"]);
    let own = |name: &str| Column::numbers(name, vec![1.0, 2.0]);
    data.node_columns = vec![own("length"), own("same"), own("x")];
    let joined = join_text(Role::NodeAttributes, "tree,x,same\nelm,6,2\noak,5,1\n", &data).unwrap();
    assert_eq!(joined.columns.iter().map(|column| &*column.name).collect::<Vec<_>>(), ["length", "x", "same"]);
    assert_eq!((x(&joined).as_str(), codes(&joined)), ("56", vec!["replaced_columns"]));
    assert!(!joined.warnings[0].message.contains("same"));
}

#[test]
fn an_ordinary_data_set_describes_either_of_its_axes() {
    let data_set = signals(&["a", "b", "c"]);
    for text in [",x,y\nc,7,0\na,5,0\nb,6,0\n", ",c,a,b\nx,7,5,6\ny,0,0,0\n"] {
        let table = as_attributes(Role::Samples, &data(text), &data_set, &Limits::default()).unwrap();
        assert_eq!(x(&join(Role::Samples, &table, &data_set).unwrap()), "567");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 128, ..Default::default() })]

    /// Whatever the names and the order, a signal gets its own row, or is named in a refusal if it has none.
    #[test]
    fn order_never_matters(
        rows in prop::collection::btree_set("s[a-c0-9._-]{1,3}|[1-9][0-9]?", 4..20)
            .prop_flat_map(|names| Just(names.into_iter().zip(0..).collect::<Vec<(String, usize)>>()).prop_shuffle()),
        extra in 0..3_usize,
        heading in prop::sample::select(vec!["sample-id", "tube"]),
        lose_one: bool,
    ) {
        let mut sorted = rows.clone();
        sorted.sort();
        let names: Vec<&str> = sorted[..rows.len() - extra].iter().map(|(name, _)| name.as_str()).collect();
        let kept = rows.iter().filter(|(_, place)| !lose_one || *place != 0);
        let table: String = kept.map(|(name, place)| format!("{name},{place}.5\n")).collect();
        match join_text(Role::Samples, &format!("{heading},x\n{table}"), &signals(&names)) {
            Ok(joined) => {
                prop_assert_eq!(x(&joined), (0..names.len()).map(|place| format!("{place}.5")).collect::<String>());
                prop_assert_eq!(joined.rows.extra, extra);
            }
            Err(error) => prop_assert!(lose_one && error.detail.contains(&format!("`{}`", names[0])), "{}", error),
        }
    }
}

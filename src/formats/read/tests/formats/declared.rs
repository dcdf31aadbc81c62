//! What files declare about their numbers. The README of `tests/fixtures/declared` says how each was made.

use proptest::prelude::*;

use super::*;
use crate::formats::read::array::unobserved::{Unobserved, outside};
use crate::formats::read::tests::limits::{npy, zip};

fn declared(name: &str) -> Vec<u8> {
    fixture(&format!("declared/{name}"))
}

#[track_caller]
fn check_files(cases: &[(&str, &str)]) {
    check_each(cases, |name, mut options| {
        options["nodes"] = json!("auto");
        show_all(read_with(declared(name), options))
    });
}

/// As tables of samples: the rows' names, the columns and the warnings.
#[track_caller]
fn check_attributes(cases: &[(&str, &str)]) {
    check_each(cases, |name, _| {
        let table = read_attributes_bytes(&declared(name), &Limits::default()).unwrap();
        let codes: String = table.warnings.iter().map(|warning| format!(" | {}", warning.code)).collect();
        format!("{} | {}{codes}", table.names.map_or("-".into(), |names| names.join(",")), show_columns(&table.columns))
    });
}

#[test]
fn ordered_words_are_ratings() {
    let ratings = "Q1,Q2 | - | 3 1 3; 2 NaN 1 | levels_as_numbers | nodes_in_columns";
    for writer in ["ratings", "ratings-r", "ratings-polars"] {
        for format in ["parquet", "feather"] {
            let name = format!("{writer}.{format}");
            check_files(&[(&name, ratings)]);
            check_attributes(&[(&name, "- | Q1:always,never,always Q2:often,?,never")]);
        }
    }
    check_files(&[("answers.parquet", "Q1,Q2 | - | 1 0 1; 0 0 1 | nodes_in_columns")]);
}

#[test]
fn a_range_of_numbers_names_the_rows() {
    let table =
        "a,b | 30,20,10 | 1 2 3; 4 0 6 | columns_left_out | nodes_in_columns | samples block:10,20,10 grade:1,K,1";
    check_files(&[("range.parquet", table), ("range.feather", table)]);
    check_attributes(&[
        ("range.feather", "30,20,10 | a=1,2,3 b=4,0,6 block:10,20,10 grade:1,K,1"),
        ("from-one.parquet", "1,2,3 | ph=7,8,6"),
        ("numbered.rds", "1,2,3 | ph=7,8,6"),
        ("from-zero.parquet", "- | ph=7,8,6"),
        ("slice.parquet", "- | label:x,y,z a=1,2,3 b=4,0,6"),
    ]);
}

#[test]
fn labels_and_missing_values_survive_haven() {
    let start = "Q1,Q2,Q3 | - | 1 NaN 3; NaN 2 5; 4 2 NaN | labels_as_missing | columns_left_out | nodes_in_columns";
    check_files(&[(
        r#"{"ignore_columns": ["sex"]}§haven.rds"#,
        &format!("{start} | samples sex:female,male,female arm:x,?,?"),
    )]);
    let columns = "- | Q1=1,?,3 Q2=?,2,5 Q3=4,2,? sex:female,male,female";
    check_attributes(&[
        ("haven.sav", &format!("{columns} | labels_as_missing")),
        ("haven.rds", &format!("{columns} arm:x,?,? | labels_as_missing")),
    ]);
}

#[test]
fn a_code_for_no_answer_beyond_the_scale_is_missing() {
    let table = |first: &str| {
        format!(
            "Q1,Q2,Q3,Q4 | - | {first}; NaN 2 4; 1 3 5; -1 0 1 | labels_as_missing | nodes_in_columns | not_data | samples sex:female,?,male"
        )
    };
    check_files(&[("refused.dta", &table("1 NaN 5")), (r#"{"keep": ["Q1"]}§refused.dta"#, &table("1 -9 5"))]);
    check_attributes(&[(
        "refused.dta",
        "- | Q1=1,?,5 Q2=?,2,4 Q3=1,3,5 Q4=-1,0,1 sex:female,Refused,male | labels_as_missing",
    )]);
}

#[test]
fn weights_selections_and_periods_are_not_nodes() {
    let periods = "a,b | p,q,r | 1 2 3; 4 0 6 | columns_left_out | nodes_in_columns | samples tw:2024-09-30,1959-06-25,? \
        tm:2024-10-01,1959-07-01,? tq:2024-10-01,1959-07-01,? th:2024-07-01,1959-07-01,? ty=2024,1959,? _merge=3,3,1";
    check_files(&[
        (
            r#"{"row_names": false}§weighted.sav"#,
            "a,b | - | 1 2 3; 4 0 6 | columns_left_out | nodes_in_columns | samples arm:x,?,x town:a long name,a long name,? w=0.5,1.5,1 filter_$=1,0,1",
        ),
        ("periods.dta", periods),
        ("periods.rds", periods),
    ]);
    check_all(&[(
        "{\"nodes\": \"columns\"}§a,b,filter_$\n7,4,1\n2,0,0\n2,6,1\n",
        "a,b | - | 7 2 2; 4 0 6 | columns_left_out | samples filter_$=1,0,1",
    )]);
}

#[test]
fn columns_of_r_mean_what_it_prints() {
    check_files(&[
        (
            "arrow.rds",
            "a,b | p,q,r | 1 2 3; 4 NaN 6.5 | columns_left_out | nodes_in_columns | samples site:north,?,south day:2024-05-01,2024-05-02,2024-05-03",
        ),
        ("runs.rds", "a,b | p,q,r | 1 2 3; 4 0 6.5 | columns_left_out | samples batch:u,u,v dose=0.5,2,2"),
        (r#"{"keep": ["grade"], "row_names": false}§visits.rds"#, "not_a_number: `K`"),
        (
            "other-names.rds",
            "a,b | p,q,r | 1 2 3; 4 0 6.5 | joined_by_position | nodes_in_columns | samples ph=6.5,7,8",
        ),
    ]);
    check_attributes(&[(
        "visits.rds",
        "- | a=1,2,3 b=4,5,6 grade:1,K,2 last:1970-01-01,?,? seen:2024-02-29 13:30:00,?,1969-12-31",
    )]);
    let reading = read_with(declared("deferred.rds"), json!({"nodes": "rows"})).unwrap();
    let printed = String::from_utf8(declared("deferred.txt")).unwrap();
    assert_eq!(reading.table.labels().signals, printed.lines().collect::<Vec<_>>());
    assert_eq!(reading.table.labels().nodes, ["100000", "7"]);
}

#[test]
fn r_in_ascii_is_known_with_any_line_ends() {
    let object = String::from_utf8(declared("ascii.rds")).unwrap();
    for text in [object.clone(), format!("RDA3\n{object}")] {
        check(&[
            (&text.replace('\n', "\r\n"), "unsupported_format: in ASCII"),
            (&text, "unsupported_format: in ASCII"),
        ]);
    }
    check(&[("A\n3\n2\n5\n", "- | A | 3; 2; 5 | maybe_transposed")]);
}

#[test]
fn expression_sets() {
    let described = "samples site:north,?,south | nodes symbol:A,B";
    let table = format!("a,b | p,q,r | 1 2 3; 4 0 6.5 | variable_guessed | {described}");
    check_files(&[
        ("expression-set.rds", &table),
        ("expression-list.rds", &table),
        (
            r#"{"variable": "copy$se.exprs"}§expression-sets.RData"#,
            &format!("a,b | p,q,r | 0.5 1 1.5; 2 0 3.25 | {described}"),
        ),
    ]);
}

/// The tables are those of `JoinLayers` and `LayerData`.
#[test]
fn layers_of_seurat() {
    let cases = [
        ("seurat-split.rds", "a,b | p,q,r,s | 1 2 3 0; 4 0 6 7 | variable_guessed | nCount_RNA=5,2,9,7"),
        (r#"{"variable": "RNA$counts.v"}§seurat-split.rds"#, "a,b | q,s | 2 0; 0 7 | nCount_RNA=2,7"),
        (
            "seurat-merged.rds",
            "a,b,c | p,q,r,s | 1 2 6 7; 4 0 0 0; 0 0 3 0 | variable_guessed | layers_differ | nCount_RNA=5,2,9,7",
        ),
        ("seurat-types.rds", "a,b | p,q,r,s | 1 2 3 0; 4 0 6 7 | variable_guessed | nCount_RNA=55,22,99,77"),
    ];
    check_each(&cases, |name, options| {
        let reading = read_with(declared(name), options).unwrap();
        let totals = show_columns(&reading.sample_columns[1..2]);
        format!("{} | {totals}", show(Ok(reading)))
    });
}

/// Held whole, the 40 layers of 2,000 x 20 would take 13 MB, and so would their table.
#[test]
fn layers_are_joined_in_memory_that_follows_their_entries() {
    let limits = Limits { max_memory: 9 << 20, ..Limits::default() };
    let reading = read_bytes(&declared("seurat-many.rds"), &ReadOptions::default(), &limits).unwrap();
    let Data::Sparse(table) = &reading.table else { panic!("the table is dense") };
    assert_eq!((table.labels().nodes.len(), table.values().len()), (2000, 800));
    assert!((0..800).all(|gene| table.row(gene) == (&[gene as u32][..], &[2.0][..])));
}

#[test]
fn only_genes_are_nodes() {
    let genes = "Gene Expression,Gene Expression";
    check_files(&[
        ("10x.h5.gz", &format!("a,b | p,q,r | 1 2 3; 4 0 6 | not_data | nodes feature_type:{genes}")),
        (
            "types.h5ad.gz",
            &format!(
                "a,b | p,q,r | 1 2 3; 4 0 6 | nodes_in_columns | not_data | samples stage:often,?,never | nodes feature_types:{genes}"
            ),
        ),
        ("types.rds", "a | p,q,r | 1 2 3 | not_data | nodes Type:Gene Expression"),
        (
            r#"{"keep": ["Antibody Capture", "HTO1"]}§10x.h5.gz"#,
            "a,CD3,b,HTO1 | p,q,r | 1 2 3; 70 80 90; 4 0 6; 0 500 0 | nodes feature_type:Gene Expression,Antibody Capture,Gene Expression,Multiplexing Capture",
        ),
    ]);
}

#[test]
fn unobserved_times_are_missing_and_series_are_converted() {
    check_files(&[
        (
            r#"{"bin": 0.1}§observed.nwb.gz"#,
            "0,1 | 0,0.1,0.2,0.3,0.4,0.5 | 1 1 0 0 NaN 1; NaN 0 2 NaN NaN NaN | unobserved_times",
        ),
        (
            r#"{"variable": "acquisition/glow/data"}§observed.nwb.gz"#,
            "- | - | 10.5 NaN 11.5; 12 NaN 13 | unobserved_times | nodes_in_columns | samples timestamps=0.1,0.43,0.44",
        ),
        (
            r#"{"variable": "acquisition/field/data", "missing_values": ["4"]}§observed.nwb.gz"#,
            "- | - | 0.25 0.5 NaN; NaN 0 NaN | unobserved_times | nodes_in_columns | nodes channel_conversion=1,2 electrodes=0,1",
        ),
    ]);
}

#[test]
fn an_early_phy_labels_its_noise_in_a_csv() {
    let numbers =
        |values: [u8; 3]| [npy("{'descr': '|u1', 'fortran_order': False, 'shape': (3,)}"), values.into()].concat();
    for groups in ["cluster_id\tgroup\n4\tgood\n7\tnoise\n", "cluster_id,group\r\n4,good\r\n7,Noise\r\n"] {
        let folder = zip(&[
            ("spike_times.npy", &numbers([0, 120, 150])),
            ("spike_clusters.npy", &numbers([4, 7, 4])),
            ("params.py", b"sample_rate = 1e3"),
            ("cluster_groups.csv", groups.as_bytes()),
        ]);
        assert_eq!(show_all(read_with(folder, json!({"bin": 0.1}))), "4 | 0,0.1 | 1 1 | not_data | nodes group:good");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Times are whole ticks of 10 ms, so each tick can be looked at in turn.
    #[test]
    fn a_bin_is_missing_unless_each_of_its_moments_was_observed(
        observed in prop::collection::vec((0_usize..100, 1_usize..60), 1..6),
        invalid in prop::collection::vec((0_usize..100, 0_usize..9), 0..4),
        ticks in 1_usize..12,
    ) {
        let seconds = |spans: &[(usize, usize)]| -> Vec<_> {
            spans.iter().map(|&(start, length)| [start as f64 * 0.01, start as f64 * 0.01 + length as f64 / 100.0]).collect()
        };
        let has = |spans: &[(usize, usize)], tick| spans.iter().any(|&(start, length)| (start..start + length).contains(&tick));
        let is_whole = |bin: usize| (bin * ticks..(bin + 1) * ticks).all(|tick| has(&observed, tick) && !has(&invalid, tick));
        let unobserved = Unobserved { for_all: seconds(&invalid), for_each: vec![outside(&seconds(&observed))] };
        let options = ReadOptions::default();
        let mut context = Context::new(Purpose::Data, &options, &Limits::default());
        let runs = unobserved.bins([1, 30], ticks as f64 / 100.0, &mut context).unwrap();
        let missing: Vec<_> = runs.concat().into_iter().flatten().collect();
        prop_assert_eq!(missing, (0..30).filter(|&bin| !is_whole(bin)).collect::<Vec<_>>());
    }
}

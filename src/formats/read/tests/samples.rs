//! The files in `tests/fixtures/inputs`, and the real data sets.

use super::*;

fn sample(name: &str) -> Result<Reading> {
    read(fixture(&format!("inputs/{name}")))
}

#[test]
fn each_way_of_saving_gives_the_clean_table() {
    let clean = sample("clean.csv").unwrap();
    assert_eq!((values(&clean).shape(), values(&clean)[(0, 3)]), ((5, 12), 1204.0));
    let same = |reading: Reading, named: bool, warnings: &[&str], name: &str| {
        assert_eq!(values(&reading), values(&clean), "{name}");
        let labels = if named { clean.table.labels().clone() } else { crate::solver::Labels::numbered(5, 12) };
        assert_eq!((reading.table.labels(), &codes(&reading)[..]), (&labels, warnings), "{name}");
    };
    for (name, warnings) in [
        ("empty-corner.tsv", &[][..]),
        ("r-write-table.txt", &[]),
        ("otu-table.tsv", &["columns_left_out"]),
        ("excel-europe.csv", &["encoding_guessed"]),
        ("excel-unicode.txt", &[]),
        ("thousands.csv", &["thousands_separator"]),
        ("long.csv", &[]),
        ("counts.csv.gz", &[]),
        ("survey.xlsx", &[]),
        ("pandas-split.json", &[]),
    ] {
        same(sample(name).unwrap(), true, warnings, name);
    }
    same(sample("counts.h5").unwrap(), false, &["orientation_guessed"], "counts.h5");
    for name in ["pandas-default.csv", "savetxt.txt", "fortran-order.npy", "counts.npz", "counts.mat", "counts.mtx"] {
        same(sample(name).unwrap(), false, &[], name);
    }
    same(
        read_with(fixture("inputs/samples-in-rows.csv"), json!({"nodes": "columns"})).unwrap(),
        true,
        &[],
        "transposed",
    );
}

#[test]
fn doubtful_files_are_read_with_a_warning() {
    let transposed = sample("samples-in-rows.csv").unwrap();
    assert_eq!((values(&transposed).shape(), codes(&transposed)), ((12, 5), vec!["maybe_transposed"]));
    let repeated = sample("duplicate-names.csv").unwrap();
    assert_eq!((&*repeated.table.labels().nodes[2], codes(&repeated)), ("Alder_2", vec!["duplicate_names"]));
    assert_eq!(sample("missing.csv").unwrap().table.missing(), 4);
    assert_eq!(values(&sample("yes-no.csv").unwrap()).row(0).sum(), 5.0);
    assert_eq!(
        sample("formula-names.csv").unwrap().table.labels().nodes,
        ["=1+1", "<b>x</b>", "a&b", "say \"hi\", twice", "@here"]
    );
}

#[test]
fn broken_files_are_refused_with_the_place() {
    for (name, words) in [("typo.csv", ["`Cèdre`", "`plot5`", "`12o`"]), ("ragged.csv", ["line 4", "13", "11"])] {
        let detail = sample(name).unwrap_err().detail;
        assert!(words.iter().all(|word| detail.contains(word)), "{detail}");
    }
}

#[test]
#[ignore = "needs the real data sets: set GLEN_TEST_DATA"]
fn real_data() {
    let folder = PathBuf::from(std::env::var("GLEN_TEST_DATA").unwrap());
    let columns = ReadOptions { nodes: Some(Nodes::Columns), ..ReadOptions::default() };
    let open = |name, options: &ReadOptions, shape| {
        let reading = read_file(&folder.join(name), options, &Limits::default()).unwrap();
        assert_eq!((values(&reading).shape(), codes(&reading)), (shape, vec![]), "{name}");
        reading
    };
    open("animals.csv", &ReadOptions::default(), (33, 102));
    open("us_temperature.csv", &columns, (45, 5844));
    let trials = ReadOptions { axes: Some("trials,nodes,time".to_owned()), ..ReadOptions::default() };
    assert_eq!(open("reach_spikes.npy", &trials, (61, 8400)).table.labels().trial_count(), 210);
    let (counts, depth) = (open("oaks_counts.txt", &columns, (114, 116)), open("oaks_depth.txt", &columns, (114, 116)));
    let named = Named { labels: counts.table.labels(), read_as: &counts.read_as };
    let matched = match_cells("exposure", named, dense(&depth), &depth.read_as).unwrap().values;
    assert!(
        matches!(matched, crate::solver::Cells::PerCell(cells) if cells[(0, 0)] == 8315.0 && cells[(0, 1)] == 662.0)
    );
}

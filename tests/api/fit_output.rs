//! Where `glen fit` puts its results, and in what form.

use std::{
    collections::BTreeMap,
    fs,
    io::Write,
    path::Path,
    process::{Output, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;

use crate::harness::{csv, glen};

/// A folder with `counts.csv`, and an empty `out`.
fn workplace() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("counts.csv"), csv(6, 40)).unwrap();
    fs::create_dir(folder.path().join("out")).unwrap();
    folder
}

fn fit(folder: &TempDir, flags: &str) -> Output {
    glen().current_dir(folder).args(["fit", "counts.csv"]).args(flags.split(' ')).output().unwrap()
}

#[track_caller]
fn succeeds(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[track_caller]
fn fails(output: Output, words: &str) {
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
}

/// Each entry's name and text, which is empty for a folder.
fn contents(folder: &Path) -> BTreeMap<String, String> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let text = |path| String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned();
    entries.map(|entry| (entry.file_name().into_string().unwrap(), text(entry.path()))).collect()
}

#[test]
fn files_that_it_did_not_write_are_left_alone() {
    for (name, text) in
        [("nodes.csv", "mine"), ("summary.json", r#"{"mine": 1}"#), ("summary.json", r#"{"files": {}}"#)]
    {
        let folder = workplace();
        let out = folder.path().join("out");
        fs::write(out.join(name), text).unwrap();
        fs::write(out.join("denoised.csv"), "mine too").unwrap();
        let before = contents(&out);
        fails(fit(&folder, "--out out --method cgl"), name);
        assert_eq!(contents(&out), before);
    }

    let folder = workplace();
    std::os::unix::fs::symlink("../elsewhere", folder.path().join("out/edges.csv")).unwrap();
    fails(fit(&folder, "--out out --method cgl"), "edges.csv");
    assert!(!folder.path().join("elsewhere").exists());
}

#[test]
fn a_later_fit_replaces_its_own_files_unless_they_were_edited() {
    let folder = workplace();
    let out = folder.path().join("out");
    succeeds(fit(&folder, "--out out --max-iterations 3"));
    fs::write(out.join("latent.csv"), "edited").unwrap();
    fs::write(out.join("notes.txt"), "mine").unwrap();
    succeeds(fit(&folder, "--out out --method cgl"));
    let files = contents(&out);
    assert!(files["summary.json"].contains("cgl") && !files.contains_key("denoised.csv"));
    assert_eq!((&*files["latent.csv"], &*files["notes.txt"]), ("edited", "mine"));

    // That `latent.csv` is in the way shows only after the fit, whose results are then kept apart.
    fails(fit(&folder, "--out out --max-iterations 3"), "This fit's results are in");
    let mut after = contents(&out);
    let apart = after.keys().find(|name| !files.contains_key(*name)).unwrap().clone();
    assert!(contents(&out.join(&apart))["latent.csv"].starts_with("node,s0"));
    after.remove(&apart);
    assert_eq!(after, files);

    fs::write(out.join("summary.json"), files["summary.json"].replace(r#""name": null"#, r#""name": "mine""#)).unwrap();
    fails(fit(&folder, "--out out --method cgl"), "summary.json");
}

#[test]
fn a_folder_of_the_first_release_can_be_written_again() {
    let folder = workplace();
    let out = folder.path().join("out");
    let old = [
        ("summary.json", r#"{"version": "0.1.0", "params": {"method": "glen"}, "input": {"sha256": "00"}}"#),
        ("edges.csv", "source,target,weight,z,type\n"),
        ("latent.csv", "node,s0\n"),
        // The method `glen` writes no such file.
        ("uncertainty.csv", "node,mine\n"),
    ];
    old.iter().for_each(|(name, text)| fs::write(out.join(name), text).unwrap());
    succeeds(fit(&folder, "--out out --method cgl"));
    let files = contents(&out);
    assert!(files["edges.csv"].contains("n0") && !files.contains_key("latent.csv"));
    assert_eq!(files["uncertainty.csv"], "node,mine\n");
}

#[test]
fn flags_choose_the_edges_the_formats_and_the_figure() {
    let folder = workplace();
    let out = folder.path().join("out");
    fs::write(folder.path().join("kinds.csv"), "node,kind\nn5,moss\nn4,fern\nn3,moss\nn2,fern\nn1,moss\nn0,fern\n")
        .unwrap();
    succeeds(fit(
        &folder,
        "--out out --method cgl --top 2 --format tsv,npy --format pdf --node-attributes kinds.csv --color-by kind",
    ));
    let files = contents(&out);
    assert_eq!(files["edges.tsv"].lines().count(), 3);
    assert!(files["graph.pdf"].starts_with("%PDF") && files["graph.svg"].contains("fern"));
    assert!(files["laplacian.npy"].contains("NUMPY") && files.contains_key("graph.graphml"));
    assert!(files.keys().all(|name| !name.ends_with(".csv")), "{:?}", files.keys());

    fails(fit(&folder, "--out out --method cgl --color-by kind"), "The results are in out");
    assert!(contents(&out)["edges.csv"].lines().count() > 3);
}

#[test]
fn a_flag_that_cannot_work_is_refused_before_the_fit() {
    let folder = workplace();
    let cases = [
        ("--out new --top many", "--top cannot be `many`"),
        ("--out new --width-mm 1", "`width_mm`"),
        ("--out new --sign up", "positive"),
        ("--out new --format zip", "`zip`"),
        ("--out new --method cgl --min-z 2", "--min-z"),
        ("--print edges --format npy", "`csv`"),
        ("--out new --samples - --node-attributes -", "Only one file"),
        ("--method cgl", "--out"),
    ];
    for (flags, words) in cases {
        fails(fit(&folder, flags), words);
        assert!(!folder.path().join("new").exists());
    }
}

#[test]
fn it_works_between_pipes() {
    let folder = workplace();
    let mut command = glen();
    command.current_dir(&folder).args("fit - --method cgl --print edges --format json --top 3".split(' '));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&csv(6, 40)).unwrap();
    let printed: Value = serde_json::from_str(&succeeds(child.wait_with_output().unwrap())).unwrap();
    assert_eq!(printed["edges"].as_array().unwrap().len(), 3);

    let edges = succeeds(fit(&folder, "--method cgl --out -"));
    assert_eq!(contents(folder.path()).len(), 2);
    succeeds(fit(&folder, "--method cgl --out out"));
    assert_eq!(edges, contents(&folder.path().join("out"))["edges.csv"]);
}

#[test]
fn the_examples_in_its_help_run() {
    let help = succeeds(glen().args(["fit", "--help"]).output().unwrap()).replace("\\\n", "");
    let examples: Vec<&str> =
        help.split_once("Examples:").unwrap().1.lines().filter(|line| line.contains("glen fit")).collect();
    assert_eq!(examples.len(), 4, "{help}");
    // The first nodes of the example study.
    let folder = tempfile::tempdir().unwrap();
    let counts: Vec<&str> = include_str!("../../examples/plankton/counts.csv").lines().take(5).collect();
    fs::write(folder.path().join("counts.csv"), counts.join("\n")).unwrap();
    fs::write(folder.path().join("samples.csv"), include_str!("../../examples/plankton/samples.csv")).unwrap();
    fs::write(folder.path().join("taxonomy.csv"), include_str!("../../examples/plankton/taxonomy.csv")).unwrap();
    for example in examples {
        let script = example.replace("glen fit", r#""$0" fit"#);
        let mut shell = std::process::Command::new("sh");
        succeeds(shell.current_dir(&folder).args(["-c", &script, env!("CARGO_BIN_EXE_glen")]).output().unwrap());
    }
    assert!(folder.path().join("results/differences.csv").exists());
}

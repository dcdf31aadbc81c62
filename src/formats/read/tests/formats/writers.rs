//! Files from the field's own writers. The README of `tests/fixtures/writers` says how each was made.

use super::*;

const TABLE: &str = "a,é | p,q,r | 1 2 3; 4 0 6.5";
const SPIKES: &str = "0,0.1,0.2,0.3 | 2 0 0 1; 0 0 0 0; 0 1 0 0";

/// `TABLE` and `SPIKES` in what is expected stand for those constants.
#[track_caller]
fn check_files(cases: &[(&str, &str)]) {
    check_each(cases, |name, options| {
        show_all(read_with(fixture(&format!("writers/{name}")), options))
            .replace(TABLE, "TABLE")
            .replace(SPIKES, "SPIKES")
    });
}

#[test]
fn anndata() {
    let whole = "TABLE | nodes_in_columns | samples site:north,?,south reads=7,?,9 | nodes mito:TRUE,FALSE";
    let described =
        |start: &str, mito: &str| format!("{start} | samples site:north,?,south reads=7,?,9 | nodes mito:{mito}");
    check_files(&[
        ("csr.h5ad.gz", whole),
        ("csc.h5ad.gz", whole),
        ("nullable.h5ad.gz", whole),
        ("layers.h5ad.gz", &described("TABLE | variable_guessed | nodes_in_columns", "TRUE,FALSE")),
        (
            r#"{"variable": "counts"}§layers.h5ad.gz"#,
            &described("a,é | p,q,r | 2 4 6; 8 0 13 | nodes_in_columns", "TRUE,FALSE"),
        ),
        (r#"{"variable": "raw", "nodes": "columns"}§layers.h5ad.gz"#, &described("a | p,q,r | 10 20 30", "TRUE")),
        (r#"{"variable": "logs"}§layers.h5ad.gz"#, "ambiguous_variable: `layers/counts`, `raw/X` … `logs`"),
        (
            r#"{"nodes": "rows"}§csr.h5ad.gz"#,
            "p,q,r | a,é | 1 4; 2 0; 3 6.5 | samples mito:TRUE,FALSE | nodes site:north,?,south reads=7,?,9",
        ),
    ]);
}

#[test]
fn features_by_samples() {
    let biom = "TABLE | samples ph=6.5,7,? | nodes taxonomy:k__Bacteria; p__Firmicutes,k__Archaea kingdom:Bacteria,Archaea phylum:Firmicutes,?";
    check_files(&[
        ("table.biom.gz", biom),
        ("table-json.biom", biom),
        ("cells.loom.gz", "TABLE | samples ph=6.5,7,8"),
        ("10x-v2.h5.gz", "TABLE | nodes id:G1,G2"),
        ("10x-v3.h5.gz", "TABLE | nodes id:G1,G2"),
        ("10x.tar.gz", "TABLE | nodes id:G1,G2"),
        (r#"{"variable": "GSM1_matrix.mtx.gz"}§10x.tar.gz"#, "- | - | 1 2 3; 4 0 6.5"),
    ]);
}

#[test]
fn plain_hdf5_and_matlab() {
    check_files(&[
        ("plain.h5.gz", "TABLE | samples ph=6.5,7,8"),
        (r#"{"variable": "/study/X"}§latest.h5.gz"#, "TABLE | samples ph=6.5,7,8"),
        ("records.h5.gz", "TABLE"),
        ("packed.h5.gz", "- | - | 1 2 3; 4 NaN 6.5 | orientation_guessed"),
        (r#"{"nodes": "rows"}§packed.h5.gz"#, "- | - | 1 2 3; 4 NaN 6.5"),
        ("claimed.h5.gz", "too_many_cells: 1000000 x 1000000"),
        ("struct-v73.mat.gz", "TABLE"),
        ("trials-v73.mat.gz", "- | - | 1 2 3 2 4 6; 4 0 6.5 8 0 13 | trials 0,1"),
    ]);
    let packed = read(fixture("writers/lzf.h5.gz")).unwrap();
    assert_eq!(values(&packed), &nalgebra::DMatrix::from_fn(4, 600, |i, j| ((600 * i + j) % 7) as f64));
}

/// The file that these name is there, so to follow the name would give a table.
#[test]
fn hdf5_opens_no_other_file() {
    assert!(std::path::Path::new("tests/fixtures/inputs/counts.h5").exists());
    check_files(&[
        ("external-link.h5.gz", "no_numbers: other files"),
        ("external-storage.h5.gz", "unsupported_type: another file"),
        ("virtual.h5.gz", "unsupported_type: another file"),
    ]);
}

#[test]
fn spike_times() {
    check_files(&[
        (r#"{"bin": 0.1}§units.nwb.gz"#, "3,5,10 | SPIKES | nodes quality:good,mua,good"),
        ("units.nwb.gz", "needs_bin: `bin`"),
        (r#"{"variable": "acquisition/glow/data"}§units.nwb.gz"#, "- | - | 1 2 3; 4 0 6.5 | nodes_in_columns"),
        (r#"{"bin": 0.1}§trains-v5.mat"#, "- | SPIKES"),
        (r#"{"bin": 0.1}§trains-v73.mat.gz"#, "- | SPIKES"),
        ("trains-v5.mat", "unsupported_type: `units` … `bin`"),
        (r#"{"bin": 0.1}§spikes.npz"#, "3,10 | 0,0.1,0.2,0.3 | 2 0 0 1; 0 1 0 0"),
        ("spikes.npz", "needs_bin: `bin`"),
    ]);
}

#[test]
fn r() {
    let samples = "samples site:north,?,south ph=6.5,7,8";
    let ranks = "nodes Kingdom:Bacteria,Archaea Phylum:Firmicutes,? kingdom:Bacteria,Archaea phylum:Firmicutes,?";
    check_files(&[
        ("xz.rds", "TABLE"),
        ("version-2.rds", "TABLE"),
        ("dgCMatrix.rds", "TABLE"),
        ("dgRMatrix.rds", "TABLE"),
        ("dgTMatrix.rds", "TABLE"),
        ("sequence.rds", "11,12 | - | 1 3 5; 2 4 6"),
        ("table.rds", "a,b | p,q | 1 0; 1 1 | nodes_in_columns"),
        ("totals.rds", "- | p,q,r | 5 2 9.5"),
        (
            "frame.rds",
            "a,a_2 | plot1,plot2,plot3 | 1 NaN 3; 4 0 6.5 | columns_left_out | nodes_in_columns | duplicate_names | samples day:2024-05-01,2024-05-02,2024-05-03 block:10,20,10",
        ),
        ("ratings.rds", "Q1,Q2 | - | 1 3 2; 2 NaN 1 | levels_as_numbers | nodes_in_columns"),
        ("matrix-column.rds", &format!("TABLE | nodes_in_columns | {samples}")),
        ("phyloseq.rds", &format!("TABLE | {samples} | {ranks}")),
        ("phyloseq-turned.rds", &format!("TABLE | nodes_in_columns | {samples} | {ranks}")),
        ("experiment.rds", &format!("TABLE | variable_guessed | {samples} | nodes mito:TRUE,FALSE")),
        (
            "seurat.rds",
            "TABLE | variable_guessed | samples orig.ident:SeuratProject,SeuratProject,SeuratProject nCount_RNA=5,2,9.5 nFeature_RNA=2,1,2 ph=6.5,7,8",
        ),
        ("workspace.RData", &format!("TABLE | {samples}")),
        ("two.RData", "ambiguous_variable: `x` (2 x 3), `y` (2 x 3)"),
        (r#"{"variable": "y"}§two.RData"#, "a,é | p,q,r | 2 4 6; 8 0 13"),
    ]);
}

#[test]
fn data_frames() {
    let survey = |remark: &str| {
        format!(
            "feeling_calm,feeling_well | 101,102,103 | 1 2 NaN; 4 NaN 6.5 | columns_left_out | nodes_in_columns | not_data | samples gender:female,male,female remark:{remark},né,ok visited:2024-05-01,2024-05-01,2024-05-01"
        )
    };
    let [spss, stata] = [survey(&"x".repeat(30)), survey("xx")];
    let from_r = "calm,well | 101,102,103 | 1 2 NaN; 4 NaN 6.5 | nodes_in_columns";
    check_files(&[
        ("pandas.feather", "TABLE"),
        (
            "batches.feather",
            "a,é | p,q,r | 1 2 3; 4 NaN 6.5 | columns_left_out | columns_left_out | nodes_in_columns | samples site:north,?,south day:2024-05-01,?,1969-12-31",
        ),
        (
            "polars.feather",
            "a,é | p,a name past twelve bytes,r | 1 2 3; 4 0 6.5 | columns_left_out | nodes_in_columns | samples site:north,?,south",
        ),
        ("plain.sav", &spss),
        ("rows.sav", &spss),
        ("blocks.zsav", &spss),
        ("haven.sav", from_r),
        ("release-110.dta", from_r),
        ("release-114.dta", &stata),
        ("release-117.dta", &stata),
        ("release-118.dta", &stata),
        ("release-119.dta", &stata),
        ("table.csv.bz2", "TABLE"),
        ("table.csv.xz", "TABLE"),
        ("table.csv.zst", "TABLE"),
    ]);
}

/// Readers of the new formats do not lean on `catch_unwind`: a cut or a changed byte gives an error or a table.
#[test]
fn damage_causes_no_panic() {
    let names = [
        "batches.feather",
        "polars.feather",
        "rows.sav",
        "blocks.zsav",
        "release-114.dta",
        "release-118.dta",
        "workspace.RData",
        "phyloseq.rds",
        "dgTMatrix.rds",
        "10x.tar.gz",
        "records.h5.gz",
    ];
    let declared = [
        "arrow.rds",
        "deferred.rds",
        "expression-sets.RData",
        "haven.rds",
        "periods.dta",
        "range.feather",
        "ratings.feather",
        "refused.dta",
        "runs.rds",
        "seurat-merged.rds",
        "visits.rds",
        "weighted.sav",
    ];
    let names =
        names.map(|name| format!("writers/{name}")).into_iter().chain(declared.map(|name| format!("declared/{name}")));
    let limits = Limits { max_bytes: 1 << 20, max_cells: 10_000, max_memory: 1 << 24, ..Limits::default() };
    let options = ReadOptions::default();
    for name in names {
        let mut bytes = fixture(&name);
        let context = || Context::new(Purpose::Data, &options, &limits);
        if let Some(compression) = container::compression::Compression::of(&bytes) {
            bytes = compression.unpack(&bytes, &mut context()).unwrap();
        }
        let mut refused = 0;
        for at in (0..bytes.len()).step_by(bytes.len().div_ceil(150)) {
            let mut changed = bytes.clone();
            changed[at] ^= [0xff, 0x01, 0x80][at % 3];
            for bytes in [&changed[..], &bytes[..at]] {
                let mut context = context();
                refused += usize::from(
                    format::read(bytes, &mut context).and_then(|array| table::finish(array, context)).is_err(),
                );
            }
        }
        assert!(refused > 50, "{name}");
    }
}

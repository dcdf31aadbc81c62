//! The files of a Cell Ranger folder or of a Phy folder, with `<file>` between them.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names: &[&str] = if bytes.starts_with(b"%%") {
        &["matrix.mtx", "features.tsv", "barcodes.tsv"]
    } else {
        &["spike_times.npy", "spike_clusters.npy", "params.py", "cluster_group.tsv"]
    };
    let mark = b"<file>";
    let starts = [0].into_iter().chain(memchr::memmem::find_iter(bytes, mark).map(|at| at + mark.len()));
    let ends = memchr::memmem::find_iter(bytes, mark).chain([bytes.len()]);
    let files = starts.zip(ends).map(|(start, end)| &bytes[start..end]);
    glen_fuzz::read(&glen_fuzz::zip(names.iter().copied().zip(files)));
});

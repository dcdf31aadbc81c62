//! One `.npy` file, or several end to end as the members of an `.npz`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let starts: Vec<_> = memchr::memmem::find_iter(bytes, b"\x93NUMPY").chain([bytes.len()]).collect();
    if let [_, _] = starts[..] {
        return glen_fuzz::read(&bytes[starts[0]..]);
    }
    let names = ["indices.npy", "indptr.npy", "format.npy", "shape.npy", "data.npy", "row.npy", "col.npy"];
    glen_fuzz::read(&glen_fuzz::zip(names.into_iter().zip(starts.windows(2).map(|pair| &bytes[pair[0]..pair[1]]))));
});

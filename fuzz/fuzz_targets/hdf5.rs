//! HDF5: plain, AnnData, BIOM 2, 10x, loom, NWB and MATLAB v7.3.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if memchr::memmem::find(bytes, b"\x89HDF").is_some() {
        glen_fuzz::read(bytes);
    }
});

//! JSON and BIOM.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"[") || bytes.starts_with(b"{") {
        glen_fuzz::read(bytes);
    }
});

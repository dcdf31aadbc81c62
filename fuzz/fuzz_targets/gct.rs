//! GCT 1.2 and 1.3.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"#1.") {
        glen_fuzz::read(bytes);
    }
});

//! Feather 2.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"ARROW1") {
        glen_fuzz::read(bytes);
    }
});

//! Stata's `.dta`, with tags and without.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"<stata_dta>") || matches!(bytes, [110..=115, 1 | 2, ..]) {
        glen_fuzz::read(bytes);
    }
});

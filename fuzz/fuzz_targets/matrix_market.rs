//! Matrix Market.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"%%MatrixMarket") {
        glen_fuzz::read(bytes);
    }
});

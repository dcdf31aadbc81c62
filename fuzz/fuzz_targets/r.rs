//! R's `.rds` and `.RData`, without their compression.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"X\n") || bytes.starts_with(b"B\n") || bytes.starts_with(b"RD") {
        glen_fuzz::read(bytes);
    }
});

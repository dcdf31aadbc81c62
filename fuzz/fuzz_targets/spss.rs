//! SPSS's `.sav` and `.zsav`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"$FL") {
        glen_fuzz::read(bytes);
    }
});

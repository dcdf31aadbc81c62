//! Octave's text format.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"# Created by Octave") {
        glen_fuzz::read(bytes);
    }
});

//! MATLAB files of version 4, and of versions 5 to 7.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.get(126..128).is_some_and(|mark| mark == b"IM" || mark == b"MI") || bytes.get(2..4) == Some(&[0, 0]) {
        glen_fuzz::read(bytes);
    }
});

//! Compressed streams, and zip and tar archives, among them those of QIIME 2.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if matches!(bytes, [0x1f | 0xfd | 0x28 | b'B' | b'P', ..]) || bytes.get(257..262) == Some(b"ustar") {
        glen_fuzz::read(bytes);
    }
});

//! The `content.xml` of an OpenDocument spreadsheet.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glen_fuzz::read(&glen_fuzz::zip([("content.xml", bytes)])));

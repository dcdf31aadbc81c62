//! Delimited text, lists of spikes, and whatever else the bytes turn into.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glen_fuzz::read(bytes));

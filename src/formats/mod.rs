//! Bytes to a named matrix, and results to bytes.

pub mod formula;
pub mod read;
pub mod write;

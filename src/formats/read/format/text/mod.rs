//! Formats that are text.

pub mod delimited;
pub mod json;
pub mod matrix_market;
pub mod octave;

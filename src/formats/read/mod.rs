//! Bytes to a named matrix.

//! From an array as its file holds it to a table of nodes x signals.

pub mod margins;
pub mod names;
pub mod vocabulary;

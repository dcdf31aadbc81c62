//! What may lie around a table: compression, an archive, or a text encoding.

pub mod archive;
pub mod compression;
pub mod cursor;
pub mod encoding;
pub mod foreign;
pub mod unpack;

//! Arrays, records, networks and figures to bytes. Nothing here knows of fits.
//!
//! Every writer takes an [`io::Write`](std::io::Write), so that a large result can be streamed. A NaN stands for
//! "no value": it is null in JSON, an empty cell in a table, and an absent attribute in XML.

pub mod array;
mod attribute;
pub mod figure;
mod format;
pub mod network;
pub mod records;
mod text;

pub use attribute::{Attribute, Value, Values};
pub use format::Format;

//! Results to bytes. Every writer takes an [`io::Write`](std::io::Write), so that a large result can be streamed.
//!
//! A NaN stands for "no value": it is null in JSON, an empty cell in a table, and an absent attribute in XML.

mod array;
mod bundle;
mod cytoscape;
mod delimited;
mod edges;
mod figure;
mod gexf;
mod graphml;
mod heatmap;
mod json;
mod mat;
mod matrix_market;
mod network;
mod npy;
mod records;
mod svg;
mod text;

pub use array::{Array, ArrayFormat, GraphResult, SignalResult, Trials};
pub use bundle::{Bundle, Provenance};
pub use edges::EdgeFilter;
pub use heatmap::Heatmap;
pub use network::{Network, NetworkFormat, graph_of};
pub use records::{Records, RecordsFormat};

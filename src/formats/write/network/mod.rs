//! A graph with its attributes and its look, in the formats that network tools open.

mod cytoscape;
mod gexf;
mod graphml;
mod model;

use std::io::{self, Write};

pub use model::{Network, Node};

use super::attribute::Attribute;
use super::format::Format;

/// The fields that one format or another gives a node of its own accord.
const NODE_FIELDS: [&str; 11] =
    ["id", "name", "value", "label", "x", "y", "color", "color_label", "shape", "radius", "viz"];

pub fn write(mut network: Network, format: Format, out: &mut dyn Write) -> io::Result<()> {
    Attribute::avoid_names(&mut network.node_attributes, &NODE_FIELDS);
    match format {
        Format::Cytoscape => cytoscape::write(&network, out),
        Format::Graphml => graphml::write(&network, out),
        Format::Gexf => gexf::write(&network, out),
        other => Err(other.cannot_hold("a network")),
    }
}

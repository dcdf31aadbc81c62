//! A network as GraphML.

use std::io::{self, Write};

use super::model::{Network, ids};
use crate::formats::write::attribute::{Attribute, Values};
use crate::formats::write::text::{Digits, Xml, xml_value};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="name" for="node" attr.name="name" attr.type="string"/>
<key id="x" for="node" attr.name="x" attr.type="double"/>
<key id="y" for="node" attr.name="y" attr.type="double"/>
<key id="color" for="node" attr.name="color" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<key id="edge_color" for="edge" attr.name="color" attr.type="string"/>"#;
const IDS_IN_HEAD: [&str; 6] = ["name", "x", "y", "color", "weight", "edge_color"];

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    // The edges' come first, so that a user's attribute of the nodes cannot take their ids.
    let ids = ids(network.edge_attributes.iter().chain(&network.node_attributes), &IDS_IN_HEAD);
    let (edge_ids, node_ids) = ids.split_at(network.edge_attributes.len());
    writeln!(out, "{HEAD}")?;
    declare(out, "node", &network.node_attributes, node_ids)?;
    declare(out, "edge", network.edge_attributes, edge_ids)?;
    writeln!(out, r#"<graph id="glen" edgedefault="undirected">"#)?;
    for node in &network.nodes {
        write!(out, r#"<node id="{0}"><data key="name">{0}</data>"#, Xml(network.names[node.index]))?;
        data(out, &network.node_attributes, node_ids, node.index)?;
        let [x, y] = node.position;
        write!(out, r#"<data key="x">{x}</data><data key="y">{y}</data>"#)?;
        writeln!(out, r#"<data key="color">{}</data></node>"#, node.marker.fill.color)?;
    }
    for (place, edge) in network.edges.iter().enumerate() {
        let [source, target] = edge.ends().map(|node| Xml(network.names[node]));
        write!(out, r#"<edge source="{source}" target="{target}">"#)?;
        write!(out, r#"<data key="weight">{}</data>"#, Digits::default().or(edge.weight, ""))?;
        data(out, network.edge_attributes, edge_ids, place)?;
        writeln!(out, r#"<data key="edge_color">{}</data></edge>"#, network.strokes[place].color)?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

fn declare(out: &mut dyn Write, class: &str, attributes: &[Attribute], ids: &[String]) -> io::Result<()> {
    for (attribute, id) in attributes.iter().zip(ids) {
        let kind = match attribute.values {
            Values::Numbers(_) => "double",
            Values::Integers(_) => "int",
            Values::Text(_) | Values::Numerals(_) => "string",
        };
        writeln!(out, r#"<key id="{id}" for="{class}" attr.name="{}" attr.type="{kind}"/>"#, Xml(&attribute.name))?;
    }
    Ok(())
}

fn data(out: &mut dyn Write, attributes: &[Attribute], ids: &[String], row: usize) -> io::Result<()> {
    let mut known = attributes.iter().zip(ids).filter_map(|(attribute, id)| Some((id, xml_value(attribute.get(row))?)));
    known.try_for_each(|(id, value)| write!(out, r#"<data key="{id}">{value}</data>"#))
}

//! A network as GEXF 1.2, the version that both Gephi and networkx read.

use std::io::{self, Write};

use super::model::{Network, ids};
use crate::formats::write::attribute::{Attribute, Values};
use crate::formats::write::figure::style::Colour;
use crate::formats::write::text::{Digits, Xml, xml_value};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">
<graph mode="static" defaultedgetype="undirected">"#;

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    let node_ids = declare(out, "node", &network.node_attributes)?;
    let edge_ids = declare(out, "edge", network.edge_attributes)?;
    writeln!(out, "<nodes>")?;
    for node in &network.nodes {
        write!(out, r#"<node id="{0}" label="{0}">"#, Xml(network.names[node.index]))?;
        values(out, &network.node_attributes, &node_ids, node.index)?;
        colour(out, node.marker.fill.color)?;
        // Gephi's y runs up.
        write!(out, r#"<viz:position x="{}" y="{}" z="0"/>"#, node.position[0], -node.position[1])?;
        writeln!(out, r#"<viz:size value="{}"/></node>"#, node.marker.radius)?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    let mut digits = Digits::default();
    for (place, (edge, stroke)) in network.edges.iter().zip(network.strokes).enumerate() {
        let [source, target] = edge.ends().map(|node| Xml(network.names[node]));
        let weight = digits.or(edge.weight, "");
        write!(out, r#"<edge id="{place}" source="{source}" target="{target}" weight="{weight}">"#)?;
        values(out, network.edge_attributes, &edge_ids, place)?;
        colour(out, stroke.color)?;
        writeln!(out, "{}</edge>", if stroke.dashed { r#"<viz:shape value="dashed"/>"# } else { "" })?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")
}

/// Returns the attributes' ids.
fn declare(out: &mut dyn Write, class: &str, attributes: &[Attribute]) -> io::Result<Vec<String>> {
    let ids = ids(attributes.iter(), &[]);
    writeln!(out, r#"<attributes class="{class}" mode="static">"#)?;
    for (attribute, id) in attributes.iter().zip(&ids) {
        let kind = match attribute.values {
            Values::Numbers(_) => "double",
            Values::Integers(_) => "integer",
            Values::Text(_) | Values::Numerals(_) => "string",
        };
        writeln!(out, r#"<attribute id="{id}" title="{}" type="{kind}"/>"#, Xml(&attribute.name))?;
    }
    writeln!(out, "</attributes>")?;
    Ok(ids)
}

fn values(out: &mut dyn Write, attributes: &[Attribute], ids: &[String], row: usize) -> io::Result<()> {
    write!(out, "<attvalues>")?;
    for (attribute, id) in attributes.iter().zip(ids) {
        if let Some(value) = xml_value(attribute.get(row)) {
            write!(out, r#"<attvalue for="{id}" value="{value}"/>"#)?;
        }
    }
    write!(out, "</attvalues>")
}

fn colour(out: &mut dyn Write, colour: Colour) -> io::Result<()> {
    let [red, green, blue] = colour.channels();
    write!(out, r#"<viz:color r="{red}" g="{green}" b="{blue}"/>"#)
}

//! A network as Cytoscape JSON, which Cytoscape, Cytoscape.js, networkx and the dashboard read.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::model::Network;
use crate::formats::write::attribute::Attribute;
use crate::formats::write::text::json_list;

pub fn write(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"data":{},"directed":false,"multigraph":{},"#, json!(network.data), network.is_multigraph)?;
    network.extras.iter().try_for_each(|(name, value)| write!(out, "{}:{value},", json!(name)))?;
    write!(out, r#""elements":{{"nodes":"#)?;
    json_list(out, &network.nodes, |out, node| {
        let name = network.names[node.index];
        // Cytoscape.js knows a node by `id`, Cytoscape by `name`, and networkx by `value`.
        let mut data = json!({"id": name, "name": name, "value": name});
        add(&mut data, &network.node_attributes, node.index);
        data["color"] = json!(node.marker.fill.color);
        data["shape"] = json!(node.marker.fill.shape);
        data["radius"] = json!(node.marker.radius);
        data["color_label"] = json!(node.color_label);
        write!(out, r#"{{"data":{data},"position":{{"x":{},"y":{}}}}}"#, node.position[0], node.position[1])
    })?;
    write!(out, r#","edges":"#)?;
    json_list(out, network.edges.iter().zip(network.strokes).enumerate(), |out, (place, (edge, stroke))| {
        let [source, target] = edge.ends().map(|node| network.names[node]);
        let mut data = json!({"source": source, "target": target, "weight": edge.weight});
        add(&mut data, network.edge_attributes, place);
        data["color"] = json!(stroke.color);
        data["dashed"] = json!(stroke.dashed);
        if network.is_multigraph {
            // networkx tells the edges of one pair apart by this.
            data["key"] = json!(edge.layer);
        }
        write!(out, r#"{{"data":{data}}}"#)
    })?;
    writeln!(out, "}}}}")
}

fn add(data: &mut Value, attributes: &[Attribute], row: usize) {
    attributes.iter().for_each(|attribute| data[&attribute.name] = json!(attribute.get(row)));
}

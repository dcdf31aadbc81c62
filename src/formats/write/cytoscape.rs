//! A network as Cytoscape JSON, which Cytoscape, Cytoscape.js, networkx and the dashboard read.

use std::io::{self, Write};

use serde_json::json;

use super::json::list;
use super::network::Network;

pub fn network(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let data = json!({
        "name": network.trial.as_deref().unwrap_or("glen"),
        "width": network.size[0],
        "height": network.size[1],
        "total_edges": network.total_edges,
        "legible_edges": network.legible_edges,
    });
    write!(out, r#"{{"data":{data},"directed":false,"multigraph":false,"elements":{{"nodes":"#)?;
    list(out, &network.nodes, |out, node| {
        // Cytoscape.js knows a node by `id`, Cytoscape by `name`, and networkx by `value`.
        let data = json!({
            "id": node.name,
            "name": node.name,
            "value": node.name,
            "degree": node.degree,
            "offset": node.offset,
            "community": node.community,
            "color": node.marker.colour.to_string(),
            "shape": node.marker.shape,
            "radius": node.marker.radius,
        });
        write!(out, r#"{{"data":{data},"position":{{"x":{},"y":{}}}}}"#, node.position[0], node.position[1])
    })?;
    write!(out, r#","edges":"#)?;
    list(out, &network.edges, |out, edge| {
        let [source, target] = [edge.source, edge.target].map(|i| network.nodes[i].name);
        write!(out, r#"{{"data":{}}}"#, json!({"source": source, "target": target, "weight": edge.weight, "z": edge.z}))
    })?;
    writeln!(out, "}}}}")
}

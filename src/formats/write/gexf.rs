//! A network as GEXF 1.2, the version that both Gephi and networkx read.

use std::io::{self, Write};

use super::network::Network;
use super::text::{Digits, Xml};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">
<graph mode="static" defaultedgetype="undirected">
<attributes class="node" mode="static">
<attribute id="degree" title="degree" type="double"/>
<attribute id="offset" title="offset" type="double"/>
<attribute id="community" title="community" type="integer"/>
</attributes>
<attributes class="edge" mode="static">
<attribute id="z" title="z" type="double"/>
</attributes>
<nodes>"#;

pub fn network(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    for node in &network.nodes {
        write!(out, r#"<node id="{0}" label="{0}">"#, Xml(node.name))?;
        attributes(out, &[("degree", node.degree), ("offset", node.offset), ("community", node.community as f64)])?;
        let ([x, y], [_, r, g, b]) = (node.position, node.marker.colour.0.to_be_bytes());
        // Gephi's y runs up.
        write!(out, r#"<viz:color r="{r}" g="{g}" b="{b}"/><viz:position x="{x}" y="{}" z="0"/>"#, -y)?;
        writeln!(out, r#"<viz:size value="{}"/></node>"#, node.marker.radius)?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    let mut digits = Digits::default();
    for (id, edge) in network.edges.iter().enumerate() {
        let [source, target] = [edge.source, edge.target].map(|i| Xml(network.nodes[i].name));
        let weight = digits.or(edge.weight, "");
        write!(out, r#"<edge id="{id}" source="{source}" target="{target}" weight="{weight}">"#)?;
        attributes(out, &[("z", edge.z)])?;
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")
}

fn attributes(out: &mut dyn Write, values: &[(&str, f64)]) -> io::Result<()> {
    write!(out, "<attvalues>")?;
    for &(key, value) in values.iter().filter(|(_, value)| value.is_finite()) {
        write!(out, r#"<attvalue for="{key}" value="{}"/>"#, Digits::default().or(value, ""))?;
    }
    write!(out, "</attvalues>")
}

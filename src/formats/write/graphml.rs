//! A network as GraphML.

use std::io::{self, Write};

use super::network::Network;
use super::text::{Digits, Xml};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="name" for="node" attr.name="name" attr.type="string"/>
<key id="degree" for="node" attr.name="degree" attr.type="double"/>
<key id="offset" for="node" attr.name="offset" attr.type="double"/>
<key id="community" for="node" attr.name="community" attr.type="int"/>
<key id="x" for="node" attr.name="x" attr.type="double"/>
<key id="y" for="node" attr.name="y" attr.type="double"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<key id="z" for="edge" attr.name="z" attr.type="double"/>
<graph id="glen" edgedefault="undirected">"#;

pub fn network(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    for node in &network.nodes {
        write!(out, r#"<node id="{0}"><data key="name">{0}</data>"#, Xml(node.name))?;
        data(out, &[("degree", node.degree), ("offset", node.offset), ("community", node.community as f64)])?;
        data(out, &[("x", node.position[0]), ("y", node.position[1])])?;
        writeln!(out, "</node>")?;
    }
    for edge in &network.edges {
        let [source, target] = [edge.source, edge.target].map(|i| Xml(network.nodes[i].name));
        write!(out, r#"<edge source="{source}" target="{target}">"#)?;
        data(out, &[("weight", edge.weight), ("z", edge.z)])?;
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

fn data(out: &mut dyn Write, values: &[(&str, f64)]) -> io::Result<()> {
    let mut known = values.iter().filter(|(_, value)| value.is_finite());
    known.try_for_each(|&(key, value)| write!(out, r#"<data key="{key}">{}</data>"#, Digits::default().or(value, "")))
}

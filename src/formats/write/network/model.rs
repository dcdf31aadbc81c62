//! What the network formats hold.

use std::collections::HashSet;

use serde_json::{Map, Value};

use crate::formats::write::attribute::Attribute;
use crate::formats::write::figure::Edge;
use crate::formats::write::figure::style::{Marker, Stroke};

/// A graph that has been laid out and styled, ready to be written.
pub struct Network<'a> {
    pub nodes: Vec<Node<'a>>,
    /// Each has a value for every node of the graph, whether or not that is among `nodes`.
    pub node_attributes: Vec<Attribute<'a>>,
    /// Every node's name, which edges are written with.
    pub names: Vec<&'a str>,
    pub edges: &'a [Edge],
    pub strokes: &'a [Stroke],
    /// Each has a value for each edge.
    pub edge_attributes: &'a [Attribute<'a>],
    /// Whether two nodes may have several edges.
    pub is_multigraph: bool,
    /// For Cytoscape JSON, the attributes of the whole graph.
    pub data: Map<String, Value>,
    /// For Cytoscape JSON, more fields of the document, which network tools pass over.
    pub extras: Map<String, Value>,
}

/// A node that is written.
pub struct Node<'a> {
    /// Its place in `names` and in the attributes.
    pub index: usize,
    /// In the picture, where y runs down.
    pub position: [f64; 2],
    pub marker: Marker,
    /// Its entry in the key of colours.
    pub color_label: Option<&'a str>,
}

/// Ids for XML's declarations of attributes: the name where that is a plain word and is free, and else a number.
pub(super) fn ids<'a>(attributes: impl Iterator<Item = &'a Attribute<'a>>, taken: &[&str]) -> Vec<String> {
    let mut taken: HashSet<&str> = taken.iter().copied().collect();
    let id = |(index, Attribute { name, .. }): (usize, &'a Attribute)| {
        let is_word = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        if is_word && taken.insert(name) { name.clone() } else { format!("d{index}") }
    };
    attributes.enumerate().map(id).collect()
}

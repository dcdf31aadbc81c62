//! Where things go in a picture of a graph, and how they look. Lengths are in the picture's pixels.

mod backbone;
mod labels;
mod layout;
mod marker;
mod stress;

pub use labels::{Label, font_size, place_labels};
pub use layout::Layout;
pub use marker::{Marker, Shape, markers};

use super::edges::Edge;

/// How many of a graph's edges, heaviest first, make a picture that can be read.
///
/// A learned graph has many light edges under a few heavy ones. This takes those that carry most of the weight, goes
/// on until nearly every node has one, and stops at a few edges a node.
pub fn legible_edges(edges: &[Edge], degrees: &[f64]) -> usize {
    let nodes = degrees.iter().filter(|&&degree| degree > 0.0).count();
    let mut weight_left = 0.9 * degrees.iter().sum::<f64>() / 2.0;
    let mut reached = std::collections::HashSet::new();
    let wanted = edges.iter().take_while(|edge| {
        let is_wanted = weight_left > 0.0 || reached.len() < nodes - nodes / 50;
        weight_left -= edge.weight;
        reached.extend([edge.source, edge.target]);
        is_wanted
    });
    if edges.len() <= 3 * nodes { edges.len() } else { wanted.count().clamp(2 * nodes, 3 * nodes) }
}

//! The few edges that shape a picture. With all the light ones, every node would be near every other.

use crate::formats::write::figure::edge::Edge;
use crate::solver::Forest;

/// A node keeps this many of its heaviest edges, and as many again if they are nearly as heavy as its first.
const EDGES_A_NODE: usize = 3;
/// The length of the lightest edge, where that of an edge that is the heaviest at both its ends is 1.
const LONGEST: f64 = 3.0;
/// The length of a negative edge where it is all that joins two parts.
const NEGATIVE: f64 = 2.0;

/// A sparse, connected graph on `nodes`, in which heavy edges are short and those between communities long.
///
/// A negative edge shortens no path. It only keeps two parts that nothing else joins in sight of each other.
///
/// `edges` are those among the sorted `nodes`, strongest first. The result counts nodes by their place in `nodes`.
pub fn backbone(edges: &[Edge], communities: &[usize], nodes: &[usize]) -> Vec<Vec<(usize, f64)>> {
    let ends = |edge: &Edge| edge.ends().map(|node| nodes.partition_point(|&other| other < node));
    let mut graph = vec![Vec::new(); nodes.len()];
    let mut link = |a: usize, b: usize, length: f64| {
        let across =
            if communities[nodes[a]] == communities[nodes[b]] { 1.0 } else { 1.0 + (nodes.len() as f64).sqrt() / 20.0 };
        graph[a].push((b, length * across));
        graph[b].push((a, length * across));
    };
    let mut seen = vec![0; nodes.len()];
    let mut heaviest = vec![0.0f64; nodes.len()];
    let mut parts = Forest::new(nodes.len());
    for edge in edges.iter().filter(|edge| edge.weight > 0.0) {
        let [a, b] = ends(edge);
        let mut is_kept = parts.join(a, b);
        for node in [a, b] {
            heaviest[node] = heaviest[node].max(edge.weight);
            seen[node] += 1;
            let least = if seen[node] <= EDGES_A_NODE { 0.03 } else { 0.4 };
            is_kept |= seen[node] <= 2 * EDGES_A_NODE && edge.weight >= least * heaviest[node];
        }
        if is_kept {
            let strength = edge.weight / heaviest[a].sqrt() / heaviest[b].sqrt();
            link(a, b, (1.0 / libm::cbrt(strength)).min(LONGEST));
        }
    }
    for [a, b] in edges.iter().filter(|edge| edge.weight <= 0.0).map(ends) {
        if parts.join(a, b) {
            link(a, b, NEGATIVE);
        }
    }
    for node in 1..nodes.len() {
        if parts.join(0, node) {
            link(0, node, LONGEST);
        }
    }
    graph
}

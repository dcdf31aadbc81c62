//! The few edges that shape a picture. With all the light ones, every node would be near every other.

use crate::formats::write::edges::Edge;

/// A node keeps this many of its heaviest edges, and as many again if they are nearly as heavy as its first.
const EDGES_A_NODE: usize = 3;
/// The length of the lightest edge, where that of an edge that is the heaviest at both its ends is 1.
const LONGEST: f64 = 3.0;

/// A sparse, connected graph on `nodes`, in which heavy edges are short and those between communities long.
///
/// `edges` are those among `nodes`, heaviest first. The result counts nodes by their position in `nodes`.
pub fn backbone(edges: &[Edge], communities: &[usize], nodes: &[usize]) -> Vec<Vec<(usize, f64)>> {
    let mut position = vec![0; communities.len()];
    nodes.iter().enumerate().for_each(|(k, &i)| position[i] = k);
    let mut graph = vec![Vec::new(); nodes.len()];
    let mut link = |a: usize, b: usize, length: f64| {
        let across =
            if communities[nodes[a]] == communities[nodes[b]] { 1.0 } else { 1.0 + (nodes.len() as f64).sqrt() / 20.0 };
        graph[a].push((b, length * across));
        graph[b].push((a, length * across));
    };
    let mut seen = vec![0; nodes.len()];
    let mut heaviest = vec![0.0f64; nodes.len()];
    let mut parts = Parts((0..nodes.len()).collect());
    for edge in edges {
        let (a, b) = (position[edge.source], position[edge.target]);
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
    for node in 1..nodes.len() {
        if parts.join(0, node) {
            link(0, node, LONGEST);
        }
    }
    graph
}

/// Union-find.
struct Parts(Vec<usize>);

impl Parts {
    /// Whether the two were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|mut node| {
            while self.0[node] != node {
                self.0[node] = self.0[self.0[node]];
                node = self.0[node];
            }
            node
        });
        self.0[a] = b;
        a != b
    }
}

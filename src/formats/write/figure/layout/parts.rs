//! The connected parts of a graph, by union-find.

pub struct Parts(Vec<usize>);

impl Parts {
    /// Each of this many nodes on its own.
    pub fn new(nodes: usize) -> Self {
        Self((0..nodes).collect())
    }

    /// The node that stands for a node's part.
    pub fn root(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    /// Whether the two were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|node| self.root(node));
        self.0[a] = b;
        a != b
    }
}

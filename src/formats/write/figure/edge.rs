//! An edge between numbered nodes.

/// A pair of nodes with a weight. `source` comes before `target` in the input.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The place of its graph among those that are listed together.
    pub layer: usize,
    pub source: usize,
    pub target: usize,
    pub weight: f64,
}

impl Edge {
    pub fn ends(&self) -> [usize; 2] {
        [self.source, self.target]
    }
}

//! When a graph is wide, or sparse, enough for the ways that pay only there.

const WIDE_NODES: usize = 400;

/// Up to this many nodes, dense kernels are as quick as sparse ones, however few the edges.
const SMALL_NODES: usize = 128;

/// With more edges a node than this, a factor fills in, and few of a Laplacian's weights are near 0.
const SPARSE_EDGES: usize = 30;

/// Dense products run this many times quicker for each entry, so a smaller graph needs fewer edges still.
const DENSE_SPEEDUP: usize = 13;

/// Whether the graph step is most of a fit's time. It then keeps to its bounds, and multiplies in single precision.
pub fn is_wide(nodes: usize) -> bool {
    nodes >= WIDE_NODES
}

/// Whether work that follows the edges is quicker than work on all pairs.
pub fn is_sparse(nodes: usize, edges: usize) -> bool {
    nodes > SMALL_NODES && edges < nodes * SPARSE_EDGES.min(nodes / DENSE_SPEEDUP)
}

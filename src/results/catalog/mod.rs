//! The results of a fit. A new one is a file in one of these modules, and a line in [`ALL`].

mod graph;
mod nodes {
    pub mod coefficients;
    pub mod loadings;
    mod plot;
    pub mod table;
    pub mod vectors;
}
mod pairs {
    pub mod correlations;
    pub mod differences;
    pub mod edges;
    pub mod probability;
    pub mod weights;
}
mod report {
    pub mod history;
    pub mod methods;
    pub mod network;
}
pub(super) mod shapes;
mod signals {
    pub mod heatmap;
    pub mod matrices;
    pub mod scatter;
}

use super::declaration::Declaration;
use super::stored::Stored;

/// In the order in which they are offered and written. The graph is last, so that a wrong option for the figure
/// costs `glen fit` no other file.
pub static ALL: &[&Declaration] = &[
    &pairs::edges::EDGES,
    &nodes::table::NODES,
    &pairs::differences::DIFFERENCES,
    &pairs::correlations::CORRELATIONS,
    &report::network::NETWORK,
    &nodes::coefficients::COEFFICIENTS,
    &pairs::weights::LAPLACIAN,
    &pairs::weights::ADJACENCY,
    &pairs::probability::PROBABILITY,
    &pairs::weights::DEGREES,
    &nodes::vectors::OFFSETS,
    &nodes::vectors::COMMUNITIES,
    &nodes::loadings::LOADINGS,
    &signals::matrices::DENOISED,
    &signals::matrices::LATENT,
    &signals::matrices::UNCERTAINTY,
    &report::history::HISTORY,
    &report::methods::METHODS,
    &signals::heatmap::HEATMAP,
    &signals::scatter::SCATTER,
    &graph::GRAPH,
];

/// Every matrix that is kept of a fit which has it.
pub fn stored() -> impl Iterator<Item = &'static Stored> {
    ALL.iter().flat_map(|result| result.stores.iter().chain(result.also_stores))
}

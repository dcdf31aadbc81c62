//! The paper's protocol: random graphs, signals that are smooth on them, and six scores for a learned graph.

mod graphs;
mod scores;
mod signals;

pub use graphs::GraphModel;
pub use scores::Scores;
pub use signals::{Simulated, Simulation};

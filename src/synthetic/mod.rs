//! The paper's protocol: random graphs, signals that are smooth on them, and six scores for a learned graph.

mod graphs;
mod published;
mod scores;
mod signals;
mod tuning;

pub use graphs::GraphModel;
pub(crate) use published::published;
pub use scores::Scores;
pub use signals::{Simulated, Simulation};
pub(crate) use tuning::{Tuned, tune};

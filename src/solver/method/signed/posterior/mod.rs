//! What the chains leave of the posterior, and what is read from it.
//!
//! The [`Marginals`] have each pair's mean and probability, and keep some [`DrawnGraphs`]. Those give the [`intervals`]
//! and the [`nodes`]' measures. [`groups`] says whether groups differ at all.

mod drawn;
pub mod groups;
pub mod intervals;
mod marginals;
pub mod nodes;

pub use self::drawn::{DrawLimit, DrawnGraphs};
pub use self::marginals::{Comparison, Marginals};

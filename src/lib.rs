//! Learns a graph from counts, yes/no answers and other noisy data, with signed edges or as a Laplacian.
//!
//! [`solver`] is the mathematics, and [`synthetic`] the paper's test protocol. The service and the command line
//! are reached through the `glen` binary. With `default-features = false` the crate builds without them.

#![warn(missing_docs)]
// The solver has a few crate-private items that only the service calls.
#![cfg_attr(not(feature = "service"), allow(dead_code, unused_imports))]

#[cfg(feature = "service")]
mod cli;
#[cfg(feature = "service")]
mod formats;
#[cfg(feature = "service")]
mod http;
#[cfg(feature = "service")]
mod jobs;
#[cfg(feature = "service")]
mod request;
#[cfg(feature = "service")]
mod results;
pub mod solver;
pub mod synthetic;

#[cfg(feature = "service")]
#[doc(hidden)]
pub use cli::main;

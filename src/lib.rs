//! Learns a graph Laplacian and denoised signals from counts, yes/no answers and other noisy data.
//!
//! [`solver`] is the mathematics, and [`synthetic`] the paper's test protocol. The service and the command line are reached through the `glen` binary.

#![warn(missing_docs)]

mod cli;
mod formats;
mod http;
mod jobs;
pub mod solver;
pub mod synthetic;

#[doc(hidden)]
pub use cli::main;

//! The HTTP API.

mod dashboard;
mod results;

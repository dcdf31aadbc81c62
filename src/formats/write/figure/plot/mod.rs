//! Plots with axes.

mod axis;
mod intervals;
mod scatter;

pub use intervals::{Interval, Intervals, Panel, intervals};
pub use scatter::{Scatter, scatter};

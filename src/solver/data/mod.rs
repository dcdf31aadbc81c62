//! What is fitted: the table, what goes with it, and its cells as a method sees them.

mod column;
mod fit_data;
mod inputs;
mod observations;
mod table;
mod value_stats;

pub use column::{Column, ColumnValues};
pub(super) use fit_data::{Block, FitData, centre_nodes};
pub(super) use inputs::check_adjacency;
pub use inputs::{Cells, Exposure, Inputs};
pub(super) use observations::Observations;
pub(crate) use table::numbered;
pub use table::{Labels, Table};
pub(super) use value_stats::{Found, describe};

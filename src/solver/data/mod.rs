//! What is fitted: the table, what goes with it, and its cells as a method sees them.

mod column;
mod design;
mod fit_data;
mod inputs;
mod observations;
mod ranks;
mod reading;
mod sizes;
mod standardise;
mod table;
mod transform;
mod value_stats;

pub use column::{Column, ColumnValues};
pub(super) use column::{Levels, STRING_BYTES};
pub(super) use design::{
    CovariateBasis, Design, DesignBudget, Partition, SubjectSource, TIME_IN_TRIAL, TermWeights, Variable, time_in_trial,
};
pub(crate) use design::{NEAR_COPIES, factor_of, group_columns};
pub(super) use fit_data::{Block, FitData, Subset, centre_nodes};
pub(super) use inputs::check_inputs;
pub use inputs::{Cells, Exposure, Inputs};
pub(super) use observations::Observations;
pub(crate) use ranks::{RANKS, are_a_taxonomy};
pub(super) use reading::{Depth, Layout, Reading};
pub(super) use sizes::Sizes;
pub(super) use standardise::{remove_level, standardise};
pub(crate) use table::numbered;
pub use table::{Labels, Table};
pub(super) use transform::normal_scores_of;
pub(super) use value_stats::{Found, ValueStats, describe};

//! The mathematics: families, graph steps and methods. No I/O and no async.

mod communities;
mod fit;
mod inputs;
mod problem;
mod report;
mod settings;
mod table;

pub use fit::{Fit, Graph, Holdout, Iteration, Summary};
pub use inputs::{Cells, Exposure, Inputs};
pub use problem::Problem;
pub use report::{Invalid, Monitor, Progress, Stopped, Warning};
pub use settings::{Family, GraphStep, Method, Settings};
pub(crate) use table::numbered;
pub use table::{Labels, Table};

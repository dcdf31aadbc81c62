//! The mathematics: families, graph steps and methods. No I/O and no async.

mod assemble;
mod cautions;
mod census;
mod communities;
mod family;
mod fit;
mod graph;
mod holdout;
mod inputs;
pub(crate) mod kernels;
mod method;
mod observations;
mod plan;
mod problem;
mod report;
mod resolve;
mod sample;
mod scale;
mod settings;
mod table;
mod tracker;

pub use fit::{Fit, Graph, Holdout, Iteration, Summary};
pub use inputs::{Cells, Exposure, Inputs};
pub use problem::Problem;
use report::check;
pub use report::{Invalid, Monitor, Progress, Stopped, Warning};
pub use settings::{Family, GraphStep, Method, Settings};
pub(crate) use table::numbered;
pub use table::{Labels, Table};

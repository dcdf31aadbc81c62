//! Tables that go with a data set.

mod attributes;
mod cells;
mod companions;
mod ranks;

use super::*;

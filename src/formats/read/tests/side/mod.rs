//! Tables that go with a data set.

mod attributes;
mod companions;
mod ranks;

use super::*;

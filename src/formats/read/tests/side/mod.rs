//! Tables that go with a data set.

mod attributes;
mod companions;

use super::*;

//! Tables that go with a data set.

pub mod companion;

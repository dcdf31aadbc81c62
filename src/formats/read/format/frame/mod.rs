//! Binary formats that hold one data frame: typed columns with headings.
//!
//! Each reader fills a [`typed::TypedFrame`], as R's does, so that what a file declares means the same in all of them.

pub mod feather;
mod pandas;
pub mod parquet;
pub mod spss;
pub mod stata;
pub mod typed;

//! Binary formats that hold one data frame: typed columns with headings.

pub mod parquet;

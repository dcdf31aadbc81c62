//! Binary formats that hold one data frame: typed columns with headings.

pub mod feather;
pub mod parquet;
pub mod spss;
pub mod stata;

use serde_json::Value;

/// The columns that hold a data frame's index, or for a `RangeIndex` its description. `metadata` is what pandas
/// records in Parquet and Feather.
fn pandas_index(metadata: &str) -> Option<Vec<Value>> {
    serde_json::from_value(serde_json::from_str::<Value>(metadata).ok()?.get_mut("index_columns")?.take()).ok()
}

/// What pandas calls an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_0__";

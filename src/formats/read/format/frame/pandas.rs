//! What pandas records about a data frame in Parquet and Feather.

use std::collections::HashSet;

use serde_json::Value;

use super::typed::{Meaning, TypedFrame};
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::rows::{Rows, Stored};

/// The key of the record among a file's metadata.
pub const KEY: &str = "pandas";
/// What pandas calls an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_0__";

/// The record. It says nothing if another program wrote the file.
pub struct Pandas(Value);

impl Pandas {
    pub fn parse(record: Option<&str>) -> Self {
        Self(record.and_then(|record| serde_json::from_str(record).ok()).unwrap_or_default())
    }

    fn list(&self, key: &str) -> &[Value] {
        self.0[key].as_array().map_or(&[], Vec::as_slice)
    }

    /// A column's place among the levels of the index.
    pub fn index_level(&self, name: &str) -> Option<usize> {
        self.list("index_columns").iter().take(32).position(|level| level == name)
    }

    /// The name of each column of categories, and whether they are ordered.
    pub fn categoricals(&self) -> impl Iterator<Item = (&str, bool)> {
        let columns = self.list("columns").iter().filter(|column| column["pandas_type"] == "categorical");
        columns.filter_map(|column| Some((column["field_name"].as_str()?, column["metadata"]["ordered"] == true)))
    }

    /// Reads a frame that has the columns of its index first.
    pub fn read(&self, mut frame: TypedFrame, context: &mut Context) -> Result<Array> {
        for (heading, meaning) in frame.header.iter_mut().zip(&mut frame.meanings) {
            if self.index_level(heading).is_some() {
                *meaning = Meaning::Index;
            }
            if heading == UNNAMED_INDEX {
                heading.clear();
            }
        }
        self.restore_range(&mut frame, context)?;
        frame.unorder_answers();
        frame.read(context)
    }

    /// An index of evenly spaced whole numbers is stored as its ends, and not as a column.
    fn restore_range(&self, frame: &mut TypedFrame, context: &mut Context) -> Result<()> {
        let [range] = self.list("index_columns") else { return Ok(()) };
        let [Some(start), Some(stop), Some(step)] = ["start", "stop", "step"].map(|key| range[key].as_f64()) else {
            return Ok(());
        };
        let name = range["name"].as_str().unwrap_or_default();
        // A frame counts its rows from 0 unless it is told otherwise, and a slice of it keeps their numbers.
        let only_counts = name.is_empty() && ((start, step) == (0.0, 1.0) || has_names(frame, context)?);
        // Another program may have changed the rows, and kept the record.
        if only_counts || ((stop - start) / step).ceil() != frame.grid.count() as f64 {
            return Ok(());
        }
        frame.grid.insert_first_column(|row| Stored::Number(start + step * row as f64), context)?;
        frame.header.insert(0, name.to_owned());
        frame.meanings.insert(0, Meaning::Index);
        Ok(())
    }
}

/// Whether some column has a different text in each row.
fn has_names(frame: &TypedFrame, context: &mut Context) -> Result<bool> {
    context.reserve(frame.grid.count(), 4 * size_of::<usize>())?;
    Ok((0..frame.header.len()).any(|column| {
        let mut seen = HashSet::new();
        frame.down(column).all(|cell| matches!(cell, Stored::Text(text) if seen.insert(text)))
    }))
}

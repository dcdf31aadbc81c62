//! What a column about the samples or the nodes was read as, to be seen before a job runs.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use super::excerpt;
use crate::{
    formats::read::days,
    solver::{Column, ColumnValues, first_few},
};

/// The values that are listed of one column, and of those the ones that a line of text has.
const MOST_LISTED: usize = 50;
const MOST_IN_A_LINE: usize = 6;

/// What a column holds.
#[derive(Serialize, ToSchema)]
pub(crate) struct ColumnFacts {
    /// The number of distinct values.
    levels: usize,
    /// The number of missing values.
    missing: usize,
    /// The first 50 distinct values in sorted order, as `subset` takes them. Empty for a column with more numbers than that.
    #[schema(inline)]
    values: Vec<Level>,
    /// The least and the greatest number. Null for a category, and for a column with no values.
    #[schema(value_type = Option<Vec<f64>>)]
    range: Option<[f64; 2]>,
    /// The first and the last date, if the column holds dates. `covariates` takes them as a number of days.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Vec<String>, required = false)]
    dates: Option<[String; 2]>,
}

#[derive(Serialize, ToSchema)]
struct Level {
    value: String,
    /// The samples or nodes that have it.
    count: usize,
}

impl From<&Column> for ColumnFacts {
    fn from(column: &Column) -> Self {
        let levels = column.all_levels();
        let range = match &column.values {
            ColumnValues::Numbers(numbers) if !levels.names.is_empty() => {
                Some([f64::min, f64::max].map(|pick| numbers.iter().copied().fold(f64::NAN, pick)))
            }
            _ => None,
        };
        let (count, sizes) = (levels.names.len(), levels.sizes());
        let listed = if range.is_some() && count > MOST_LISTED { 0 } else { MOST_LISTED };
        Self {
            levels: count,
            missing: levels.codes.iter().filter(|code| code.is_none()).count(),
            values: levels
                .names
                .into_iter()
                .zip(sizes)
                .take(listed)
                .map(|(value, count)| Level { value, count })
                .collect(),
            range,
            dates: days(column).filter(|days| !days.is_ambiguous).map(|days| [days.first, days.last]),
        }
    }
}

/// `numbers from 3 to 86; 2 missing`, or `2 categories: f (40), m (38)`.
impl fmt::Display for ColumnFacts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.range, &self.dates, self.levels) {
            (.., 0) => write!(f, "no values")?,
            (Some([least, greatest]), ..) => write!(f, "numbers from {least} to {greatest}")?,
            (_, Some([first, last]), levels) => write!(f, "{levels} dates from {first} to {last}")?,
            (None, None, levels) => {
                let listed = self.values.iter().map(|Level { value, count }| format!("{} ({count})", excerpt(value)));
                let all = listed.chain(std::iter::repeat_with(String::new)).take(levels);
                write!(
                    f,
                    "{levels} {}: {}",
                    if levels == 1 { "category" } else { "categories" },
                    first_few(all, MOST_IN_A_LINE)
                )?;
            }
        }
        if self.missing > 0 { write!(f, "; {} missing", self.missing) } else { Ok(()) }
    }
}

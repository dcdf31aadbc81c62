//! Dates among the covariates.

use std::collections::HashSet;

use super::excerpt;
use crate::{
    formats::read::days,
    solver::{Column, ColumnValues, Settings, Warning},
};

/// Turns each column of dates that `covariates` names, and not as `factor(date)`, into a number of days.
pub(super) fn as_days(samples: &mut [Column], settings: &Settings) -> Vec<Warning> {
    let covariates: HashSet<&String> = settings.covariates.iter().flatten().collect();
    let convert = |column: &mut Column| {
        let days = days(column)?;
        let (name, first) = (excerpt(&column.name), excerpt(&days.first));
        if days.is_ambiguous {
            let message = format!(
                "The covariate `{name}` holds dates such as `{first}`, and none shows whether the day or the month comes \
                 first. Each date was taken as a category. For a trend over time, write them as 2024-03-31."
            );
            return Some(Warning::new("ambiguous_dates", message));
        }
        let others = days.others.map(|cells| format!(" It also has {cells}, read as missing.")).unwrap_or_default();
        let message = format!(
            "The covariate `{name}` holds dates, and was read as the number of days since `{first}`.{others} To give each \
             date its own level, as for a batch, write `factor({name})` in its place."
        );
        column.values = ColumnValues::Numbers(days.numbers);
        Some(Warning::new("dates_as_days", message))
    };
    samples.iter_mut().filter(|column| covariates.contains(&column.name)).filter_map(convert).collect()
}

//! Stored warnings. Releases up to 0.2.0 stored no suggestions, so those of their jobs follow from each code and the job's settings.

use serde::{Deserialize, Serialize};

use super::v1;
use crate::{
    formats::read,
    request::split_params,
    results::RawObject,
    solver::{Method, Settings, Transform, Warning},
};

#[derive(Serialize, Deserialize)]
pub(super) struct ColumnWarning {
    column: String,
    warning: v1::Warning,
}

impl From<read::ColumnWarning> for ColumnWarning {
    fn from(read::ColumnWarning { column, warning }: read::ColumnWarning) -> Self {
        Self { column, warning: warning.into() }
    }
}

impl From<ColumnWarning> for read::ColumnWarning {
    fn from(ColumnWarning { column, warning }: ColumnWarning) -> Self {
        Self { column, warning: warning.into() }
    }
}

pub fn job_warnings(stored: Vec<v1::Warning>, params: &RawObject) -> Vec<Warning> {
    let has_old = stored.iter().any(v1::Warning::predates_suggestions);
    let settings = has_old.then(|| split_params(params).ok()).flatten().map(|(settings, _)| settings);
    let restore = |warning: v1::Warning| match settings.as_ref().filter(|_| warning.predates_suggestions()) {
        Some(settings) => with_suggestions(warning.into(), settings),
        None => warning.into(),
    };
    stored.into_iter().map(restore).collect()
}

/// The codes and limits are those of 0.2.0. A way out that only the message names, such as a covariate, is not among them.
fn with_suggestions(warning: Warning, settings: &Settings) -> Warning {
    match warning.code.as_str() {
        "negative_associations" | "no_edge_evidence" => warning.suggest("method", Method::GlenSigned),
        "collapsed" | "flat_graph" => warning.suggest("method", Method::GlenEp),
        "mixed_scales" => warning.suggest("transform", Transform::Rank),
        "correlated_in_time" => warning.suggest_each("time", settings.group.is_none().then_some(true)),
        "not_converged" | "unsettled" => {
            let more = settings.max_iterations.map(|count| 4 * count).filter(|&count| count <= 100_000);
            warning.suggest_each("max_iterations", more)
        }
        "no_edges" => warning
            .suggest_each("hidden_factors", (settings.hidden_factors > Some(0)).then_some(0))
            .suggest_each("fdr", (settings.fdr < Some(0.2)).then_some(0.2)),
        _ => warning,
    }
}

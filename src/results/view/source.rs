//! All that results are made from.

use serde_json::Value;

use crate::formats::read::Data;
use crate::results::stored::StoredFit;
use crate::solver::Warning;

/// A fit, with what went into it.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub fit: &'a StoredFit,
    pub provenance: &'a Provenance,
    /// The input, for the results that read [`DATA`](crate::results::DATA). The archive has none of those.
    pub data: Option<&'a Data>,
}

/// What went into a fit.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// The job's id.
    pub job: Option<String>,
    /// The version of glen that made the fit, if that may not be this one.
    pub version: Option<String>,
    /// The user's label.
    pub name: Option<String>,
    /// Every parameter that was used.
    pub params: Value,
    /// The name of the input file.
    pub input_name: Option<String>,
    /// The checksum of the input file.
    pub input_sha256: Option<String>,
    /// How the input was read.
    pub read_as: Value,
    /// Those from before the fit. The fit's own are added.
    pub warnings: Vec<Warning>,
}

impl Provenance {
    pub(in crate::results) fn method(&self) -> &str {
        self.params["method"].as_str().unwrap_or_default()
    }

    /// Any but `none`.
    pub(in crate::results) fn transform(&self) -> Option<&str> {
        self.params["transform"].as_str().filter(|&transform| transform != "none")
    }

    /// Only a method with signed edges has one.
    pub(in crate::results) fn fdr(&self) -> Option<f64> {
        self.params["fdr"].as_f64()
    }
}

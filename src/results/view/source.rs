//! All that results are made from.

use serde_json::Value;

use super::Allowance;
use crate::formats::read::Data;
use crate::results::RawObject;
use crate::results::stored::StoredFit;
use crate::solver::{Method, Settings, Transform, Warning};

/// A fit, with what went into it.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub fit: &'a StoredFit,
    pub provenance: &'a Provenance,
    /// The input, for the results that read [`DATA`](crate::results::DATA). The archive has none of those.
    pub data: Option<&'a Data>,
    pub allowance: Allowance<'a>,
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
    /// Every parameter that was used, as the API spells it. It is only written out: facts come from the next fields.
    pub params: RawObject,
    /// With the defaults filled in.
    pub settings: Settings,
    pub exposure: Option<ExposureSource>,
    pub has_initial_graph: bool,
    /// The name of the input file.
    pub input_name: Option<String>,
    /// The checksum of the input file.
    pub input_sha256: Option<String>,
    /// How the input was read.
    pub read_as: Value,
    /// Those from before the fit. The fit's own are added.
    pub warnings: Vec<Warning>,
}

/// Where a fit's exposure came from.
#[derive(Clone, Debug)]
pub enum ExposureSource {
    Constant(f64),
    /// Each signal's sum.
    Total,
    /// Each signal's sum within each value of this node column.
    TotalWithin(String),
    SampleColumn(String),
    Table,
}

impl Provenance {
    pub fn method(&self) -> Method {
        self.settings.method.unwrap_or(Method::GlenEp)
    }

    /// Whether edges have a sign and a `q`.
    pub fn is_signed(&self) -> bool {
        self.method() == Method::GlenSigned
    }

    /// Whether the method is one graph step on transformed data.
    pub fn is_baseline(&self) -> bool {
        matches!(self.method(), Method::Cgl | Method::Gls1 | Method::Gls2 | Method::Scgl)
    }

    /// Any but `none`.
    pub fn transform(&self) -> Option<Transform> {
        self.settings.transform.filter(|&transform| transform != Transform::None)
    }
}

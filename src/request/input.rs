//! The record of where a table came from.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Given, Plain, Role, SideInputs, params};
use crate::{
    formats::read::{ReadAs, ReadOptions},
    results::{ExposureSource, Provenance, RawObject},
    solver::Settings,
};

/// The bytes that a table was read from.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Input {
    /// The file's name, if the client sent one.
    pub file_name: Option<String>,
    /// The SHA-256 of the bytes, in hexadecimal.
    pub sha256: String,
    /// The number of bytes.
    pub bytes: u64,
    /// The read options that were given.
    #[serde(serialize_with = "without_nulls")]
    pub read_options: ReadOptions,
    /// How the bytes were read.
    pub read_as: ReadAs,
}

fn without_nulls<S: serde::Serializer>(options: &ReadOptions, serializer: S) -> Result<S::Ok, S::Error> {
    RawObject::of_given(options).serialize(serializer)
}

impl Input {
    /// That of a fit of this input, with no name and no warnings.
    pub fn provenance(&self, settings: Settings, side_inputs: &SideInputs<String>) -> Provenance {
        let given = |wanted: Role| side_inputs.iter().find(|(role, _)| *role == wanted).map(|(_, given)| given);
        Provenance {
            params: params(&settings, side_inputs),
            settings,
            exposure: given(Role::Exposure).map(exposure_source),
            has_initial_graph: given(Role::InitialGraph).is_some(),
            input_name: self.file_name.clone(),
            input_sha256: Some(self.sha256.clone()),
            read_as: serde_json::json!(self.read_as),
            ..Provenance::default()
        }
    }
}

fn exposure_source(given: &Given<String>) -> ExposureSource {
    match given {
        Given::Plain(Plain::Number(number)) => ExposureSource::Constant(*number),
        Given::Plain(Plain::Total) => ExposureSource::Total,
        Given::Plain(Plain::TotalWithin(column)) => ExposureSource::TotalWithin(column.clone()),
        Given::Plain(Plain::SampleColumn(column)) => ExposureSource::SampleColumn(column.clone()),
        Given::Table(_) => ExposureSource::Table,
    }
}

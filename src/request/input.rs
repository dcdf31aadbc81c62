//! The record of where a table came from.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::{
    formats::read::{ReadAs, ReadOptions},
    results::Provenance,
    solver::Warning,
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
    super::given_fields(options).serialize(serializer)
}

impl Input {
    pub fn provenance(&self, name: Option<String>, params: Map<String, Value>, warnings: Vec<Warning>) -> Provenance {
        Provenance {
            job: None,
            version: None,
            name,
            params: params.into(),
            input_name: self.file_name.clone(),
            input_sha256: Some(self.sha256.clone()),
            read_as: serde_json::json!(self.read_as),
            warnings,
        }
    }
}

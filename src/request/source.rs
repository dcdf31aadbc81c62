//! Where a table comes from, and reading it.

use sha2::{Digest, Sha256};

use super::{Error, Input, Result, Role, Upload};
use crate::formats::read::{self, Limits, ReadOptions, Reading};

pub(crate) enum Source {
    /// The id of something on the server.
    Stored(String),
    /// JSON text.
    Inline(String),
    File(Upload),
}

impl Source {
    /// Reads the data of a fit. Blocks.
    pub fn read(&self, options: &ReadOptions, limits: &Limits) -> Result<(Reading, Input)> {
        let only_names = ReadOptions { node_names: options.node_names.clone(), ..ReadOptions::default() };
        let reading = match self {
            Self::File(file) => read::read_file(&file.path, options, limits),
            Self::Inline(json) if *options == only_names => read::read_inline(json, only_names.node_names, limits),
            Self::Inline(json) => read::read_bytes(json.as_bytes(), options, limits),
            Self::Stored(id) => return Err(needs_server("dataset", id)),
        };
        Ok(self.describe(reading?, options.clone()))
    }

    /// Reads a table that goes with data that was read with `data_options`. Blocks.
    pub fn read_companion(&self, role: Role, data_options: &ReadOptions, limits: &Limits) -> Result<(Reading, Input)> {
        let (reading, options) = match self {
            Self::File(file) => (read::read_companion(&file.path, data_options, limits), data_options.for_companion()),
            // A list may have a number for each signal, and so be longer than any list of nodes.
            Self::Inline(json) => (
                read::read_inline(json, None, &Limits { max_nodes: limits.max_cells, ..*limits }),
                ReadOptions::default(),
            ),
            Self::Stored(id) => return Err(needs_server(role.name(), id)),
        };
        let reading = reading.map_err(|error| {
            let error = Error::from(error).about(role.name());
            Error { detail: format!("In `{}`: {}", role.name(), error.detail), ..error }
        })?;
        Ok(self.describe(reading, options))
    }

    fn describe(&self, reading: Reading, read_options: ReadOptions) -> (Reading, Input) {
        let (file_name, sha256, bytes) = match self {
            Self::File(file) => (file.file_name.clone(), file.sha256.clone(), file.bytes),
            Self::Inline(text) | Self::Stored(text) => (None, hex::encode(Sha256::digest(text)), text.len() as u64),
        };
        let input = Input { file_name, sha256, bytes, read_options, read_as: reading.read_as.clone() };
        (reading, input)
    }
}

/// Whether the text has the form of the id of a data set or a job.
pub(crate) fn is_id(text: &str) -> bool {
    text.len() == 36 && uuid::Uuid::try_parse(text).is_ok()
}

fn needs_server(name: &str, id: &str) -> Error {
    Error::parameter(name, format!("`{id}` is an id, which only a server knows. Give `{name}` a file."))
}

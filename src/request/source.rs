//! Where a table comes from, and reading it.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::{Contents, Error, Input, Result, Role, Upload};
use crate::{
    formats::read::{self, Attributes, ErrorKind, Limits, ReadAs, ReadError, ReadOptions, Reading},
    solver::ColumnValues,
};

#[derive(Clone)]
pub(crate) enum Source {
    /// The id of something on the server.
    Stored(String),
    /// JSON text.
    Inline(Arc<String>),
    File(Arc<Upload>),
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
        }?;
        let input = self.describe(&reading.read_as, options.clone());
        Ok((reading, input))
    }

    /// Reads a table that goes with the data of `data`. Blocks.
    pub fn read_side(&self, role: Role, data: &Input, limits: &Limits) -> Result<(Contents, Input)> {
        let in_role = |error: ReadError| {
            let error = Error::from(error).about(role.name());
            Error { detail: format!("In `{}`: {}", role.name(), error.detail), ..error }
        };
        let descriptions = || match self {
            Self::File(file) => read::read_attributes(&file.path, limits).map_err(in_role),
            Self::Inline(json) => read::read_attributes_bytes(json.as_bytes(), limits).map_err(in_role),
            Self::Stored(id) => Err(needs_server(role.name(), id)),
        };
        if role.describes() {
            let mut table = descriptions()?;
            if role == Role::NodeAttributes {
                table = table.with_ranks(limits).map_err(in_role)?;
            }
            let input = self.describe(&table.read_as, ReadOptions::default());
            return Ok((Contents::Descriptions(table.into()), input));
        }
        let mut options = ReadOptions::default();
        let reading = match self {
            Self::File(file) => {
                options = data.read_options.for_companion_of(&data.read_as);
                read::read_companion(&file.path, &options, limits)
            }
            Self::Inline(json) => read::read_inline(json, None, limits),
            Self::Stored(id) => return Err(needs_server(role.name(), id)),
        };
        let reading = reading.map_err(|error| {
            let has_words = |table: Attributes| table.columns.iter().any(|column| is_words(&column.values));
            let is_descriptions =
                role != Role::InitialGraph && error.kind == ErrorKind::Invalid && descriptions().is_ok_and(has_words);
            if is_descriptions { role.refuse_descriptions() } else { in_role(error) }
        })?;
        let input = self.describe(&reading.read_as, options);
        Ok((Contents::Matrix(reading.into()), input))
    }

    fn describe(&self, read_as: &ReadAs, read_options: ReadOptions) -> Input {
        let (file_name, sha256, bytes) = match self {
            Self::File(file) => (file.file_name.clone(), file.sha256.clone(), file.bytes),
            Self::Inline(json) => (None, hex::encode(Sha256::digest(json.as_bytes())), json.len() as u64),
            Self::Stored(_) => Default::default(),
        };
        Input { file_name, sha256, bytes, read_options, read_as: read_as.clone() }
    }
}

/// Whether a column is text throughout, rather than numbers with a slip among them.
fn is_words(values: &ColumnValues) -> bool {
    matches!(values, ColumnValues::Categories(texts) if texts.iter().flatten().all(|text| text.trim().parse::<f64>().is_err()))
}

/// Whether the text has the form of the id of a data set or a job.
pub(crate) fn is_id(text: &str) -> bool {
    text.len() == 36 && uuid::Uuid::try_parse(text).is_ok()
}

fn needs_server(name: &str, id: &str) -> Error {
    Error::parameter(name, format!("`{id}` is an id, which only a server knows. Give `{name}` a file."))
}

//! The fields of a multipart form that are no files. Long ones wait on disk until the form is whole, since no memory
//! can be reserved for a client that may take hours to send it.

use std::{
    fs::File,
    io::{self, BufReader, Cursor, Read, Seek, Write},
    path::{Path, PathBuf},
};

use axum::http::StatusCode;

use crate::{
    http::{blocking, error::ApiError},
    request::{Fields, MAX_VALUE_BYTES, Raw, size},
};

const HELD_BYTES: usize = 1 << 18;
const MAX_FIELDS: usize = 250_000;
/// What a field takes in memory beside its text.
const FIELD_BYTES: u64 = 64;

pub(super) struct FormTexts {
    folder: PathBuf,
    /// The name and the length of each. Their bytes are in `file` and then in `held`.
    fields: Vec<(&'static str, usize)>,
    file: Option<File>,
    held: Vec<u8>,
}

impl FormTexts {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), fields: Vec::new(), file: None, held: Vec::new() }
    }

    pub fn begin(&mut self, name: &'static str) -> Result<(), ApiError> {
        if self.fields.len() == MAX_FIELDS {
            return Err(too_large(format!("The form has over {MAX_FIELDS} fields. Send a long list as one field.")));
        }
        self.fields.push((name, 0));
        Ok(())
    }

    /// Adds to the field that was begun last.
    pub async fn append(&mut self, bytes: &[u8]) -> Result<(), ApiError> {
        let (name, length) = self.fields.last_mut().expect("a field was begun");
        *length += bytes.len();
        if *length as u64 > MAX_VALUE_BYTES {
            let detail = format!("The field `{name}` is larger than the limit of {}.", size(MAX_VALUE_BYTES));
            return Err(too_large(detail).about(name));
        }
        self.held.extend(bytes);
        if self.held.len() > HELD_BYTES {
            let (file, held, folder) = (self.file.take(), std::mem::take(&mut self.held), self.folder.clone());
            let write = move || -> io::Result<File> {
                let mut file = file.map_or_else(|| tempfile::tempfile_in(folder), Ok)?;
                file.write_all(&held).map(|()| file)
            };
            self.file = Some(blocking(write).await??);
        }
        Ok(())
    }

    /// What they take in memory.
    pub fn bytes(&self) -> u64 {
        self.fields.iter().map(|&(_, length)| FIELD_BYTES + length as u64).sum()
    }

    /// Blocks.
    pub fn insert_into(self, fields: &mut Fields) -> Result<(), ApiError> {
        let mut texts: Box<dyn Read> = match self.file {
            Some(mut file) => {
                file.rewind()?;
                Box::new(BufReader::new(file).chain(Cursor::new(self.held)))
            }
            None => Box::new(Cursor::new(self.held)),
        };
        for (name, length) in self.fields {
            let mut bytes = vec![0; length];
            texts.read_exact(&mut bytes)?;
            fields.insert(name, Raw::decode(name, &bytes)?)?;
        }
        Ok(())
    }
}

fn too_large(detail: String) -> ApiError {
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", detail)
}

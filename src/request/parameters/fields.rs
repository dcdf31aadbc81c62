//! The named values of a request, whether they came as JSON, a form, a query or flags.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
    path::Path,
};

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};
use tempfile::TempPath;
use utoipa::ToSchema;

use super::{Parameter, Scope, Shape, convert, lists, subset};
use crate::{
    request::{Error, Result},
    results::RawObject,
};

/// What a name in a list takes beside its text: a `String` in the request, in the settings and in the problem.
const BYTES_FOR_EACH_NAME: u64 = 3 * 56;
/// A list's text is in those, and in the job's parameters, its record and the database's buffers.
const COPIES_OF_A_LIST: u64 = 10;

/// A file that holds a value.
pub(crate) struct Upload {
    pub path: TempPath,
    pub file_name: Option<String>,
    pub sha256: String,
    pub bytes: u64,
}

impl Upload {
    /// A user's own file, which stays where it is.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        let file = std::fs::File::open(path)?;
        let file_name = path.file_name().map(|name| name.to_string_lossy().into_owned());
        if !file.metadata()?.is_file() {
            return Self::of_stream(file, file_name);
        }
        let (sha256, bytes) = digest(file, io::sink())?;
        let mut path = TempPath::try_from_path(path)?;
        path.disable_cleanup(true);
        Ok(Self { path, file_name, sha256, bytes })
    }

    /// A pipe can be read only once, so it is copied.
    pub fn of_stream(stream: impl Read, file_name: Option<String>) -> io::Result<Self> {
        let mut copy = tempfile::NamedTempFile::new()?;
        let (sha256, bytes) = digest(stream, &mut copy)?;
        Ok(Self { path: copy.into_temp_path(), file_name, sha256, bytes })
    }
}

/// The SHA-256 and the length of all that `input` has, which also goes to `copy`.
fn digest(mut input: impl Read, mut copy: impl Write) -> io::Result<(String, u64)> {
    let mut digest = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    let mut bytes = 0;
    while let count @ 1.. = input.read(&mut buffer)? {
        digest.update(&buffer[..count]);
        copy.write_all(&buffer[..count])?;
        bytes += count as u64;
    }
    Ok((hex::encode(digest.finalize()), bytes))
}

/// A value as it was sent.
pub(crate) enum Raw {
    Text(String),
    /// Valid JSON, still as text, since a matrix is best read straight into numbers.
    Json(String),
    File(Upload),
}

impl Raw {
    pub(super) fn bytes(&self) -> u64 {
        match self {
            Self::Text(text) | Self::Json(text) => text.len() as u64,
            Self::File(file) => file.bytes,
        }
    }

    /// Text in UTF-8, or in UTF-16 with a byte order mark.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        match encoding_rs::UTF_8.decode(bytes) {
            (text, _, false) => Ok(Self::Text(text.into_owned())),
            _ => Err(Error::parameter(name, format!("`{name}` is not text. Send it as UTF-8."))),
        }
    }
}

pub(crate) struct Fields {
    scope: Scope,
    /// Only a list of names or of columns can have several values: forms repeat a field for each item.
    values: BTreeMap<&'static str, Vec<Raw>>,
}

impl Fields {
    pub fn new(scope: Scope) -> Self {
        Self { scope, values: BTreeMap::new() }
    }

    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// Adds a value. An empty field of a form and a JSON null count as not given.
    pub fn insert(&mut self, name: &str, raw: Raw) -> Result<()> {
        let Parameter { name, shape, .. } = self.scope.parameter(name)?;
        let absent = match &raw {
            Raw::Text(text) => text.is_empty(),
            // R's jsonlite writes NULL as {}.
            Raw::Json(json) => json == "null" || json == "{}",
            Raw::File(file) => file.bytes == 0 && file.file_name.is_none() && name != "file",
        };
        if absent {
            return Ok(());
        }
        let values = self.values.entry(name).or_default();
        let repeats = matches!(shape, Shape::Names | Shape::ColumnValues)
            && matches!((values.first(), &raw), (Some(Raw::Text(_)), Raw::Text(_)));
        if !values.is_empty() && !repeats {
            return Err(
                Error::invalid("duplicate_parameter", format!("`{name}` is given twice. Give it once.")).about(name)
            );
        }
        values.push(raw);
        Ok(())
    }

    /// Adds the members of a JSON object.
    pub fn insert_json(&mut self, json: &[u8]) -> Result<(), JsonError> {
        let Members(members) = serde_json::from_slice(json).map_err(JsonError::Syntax)?;
        let insert = |(name, value): (String, &RawValue)| self.insert(&name, Raw::Json(value.get().to_owned()));
        members.into_iter().try_for_each(insert).map_err(JsonError::Member)
    }

    /// The size of the tables that were sent.
    pub fn table_bytes(&self) -> u64 {
        self.values_of(&[Shape::Table]).map(Raw::bytes).sum()
    }

    /// The most memory that converting its lists takes.
    pub fn conversion_memory(&self) -> u64 {
        let lists: u64 = self.values_of(&[Shape::Names, Shape::Pairs]).map(lists::memory).sum();
        lists + self.values_of(&[Shape::ColumnValues]).map(subset::memory).sum::<u64>()
    }

    fn values_of(&self, shapes: &[Shape]) -> impl Iterator<Item = &Raw> {
        let parameters = self.scope.parameters().filter(|parameter| shapes.contains(&parameter.shape));
        parameters.filter_map(|parameter| self.values.get(&*parameter.name)).flatten()
    }

    /// A digest that does not depend on the order of the fields, or on a form's boundary.
    pub fn fingerprint(&self) -> String {
        let mut digest = Sha256::new();
        for (name, raw) in self.values.iter().flat_map(|(name, values)| values.iter().map(move |raw| (name, raw))) {
            let (Raw::Text(text) | Raw::Json(text) | Raw::File(Upload { sha256: text, .. })) = raw;
            digest.update(format!("{name} {} ", text.len()));
            digest.update(text);
        }
        hex::encode(digest.finalize())
    }

    pub(in crate::request) fn take(&mut self, name: &str) -> Option<Raw> {
        self.values.remove(name)?.pop()
    }

    /// Takes the parameters that `T` declares, and gives each its type.
    pub(in crate::request) fn take_all<T: ToSchema>(&mut self) -> Result<Converted> {
        let mut converted = Converted::default();
        for parameter in self.scope.parameters().filter(|parameter| parameter.group == T::name()) {
            if let Some(values) = self.values.remove(&*parameter.name) {
                let (json, names) = convert::value(parameter, values)?;
                converted.values.0.push((parameter.name.clone(), json));
                converted.names += names;
            }
        }
        Ok(converted)
    }
}

/// The parameters of one struct, as JSON of the types that it declares.
#[derive(Default)]
pub(in crate::request) struct Converted {
    values: RawObject,
    /// The number of names in all the lists.
    names: u64,
}

impl Converted {
    pub fn first_name(&self) -> Option<&str> {
        self.values.0.first().map(|(name, _)| name.as_str())
    }

    /// About the memory that the struct and its copies take.
    pub fn memory(&self) -> u64 {
        let text: usize = self.values.0.iter().map(|(_, value)| value.get().len()).sum();
        BYTES_FOR_EACH_NAME * self.names + COPIES_OF_A_LIST * text as u64
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        self.values.parse(|_| true).map_err(|error| {
            let name = error.path().iter().next().map(ToString::to_string).unwrap_or_default();
            // The place that serde_json gives is in our text, and not in the user's.
            let cause = error.inner().to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            Error::parameter(&name, format!("`{}` is not valid: {cause}.", error.path()))
        })
    }
}

pub(crate) enum JsonError {
    Syntax(serde_json::Error),
    Member(Error),
}

/// An object's members in order. A map would silently keep the last of two with one name.
pub(super) struct Members<'a>(pub Vec<(String, &'a RawValue)>);

impl Members<'_> {
    /// Any further members are passed over.
    pub const MOST: usize = 1000;
}

impl<'de> serde::Deserialize<'de> for Members<'de> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Members<'de>;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("an object of parameters")
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let mut members = Vec::new();
                while let Some(member) = map.next_entry()? {
                    // There are far fewer parameters, so what is kept holds an unknown or repeated one to report.
                    if members.len() < Members::MOST {
                        members.push(member);
                    }
                }
                Ok(Members(members))
            }
        }

        deserializer.deserialize_map(Visitor)
    }
}

//! Zip archives: workbooks, `.npz`, or a table that was zipped to be sent.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{foreign, unpack};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};

/// An archive whose members have all been unpacked once, and so are known to be whole and within the limit.
pub struct Archive<'a> {
    /// The archive as it was sent.
    pub bytes: &'a [u8],
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The name and the true size of each member.
    members: Vec<(String, u64)>,
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("zip", cause)
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], context: &mut Context) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut members = vec![];
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(|error| match error {
                zip::result::ZipError::UnsupportedArchive(_) => foreign::refuse(
                    "a zip archive with a password or an unusual compression",
                    "Unpack it, and send the table",
                ),
                other => damaged(other),
            })?;
            context.limits.check_bytes(member.size())?;
            let name = member.name().map_err(damaged)?.into_owned();
            members.push((name, unpack::measure("zip", member, context)?));
        }
        Ok(Self { bytes, zip, members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(name, _)| name.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|member| member.eq_ignore_ascii_case(name))
    }

    pub fn member(&self, index: usize, context: &mut Context) -> Result<Vec<u8>> {
        let mut bytes = context.vector(self.members[index].1 as usize)?;
        self.zip.clone().by_index(index).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

/// The file of an archive that is to be read.
pub struct Member<'a> {
    pub index: usize,
    pub name: &'a str,
    /// Whether `variable` chose it.
    pub named: bool,
}

/// The one file of an archive, or the one that `variable` names.
pub fn choose_member<'a>(archive: &'a Archive, context: &Context) -> Result<Member<'a>> {
    let is_litter = |name: &str| {
        name.ends_with('/') || name.split('/').any(|part| part.starts_with('.') && part != "." || part == "__MACOSX")
    };
    let files: Vec<_> = archive.names().enumerate().filter(|(_, name)| !is_litter(name)).collect();
    let wanted = context.options.variable.as_deref();
    let named = files.iter().find(|(_, name)| Some(*name) == wanted || name.rsplit('/').next() == wanted);
    let &(index, name) = match (named, &files[..]) {
        (Some(file), _) | (None, [file]) => file,
        (None, []) => return Err(ReadError::empty()),
        (None, _) => {
            let asked = wanted.map_or_else(String::new, |name| format!(", and none is {}", quote(name)));
            let names = quote_all(files.iter().map(|(_, name)| name));
            let detail = format!("The zip archive holds several files ({names}){asked}. Choose one with `variable`.");
            return Err(ReadError::invalid("ambiguous_variable", detail));
        }
    };
    Ok(Member { index, name, named: named.is_some() })
}

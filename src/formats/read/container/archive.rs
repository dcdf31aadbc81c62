//! Zip and tar archives: workbooks, `.npz`, a tool's folder, or a table that was packed to be sent.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::unpack;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote, quote_all};

/// An archive whose members have all been unpacked once, and so are known to be whole and within the limit.
pub struct Archive<'a> {
    /// The archive as it was sent.
    pub bytes: &'a [u8],
    packing: Packing<'a>,
    /// The name and the true size of each member.
    members: Vec<(String, u64)>,
}

enum Packing<'a> {
    Zip(ZipArchive<Cursor<&'a [u8]>>),
    /// The bytes of each member.
    Tar(Vec<&'a [u8]>),
}

/// What is kept for each member, beside its name.
const MEMBER_BYTES: usize = 512;

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("zip", cause)
}

impl<'a> Archive<'a> {
    /// `None` if the bytes are no archive.
    pub fn open(bytes: &'a [u8], context: &mut Context) -> Result<Option<Self>> {
        match bytes {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::open_zip(bytes, context).map(Some),
            _ if matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar ")) && bytes[..257].contains(&0) => {
                Self::open_tar(bytes, context).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn open_tar(bytes: &'a [u8], context: &mut Context) -> Result<Self> {
        let damaged = |cause: std::io::Error| ReadError::damaged("tar", cause);
        let mut members = vec![];
        let mut contents = vec![];
        for entry in tar::Archive::new(bytes).entries().map_err(damaged)? {
            let entry = entry.map_err(damaged)?;
            if entry.header().entry_type().is_file() {
                let content =
                    bytes.get(entry.raw_file_position() as usize..).and_then(|rest| rest.get(..entry.size() as usize));
                contents.push(content.ok_or_else(|| damaged(std::io::ErrorKind::UnexpectedEof.into()))?);
                let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
                context.reserve(1, MEMBER_BYTES + name.len())?;
                members.push((name, entry.size()));
            }
        }
        Ok(Self { bytes, packing: Packing::Tar(contents), members })
    }

    fn open_zip(bytes: &'a [u8], context: &mut Context) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut members = vec![];
        context.reserve(zip.len(), MEMBER_BYTES)?;
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(|error| match error {
                zip::result::ZipError::UnsupportedArchive(_) => ReadError::unsupported(
                    "a zip archive with a password or an unusual compression",
                    "Unpack it, and send the table",
                ),
                other => damaged(other),
            })?;
            context.limits.check_bytes(member.size())?;
            let name = member.name().map_err(damaged)?.into_owned();
            members.push((name, unpack::measure("zip", member, context)?));
        }
        Ok(Self { bytes, packing: Packing::Zip(zip), members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(name, _)| name.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|member| member.eq_ignore_ascii_case(name))
    }

    pub fn member(&self, index: usize, context: &mut Context) -> Result<Cow<'a, [u8]>> {
        let mut zip = match &self.packing {
            Packing::Zip(zip) => zip.clone(),
            Packing::Tar(contents) => return Ok(contents[index].into()),
        };
        let mut bytes = context.vector(self.members[index].1 as usize)?;
        zip.by_index(index).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes.into())
    }

    pub fn kind(&self) -> &'static str {
        if matches!(self.packing, Packing::Zip(_)) { "zip" } else { "tar" }
    }

    /// The size of the members whose names end so.
    pub fn size_of(&self, ending: &str) -> usize {
        self.members
            .iter()
            .filter(|(name, _)| name.to_lowercase().ends_with(ending))
            .map(|&(_, size)| size as usize)
            .sum()
    }

    /// The members that are files of the user's, each with its index.
    pub fn files(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_litter = |name: &str| {
            name.ends_with('/')
                || name.split('/').any(|part| part.starts_with('.') && part != "." || part == "__MACOSX")
        };
        self.names().enumerate().filter(move |(_, name)| !is_litter(name))
    }
}

/// The file of an archive that is to be read.
pub struct Member<'a> {
    pub index: usize,
    pub name: &'a str,
    /// Whether `variable` chose it.
    pub named: bool,
}

/// The file that `variable` names, by its path or by its own name.
pub fn named_member<'a>(archive: &'a Archive, context: &Context) -> Option<(usize, &'a str)> {
    let wanted = context.options.variable.as_deref()?;
    archive.files().find(|(_, name)| *name == wanted || name.rsplit('/').next() == Some(wanted))
}

/// The one file of an archive, or the one that `variable` names.
pub fn choose_member<'a>(archive: &'a Archive, context: &Context) -> Result<Member<'a>> {
    let mut files: Vec<_> = archive.files().collect();
    // A QIIME 2 artifact keeps its table in `UUID/data/`, beside a record of how it was made.
    let root = files.iter().find_map(|(_, name)| name.strip_suffix("/VERSION").filter(|root| !root.contains('/')));
    if let Some(root) = root.filter(|root| archive.has(&format!("{root}/metadata.yaml"))) {
        let data = format!("{root}/data/");
        files.retain(|(_, name)| name.starts_with(&data));
    }
    let wanted = context.options.variable.as_deref();
    let named = named_member(archive, context);
    let &(index, name) = match (&named, &files[..]) {
        (Some(file), _) | (None, [file]) => file,
        (None, []) => return Err(ReadError::empty()),
        (None, _) => {
            let asked = wanted.map_or_else(String::new, |name| format!(", and none is {}", quote(name)));
            let names = quote_all(files.iter().map(|(_, name)| name));
            let detail = format!(
                "The {} archive holds several files ({names}){asked}. Choose one with `variable`.",
                archive.kind()
            );
            return Err(ReadError::invalid("ambiguous_variable", detail));
        }
    };
    Ok(Member { index, name, named: named.is_some() })
}

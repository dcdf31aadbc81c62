//! Zip archives: workbooks, `.npz`, or a table that was zipped to be sent.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::array::Array;
use super::context::Context;
use super::error::{ReadError, Result, quote, quote_all};
use super::{detect, foreign, npz, unpack, workbook};

/// An archive whose members have all been unpacked once, and so are known to be whole and within the limit.
pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The name and the true size of each member.
    members: Vec<(String, u64)>,
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("zip", cause)
}

impl<'a> Archive<'a> {
    fn open(bytes: &'a [u8], context: &mut Context) -> Result<Self> {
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
        Ok(Self { zip, members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|(name, _)| name.as_str())
    }

    fn has(&self, name: &str) -> bool {
        self.names().any(|member| member.eq_ignore_ascii_case(name))
    }

    pub fn member(&self, index: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.members[index].1 as usize);
        self.zip.clone().by_index(index).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

pub(super) fn read(bytes: &[u8], depth: usize, context: &mut Context) -> Result<Array> {
    let archive = Archive::open(bytes, context)?;
    let content = archive.names().position(|name| name == "content.xml");
    if archive.has("xl/workbook.xml") {
        workbook::read_xlsx(bytes, context)
    } else if archive.has("xl/workbook.bin") {
        workbook::read_xlsb(bytes, context)
    } else if let Some(index) = content {
        workbook::read_ods(&archive.member(index)?, context)
    } else if archive.has("[Content_Types].xml") {
        Err(foreign::refuse("a Word or PowerPoint document", "Copy the table into a spreadsheet, and send that"))
    } else if archive.has("Index/Document.iwa") {
        Err(foreign::refuse("an Apple Numbers document", "Export it to Excel or CSV"))
    } else if archive.names().any(|name| name.ends_with("/data.pkl")) {
        Err(foreign::refuse("a PyTorch pickle", "Export it with `np.save(\"x.npy\", x.numpy())`"))
    } else if archive.names().any(|name| name.ends_with("/data/feature-table.biom")) {
        Err(foreign::refuse(
            "a QIIME 2 artifact",
            "Export it with `qiime tools export`, and then `biom convert --to-tsv`",
        ))
    } else if archive.names().all(|name| name.ends_with(".npy")) {
        npz::read(&archive, context)
    } else {
        read_member(&archive, depth, context)
    }
}

/// Reads the one file of an archive, or the one that `variable` names.
fn read_member(archive: &Archive, depth: usize, context: &mut Context) -> Result<Array> {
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
    context.read_as.compression = Some("zip".to_owned());
    context.read_as.variable = Some(name.to_owned());
    // Once `variable` has named the file, it does not also name an array in it.
    let options = super::ReadOptions {
        variable: wanted.filter(|_| named.is_none()).map(str::to_owned),
        ..context.options.clone()
    };
    context.with_options(&options, |context| detect::read(&archive.member(index)?, depth + 1, context))
}

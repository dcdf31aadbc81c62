//! Folders that a tool writes, packed into an archive.

pub mod cell_ranger;
pub mod phy;

use std::borrow::Cow;

use crate::formats::read::container::archive::Archive;
use crate::formats::read::container::compression::Compression;
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result, quote, quote_all};

/// The files whose paths start alike: those of one folder, or those that GEO gave one prefix.
struct Folder<'a> {
    archive: &'a Archive<'a>,
    prefix: &'a str,
}

impl<'a> Folder<'a> {
    /// Each folder that has a file of this name.
    fn all(archive: &'a Archive, name: &'a str) -> impl Iterator<Item = Self> {
        let prefixes = archive.files().filter_map(move |(_, path)| path.trim_end_matches(".gz").strip_suffix(name));
        prefixes.take(100).map(move |prefix| Self { archive, prefix })
    }

    /// The only folder, or the one that `variable` names.
    fn choose(mut folders: Vec<Self>, context: &mut Context) -> Result<Self> {
        let known = quote_all(folders.iter().map(Self::name));
        let mut asked = String::new();
        if let Some(wanted) = &context.options.variable {
            folders.retain(|folder| folder.name().ends_with(wanted.trim_end_matches('/')));
            asked = format!(", and {} does not name one", quote(wanted));
        }
        let Some(folder) = folders.pop().filter(|_| folders.is_empty()) else {
            let detail = format!("The archive holds the folders {known}{asked}. Choose one with `variable`.");
            return Err(ReadError::invalid("ambiguous_variable", detail));
        };
        context.read_as.compression.get_or_insert_with(|| folder.archive.kind().to_owned());
        context.read_as.variable = Some(folder.name().to_owned()).filter(|name| !name.is_empty());
        Ok(folder)
    }

    fn name(&self) -> &'a str {
        self.prefix.trim_end_matches(['/', '_', '.', '-'])
    }

    fn find(&self, name: &str) -> Option<usize> {
        let is_it = |path: &str| path.trim_end_matches(".gz").strip_prefix(self.prefix) == Some(name);
        self.archive.files().find(|(_, path)| is_it(path)).map(|(index, _)| index)
    }

    /// The first of these files that the folder has, unpacked.
    fn bytes(&self, names: &[&str], context: &mut Context) -> Result<Option<Cow<'a, [u8]>>> {
        let Some(index) = names.iter().find_map(|name| self.find(name)) else { return Ok(None) };
        let bytes = self.archive.member(index, context)?;
        Ok(Some(match Compression::of(&bytes) {
            Some(compression) => compression.unpack(&bytes, context)?.into(),
            None => bytes,
        }))
    }

    /// The first `most` columns of a file of tab-separated fields. A `.csv` may have commas instead.
    fn columns(&self, names: &[&str], most: usize, context: &mut Context) -> Result<Option<Vec<Vec<String>>>> {
        let Some(bytes) = self.bytes(names, context)? else { return Ok(None) };
        let text = String::from_utf8_lossy(&bytes);
        let lines = || text.trim_start_matches('\u{feff}').lines().filter(|line| !line.trim().is_empty());
        let has_commas = names.iter().all(|name| name.ends_with(".csv")) && !text.contains('\t');
        let delimiter = if has_commas { ',' } else { '\t' };
        let width = lines().next().map_or(1, |line| line.split(delimiter).count().min(most));
        let height = lines().count();
        context.limits.check_fields(height * width)?;
        context.reserve(1, height * width * STRING_BYTES + text.len())?;
        let field = |line: &str, column: usize| {
            line.split(delimiter).nth(column).unwrap_or_default().trim().trim_matches('"').to_owned()
        };
        Ok(Some((0..width).map(|column| lines().map(|line| field(line, column)).collect()).collect()))
    }
}

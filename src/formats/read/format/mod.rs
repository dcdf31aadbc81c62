//! The list of formats. A file's format is told from its bytes, and the first that detects it reads it.

mod folder;
mod frame;
mod hdf5;
mod matlab;
mod numpy;
mod r;
mod text;
mod workbook;

pub use text::json::read_lists as read_json_lists;

use super::ReadOptions;
use super::array::Array;
use super::container::archive::{self, Archive};
use super::container::compression::Compression;
use super::container::{encoding, foreign};
use super::context::Context;
use super::error::{ReadError, Result};
use folder::{cell_ranger, phy};
use frame::{feather, parquet, spss, stata};
use numpy::{npy, npz};
use text::delimited::gct;
use text::{delimited, json, matrix_market, octave};

/// Whether a file is of a format, and that format's reader.
type Format<File> = (fn(&File) -> bool, fn(&File, &mut Context) -> Result<Array>);
type ArchiveFormat = (fn(&Archive) -> bool, fn(&Archive, &mut Context) -> Result<Array>);

const BINARY: &[Format<[u8]>] = &[
    (workbook::is_xls, workbook::read_xls),
    (npy::is_npy, npy::read),
    (parquet::is_parquet, parquet::read),
    (hdf5::is_hdf5, hdf5::read),
    (r::is_r, r::read),
    (feather::is_feather, feather::read),
    (spss::is_spss, spss::read),
    (stata::is_stata, stata::read),
    (matlab::is_mat, matlab::read),
];

/// Text that is none of these is delimited.
const TEXT: &[Format<str>] = &[
    (matrix_market::is_matrix_market, matrix_market::read),
    (octave::is_octave, octave::read),
    (gct::is_gct, gct::read),
    (json::is_json, json::read),
];

/// An archive that is none of these was packed around a file of another format.
const ARCHIVES: &[ArchiveFormat] = &[
    (workbook::is_xlsx, workbook::read_xlsx),
    (workbook::is_xlsb, workbook::read_xlsb),
    (workbook::is_ods, workbook::read_ods),
    (cell_ranger::is_matrix_folder, cell_ranger::read),
    (phy::is_phy, phy::read),
    (npz::is_npz, npz::read),
];

/// Reads a file of any format.
pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    read_nested(bytes, 0, context)
}

/// `depth` is the number of containers around these bytes.
fn read_nested(bytes: &[u8], depth: usize, context: &mut Context) -> Result<Array> {
    context.limits.check_depth(depth)?;
    if bytes.is_empty() {
        return Err(ReadError::empty());
    }
    if let Some(compression) = Compression::of(bytes) {
        context.read_as.compression = Some(compression.name.to_owned());
        return read_nested(&compression.unpack(bytes, context)?, depth + 1, context);
    }
    match Archive::open(bytes, context)? {
        Some(archive) => read_archive(&archive, depth, context),
        None => read_plain(bytes, context),
    }
}

fn read_archive(archive: &Archive, depth: usize, context: &mut Context) -> Result<Array> {
    // `variable` may name one file of a tool's folder.
    let is_named = archive::named_member(archive, context).is_some();
    if let Some((_, read)) = ARCHIVES.iter().find(|(detects, _)| !is_named && detects(archive)) {
        return read(archive, context);
    }
    if let Some(refusal) = foreign::by_members(archive) {
        return Err(refusal);
    }
    let member = archive::choose_member(archive, context)?;
    context.read_as.compression.get_or_insert_with(|| archive.kind().to_owned());
    context.read_as.variable = Some(member.name.to_owned());
    // Once `variable` has named the file, it does not also name an array in it.
    let variable = context.options.variable.clone().filter(|_| !member.named);
    let options = ReadOptions { variable, ..context.options.clone() };
    context.with_options(&options, |context| read_nested(&archive.member(member.index, context)?, depth + 1, context))
}

fn read_plain(bytes: &[u8], context: &mut Context) -> Result<Array> {
    if let Some((_, read)) = BINARY.iter().find(|(detects, _)| detects(bytes)) {
        return read(bytes, context);
    }
    if let Some(refusal) = foreign::by_signature(bytes) {
        return Err(refusal);
    }
    let text = encoding::decode(bytes, context)?;
    // DOS ends a file with Ctrl-Z, and some loggers pad one with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if let Some(refusal) = foreign::by_text(text) {
        return Err(refusal);
    }
    match TEXT.iter().find(|(detects, _)| detects(text)) {
        Some((_, read)) => read(text, context),
        None => delimited::read(text, context),
    }
}

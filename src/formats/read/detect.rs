//! Tells a file's format from its bytes, and hands it to that format's reader.

use flate2::read::MultiGzDecoder;

use super::array::Array;
use super::context::Context;
use super::error::{ReadError, Result};
use super::{archive, delimited, encoding, foreign, json, mat, mtx, npy, octave, parquet, unpack, workbook};

/// `depth` is the number of archives around these bytes.
pub(super) fn read(bytes: &[u8], depth: usize, context: &mut Context) -> Result<Array> {
    context.limits.check_depth(depth)?;
    match bytes {
        [] => Err(ReadError::empty()),
        [0x1f, 0x8b, ..] => {
            context.read_as.compression = Some("gzip".to_owned());
            read(&unpack::all("gzip", || MultiGzDecoder::new(bytes), context)?, depth + 1, context)
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => archive::read(bytes, depth, context),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => workbook::read_xls(bytes, context),
        _ if bytes.starts_with(npy::MAGIC) => npy::read(bytes, context),
        _ if parquet::is_parquet(bytes) => parquet::read(bytes, context),
        _ if mat::is_mat(bytes) => mat::read(bytes, context),
        _ => match foreign::by_signature(bytes) {
            Some(refusal) => Err(refusal),
            None => read_text(bytes, context),
        },
    }
}

fn read_text(bytes: &[u8], context: &mut Context) -> Result<Array> {
    let text = encoding::decode(bytes, context)?;
    // DOS ends a file with Ctrl-Z, and some loggers pad one with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if let Some(refusal) = foreign::by_text(text) {
        Err(refusal)
    } else if mtx::is_matrix_market(text) {
        mtx::read(text, context)
    } else if octave::is_octave(text) {
        octave::read(text, context)
    } else if let Some(text) = json::find(text) {
        json::read(text, context)
    } else {
        delimited::read(text, context)
    }
}

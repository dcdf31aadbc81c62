//! Columns of categories. Parquet has no type for them, so their writers mark them in the file's metadata.

use std::collections::HashMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use parquet::basic::Type;
use parquet::column::page::Page;
use parquet::file::reader::FileReader;
use polars_arrow_format::ipc::planus::ReadAsRoot;
use polars_arrow_format::ipc::{MessageHeaderRef, MessageRef};

use super::damaged;
use crate::formats::read::array::packed::Endian;
use crate::formats::read::container::cursor::Cursor;
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::rows::{Grid, Stored};

/// The key of Arrow's schema among a file's metadata.
pub const ARROW_SCHEMA: &str = "ARROW:schema";
/// Those that store the levels as they are given. Others list the texts as they meet them.
const ORDERLY_WRITERS: [&str; 3] = ["parquet-cpp", "Polars", "fastparquet"];

/// The name of each column of categories in that schema, and whether they are ordered.
pub fn in_arrow_schema(encoded: &str, context: &mut Context) -> Result<HashMap<String, bool>> {
    let bytes = BASE64_STANDARD.decode(encoded).unwrap_or_default();
    let fields = || {
        let message = MessageRef::read_as_root(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?).ok()?;
        let MessageHeaderRef::Schema(schema) = message.header().ok()?? else { return None };
        schema.fields().ok()?
    };
    let coded = fields()
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|field| Some((field.name().ok()??, field.dictionary().ok()??.is_ordered().ok()?)));
    coded.map(|(name, is_ordered)| Ok((context.string(name)?, is_ordered))).collect()
}

/// The levels of a column of text, in order: the dictionary that each of its row groups starts with. `None` means that
/// the order is lost.
pub fn levels(
    file: &dyn FileReader,
    leaf: usize,
    grid: &mut Grid,
    context: &mut Context,
) -> Result<Option<Vec<Stored>>> {
    let metadata = file.metadata().file_metadata();
    let keeps_order =
        ORDERLY_WRITERS.iter().any(|writer| metadata.created_by().is_some_and(|by| by.starts_with(writer)));
    if !keeps_order || metadata.schema_descr().column(leaf).physical_type() != Type::BYTE_ARRAY {
        return Ok(None);
    }
    let mut shared = None;
    for group in 0..file.num_row_groups() {
        let pages = file.get_row_group(group).and_then(|group| group.get_column_page_reader(leaf));
        let page = pages.and_then(|mut pages| pages.get_next_page()).map_err(damaged)?;
        let Some(Page::DictionaryPage { buf, num_values, .. }) = page else { return Ok(None) };
        let mut page = Cursor { rest: &buf, endian: Endian::Little, format: "Parquet" };
        let mut levels = context.vector(num_values as usize)?;
        for _ in 0..num_values {
            let length = page.unsigned(4)?;
            levels.push(grid.shared_text(&String::from_utf8_lossy(page.take(length)?), context)?);
        }
        if shared.as_ref().is_some_and(|shared| *shared != levels) {
            return Ok(None);
        }
        shared = Some(levels);
    }
    Ok(shared)
}

//! Parquet, with the index that pandas records in it.

mod categories;
mod column;
mod inspect;

use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::pandas::{self, Pandas};
use super::typed::{Meaning, TypedFrame};
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::rows::Grid;

const MAGIC: &[u8] = b"PAR1";

/// `PAR1` is also a gene, so the signature alone does not do.
pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) && bytes[..bytes.len().min(64)].iter().any(|byte| matches!(byte, 0 | 0x15))
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("Parquet", cause)
}

fn entry<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "parquet".to_owned();
    inspect::footer(bytes, &context.limits)?;
    // A copy of the file, and what its footer and one page unpack to.
    context.reserve(4, bytes.len())?;
    let file = SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(damaged)?;
    let metadata = file.metadata().file_metadata();
    let groups = file.metadata().row_groups();
    let kinds = metadata.schema_descr().columns();
    let pandas = Pandas::parse(entry(metadata, pandas::KEY));

    let (mut leaves, lists): (Vec<_>, Vec<_>) = (0..kinds.len()).partition(|&leaf| kinds[leaf].max_rep_level() == 0);
    leaves.sort_by_key(|&leaf| pandas.index_level(kinds[leaf].name()).unwrap_or(usize::MAX));
    let lists = quote_all(lists.iter().filter_map(|&leaf| kinds[leaf].path().parts().first()));
    if !lists.is_empty() {
        context.warn("columns_left_out", format!("Columns that hold lists were left out: {lists}."));
    }
    let heights =
        groups.iter().map(|group| usize::try_from(group.num_rows()).map_err(damaged)).collect::<Result<Vec<_>>>()?;
    let height = heights.iter().fold(0_usize, |sum, &rows| sum.saturating_add(rows));
    context.limits.check_fields(height.saturating_mul(leaves.len()))?;
    for group in groups {
        leaves.iter().try_for_each(|&leaf| inspect::pages(bytes, group.column(leaf), context))?;
    }

    let mut grid = Grid::new(height, leaves.len(), context)?;
    let mut top = 0;
    for (number, rows) in heights.into_iter().enumerate() {
        let group = file.get_row_group(number).map_err(damaged)?;
        for (column, &leaf) in leaves.iter().enumerate() {
            let target = column::Target { grid: &mut grid, rows: top..top + rows, column, kind: &kinds[leaf], context };
            target.fill(group.get_column_reader(leaf).map_err(damaged)?)?;
        }
        top += rows;
    }
    let header: Vec<_> = leaves.iter().map(|&leaf| kinds[leaf].path().string()).collect();
    let schema = entry(metadata, categories::ARROW_SCHEMA).unwrap_or_default();
    let mut is_ordered = categories::in_arrow_schema(schema, context)?;
    is_ordered.extend(pandas.categoricals().map(|(name, is_ordered)| (name.to_owned(), is_ordered)));
    let meaning = |(&leaf, heading): (&usize, &String)| match is_ordered.get(heading) {
        Some(true) => {
            Ok(categories::levels(&file, leaf, &mut grid, context)?.map_or(Meaning::Factor, Meaning::Ordered))
        }
        Some(false) => Ok(Meaning::Factor),
        None => Ok(Meaning::Plain),
    };
    let meanings = leaves.iter().zip(&header).map(meaning).collect::<Result<_>>()?;
    pandas.read(TypedFrame { grid, header, meanings }, context)
}

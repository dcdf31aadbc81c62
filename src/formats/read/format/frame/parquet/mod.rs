//! Parquet, with the index that pandas records in it.

mod column;
mod inspect;

use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use serde_json::Value;

use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::rows::{self, Grid};

const MAGIC: &[u8] = b"PAR1";

/// `PAR1` is also a gene, so the signature alone does not do.
pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) && bytes[..bytes.len().min(64)].iter().any(|byte| matches!(byte, 0 | 0x15))
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("Parquet", cause)
}

fn pandas_index(metadata: &FileMetaData) -> Option<Vec<Value>> {
    let entry = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "pandas")?;
    super::pandas_index(entry.value.as_ref()?)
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
    let index = pandas_index(metadata).unwrap_or_default();
    let in_index = |leaf: usize| index.iter().take(32).position(|name| name == kinds[leaf].name());

    let (mut leaves, lists): (Vec<_>, Vec<_>) = (0..kinds.len()).partition(|&leaf| kinds[leaf].max_rep_level() == 0);
    leaves.sort_by_key(|&leaf| in_index(leaf).unwrap_or(usize::MAX));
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
    let heading = |&leaf: &usize| {
        Some(kinds[leaf].path().string()).filter(|name| name != super::UNNAMED_INDEX).unwrap_or_default()
    };
    // An index holds names, whatever they look like. One of several levels is left to be read as a long table.
    let named_index =
        index.len() == 1 && leaves.first().is_some_and(|&leaf| in_index(leaf).is_some() && !heading(&leaf).is_empty());
    let read = if named_index { rows::read_indexed_frame } else { rows::read_frame };
    read(&grid, leaves.iter().map(heading).collect(), context)
}

//! Feather 2, which is Arrow's file format.
//!
//! Only the definitions of its metadata come from a crate. `arrow-ipc` allocates whatever size a buffer states.

mod batch;

use std::collections::HashMap;

use polars_arrow_format::ipc::planus::{self, ReadAsRoot};
use polars_arrow_format::ipc::{
    BlockRef, Endianness, FieldRef, FooterRef, MessageHeaderRef, MessageRef, SchemaRef, TypeRef,
};

use super::pandas::{self, Pandas};
use super::typed::{Meaning, TypedFrame};
use crate::formats::read::array::Array;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote_all};
use crate::formats::read::rows::{Grid, Stored};
use batch::Batch;

const MAGIC: &[u8] = b"ARROW1";

pub fn is_feather(bytes: &[u8]) -> bool {
    bytes.starts_with(b"ARROW1\0\0")
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("Feather", cause)
}

/// A column of the file.
struct Field<'a> {
    whole: FieldRef<'a>,
    name: String,
    /// The type of its values, if they are read.
    kind: Option<TypeRef<'a>>,
    /// If its values are in a dictionary, the id of that and the type of the codes.
    dictionary: Option<(i64, TypeRef<'a>)>,
}

impl<'a> Field<'a> {
    fn new(whole: planus::Result<FieldRef<'a>>, context: &mut Context) -> Result<Self> {
        let whole = whole.map_err(damaged)?;
        let dictionary = match whole.dictionary().map_err(damaged)? {
            Some(coding) => {
                let codes = coding.index_type().map_err(damaged)?.ok_or_else(|| damaged("a dictionary has no type"))?;
                Some((coding.id().map_err(damaged)?, TypeRef::Int(codes)))
            }
            None => None,
        };
        context.reserve(2, size_of::<Self>())?;
        let name = context.string(whole.name().map_err(damaged)?.unwrap_or_default())?;
        Ok(Self { whole, name, kind: whole.type_().map_err(damaged)?.filter(|&kind| batch::is_read(kind)), dictionary })
    }

    fn meaning(&self, dictionaries: &HashMap<i64, Vec<Stored>>, context: &mut Context) -> Result<Meaning> {
        let Some(coding) = self.whole.dictionary().map_err(damaged)? else { return Ok(Meaning::Plain) };
        match dictionaries.get(&coding.id().map_err(damaged)?) {
            Some(levels) if coding.is_ordered().map_err(damaged)? => {
                // Any number of columns may share a dictionary.
                context.spend(size_of_val(&levels[..]) as u64)?;
                context.reserve(levels.len(), size_of::<Stored>())?;
                Ok(Meaning::Ordered(levels.clone()))
            }
            _ => Ok(Meaning::Factor),
        }
    }
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "feather".to_owned();
    let footer = footer(bytes).ok_or_else(|| damaged("its footer is incomplete"))?;
    let schema = footer.schema().map_err(damaged)?.ok_or_else(ReadError::empty)?;
    if schema.endianness().map_err(damaged)? == Endianness::Big {
        return Err(ReadError::unsupported("Feather from a big-endian machine", "Save it as Parquet"));
    }
    let fields = schema
        .fields()
        .map_err(damaged)?
        .into_iter()
        .flatten()
        .map(|field| Field::new(field, context))
        .collect::<Result<Vec<_>>>()?;
    let pandas = Pandas::parse(pandas_record(schema));
    let (mut order, others): (Vec<_>, Vec<_>) = (0..fields.len()).partition(|&field| fields[field].kind.is_some());
    order.sort_by_key(|&field| pandas.index_level(&fields[field].name).unwrap_or(usize::MAX));
    if !others.is_empty() {
        let names = quote_all(others.iter().map(|&field| &fields[field].name));
        context
            .warn("columns_left_out", format!("Columns that hold lists, bytes or durations were left out: {names}."));
    }
    pandas.read(fill(bytes, footer, &fields, &order, context)?, context)
}

fn footer(bytes: &[u8]) -> Option<FooterRef<'_>> {
    let (rest, length) = bytes.strip_suffix(MAGIC)?.split_last_chunk()?;
    FooterRef::read_as_root(&rest[rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..]).ok()
}

fn pandas_record(schema: SchemaRef<'_>) -> Option<&str> {
    let entries = schema.custom_metadata().ok()??;
    entries.iter().flatten().find(|entry| entry.key().ok().flatten() == Some(pandas::KEY))?.value().ok()?
}

/// A block's header and its body.
fn message<'a>(bytes: &'a [u8], block: BlockRef) -> Result<(MessageHeaderRef<'a>, &'a [u8])> {
    let split = || {
        let (metadata, body) =
            bytes.get(block.offset() as usize..)?.split_at_checked(block.meta_data_length() as usize)?;
        // The header's length comes first, after a marker in all but the oldest files.
        let header = metadata.strip_prefix(&[0xff; 4]).unwrap_or(metadata).get(4..)?;
        Some((MessageRef::read_as_root(header).ok()?.header().ok()??, body.get(..block.body_length() as usize)?))
    };
    split().ok_or_else(|| damaged("a batch of rows is incomplete"))
}

/// `order` is the fields that become columns.
fn fill(
    bytes: &[u8],
    footer: FooterRef,
    fields: &[Field],
    order: &[usize],
    context: &mut Context,
) -> Result<TypedFrame> {
    let mut batches = vec![];
    for block in footer.record_batches().map_err(damaged)?.into_iter().flatten() {
        if let (MessageHeaderRef::RecordBatch(header), body) = message(bytes, block)? {
            context.reserve(fields.len() + 8, 64)?;
            batches.push(Batch::new(header, body, context)?);
        }
    }
    let rows = batches.iter().fold(0_usize, |rows, batch| rows.saturating_add(batch.rows));
    let mut grid = Grid::new(rows, order.len(), context)?;

    let kinds: HashMap<_, _> = fields.iter().filter_map(|field| Some((field.dictionary?.0, field.kind?))).collect();
    let mut dictionaries = HashMap::<i64, Vec<Stored>>::new();
    for block in footer.dictionaries().map_err(damaged)?.into_iter().flatten() {
        let (MessageHeaderRef::DictionaryBatch(header), body) = message(bytes, block)? else { continue };
        let id = header.id().map_err(damaged)?;
        if let (Some(&kind), Some(data)) = (kinds.get(&id), header.data().map_err(damaged)?) {
            let mut batch = Batch::new(data, body, context)?;
            context.spend((batch.rows as u64).saturating_mul(16))?;
            dictionaries.entry(id).or_default().extend(batch.column(kind, &mut grid, context)?);
        }
    }

    let mut columns = vec![0; fields.len()];
    order.iter().enumerate().for_each(|(column, &field)| columns[field] = column);
    let mut top = 0;
    for mut batch in batches {
        for (field, &column) in fields.iter().zip(&columns) {
            let Some(kind) = field.kind else {
                batch.skip(field.whole, 0, context)?;
                continue;
            };
            let cells = batch.column(field.dictionary.map_or(kind, |(_, codes)| codes), &mut grid, context)?;
            for (row, cell) in cells.into_iter().enumerate() {
                let cell = match (cell, field.dictionary) {
                    (Stored::Number(code), Some((id, _))) if code >= 0.0 => *dictionaries
                        .get(&id)
                        .and_then(|levels| levels.get(code as usize))
                        .ok_or_else(|| damaged("a code is not in its dictionary"))?,
                    _ => cell,
                };
                grid.set(top + row, column, cell);
            }
        }
        top += batch.rows;
    }
    let header = order.iter().map(|&field| fields[field].name.clone()).collect();
    let meanings = order.iter().map(|&field| fields[field].meaning(&dictionaries, context)).collect::<Result<_>>()?;
    Ok(TypedFrame { grid, header, meanings })
}

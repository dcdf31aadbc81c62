//! One batch of rows in an Arrow file, taken a column at a time.

use std::borrow::Cow;
use std::io::Read;

use polars_arrow_format::ipc::{
    CompressionType, DateUnit, FieldRef, IntRef, Precision, RecordBatchRef, TimeUnit, TypeRef,
};

use super::damaged;
use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{Grid, Stored};

/// The parts of a batch that have not been taken yet.
pub struct Batch<'a> {
    pub rows: usize,
    body: &'a [u8],
    codec: Option<CompressionType>,
    /// Where each buffer starts in the body, and its length.
    buffers: std::vec::IntoIter<(i64, i64)>,
    /// The number of buffers of text in each column of views.
    text_buffers: std::vec::IntoIter<i64>,
}

fn misfit() -> ReadError {
    damaged("a column does not fit its buffers")
}

/// Whether columns of this type become cells.
pub fn is_read(kind: TypeRef) -> bool {
    use TypeRef as T;
    matches!(
        kind,
        T::Null(_)
            | T::Bool(_)
            | T::Int(_)
            | T::FloatingPoint(_)
            | T::Decimal(_)
            | T::Date(_)
            | T::Timestamp(_)
            | T::Utf8(_)
            | T::LargeUtf8(_)
            | T::Utf8View(_)
    )
}

impl<'a> Batch<'a> {
    pub fn new(header: RecordBatchRef<'a>, body: &'a [u8], context: &mut Context) -> Result<Self> {
        let buffers = header.buffers().map_err(damaged)?.ok_or_else(misfit)?;
        // Several blocks may point to one batch.
        context.spend(16 * buffers.len() as u64)?;
        let text_buffers = header.variadic_buffer_counts().map_err(damaged)?;
        Ok(Self {
            rows: usize::try_from(header.length().map_err(damaged)?).map_err(damaged)?,
            body,
            codec: header
                .compression()
                .map_err(damaged)?
                .map(|compression| compression.codec())
                .transpose()
                .map_err(damaged)?,
            buffers: buffers.iter().map(|buffer| (buffer.offset(), buffer.length())).collect::<Vec<_>>().into_iter(),
            text_buffers: text_buffers
                .iter()
                .flat_map(|counts| counts.iter().take(buffers.len()))
                .collect::<Vec<_>>()
                .into_iter(),
        })
    }

    fn buffer(&mut self, context: &mut Context) -> Result<Cow<'a, [u8]>> {
        let (start, length) = self.buffers.next().ok_or_else(misfit)?;
        let stored = self.body.get(start as usize..).and_then(|rest| rest.get(..length as usize)).ok_or_else(misfit)?;
        let (Some(codec), Some((size, packed))) = (self.codec, stored.split_first_chunk()) else {
            return Ok(stored.into());
        };
        // A size of -1 marks a buffer that was not worth compressing.
        let Ok(size) = u64::try_from(i64::from_le_bytes(*size)) else { return Ok(packed.into()) };
        context.spend(size)?;
        let mut bytes = context.zeros(size as usize)?;
        let filled = match codec {
            CompressionType::Lz4Frame => lz4_flex::frame::FrameDecoder::new(packed).read_exact(&mut bytes),
            CompressionType::Zstd => {
                zstd::Decoder::with_buffer(packed).and_then(|mut decoder| decoder.read_exact(&mut bytes))
            }
        };
        filled.map(|()| bytes.into()).map_err(damaged)
    }

    /// Passes over a column, and the columns inside it.
    pub fn skip(&mut self, field: FieldRef, depth: usize, context: &mut Context) -> Result<()> {
        use TypeRef as T;
        context.limits.check_depth(depth)?;
        context.spend(64)?;
        let is_coded = field.dictionary().map_err(damaged)?.is_some();
        let buffers = match field.type_().map_err(damaged)?.ok_or_else(misfit)? {
            _ if is_coded => 2,
            T::Null(_) | T::RunEndEncoded(_) => 0,
            T::Struct(_) | T::FixedSizeList(_) => 1,
            T::Union(union) => 1 + union.mode().map_err(damaged)? as usize,
            T::Utf8(_) | T::LargeUtf8(_) | T::Binary(_) | T::LargeBinary(_) | T::ListView(_) | T::LargeListView(_) => 3,
            T::Utf8View(_) | T::BinaryView(_) => {
                (self.text_buffers.next().ok_or_else(misfit)? as usize).saturating_add(2)
            }
            _ => 2,
        };
        self.buffers.by_ref().take(buffers).for_each(drop);
        let children = field.children().map_err(damaged)?.filter(|_| !is_coded);
        children.into_iter().flatten().try_for_each(|child| self.skip(child.map_err(damaged)?, depth + 1, context))
    }

    /// The cells of the next column. Texts are kept in `grid`.
    pub fn column(&mut self, kind: TypeRef, grid: &mut Grid, context: &mut Context) -> Result<Vec<Stored>> {
        let mut cells = context.vector(self.rows)?;
        if matches!(kind, TypeRef::Null(_)) {
            cells.resize(self.rows, Stored::Number(f64::NAN));
            return Ok(cells);
        }
        let present = self.buffer(context)?;
        let values = self.buffer(context)?;
        let text_buffers = match kind {
            TypeRef::Utf8(_) | TypeRef::LargeUtf8(_) => 1,
            TypeRef::Utf8View(_) => self.text_buffers.next().ok_or_else(misfit)?,
            _ => 0,
        };
        let texts = (0..text_buffers).map(|_| self.buffer(context)).collect::<Result<Vec<_>>>()?;
        for row in 0..self.rows {
            let is_null = !present.is_empty() && !bit(&present, row).ok_or_else(misfit)?;
            cells.push(if is_null {
                Stored::Number(f64::NAN)
            } else {
                cell(kind, &values, &texts, row, grid, context)?
            });
        }
        Ok(cells)
    }
}

fn bit(bits: &[u8], row: usize) -> Option<bool> {
    bits.get(row / 8).map(|byte| byte >> (row % 8) & 1 == 1)
}

fn integer(bytes: &[u8], size: usize, is_signed: bool, row: usize) -> Result<i128> {
    let unit = bytes.chunks_exact(size.clamp(1, 32)).nth(row).ok_or_else(misfit)?;
    let sign = if is_signed { i128::from(unit[unit.len() - 1].cast_signed() >> 7) } else { 0 };
    Ok(unit.iter().rev().fold(sign, |value, &byte| value << 8 | i128::from(byte)))
}

fn whole(kind: IntRef, values: &[u8], row: usize) -> Result<i128> {
    integer(values, kind.bit_width().map_err(damaged)? as usize / 8, kind.is_signed().map_err(damaged)?, row)
}

fn cell(
    kind: TypeRef,
    values: &[u8],
    texts: &[Cow<[u8]>],
    row: usize,
    grid: &mut Grid,
    context: &mut Context,
) -> Result<Stored> {
    let signed = |size: usize, index: usize| integer(values, size, true, index);
    let text = match kind {
        TypeRef::Bool(_) => return bit(values, row).map(Stored::Answer).ok_or_else(misfit),
        TypeRef::Int(kind) => {
            let value = whole(kind, values, row)?;
            // Long identifiers keep all their digits.
            return if value.unsigned_abs() > 1 << 53 {
                grid.shared_text(&value.to_string(), context)
            } else {
                Ok(Stored::Number(value as f64))
            };
        }
        TypeRef::FloatingPoint(kind) => {
            let size = match kind.precision().map_err(damaged)? {
                Precision::Half => 2,
                Precision::Single => 4,
                Precision::Double => 8,
            };
            return Packed::new(values, Scalar::Float(size), Endian::Little)
                .and_then(|all| all.get(row))
                .map(Stored::Number)
                .ok_or_else(misfit);
        }
        TypeRef::Decimal(kind) => {
            let digits = signed(kind.bit_width().map_err(damaged)? as usize / 8, row)?;
            return Ok(Stored::Number(digits as f64 / 10_f64.powi(kind.scale().map_err(damaged)?)));
        }
        TypeRef::Date(kind) => {
            let is_days = kind.unit().map_err(damaged)? == DateUnit::Day;
            return grid.timestamp(
                if is_days { signed(4, row)? as f64 * 86_400.0 } else { signed(8, row)? as f64 / 1e3 },
                context,
            );
        }
        TypeRef::Timestamp(kind) => {
            let per_second = match kind.unit().map_err(damaged)? {
                TimeUnit::Second => 1.0,
                TimeUnit::Millisecond => 1e3,
                TimeUnit::Microsecond => 1e6,
                TimeUnit::Nanosecond => 1e9,
            };
            return grid.timestamp(signed(8, row)? as f64 / per_second, context);
        }
        TypeRef::Utf8(_) => texts[0].get(signed(4, row)? as usize..signed(4, row + 1)? as usize),
        TypeRef::LargeUtf8(_) => texts[0].get(signed(8, row)? as usize..signed(8, row + 1)? as usize),
        // A view is a length, and then a short text itself, or its first bytes, its buffer and its start.
        TypeRef::Utf8View(_) => match signed(4, 4 * row)? as usize {
            length @ 0..=12 => values.get(16 * row + 4..16 * row + 4 + length),
            length => {
                let start = signed(4, 4 * row + 3)? as usize;
                texts.get(signed(4, 4 * row + 2)? as usize).and_then(|buffer| buffer.get(start..)?.get(..length))
            }
        },
        _ => None,
    };
    grid.shared_text(&String::from_utf8_lossy(text.ok_or_else(misfit)?), context)
}

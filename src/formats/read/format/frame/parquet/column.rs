//! One Parquet column as cells.

use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::schema::types::ColumnDescriptor;

use super::damaged;
use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::rows::{Grid, Stored};

/// Where the cells of one column of one row group go.
pub struct Target<'a, 'b> {
    pub grid: &'a mut Grid,
    pub rows: std::ops::Range<usize>,
    pub column: usize,
    pub kind: &'a ColumnDescriptor,
    pub context: &'a mut Context<'b>,
}

impl Target<'_, '_> {
    pub fn fill(mut self, reader: ColumnReader) -> Result<()> {
        let kind = self.kind;
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.copy(reader, |_, &yes| Ok(Stored::Answer(yes))),
            ColumnReader::FloatColumnReader(reader) => self.copy(reader, |_, &value| Ok(Stored::Number(value.into()))),
            ColumnReader::DoubleColumnReader(reader) => self.copy(reader, |_, &value| Ok(Stored::Number(value))),
            ColumnReader::Int32ColumnReader(reader) => self.copy(reader, |target, &value| {
                Ok(target.integer(if kind.converted_type() == ConvertedType::UINT_32 {
                    value.cast_unsigned().into()
                } else {
                    value.into()
                }))
            }),
            ColumnReader::Int64ColumnReader(reader) => self.copy(reader, |target, &value| {
                Ok(target.integer(if kind.converted_type() == ConvertedType::UINT_64 {
                    value.cast_unsigned().into()
                } else {
                    value.into()
                }))
            }),
            ColumnReader::Int96ColumnReader(reader) => {
                self.copy(reader, |target, value| Ok(target.moment(value.to_micros().into(), 1_000_000)))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.copy(reader, |target, value| target.bytes(value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.copy(reader, |target, value| target.bytes(value.data()))
            }
        }
    }

    fn copy<T: DataType>(
        &mut self,
        mut reader: ColumnReaderImpl<T>,
        convert: impl Fn(&mut Self, &T::T) -> Result<Stored>,
    ) -> Result<()> {
        let mut levels = vec![];
        let mut values = vec![];
        let present = self.kind.max_def_level();
        while !self.rows.is_empty() {
            levels.clear();
            values.clear();
            let (count, ..) = reader
                .read_records(self.rows.len().min(8192), Some(&mut levels), None, &mut values)
                .map_err(damaged)?;
            if count == 0 {
                return Err(damaged("a column has fewer values than the file has rows"));
            }
            let mut values = values.iter();
            for i in 0..count {
                // Nulls have a level but no value.
                let value = if present == 0 || levels.get(i) == Some(&present) { values.next() } else { None };
                let cell = value.map_or(Ok(Stored::Number(f64::NAN)), |value| convert(self, value))?;
                self.grid.set(self.rows.start + i, self.column, cell);
            }
            self.rows.start += count;
        }
        Ok(())
    }

    fn moment(&mut self, ticks: i128, per_second: i128) -> Stored {
        let nanos = (ticks.rem_euclid(per_second) * (1_000_000_000 / per_second)) as u32;
        let moment = i64::try_from(ticks.div_euclid(per_second))
            .ok()
            .and_then(|seconds| DateTime::from_timestamp(seconds, nanos));
        self.grid.moment(moment.map(|moment| moment.naive_utc()))
    }

    fn integer(&mut self, value: i128) -> Stored {
        match (self.kind.converted_type(), self.kind.logical_type_ref()) {
            (ConvertedType::DATE, _) => self.moment(value * 86_400, 1),
            (ConvertedType::TIMESTAMP_MILLIS, _) => self.moment(value, 1000),
            (ConvertedType::TIMESTAMP_MICROS, _) => self.moment(value, 1_000_000),
            (_, Some(LogicalType::Timestamp(timestamp))) => match timestamp.unit {
                TimeUnit::MILLIS => self.moment(value, 1000),
                TimeUnit::MICROS => self.moment(value, 1_000_000),
                TimeUnit::NANOS => self.moment(value, 1_000_000_000),
            },
            (ConvertedType::DECIMAL, _) => Stored::Number(value as f64 / 10_f64.powi(self.kind.type_scale())),
            // Long identifiers keep all their digits.
            _ if value.unsigned_abs() > 1 << 53 => self.grid.text(&value.to_string()),
            _ => Stored::Number(value as f64),
        }
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<Stored> {
        if self.kind.converted_type() == ConvertedType::DECIMAL && (1..=16).contains(&bytes.len()) {
            let sign = i128::from(bytes[0].cast_signed() >> 7);
            return Ok(self.integer(bytes.iter().fold(sign, |value, &byte| value << 8 | i128::from(byte))));
        }
        if self.kind.logical_type_ref() == Some(&LogicalType::Float16) {
            let value = Packed::new(bytes, Scalar::Float(2), Endian::Little).and_then(|half| half.get(0));
            return Ok(Stored::Number(value.unwrap_or(f64::NAN)));
        }
        // A dictionary stores a text once, however often it is used.
        self.grid.shared_text(&String::from_utf8_lossy(bytes), self.context)
    }
}

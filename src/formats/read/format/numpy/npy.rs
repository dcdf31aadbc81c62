//! NumPy's `.npy`.

use npyz::{DType, Endianness, NpyHeader, TypeChar, TypeStr};

use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::array::{Array, Order};
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{self, Grid, Stored};

const MAGIC: &[u8] = b"\x93NUMPY";

pub fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// An array whose header has been read.
pub struct Npy<'a> {
    pub shape: Vec<usize>,
    order: Order,
    dtype: DType,
    data: &'a [u8],
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::damaged("NumPy", cause)
}

fn endian(kind: &TypeStr) -> Endian {
    if kind.endianness() == Endianness::Big { Endian::Big } else { Endian::Little }
}

fn packed<'a>(kind: &TypeStr, bytes: &'a [u8]) -> Option<Packed<'a>> {
    let size = kind.num_bytes()?;
    let scalar = match kind.type_char() {
        TypeChar::Int => Scalar::Signed(size),
        TypeChar::Uint | TypeChar::Bool => Scalar::Unsigned(size),
        TypeChar::Float => Scalar::Float(size),
        _ => return None,
    };
    Packed::new(bytes, scalar, endian(kind))
}

fn string(kind: &TypeStr, bytes: &[u8]) -> Option<String> {
    let text: String = match kind.type_char() {
        TypeChar::ByteStr => String::from_utf8_lossy(bytes).into_owned(),
        TypeChar::UnicodeStr => {
            let unit = if endian(kind) == Endian::Big { u32::from_be_bytes } else { u32::from_le_bytes };
            bytes.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes)).unwrap_or('\u{fffd}')).collect()
        }
        _ => return None,
    };
    Some(text.trim_end_matches('\0').to_owned())
}

/// Checks what `npyz` takes on trust: it allocates the stated length, and its parser recurses and backtracks.
fn check_header(bytes: &[u8]) -> Result<()> {
    let (start, size) = if bytes.get(6) == Some(&1) { (10, 2) } else { (12, 4) };
    let length = bytes.get(8..).and_then(|rest| Packed::new(rest, Scalar::Unsigned(size), Endian::Little)?.index(0));
    let header = length
        .and_then(|length| bytes.get(start..)?.get(..length))
        .ok_or_else(|| damaged("its header is incomplete"))?;
    let mut depth = 0_usize;
    let mut quote = None;
    let mut escaped = false;
    for &byte in header {
        match (byte, quote) {
            _ if escaped => {}
            (b'\'' | b'"', None) => quote = Some(byte),
            (_, Some(open)) if byte == open => quote = None,
            (b'(' | b'[' | b'{', None) => depth += 1,
            (b')' | b']' | b'}', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        escaped = byte == b'\\' && !escaped;
        if depth > 5 {
            return Err(damaged("its header nests too deeply"));
        }
    }
    if header.len() > 1 << 20 { Err(damaged("its header is too long")) } else { Ok(()) }
}

impl<'a> Npy<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        check_header(bytes)?;
        let mut data = bytes;
        let header = NpyHeader::from_reader(&mut data).map_err(damaged)?;
        let shape = header.shape().iter().map(|&length| usize::try_from(length).unwrap_or(usize::MAX)).collect();
        let order = if header.order() == npyz::Order::C { Order::RowMajor } else { Order::ColumnMajor };
        Ok(Self { shape, order, dtype: header.dtype(), data })
    }

    /// The bytes of the items, if they are all there.
    fn items(&self) -> Result<&'a [u8]> {
        let length = self.dtype.num_bytes().and_then(|size| self.shape.iter().try_fold(size, |n, &m| n.checked_mul(m)));
        length
            .and_then(|length| self.data.get(..length))
            .ok_or_else(|| damaged("it holds fewer values than its shape says"))
    }

    /// Whether this is an array of numbers, or of records.
    pub fn is_numeric(&self) -> bool {
        !matches!(&self.dtype, DType::Plain(kind) if packed(kind, &[]).is_none())
    }

    /// The number of fields, if the items are records.
    pub fn field_count(&self) -> Option<usize> {
        if let DType::Record(fields) = &self.dtype { Some(fields.len()) } else { None }
    }

    pub fn is_text(&self) -> bool {
        matches!(&self.dtype, DType::Plain(kind) if string(kind, &[]).is_some())
    }

    pub fn is_pickled(&self) -> bool {
        self.dtype.uses_pickled_array()
    }

    pub fn numbers(&self) -> Result<Packed<'a>> {
        let (DType::Plain(kind), true) = (&self.dtype, self.is_numeric()) else { return Err(self.not_numbers()) };
        packed(kind, self.items()?).ok_or_else(|| self.not_numbers())
    }

    /// The items, if they are strings.
    pub fn strings(&self) -> Option<Vec<String>> {
        let DType::Plain(kind) = &self.dtype else { return None };
        let size = kind.num_bytes().filter(|&size| size > 0)?;
        self.items().ok()?.chunks(size).map(|bytes| string(kind, bytes)).collect()
    }

    /// What an array that is not numeric holds, and the remedy.
    pub fn refusal(&self) -> &'static str {
        match &self.dtype {
            _ if self.is_pickled() => {
                "pickled Python objects. Save real numbers, with `np.save(path, x.astype(float))`, or `scipy.sparse.save_npz` for a sparse matrix"
            }
            DType::Plain(kind) if kind.type_char() == TypeChar::Complex => {
                "complex numbers. Save real numbers, with `np.save(path, x.real)` or `np.save(path, abs(x))`"
            }
            _ => "text, dates or nested records. Save real numbers, with `np.save(path, x.astype(float))`",
        }
    }

    fn not_numbers(&self) -> ReadError {
        ReadError::invalid("unsupported_type", format!("The NumPy array holds {}.", self.refusal()))
    }

    pub fn read(&self, context: &mut Context) -> Result<Array> {
        if let (DType::Record(fields), &[rows]) = (&self.dtype, &self.shape[..]) {
            return self.read_records(fields, rows, context);
        }
        context.limits.check_cells(&self.shape)?;
        let numbers = self.numbers()?;
        let mut array = Array::zeros(&self.shape, self.order, context)?;
        numbers.unpack(&mut array.values);
        Ok(array)
    }

    /// A structured array is a data frame.
    fn read_records(&self, fields: &[npyz::Field], rows: usize, context: &mut Context) -> Result<Array> {
        context.limits.check_fields(rows.saturating_mul(fields.len()))?;
        if self.is_pickled() {
            return Err(self.not_numbers());
        }
        let mut rest = self.items()?;
        if rest.is_empty() {
            return Err(ReadError::empty());
        }
        let mut grid = Grid::new(rows, fields.len(), context)?;
        for row in 0..rows {
            for (column, field) in fields.iter().enumerate() {
                let DType::Plain(kind) = &field.dtype else { return Err(self.not_numbers()) };
                let bytes =
                    kind.num_bytes().and_then(|size| rest.split_off(..size)).ok_or_else(|| self.not_numbers())?;
                let cell = match packed(kind, bytes).and_then(|number| number.get(0)) {
                    Some(value) => Stored::Number(value),
                    None if kind.type_char() == TypeChar::RawData => Stored::Blank,
                    None => grid.shared_text(&string(kind, bytes).ok_or_else(|| self.not_numbers())?, context)?,
                };
                grid.set(row, column, cell);
            }
        }
        rows::read_frame(&grid, fields.iter().map(|field| field.name.clone()).collect(), context)
    }
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "npy".to_owned();
    let npy = Npy::parse(bytes)?;
    let array = npy.read(context)?;
    if npy.data[npy.items()?.len()..].starts_with(MAGIC) {
        context.warn("more_arrays", "The file holds several arrays one after another, and only the first was read.");
    }
    Ok(array)
}

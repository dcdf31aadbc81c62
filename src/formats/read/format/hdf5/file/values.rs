//! The items of a dataset or an attribute, as numbers or as text.

use hdf5_reader::group::Group;
use hdf5_reader::{ByteOrder, Datatype, StringSize, VarLenKind};

use super::failed;
use crate::formats::read::array::columns;
use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::container::cursor::text;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};
use crate::solver::Column;

/// Items that are still packed.
pub struct Values {
    pub kind: Datatype,
    pub bytes: Vec<u8>,
    /// Any group of the file, through which its heap of strings is reached.
    pub(super) heap: Group,
}

/// A boolean is an enumeration, and PyTables' a bit field.
pub fn scalar(kind: &Datatype) -> Option<(Scalar, Endian)> {
    let (scalar, order) = match *kind {
        Datatype::FixedPoint { size, signed: true, byte_order } => (Scalar::Signed(size.into()), byte_order),
        Datatype::FixedPoint { size, byte_order, .. } | Datatype::Bitfield { size, byte_order } => {
            (Scalar::Unsigned(size.into()), byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => (Scalar::Float(size.into()), byte_order),
        Datatype::Enum { ref base, .. } => return scalar(base),
        _ => return None,
    };
    Some((scalar, if order == ByteOrder::BigEndian { Endian::Big } else { Endian::Little }))
}

pub fn is_text(kind: &Datatype) -> bool {
    matches!(kind, Datatype::String { .. } | Datatype::VarLen { kind: VarLenKind::String, .. })
}

impl Values {
    pub fn numbers(&self) -> Result<Packed<'_>> {
        let numbers = scalar(&self.kind).and_then(|(scalar, endian)| Packed::new(&self.bytes, scalar, endian));
        numbers.ok_or_else(|| {
            ReadError::invalid(
                "unsupported_type",
                "A dataset of the HDF5 file should hold real numbers, and does not. Save it as integers or floats.",
            )
        })
    }

    /// The bytes of one item of a type.
    fn size(&self, kind: &Datatype) -> Option<usize> {
        let size = match kind {
            Datatype::String { size: StringSize::Fixed(size), .. } | Datatype::Compound { size, .. } => *size as usize,
            // A length, the address of a heap, and a place in it.
            _ if is_text(kind) => 8 + usize::from(self.heap.offset_size()),
            _ => scalar(kind)?.0.size(),
        };
        Some(size).filter(|&size| size > 0)
    }

    /// The items as text. Numbers are written out, since ids may be numbers.
    pub fn strings(&self, context: &mut Context) -> Result<Vec<String>> {
        if !is_text(&self.kind) {
            let numbers = self.numbers()?;
            return (0..numbers.len())
                .filter_map(|i| numbers.get(i))
                .map(|number| context.string(&number.to_string()))
                .collect();
        }
        let is_fixed = matches!(self.kind, Datatype::String { size: StringSize::Fixed(_), .. });
        let string = |item: &[u8]| match item {
            _ if is_fixed => context.string(&text(item, None)),
            [0, 0, 0, 0, ..] => context.string(""),
            _ => context.string(&text(&self.heap.resolve_vlen_reference_bytes(item, 1).map_err(failed)?, None)),
        };
        self.bytes.chunks_exact(self.size(&self.kind).unwrap_or(1)).map(string).collect()
    }

    /// The items as a column, unless they are neither numbers nor text. An enumeration gives its words.
    pub fn column(&self, name: &str, context: &mut Context) -> Result<Option<Column>> {
        if let (Datatype::Enum { members, .. }, Some(size)) = (&self.kind, self.size(&self.kind)) {
            let word = |item: &[u8]| {
                members.iter().take(1000).find(|member| member.value == item).map_or("", |member| &member.name)
            };
            let words =
                self.bytes.chunks_exact(size).map(|item| context.string(word(item))).collect::<Result<Vec<_>>>()?;
            return Ok(Some(columns::of_texts(name, words)));
        }
        if is_text(&self.kind) {
            return Ok(Some(columns::of_texts(name, self.strings(context)?)));
        }
        self.numbers().ok().map(|numbers| Ok(Column::numbers(name, numbers.to_vec(context)?))).transpose()
    }

    /// Records, as one list of items for each field that holds numbers or text.
    pub fn fields(&self, context: &mut Context) -> Result<Vec<(String, Self)>> {
        let (Datatype::Compound { fields, .. }, Some(stride)) = (&self.kind, self.size(&self.kind)) else {
            return Ok(vec![]);
        };
        let mut all = vec![];
        for field in fields {
            let start = field.byte_offset as usize;
            let Some(size) = self.size(&field.datatype).filter(|size| start + size <= stride) else { continue };
            let length = self.bytes.len() / stride * size;
            context.spend(length as u64)?;
            let mut bytes = context.vector(length)?;
            self.bytes.chunks_exact(stride).for_each(|record| bytes.extend_from_slice(&record[start..start + size]));
            all.push((field.name.clone(), Self { kind: field.datatype.clone(), bytes, heap: self.heap.clone() }));
        }
        Ok(all)
    }
}

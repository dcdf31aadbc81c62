//! Versions 5 to 7: tagged elements, which may nest and may be compressed.

use std::borrow::Cow;

use flate2::bufread::ZlibDecoder;

use super::{Content, Workspace, damaged};
use crate::formats::read::Limits;
use crate::formats::read::array::packed::{Endian, Packed, Scalar};
use crate::formats::read::array::variables::Variable;
use crate::formats::read::container::unpack;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};

const HEADER: usize = 128;

// Types of element.
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;
const UTF8: usize = 16;

// Classes of array.
const CELL: usize = 1;
const STRUCT: usize = 2;
const OBJECT: usize = 3;
const CHAR: usize = 4;
const SPARSE: usize = 5;
const NUMERIC: std::ops::RangeInclusive<usize> = 6..=15;
/// A table, a string array or another instance of a class.
const OPAQUE: usize = 17;

// Flags of an array.
const COMPLEX: usize = 0x800;
const LOGICAL: usize = 0x200;

/// A struct with more fields than this, at all its levels, is not searched further.
const MOST_VARIABLES: usize = 100_000;

/// The memory that one item of a cell or struct array takes while it is looked at.
const ITEM_BYTES: usize = 256;

/// The byte order, if the header is that of these versions.
pub fn endian(bytes: &[u8]) -> Option<Endian> {
    match bytes.get(HEADER - 4..HEADER)? {
        b"\0\x01IM" => Some(Endian::Little),
        b"\x01\0MI" => Some(Endian::Big),
        _ => None,
    }
}

fn malformed() -> ReadError {
    damaged("a variable is incomplete")
}

#[derive(Clone, Copy)]
struct Element<'a> {
    kind: usize,
    data: &'a [u8],
    endian: Endian,
}

impl<'a> Element<'a> {
    /// Takes the first of the elements that this one holds.
    fn next(&mut self) -> Result<Self> {
        let tag = Packed::new(self.data, Scalar::Unsigned(4), self.endian).ok_or_else(malformed)?;
        let (first, second) = tag.index(0).zip(tag.index(1)).ok_or_else(malformed)?;
        // Up to four bytes are packed into the tag itself.
        let (kind, start, length) =
            if first >> 16 == 0 { (first, 8, second) } else { (first & 0xffff, 4, first >> 16) };
        let data = self.data[start..].get(..length).ok_or_else(malformed)?;
        let end = if kind == COMPRESSED { start + length } else { (start + length).next_multiple_of(8) };
        self.data = self.data.get(end..).unwrap_or_default();
        Ok(Self { kind, data, endian: self.endian })
    }

    /// MATLAB stores numbers in the smallest type that holds them, whatever the array's class.
    fn numbers(self) -> Result<Packed<'a>> {
        let scalar = match self.kind {
            1 => Scalar::Signed(1),
            2 | UTF8 => Scalar::Unsigned(1),
            3 => Scalar::Signed(2),
            4 | 17 => Scalar::Unsigned(2),
            5 => Scalar::Signed(4),
            6 | 18 => Scalar::Unsigned(4),
            7 => Scalar::Float(4),
            9 => Scalar::Float(8),
            12 => Scalar::Signed(8),
            13 => Scalar::Unsigned(8),
            _ => return Err(malformed()),
        };
        Packed::new(self.data, scalar, self.endian).ok_or_else(malformed)
    }
}

/// The file's variables, each as one uncompressed element.
pub fn unpack<'a>(bytes: &'a [u8], endian: Endian, context: &mut Context) -> Result<Vec<Cow<'a, [u8]>>> {
    let mut file = Element { kind: 0, data: &bytes[HEADER..], endian };
    let mut variables = vec![];
    while file.data.len() >= 8 && variables.len() < MOST_VARIABLES {
        let before = file.data;
        let element = file.next()?;
        variables.push(match element.kind {
            COMPRESSED => unpack::all("MATLAB", || ZlibDecoder::new(element.data), context)?.into(),
            _ => before[..before.len() - file.data.len()].into(),
        });
    }
    Ok(variables)
}

/// An array, read as far as its contents.
struct Matrix<'a> {
    flags: usize,
    shape: Vec<usize>,
    name: String,
    rest: Element<'a>,
}

impl<'a> Matrix<'a> {
    /// `None` for an empty array, or one of a class that holds no table.
    fn open(mut element: Element<'a>) -> Result<Option<Self>> {
        if element.kind != MATRIX || element.data.is_empty() {
            return Ok(None);
        }
        let flags = element.next()?.numbers()?.index(0).ok_or_else(malformed)?;
        if flags & 0xff == OPAQUE {
            let name = identifier(element.next()?.data);
            // The name of the system of classes comes before that of the class.
            let class =
                element.next().and_then(|_| element.next()).map(|class| identifier(class.data)).unwrap_or_default();
            let may_hold_table = matches!(class.as_str(), "table" | "timetable" | "dataset");
            return Ok(may_hold_table.then_some(Self { flags, shape: vec![1, 1], name, rest: element }));
        }
        if !(CELL..=*NUMERIC.end()).contains(&(flags & 0xff)) {
            return Ok(None);
        }
        let shape = element.next()?.numbers()?.lengths().ok_or_else(malformed)?;
        let name = identifier(element.next()?.data);
        Ok(Some(Self { flags, shape, name, rest: element }))
    }

    fn class(&self) -> usize {
        self.flags & 0xff
    }

    fn count(&self) -> usize {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    fn content(&mut self) -> Result<Option<Content<'a>>> {
        // Octave gives a logical sparse matrix the class of a dense one, but three parts.
        let mut ahead = self.rest;
        let has_parts = self.flags & LOGICAL != 0 && (0..3).all(|_| ahead.next().is_ok());
        Ok(match if has_parts { SPARSE } else { self.class() } {
            class if class != SPARSE && !NUMERIC.contains(&class) => None,
            _ if self.flags & COMPLEX != 0 => Some(Content::Complex),
            SPARSE => {
                let rows = self.rest.next()?.numbers()?;
                let starts = self.rest.next()?.numbers()?;
                let mut values = self.rest.next()?;
                // MATLAB tags the bytes of a logical sparse matrix as doubles.
                let entries = starts.len().checked_sub(1).and_then(|last| starts.index(last)).ok_or_else(malformed)?;
                if self.flags & LOGICAL != 0 && values.numbers()?.len() < entries {
                    values.kind = 2;
                }
                Some(Content::Sparse { starts, rows, values: values.numbers()? })
            }
            _ => Some(Content::Dense(self.rest.next()?.numbers()?)),
        })
    }

    /// The rows of a character matrix, which is stored by column and padded with spaces.
    fn strings(&mut self, limits: &Limits) -> Option<Vec<String>> {
        let &[rows, columns] = &self.shape[..] else { return None };
        if self.class() != CHAR || rows > limits.max_axis() || self.count() > limits.max_cells {
            return None;
        }
        if self.count() == 0 {
            return Some(vec![String::new()]);
        }
        let element = self.rest.next().ok()?;
        let units =
            element.numbers().ok().filter(|units| units.len() >= self.count() && units.len() / 4 <= self.count())?;
        let units: Vec<u32> = match element.kind {
            // Octave counts bytes where SciPy counts characters.
            UTF8 if units.len() > self.count() => {
                String::from_utf8_lossy(element.data).chars().map(u32::from).collect()
            }
            _ => (0..units.len()).filter_map(|i| units.index(i)).map(|unit| unit as u32).collect(),
        };
        let are_bytes = element.data.len() == units.len();
        let row = |i: usize| {
            let row = units.iter().skip(i).step_by(rows).take(columns);
            let text: String = match element.kind {
                _ if are_bytes => {
                    String::from_utf8_lossy(&row.map(|&unit| unit as u8).collect::<Vec<_>>()).into_owned()
                }
                4 | 17 => String::from_utf16_lossy(&row.map(|&unit| unit as u16).collect::<Vec<_>>()),
                _ => row.filter_map(|&unit| char::from_u32(unit)).collect(),
            };
            text.trim_end_matches([' ', '\0']).to_owned()
        };
        Some((0..rows).map(row).collect())
    }
}

fn identifier(bytes: &[u8]) -> String {
    bytes.iter().take(256).take_while(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect()
}

pub fn parse<'a>(variables: &'a [Cow<[u8]>], endian: Endian, context: &mut Context) -> Result<Workspace<'a>> {
    let mut search = Search { workspace: Workspace::default(), limits: context.limits, context };
    for data in variables {
        // The one array with no name is MATLAB's own store for objects.
        if let Some(matrix) =
            Matrix::open(Element { kind: 0, data, endian }.next()?)?.filter(|matrix| !matrix.name.is_empty())
        {
            search.visit(matrix.name.clone(), matrix, 0)?;
        }
    }
    Ok(search.workspace)
}

struct Search<'a, 'l, 'c> {
    workspace: Workspace<'a>,
    limits: Limits,
    context: &'l mut Context<'c>,
}

impl<'a> Search<'a, '_, '_> {
    fn visit(&mut self, name: String, mut matrix: Matrix<'a>, depth: usize) -> Result<()> {
        self.limits.check_depth(depth)?;
        match matrix.class() {
            _ if self.workspace.len() > MOST_VARIABLES => {}
            STRUCT => self.visit_struct(&name, matrix, depth)?,
            CELL if matrix.count() <= self.limits.max_axis() => {
                self.context.reserve(matrix.count(), ITEM_BYTES)?;
                let items = (0..matrix.count()).map(|_| Matrix::open(matrix.rest.next()?)).collect::<Result<_>>()?;
                self.visit_items(name, &matrix.shape, items, depth)?;
            }
            CHAR => {
                self.context.reserve(matrix.rest.data.len(), 16)?;
                self.workspace.lists.extend(matrix.strings(&self.limits).map(|list| (name, list)));
            }
            OBJECT | OPAQUE => self.workspace.unread.push(Variable { name, shape: vec![], content: super::OBJECT }),
            _ => {
                let content = matrix.content()?;
                self.workspace.arrays.extend(content.map(|content| Variable { name, shape: matrix.shape, content }));
            }
        }
        Ok(())
    }

    /// A field of a struct array is taken as a cell array of that field's values.
    fn visit_struct(&mut self, name: &str, mut matrix: Matrix<'a>, depth: usize) -> Result<()> {
        let width = matrix.rest.next()?.numbers()?.index(0).ok_or_else(malformed)?;
        let names = matrix.rest.next()?.data.chunks(width.max(1));
        if names.len() == 0
            || names.len() > MOST_VARIABLES
            || names.len().saturating_mul(matrix.count()) > self.limits.max_axis()
        {
            return Ok(());
        }
        self.context.reserve(names.len() * matrix.count(), ITEM_BYTES)?;
        let mut fields: Vec<_> = names.map(|field| (identifier(field), vec![])).collect();
        for _ in 0..matrix.count() {
            for (_, items) in &mut fields {
                items.push(Matrix::open(matrix.rest.next()?)?);
            }
        }
        fields
            .into_iter()
            .try_for_each(|(field, items)| self.visit_items(format!("{name}.{field}"), &matrix.shape, items, depth))
    }

    /// Several items are names if each is a string, and trials if each is a matrix of the same size.
    fn visit_items(
        &mut self,
        name: String,
        shape: &[usize],
        items: Vec<Option<Matrix<'a>>>,
        depth: usize,
    ) -> Result<()> {
        let count = items.len();
        let is_real = |item: &Matrix| NUMERIC.contains(&item.class()) && item.flags & COMPLEX == 0;
        let is_train = |item: &Matrix| is_real(item) && (item.count() == 0 || item.shape.contains(&item.count()));
        if self.context.options.bin.is_some()
            && count > 1
            && items.iter().flatten().all(is_train)
            && items.iter().flatten().any(|item| item.count() > 1)
        {
            let times =
                |item: Option<Matrix<'a>>| item.map_or(Ok(Packed::EMPTY), |mut item| item.rest.next()?.numbers());
            let trains = items.into_iter().map(times).collect::<Result<Vec<_>>>()?;
            let longest = trains.iter().map(Packed::len).max().unwrap_or(0);
            self.workspace.arrays.push(Variable {
                name,
                shape: vec![count, longest],
                content: Content::Trains(trains),
            });
            return Ok(());
        }
        let mut items: Vec<_> = items.into_iter().flatten().collect();
        let numbers: usize =
            items.iter().filter(|item| item.class() != CHAR).map(|item| item.count().min(item.rest.data.len())).sum();
        let is_grid = shape.iter().filter(|&&length| length > 1).count() > 1;
        let unread = Variable {
            name: name.clone(),
            shape: if is_grid { shape.to_vec() } else { vec![numbers] },
            content: super::MIXED_CELLS,
        };
        if items.len() < count || items.is_empty() {
            self.workspace.unread.extend((numbers > 0).then_some(unread));
            return Ok(());
        }
        if items.len() == 1 {
            return self.visit(name, items.remove(0), depth + 1);
        }
        if items.iter().all(|item| item.class() == CHAR) {
            let names: Option<_> = items.iter_mut().map(|item| Some(item.strings(&self.limits)?.concat())).collect();
            self.workspace.lists.extend(names.map(|names| (name, names)));
        } else if let [rows @ (2..), columns @ (2..)] = items[0].shape[..]
            && items.iter().all(|item| item.shape == [rows, columns] && is_real(item))
        {
            let trials = items.iter_mut().map(|item| item.rest.next()?.numbers()).collect::<Result<_>>()?;
            self.workspace.arrays.push(Variable {
                name,
                shape: vec![rows, columns, items.len()],
                content: Content::Trials(trials),
            });
        } else {
            self.workspace.unread.push(unread);
        }
        Ok(())
    }
}

//! SPSS's `.sav` and `.zsav`.
//!
//! The `ambers` crate would bring in a second copy of Arrow, and has no limits.

mod dictionary;

use flate2::bufread::ZlibDecoder;

use super::typed::dates::Calendar;
use super::typed::{Meaning, TypedFrame};
use crate::formats::read::array::Array;
use crate::formats::read::array::packed::{Endian, Scalar};
use crate::formats::read::container::cursor::{Cursor, text};
use crate::formats::read::container::unpack;
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;
use crate::formats::read::rows::{Grid, Stored};
use dictionary::{Dictionary, Variable};

const SYSTEM_MISSING: f64 = f64::MIN;

pub fn is_spss(bytes: &[u8]) -> bool {
    bytes.starts_with(b"$FL2@(#)") || bytes.starts_with(b"$FL3@(#)")
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "spss".to_owned();
    let endian = if bytes.get(64) == Some(&0) { Endian::Big } else { Endian::Little };
    let mut file = Cursor { rest: bytes, endian, format: "SPSS" };
    file.take(72)?;
    let compression = file.signed()?;
    let weight = file.unsigned(4)?;
    // Below 0 if the writer did not know it.
    let stated_rows = usize::try_from(file.signed()?).ok();
    let bias = file.number(Scalar::Float(8))?;
    file.take(84)?;
    let dictionary = Dictionary::read(&mut file, context)?;

    let expanded;
    let cases = match compression {
        0 => file.rest,
        1 => {
            expanded = expand(file, bias, context)?;
            &expanded
        }
        _ => {
            expanded = expand(Cursor { rest: &inflate(file, bytes, context)?, ..file }, bias, context)?;
            &expanded
        }
    };
    let case_bytes = 8 * dictionary.slots.max(1);
    let rows = stated_rows.unwrap_or(cases.len().div_ceil(case_bytes));
    let cases = Cursor { rest: cases, ..file }.items(rows, case_bytes)?;
    let grid = fill(&dictionary, cases.chunks(case_bytes).map(|rest| Cursor { rest, ..file }), context)?;
    let header =
        dictionary.variables.iter().map(|variable| text(variable.name, dictionary.encoding).into_owned()).collect();
    let meanings = dictionary.variables.iter().map(|variable| meaning(variable, &dictionary, weight, context));
    TypedFrame { grid, header, meanings: meanings.collect::<Result<_>>()? }.read(context)
}

fn fill<'a>(
    dictionary: &Dictionary,
    cases: impl ExactSizeIterator<Item = Cursor<'a>>,
    context: &mut Context,
) -> Result<Grid> {
    let mut grid = Grid::new(cases.len(), dictionary.variables.len(), context)?;
    for (row, case) in cases.enumerate() {
        for (column, variable) in dictionary.variables.iter().enumerate() {
            let mut field = Cursor { rest: &case.rest[8 * variable.slot..], ..case };
            let cell = if variable.width > 0 {
                let string = text(field.take(variable.width)?, dictionary.encoding);
                let is_missing = variable.missing_texts.chunks(8).any(|code| text(code, dictionary.encoding) == string);
                if is_missing { Stored::Blank } else { grid.shared_text(&string, context)? }
            } else {
                let value = field.number(Scalar::Float(8))?;
                let is_missing = value == SYSTEM_MISSING
                    || variable.missing.iter().any(|&[low, high]| (low..=high).contains(&value));
                match value {
                    _ if is_missing => Stored::Number(f64::NAN),
                    _ if variable.is_date => grid.timestamp(Calendar::SPSS.seconds(value), context)?,
                    _ => Stored::Number(value),
                }
            };
            grid.set(row, column, cell);
        }
    }
    Ok(grid)
}

/// `weight` is the slot, from 1, of the variable that weights the cases.
fn meaning(variable: &Variable, dictionary: &Dictionary, weight: usize, context: &mut Context) -> Result<Meaning> {
    if variable.slot + 1 == weight {
        return Ok(Meaning::Annotation);
    }
    let Some(set) = variable.labels.filter(|_| variable.width == 0) else { return Ok(Meaning::Plain) };
    let label = |&(code, label): &(f64, &[u8])| Ok((code, context.string(&text(label, dictionary.encoding))?));
    dictionary.labels[set].iter().map(label).collect::<Result<_>>().map(Meaning::Labelled)
}

/// A `.zsav` holds the codes of [`expand`] in blocks, which its trailer lists.
fn inflate(mut file: Cursor, whole: &[u8], context: &mut Context) -> Result<Vec<u8>> {
    let from = |start: usize| whole.get(start..).unwrap_or_default();
    file.take(8)?;
    let mut trailer = Cursor { rest: from(file.unsigned(8)?), ..file };
    trailer.take(20)?;
    let mut codes = vec![];
    for _ in 0..trailer.unsigned(4)? {
        trailer.take(8)?;
        let mut block = Cursor { rest: from(trailer.unsigned(8)?), ..file };
        trailer.take(4)?;
        let block = block.take(trailer.unsigned(4)?)?;
        context.spend(block.len() as u64)?;
        let block = unpack::all("SPSS", || ZlibDecoder::new(block), context)?;
        context.reserve(2, block.len())?;
        codes.extend(block);
    }
    Ok(codes)
}

/// Each byte of a group of eight is a small whole number, or says where its value is.
fn expand(file: Cursor, bias: f64, context: &mut Context) -> Result<Vec<u8>> {
    let bytes_of = |value: f64| if file.endian == Endian::Big { value.to_be_bytes() } else { value.to_le_bytes() };
    let walk = |emit: &mut dyn FnMut(&[u8])| -> Result<()> {
        let mut rest = file;
        while rest.rest.len() >= 8 {
            for &code in rest.take(8)? {
                match code {
                    0 => {}
                    252 => return Ok(()),
                    253 => emit(rest.take(8)?),
                    254 => emit(&[b' '; 8]),
                    255 => emit(&bytes_of(SYSTEM_MISSING)),
                    _ => emit(&bytes_of(f64::from(code) - bias)),
                }
            }
        }
        Ok(())
    };
    let mut length = 0;
    walk(&mut |slot| length += slot.len())?;
    context.spend(length as u64)?;
    let mut cases = context.vector(length)?;
    walk(&mut |slot| cases.extend_from_slice(slot))?;
    Ok(cases)
}

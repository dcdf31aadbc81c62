//! What an SPSS file says about its variables, before its data.

use std::collections::HashMap;

use encoding_rs::Encoding;

use crate::formats::read::array::packed::Scalar;
use crate::formats::read::container::cursor::{Cursor, text};
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;

// Types of record.
const VARIABLE: i32 = 2;
const VALUE_LABELS: i32 = 3;
const DOCUMENT: i32 = 6;
const EXTENSION: i32 = 7;
const END: i32 = 999;

// Types of extension.
const MACHINE: usize = 3;
const LONG_NAMES: usize = 13;
const LONG_STRINGS: usize = 14;
const ENCODING: usize = 20;
const LONG_STRINGS_MISSING: usize = 22;

/// The print formats of dates.
const DATES: [usize; 10] = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
/// A string past 255 bytes is split among variables, each of which counts for this many.
const SEGMENT: usize = 252;

pub struct Variable<'a> {
    pub name: &'a [u8],
    /// Its first place among the units of eight bytes that make a case.
    pub slot: usize,
    /// The bytes of a string, or 0 for a number.
    pub width: usize,
    pub is_date: bool,
    /// The ranges of values that are declared missing. Most hold one value.
    pub missing: Vec<[f64; 2]>,
    /// The strings that are declared missing, in eight bytes each.
    pub missing_texts: &'a [u8],
    /// A place among the dictionary's `labels`.
    pub labels: Option<usize>,
}

#[derive(Default)]
pub struct Dictionary<'a> {
    pub variables: Vec<Variable<'a>>,
    /// The units of eight bytes in a case.
    pub slots: usize,
    pub labels: Vec<Vec<(f64, &'a [u8])>>,
    pub encoding: Option<&'static Encoding>,
}

impl<'a> Dictionary<'a> {
    pub fn read(file: &mut Cursor<'a>, context: &mut Context) -> Result<Self> {
        let mut dictionary = Self::default();
        let mut extensions = HashMap::new();
        loop {
            context.reserve(1, 2 * size_of::<Variable>())?;
            match file.signed()? {
                VARIABLE => dictionary.read_variable(file)?,
                VALUE_LABELS => dictionary.read_labels(file, context)?,
                DOCUMENT => {
                    let lines = file.unsigned(4)?;
                    file.items(lines, 80)?;
                }
                EXTENSION => {
                    let kind = file.unsigned(4)?;
                    let size = file.unsigned(4)?;
                    let count = file.unsigned(4)?;
                    extensions.insert(kind, file.items(count, size)?);
                }
                END => break,
                _ => return Err(file.damaged("its dictionary has a record of an unknown type")),
            }
        }
        file.take(4)?;
        let extension = |kind| extensions.get(&kind).copied().unwrap_or_default();
        let code_page = Cursor { rest: extension(MACHINE).get(28..).unwrap_or_default(), ..*file }.unsigned(4).ok();
        dictionary.encoding = Encoding::for_label_no_replacement(extension(ENCODING))
            .or_else(|| Encoding::for_label_no_replacement(format!("windows-{}", code_page?).as_bytes()));
        context.reserve(extension(LONG_NAMES).len() + extension(LONG_STRINGS).len(), 32)?;
        dictionary.drop_segments(&pairs(extension(LONG_STRINGS)));
        let long_names = pairs(extension(LONG_NAMES));
        context.reserve(extension(LONG_STRINGS_MISSING).len(), 16)?;
        let missing_texts = missing_texts(Cursor { rest: extension(LONG_STRINGS_MISSING), ..*file });
        for variable in &mut dictionary.variables {
            variable.name = long_names.get(variable.name).copied().unwrap_or(variable.name);
            variable.missing_texts = missing_texts.get(variable.name).copied().unwrap_or(variable.missing_texts);
        }
        Ok(dictionary)
    }

    fn read_variable(&mut self, file: &mut Cursor<'a>) -> Result<()> {
        let width = file.signed()?;
        let has_label = file.signed()? != 0;
        let missing_count = file.signed()?;
        let format = file.unsigned(4)? >> 16 & 0xff;
        file.take(4)?;
        let name = file.take(8)?.trim_ascii_end();
        if has_label {
            let length = file.unsigned(4)?;
            file.take(length.next_multiple_of(4))?;
        }
        let missing_texts = file.items(missing_count.unsigned_abs().min(3) as usize, 8)?;
        let codes = Cursor { rest: missing_texts, ..*file }.numbers(missing_texts.len() / 8, Scalar::Float(8))?;
        let mut codes = (0..codes.len()).filter_map(|i| codes.get(i));
        // A count below 0 says that the first two codes are the ends of a range.
        let range = if missing_count < 0 { codes.next().zip(codes.next()).map(<[f64; 2]>::from) } else { None };
        let missing = range.into_iter().chain(codes.map(|code| [code, code])).collect();
        // A width of -1 continues a string.
        if let Ok(width) = usize::try_from(width) {
            self.variables.push(Variable {
                name,
                slot: self.slots,
                width,
                is_date: DATES.contains(&format),
                missing,
                missing_texts,
                labels: None,
            });
        }
        self.slots += 1;
        Ok(())
    }

    fn read_labels(&mut self, file: &mut Cursor<'a>, context: &mut Context) -> Result<()> {
        let mut labels = vec![];
        for _ in 0..file.unsigned(4)? {
            let code = file.number(Scalar::Float(8))?;
            let length = file.unsigned(1)?;
            context.reserve(2, size_of::<(f64, &[u8])>())?;
            labels.push((code, &file.take((length + 1).next_multiple_of(8) - 1)?[..length]));
        }
        file.take(4)?;
        for _ in 0..file.unsigned(4)? {
            let slot = file.unsigned(4)?;
            if let Ok(place) = self.variables.binary_search_by_key(&slot, |variable| variable.slot + 1) {
                self.variables[place].labels = Some(self.labels.len());
            }
        }
        self.labels.push(labels);
        Ok(())
    }

    /// Of a very long string, the first 255 bytes are kept.
    fn drop_segments(&mut self, widths: &HashMap<&[u8], &[u8]>) {
        let mut further = 0;
        self.variables.retain(|variable| {
            let is_first = further == 0;
            let width = widths.get(variable.name).and_then(|width| text(width, None).parse::<usize>().ok());
            further = if is_first { width.map_or(0, |width| width.saturating_sub(1) / SEGMENT) } else { further - 1 };
            is_first
        });
    }
}

/// The missing values of the strings that are wider than eight bytes, by each one's name.
fn missing_texts<'a>(mut record: Cursor<'a>) -> HashMap<&'a [u8], &'a [u8]> {
    let mut next = || -> Result<_> {
        let length = record.unsigned(4)?;
        let name = record.take(length)?;
        let count = record.unsigned(1)?;
        // The length of each, which is always 8.
        record.take(4)?;
        Ok((name, record.items(count.min(3), 8)?))
    };
    std::iter::from_fn(|| next().ok()).collect()
}

/// `NAME=value`, set apart by tabs.
fn pairs(bytes: &[u8]) -> HashMap<&[u8], &[u8]> {
    let pairs = bytes.split(|&byte| byte == b'\t');
    pairs.filter_map(|pair| memchr::memchr(b'=', pair).map(|at| (&pair[..at], &pair[at + 1..]))).collect()
}

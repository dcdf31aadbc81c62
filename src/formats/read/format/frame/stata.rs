//! Stata's `.dta`, from Stata 7 on.
//!
//! The `dta` crate allocates whatever length a file states.

use std::collections::HashMap;

use super::typed::dates::{self, Calendar};
use super::typed::{Meaning, TypedFrame};
use crate::formats::read::array::Array;
use crate::formats::read::array::packed::{Endian, Scalar};
use crate::formats::read::container::cursor::{Cursor, text};
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::rows::{Grid, Stored};

const TAGGED: &str = "<stata_dta><header><release>";

#[derive(Clone, Copy)]
enum Type {
    /// Values from the second field up are missing: `.`, and `.a` to `.z`.
    Number(Scalar, f64),
    Text(usize),
    /// A key to a text after the data.
    LongText,
}

const BYTE: Type = Type::Number(Scalar::Signed(1), 101.0);
const INT: Type = Type::Number(Scalar::Signed(2), 32_741.0);
const LONG: Type = Type::Number(Scalar::Signed(4), 2_147_483_621.0);
const FLOAT: Type = Type::Number(Scalar::Float(4), 1.701e38);
const DOUBLE: Type = Type::Number(Scalar::Float(8), 8.988e307);

/// What a file says before its data. Each list has one item a variable.
struct Layout<'a> {
    release: usize,
    rows: usize,
    types: Vec<Type>,
    names: Vec<&'a [u8]>,
    formats: Vec<&'a [u8]>,
    label_sets: Vec<&'a [u8]>,
    data: Cursor<'a>,
    long_texts: HashMap<(usize, usize), &'a [u8]>,
    /// Each set of value labels, by name, as the file packs it.
    labels: HashMap<String, Cursor<'a>>,
}

pub fn is_stata(bytes: &[u8]) -> bool {
    bytes.starts_with(TAGGED.as_bytes()) || matches!(bytes, [110..=115, 1 | 2, 1, 0, ..])
}

pub fn read(bytes: &[u8], context: &mut Context) -> Result<Array> {
    context.read_as.format = "stata".to_owned();
    // The lists of the layout take a few times the bytes that they were read from.
    context.reserve(4, bytes.len())?;
    let mut file = Cursor { rest: bytes, endian: Endian::Little, format: "Stata" };
    let layout = if file.skip_if(TAGGED) { tagged(file, bytes)? } else { untagged(file)? };
    let mut data = layout.data;
    if layout.types.is_empty() || layout.rows.saturating_mul(row_bytes(&layout.types)) > data.rest.len() {
        return Err(data.damaged("it holds fewer rows than it says"));
    }
    let mut grid = Grid::new(layout.rows, layout.types.len(), context)?;
    let calendars: Vec<_> = layout.formats.iter().map(|format| Calendar::of_stata(format)).collect();
    for row in 0..layout.rows {
        for (column, &kind) in layout.types.iter().enumerate() {
            let cell = match kind {
                Type::Number(scalar, missing) => {
                    let value = Some(data.number(scalar)?).filter(|&value| value < missing).unwrap_or(f64::NAN);
                    match calendars[column] {
                        Some(calendar) => grid.timestamp(calendar.seconds(value), context)?,
                        None => Stored::Number(value),
                    }
                }
                Type::Text(length) => grid.shared_text(&text(data.take(length)?, None), context)?,
                Type::LongText => {
                    let size = match layout.release {
                        117 => 4,
                        118 => 2,
                        _ => 3,
                    };
                    let key = (data.unsigned(size)?, data.unsigned(8 - size)?);
                    grid.shared_text(&text(layout.long_texts.get(&key).copied().unwrap_or_default(), None), context)?
                }
            };
            grid.set(row, column, cell);
        }
    }
    let meaning = |(set, format): (&&[u8], &&[u8])| match layout.labels.get(text(set, None).as_ref()) {
        _ if dates::is_stata_period(format) => Ok(Meaning::Annotation),
        Some(&table) => value_labels(table, context).map(Meaning::Labelled),
        None => Ok(Meaning::Plain),
    };
    let meanings = layout.label_sets.iter().zip(&layout.formats).map(meaning).collect::<Result<_>>()?;
    context.reserve(layout.names.len(), STRING_BYTES)?;
    let header = layout.names.iter().map(|name| text(name, None).into_owned()).collect();
    TypedFrame { grid, header, meanings }.read(context)
}

fn row_bytes(types: &[Type]) -> usize {
    let size = |kind: &Type| match *kind {
        Type::Number(scalar, _) => scalar.size(),
        Type::Text(length) => length,
        Type::LongText => 8,
    };
    types.iter().map(size).sum()
}

fn fields<'a>(file: &mut Cursor<'a>, count: usize, size: usize) -> Result<Vec<&'a [u8]>> {
    Ok(file.items(count, size)?.chunks(size).collect())
}

/// Releases 110 to 115.
fn untagged(mut file: Cursor) -> Result<Layout> {
    let release = file.unsigned(1)?;
    file.endian = if file.take(3)?[0] == 1 { Endian::Big } else { Endian::Little };
    let width = file.unsigned(2)?;
    let rows = file.unsigned(4)?;
    file.take(81 + 18)?;
    let kind = |&code: &u8| match (release, code) {
        (110, b'b') | (111.., 251) => Some(BYTE),
        (110, b'i') | (111.., 252) => Some(INT),
        (110, b'l') | (111.., 253) => Some(LONG),
        (110, b'f') | (111.., 254) => Some(FLOAT),
        (110, b'd') | (111.., 255) => Some(DOUBLE),
        (110, 128..) => Some(Type::Text(usize::from(code - 127))),
        (111.., 1..=244) => Some(Type::Text(code.into())),
        _ => None,
    };
    // Before `.a` to `.z`, only the greatest whole number was missing.
    let early = |kind| match kind {
        Type::Number(scalar @ Scalar::Signed(_), missing) if release < 113 => Type::Number(scalar, missing + 26.0),
        other => other,
    };
    let types: Option<Vec<_>> = file.take(width)?.iter().map(|code| kind(code).map(early)).collect();
    let types = types.ok_or_else(|| file.damaged("a variable has an unknown type"))?;
    let names = fields(&mut file, width, 33)?;
    file.items(width + 1, 2)?;
    let formats = fields(&mut file, width, if release < 114 { 12 } else { 49 })?;
    let label_sets = fields(&mut file, width, 33)?;
    file.items(width, 81)?;
    while let (1.., length) = (file.unsigned(1)?, file.unsigned(4)?) {
        file.take(length)?;
    }
    let data = file;
    file.items(rows, row_bytes(&types))?;
    let mut labels = HashMap::new();
    while !file.rest.is_empty() {
        labels.extend([label_set(&mut file, 33)?]);
    }
    Ok(Layout { release, rows, types, names, formats, label_sets, data, long_texts: HashMap::new(), labels })
}

/// Releases 117 to 119, from after the first tag.
fn tagged<'a>(mut file: Cursor<'a>, whole: &'a [u8]) -> Result<Layout<'a>> {
    let Ok(release @ 117..=119) = text(file.take(3)?, None).parse::<usize>() else {
        return Err(ReadError::unsupported(
            "from a release of Stata that is not known",
            "Save it with `saveold, version(14)`",
        ));
    };
    file.expect("</release><byteorder>")?;
    file.endian = if file.take(3)? == b"MSF" { Endian::Big } else { Endian::Little };
    file.expect("</byteorder><K>")?;
    let width = file.unsigned(if release == 119 { 4 } else { 2 })?;
    file.expect("</K><N>")?;
    let rows = file.unsigned(if release == 117 { 4 } else { 8 })?;
    file.expect("</N><label>")?;
    let length = file.unsigned(if release == 117 { 1 } else { 2 })?;
    file.take(length)?;
    file.expect("</label><timestamp>")?;
    let length = file.unsigned(1)?;
    file.take(length)?;
    file.expect("</timestamp></header><map>")?;
    let map = file.numbers(14, Scalar::Unsigned(8))?;
    let section = |index: usize, tag: &str| {
        let mut section =
            Cursor { rest: map.index(index).and_then(|start| whole.get(start..)).unwrap_or_default(), ..file };
        section.expect(tag).map(|()| section)
    };

    let codes = section(2, "<variable_types>")?.numbers(width, Scalar::Unsigned(2))?;
    let kind = |column| match codes.index(column)? {
        length @ 1..=2045 => Some(Type::Text(length)),
        32_768 => Some(Type::LongText),
        code => [DOUBLE, FLOAT, LONG, INT, BYTE].get(code.checked_sub(65_526)?).copied(),
    };
    let types =
        (0..width).map(kind).collect::<Option<_>>().ok_or_else(|| file.damaged("a variable has an unknown type"))?;
    let name_size = if release == 117 { 33 } else { 129 };
    let mut long_texts = HashMap::new();
    let mut texts = section(10, "<strls>")?;
    while texts.skip_if("GSO") {
        let key = (texts.unsigned(4)?, texts.unsigned(if release == 117 { 4 } else { 8 })?);
        texts.take(1)?;
        let length = texts.unsigned(4)?;
        long_texts.insert(key, texts.take(length)?);
    }
    let mut labels = HashMap::new();
    let mut sets = section(11, "<value_labels>")?;
    while sets.skip_if("<lbl>") {
        labels.extend([label_set(&mut sets, name_size)?]);
        sets.expect("</lbl>")?;
    }
    Ok(Layout {
        release,
        rows,
        types,
        names: fields(&mut section(3, "<varnames>")?, width, name_size)?,
        formats: fields(&mut section(5, "<formats>")?, width, if release == 117 { 49 } else { 57 })?,
        label_sets: fields(&mut section(6, "<value_label_names>")?, width, name_size)?,
        data: section(9, "<data>")?,
        long_texts,
        labels,
    })
}

fn label_set<'a>(file: &mut Cursor<'a>, name_size: usize) -> Result<(String, Cursor<'a>)> {
    let length = file.unsigned(4)?;
    let name = text(&file.take(name_size + 3)?[..name_size], None).into_owned();
    Ok((name, Cursor { rest: file.take(length)?, ..*file }))
}

fn value_labels(mut table: Cursor, context: &mut Context) -> Result<Vec<(f64, String)>> {
    let count = table.unsigned(4)?;
    table.take(4)?;
    let starts = table.numbers(count, Scalar::Unsigned(4))?;
    let codes = table.numbers(count, Scalar::Signed(4))?;
    let labelled = (0..count).filter_map(|i| Some((codes.get(i)?, table.rest.get(starts.index(i)?..)?)));
    labelled.map(|(code, label)| Ok((code, context.string(&text(label, None))?))).collect()
}

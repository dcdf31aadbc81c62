//! Arrays as a level 5 MAT-file: the numbers under the result's name, and a cell array of names for each axis.

use std::io::{self, Write};

use super::model::Array;

/// MATLAB reads no variable of 2 GiB or more from this format.
pub const MAX_CELLS: usize = (i32::MAX as usize - 1024) / 8;

// Types of data element.
const INT8: u32 = 1;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const UTF16: u32 = 17;
const UTF32: u32 = 18;

// Classes of array.
const CELL_CLASS: u32 = 1;
const CHAR_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;

pub fn write(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    // 116 bytes of text, 8 of an unused offset, the version, and the mark of little-endian order.
    write!(out, "{:116}", "MATLAB 5.0 MAT-file, written by glen")?;
    out.write_all(b"\0\0\0\0\0\0\0\0\x00\x01IM")?;

    let mut shape = array.shape();
    shape.resize(shape.len().max(2), 1);
    let head = matrix_head(DOUBLE_CLASS, &shape, array.name);
    let bytes = 8 * shape.iter().product::<usize>();
    out.write_all(&[tag(MATRIX, head.len() + 8 + bytes), head, tag(DOUBLE, bytes)].concat())?;
    for column in 0..array.column_count() {
        let layers: Vec<Vec<f64>> = (0..array.layer_count()).map(|layer| array.column(layer, column)).collect();
        for node in 0..array.nodes.len() {
            layers.iter().try_for_each(|layer| out.write_all(&layer[node].to_le_bytes()))?;
        }
    }

    for axis in array.axes() {
        let mut cells = matrix_head(CELL_CLASS, &[axis.names.len(), 1], axis.key);
        cells.extend(axis.names.iter().flat_map(|name| string(name)));
        out.write_all(&element(MATRIX, &cells))?;
    }
    Ok(())
}

/// SciPy and Octave agree on a string's length only where a character is one code unit, so UTF-8 will not do.
fn string(text: &str) -> Vec<u8> {
    let length = text.chars().count();
    let units = if text.encode_utf16().count() == length {
        element(UTF16, &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    } else {
        element(UTF32, &words(text.chars().map(u32::from)))
    };
    element(MATRIX, &[matrix_head(CHAR_CLASS, &[1, length], ""), units].concat())
}

fn matrix_head(class: u32, shape: &[usize], name: &str) -> Vec<u8> {
    let shape = words(shape.iter().map(|&length| length as u32));
    [element(UINT32, &words([class, 0])), element(INT32, &shape), element(INT8, name.as_bytes())].concat()
}

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = tag(kind, data.len());
    bytes.extend(data);
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn tag(kind: u32, bytes: usize) -> Vec<u8> {
    words([kind, bytes as u32])
}

fn words(values: impl IntoIterator<Item = u32>) -> Vec<u8> {
    values.into_iter().flat_map(u32::to_le_bytes).collect()
}

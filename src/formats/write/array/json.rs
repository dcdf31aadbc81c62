//! Arrays as JSON: the names along each axis, and nested lists of values.

use std::io::{self, Write};

use super::model::Array;
use crate::formats::write::text::{Digits, json_list};

pub fn write(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"{")?;
    for axis in array.axes() {
        write!(out, "\"{}\":{},", axis.key, serde_json::to_string(axis.names)?)?;
    }
    out.write_all(b"\"values\":")?;
    let mut digits = Digits::default();
    let mut write_number = |out: &mut dyn Write, value| out.write_all(digits.or(value, "null").as_bytes());
    let mut write_layer = |out: &mut dyn Write, layer| {
        if array.is_vector() {
            json_list(out, array.column(layer, 0), &mut write_number)
        } else {
            json_list(out, 0..array.nodes.len(), |out, node| json_list(out, array.row(layer, node), &mut write_number))
        }
    };
    if array.layers.is_some() { json_list(out, 0..array.layer_count(), write_layer) } else { write_layer(out, 0) }?;
    out.write_all(b"}\n")
}

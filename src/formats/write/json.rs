//! Arrays and records as JSON.

use std::io::{self, Write};

use super::array::{Array, Columns};
use super::records::{Field, Records};
use super::text::Digits;

/// Writes `[a,b,...]`.
pub fn list<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write(out, item)?;
    }
    out.write_all(b"]")
}

pub fn array(array: &Array, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"{")?;
    for (axis, names) in array.axes() {
        write!(out, "\"{axis}\":{},", serde_json::to_string(names)?)?;
    }
    out.write_all(b"\"values\":")?;
    let [trials, nodes, columns] = array.extents();
    let mut digits = Digits::default();
    let mut trial = |out: &mut dyn Write, k| {
        list(out, 0..nodes, |out, i| {
            let mut cell = |out: &mut dyn Write, j| out.write_all(digits.or((array.cell)(k, i, j), "null").as_bytes());
            if matches!(array.columns, Columns::Single(_)) { cell(out, 0) } else { list(out, 0..columns, cell) }
        })
    };
    if array.trials.is_some() { list(out, 0..trials, trial) } else { trial(out, 0) }?;
    out.write_all(b"}\n")
}

pub fn records(records: Records, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"{}\":", records.name)?;
    let mut digits = Digits::default();
    list(out, records.rows, |out, row| {
        for (index, (heading, field)) in records.headings.iter().zip(row).enumerate() {
            write!(out, "{}\"{heading}\":", if index == 0 { '{' } else { ',' })?;
            match field {
                Field::Number(value) => out.write_all(digits.or(value, "null").as_bytes())?,
                Field::Trial(name) if name.parse::<u32>().is_ok_and(|k| k.to_string() == name) => {
                    out.write_all(name.as_bytes())?;
                }
                Field::Name(name) | Field::Trial(name) => serde_json::to_writer(&mut *out, name)?,
            }
        }
        out.write_all(b"}")
    })?;
    out.write_all(b"}\n")
}

//! Numbers with named axes, in the formats that numerical tools read.

mod delimited;
mod json;
mod mat;
mod matrix_market;
mod model;
mod npy;

use std::io::{self, Write};

pub use model::{Array, Axis, Cells, SparseRows};

use super::format::Format;
use super::text::Sheet;
use crate::solver::Invalid;

/// The default comes first.
pub const FORMATS: &[Format] = &[Format::Json, Format::Csv, Format::Tsv, Format::Npy, Format::Mat, Format::Mtx];

/// Whether the format can hold the array.
pub fn check(array: &Array, format: Format) -> Result<(), Invalid> {
    let detail = match (format, array.layers) {
        (Format::Mtx, Some(Axis { key, heading, .. })) => format!(
            "Matrix Market has no axis for {key}. Pick one with `{heading}`, or use `format=npy` or `format=mat`."
        ),
        (Format::Mat, layers) if array.shape().iter().product::<usize>() > mat::MAX_CELLS => {
            let less = layers.map_or("Give `nodes=fitted`".to_owned(), |axis| format!("Pick a `{}`", axis.heading));
            format!("A .mat file holds at most 2 GB in a variable. {less}, or use `format=npy`.")
        }
        _ => return Ok(()),
    };
    Err(Invalid::new("unsuitable_format", detail))
}

/// `escape` keeps a spreadsheet from running the names in CSV and TSV.
pub fn write(array: &Array, format: Format, escape: bool, out: &mut dyn Write) -> io::Result<()> {
    check(array, format).map_err(io::Error::other)?;
    match format {
        Format::Json => json::write(array, out),
        Format::Csv | Format::Tsv => delimited::write(array, Sheet::new(format, escape, out)),
        Format::Npy => npy::write(array, out),
        Format::Mat => mat::write(array, out),
        Format::Mtx => matrix_market::write(array, out),
        other => Err(other.cannot_hold("an array")),
    }
}

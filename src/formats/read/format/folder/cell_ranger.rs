//! The matrix folder of 10x's Cell Ranger, which STARsolo and others also write.

use super::Folder;
use crate::formats::read::array::{Array, Orientation, columns};
use crate::formats::read::container::archive::Archive;
use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result, quote};
use crate::formats::read::format::text::matrix_market;

const MATRIX: &str = "matrix.mtx";
/// Before version 3 there were only genes.
const FEATURES: [&str; 2] = ["features.tsv", "genes.tsv"];

fn folders<'a>(archive: &'a Archive) -> impl Iterator<Item = Folder<'a>> {
    Folder::all(archive, MATRIX).filter(|folder| FEATURES.iter().any(|name| folder.find(name).is_some()))
}

pub fn is_matrix_folder(archive: &Archive) -> bool {
    folders(archive).next().is_some()
}

pub fn read(archive: &Archive, context: &mut Context) -> Result<Array> {
    let mut all: Vec<_> = folders(archive).collect();
    // The raw matrix beside it has every droplet, with or without a cell.
    let is_filtered = |folder: &Folder| folder.prefix.contains("filtered");
    if context.options.variable.is_none() && all.len() == 2 && is_filtered(&all[0]) != is_filtered(&all[1]) {
        all.sort_by_key(|folder| !is_filtered(folder));
        let message =
            format!("The folder {} was read. For {}, set `variable`.", quote(all[0].name()), quote(all[1].name()));
        context.warn_and_suggest("variable_guessed", message, "variable", [all[1].name()]);
        all.truncate(1);
    }
    let folder = Folder::choose(all, context)?;
    let matrix = folder.bytes(&[MATRIX], context)?.unwrap_or_default();
    let text = std::str::from_utf8(&matrix).map_err(|error| ReadError::damaged("Matrix Market", error))?;
    let mut array = matrix_market::read(text, context)?;
    context.read_as.format = "10x".to_owned();

    let mut features = folder.columns(&FEATURES, 3, context)?.unwrap_or_default().into_iter();
    let ids = features.next().unwrap_or_default();
    let axis = usize::from(array.shape[0] != ids.len() && array.shape[1] == ids.len());
    array.orientation = if axis == 0 {
        Orientation::Rows
    } else {
        Orientation::Columns("there is one for each line of the file of features")
    };
    match features.next() {
        Some(symbols) => {
            array.name_axis(axis, symbols)?;
            array.describe_axis(axis, [columns::of_texts("id", ids)]);
        }
        None => array.name_axis(axis, ids)?,
    }
    array.describe_axis(axis, features.next().map(|kinds| columns::of_texts("feature_type", kinds)));
    if let Some(barcodes) = folder.columns(&["barcodes.tsv"], 1, context)?.and_then(|mut columns| columns.pop()) {
        array.name_axis(1 - axis, barcodes)?;
    }
    Ok(array)
}

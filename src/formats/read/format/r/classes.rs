//! The classes that keep counts together with what describes them.

use super::object::Object;
use crate::formats::read::array::Orientation;

/// A matrix inside such an object.
pub struct Assay<'o, 'a> {
    /// What `variable` calls it, after the object's own name.
    pub name: String,
    pub matrix: &'o Object<'a>,
    pub orientation: Orientation,
    /// Whether it is the one that is read when none is named.
    pub is_default: bool,
    /// Names for its rows and its columns, in case it has none.
    pub names: [Option<&'o Object<'a>>; 2],
    /// Data frames that describe its rows and its columns.
    pub frames: [Option<&'o Object<'a>>; 2],
}

impl<'o, 'a> Assay<'o, 'a> {
    /// A matrix of which nothing more is known.
    pub fn plain(name: &str, matrix: &'o Object<'a>) -> Self {
        Self {
            name: name.to_owned(),
            matrix,
            orientation: Orientation::Open,
            is_default: true,
            names: [None; 2],
            frames: [None; 2],
        }
    }
}

/// The matrices of an object, if it is of one of the classes.
pub fn assays<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    phyloseq(object).or_else(|| experiment(object)).or_else(|| seurat(object)).or_else(|| edge_r(object))
}

/// A whole `phyloseq` object, or its `otu_table` alone.
fn phyloseq<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let matrix = object.attribute("otu_table").unwrap_or(object);
    let taxa_are_rows = matrix.attribute("taxa_are_rows")?.numbers()?.get(0) == 1.0;
    let mut frames = [object.attribute("tax_table"), object.attribute("sam_data")];
    if !taxa_are_rows {
        frames.reverse();
    }
    let orientation =
        if taxa_are_rows { Orientation::Rows } else { Orientation::Columns("phyloseq's `taxa_are_rows` is false") };
    Some(vec![Assay { orientation, frames, ..Assay::plain("otu_table", matrix) }])
}

/// `SummarizedExperiment`, and its heirs such as `SingleCellExperiment` and `DESeqDataSet`.
fn experiment<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let matrices = object.slot(&["assays", "data", "listData"])?;
    let name_slots: [&[&str]; 3] =
        [&["NAMES"], &["rowRanges", "partitioning", "NAMES"], &["rowRanges", "ranges", "NAMES"]];
    let row_names = name_slots.iter().filter_map(|path| object.slot(path)).find(|names| names.strings().is_some());
    let default = matrices.member("counts").or(matrices.items().first())?;
    let assay = |(name, matrix): (String, &'o Object<'a>)| Assay {
        name,
        matrix,
        orientation: Orientation::Rows,
        is_default: std::ptr::eq(matrix, default),
        names: [row_names, object.slot(&["colData", "rownames"])],
        frames: [
            object.slot(&["rowRanges", "elementMetadata"]).or(object.attribute("elementMetadata")),
            object.attribute("colData"),
        ],
    };
    Some(matrices.members().map(assay).collect())
}

/// Seurat keeps an assay's matrices in slots, and from version 5 in a list of layers.
fn seurat<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let active = object.attribute("active.assay")?.text()?;
    let mut found = vec![];
    for (assay_name, assay) in object.attribute("assays")?.members() {
        let slots = ["counts", "data"].into_iter().filter_map(|name| Some((name.to_owned(), assay.attribute(name)?)));
        let layers = slots.chain(assay.attribute("layers").into_iter().flat_map(Object::members));
        let layers: Vec<_> = layers
            .filter(|(_, matrix)| matrix.dimensions().is_some_and(|shape| !shape.contains(&0)))
            .take(100)
            .collect();
        let has_counts = layers.iter().any(|(name, _)| name.starts_with("counts"));
        let names = ["features", "cells"].map(|map| assay.attribute(map)?.dimnames()?.items().first());
        found.extend(layers.into_iter().map(|(layer, matrix)| Assay {
            is_default: assay_name == active && (layer.starts_with("counts") || !has_counts),
            name: format!("{assay_name}${layer}"),
            matrix,
            orientation: Orientation::Rows,
            names,
            frames: [assay.attribute("meta.features").or(assay.attribute("meta.data")), object.attribute("meta.data")],
        }));
    }
    Some(found)
}

fn edge_r<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let counts = object.is("DGEList").then(|| object.member("counts"))??;
    let frames = [object.member("genes"), object.member("samples")];
    Some(vec![Assay { orientation: Orientation::Rows, frames, ..Assay::plain("counts", counts) }])
}

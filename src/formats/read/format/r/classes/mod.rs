//! The classes that keep counts together with what describes them.

mod seurat;

use super::matrix;
use super::object::{Object, Value};
use crate::formats::read::array::{Array, Orientation};
use crate::formats::read::context::Context;
use crate::formats::read::error::Result;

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
    /// The layers of a Seurat object that it is made of, if any. `matrix` is then only the first's.
    layers: Vec<seurat::Layer<'o, 'a>>,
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
            layers: vec![],
        }
    }

    /// `None` if its values are not in the file.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let shape = matrix::shape(self.matrix)?;
        Some(if self.layers.is_empty() { shape } else { seurat::shape(&self.layers).to_vec() })
    }

    pub fn read(&self, context: &mut Context) -> Result<Array> {
        if self.layers.is_empty() {
            matrix::read(self.matrix, Array::sparse, context)
        } else {
            seurat::read(&self.layers, context)
        }
    }
}

/// The matrices of an object, if it is of one of the classes.
pub fn assays<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    [phyloseq, experiment, expression_set, seurat::assays, edge_r].into_iter().find_map(|assays| assays(object))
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
        orientation: Orientation::Rows,
        is_default: std::ptr::eq(matrix, default),
        names: [row_names, object.slot(&["colData", "rownames"])],
        frames: [
            object.slot(&["rowRanges", "elementMetadata"]).or(object.attribute("elementMetadata")),
            object.attribute("colData"),
        ],
        ..Assay::plain(&name, matrix)
    };
    Some(matrices.members().map(assay).collect())
}

/// Biobase's `ExpressionSet`, and the other heirs of its `eSet`, such as metagenomeSeq's `MRexperiment`.
fn expression_set<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let data = object.attribute("assayData")?;
    let matrices: Vec<_> = match &data.value {
        Value::Environment(members) => members.iter().take(100).map(|(name, item)| (name.to_string(), item)).collect(),
        _ => data.members().collect(),
    };
    let named = |wanted: &str| matrices.iter().find(|(name, _)| name == wanted);
    let default = named("counts").or(named("exprs")).or(matrices.first())?.1;
    let assay = |(name, matrix): &(String, &'o Object<'a>)| Assay {
        orientation: Orientation::Rows,
        is_default: std::ptr::eq(*matrix, default),
        frames: [object.attribute("featureData"), object.attribute("phenoData")],
        ..Assay::plain(name, matrix)
    };
    Some(matrices.iter().map(assay).collect())
}

fn edge_r<'o, 'a>(object: &'o Object<'a>) -> Option<Vec<Assay<'o, 'a>>> {
    let counts = object.is("DGEList").then(|| object.member("counts"))??;
    let frames = [object.member("genes"), object.member("samples")];
    Some(vec![Assay { orientation: Orientation::Rows, frames, ..Assay::plain("counts", counts) }])
}

//! What a user can say about a file, and what the reader says back.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// How to read a file. Whatever is left out is told from the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    /// Whether the nodes are the file's `rows` or its `columns`. With `auto`, the format and the names decide, and what
    /// describes the samples is set aside. The default is `rows` for delimited text, workbooks, JSON, NumPy, Parquet,
    /// Matrix Market and MATLAB up to v7, and `auto` for the other formats.
    pub nodes: Option<Nodes>,
    /// One name a node, in place of any in the file.
    pub node_names: Option<Vec<String>>,
    /// One name a signal, in place of any in the file.
    pub signal_names: Option<Vec<String>>,
    /// Whether the table's first row holds names.
    pub header: Option<bool>,
    /// Whether the table's first column holds names.
    pub row_names: Option<bool>,
    /// What separates fields: one character, `tab`, `comma`, `semicolon`, or `space` for runs of spaces and tabs.
    pub delimiter: Option<String>,
    /// The decimal mark: `.` or `,` (or `point`, `comma`). The other one may then group thousands.
    pub decimal: Option<String>,
    /// The text's encoding, such as `utf-8`, `windows-1250` or `shift_jis`.
    pub encoding: Option<String>,
    /// The number of lines, or rows of a sheet, to pass over before looking for the table.
    pub skip_rows: Option<usize>,
    /// Further spellings of a missing value, such as `-999`.
    pub missing_values: Option<Vec<String>>,
    /// Columns that are not data, by name or by position from 1. They are kept as sample or node columns.
    pub ignore_columns: Option<Vec<String>>,
    /// Names of rows and columns to read as data, though they look like metadata or bookkeeping. `*` stands for all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep: Option<Vec<String>>,
    /// `wide` for a matrix, or `long` for one row a cell (node, signal, value).
    pub layout: Option<Layout>,
    /// The column of a long table that names the node, by name or by position from 1.
    pub node_column: Option<String>,
    /// The column of a long table that names the signal, by name or by position from 1.
    pub signal_column: Option<String>,
    /// The column of a long table that holds the value, by name or by position from 1.
    pub value_column: Option<String>,
    /// The column that names the trial, by name or by position from 1.
    pub trial_column: Option<String>,
    /// Whether blank cells, and pairs that a long table leaves out, are `zero` or `missing`.
    pub absent: Option<Absent>,
    /// The sheet of a workbook, by name or by position from 1.
    pub sheet: Option<String>,
    /// The array of a file that holds several, a layer of AnnData, the key of a JSON object, or the file in an archive.
    pub variable: Option<String>,
    /// The order of a 3-D array's axes. The default is `trials,nodes,time`.
    pub axes: Option<String>,
    /// The width of a bin in seconds. It turns spike times into counts, from time 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bin: Option<f64>,
}

impl ReadOptions {
    /// The options for a file that goes with data read by these: it lies the same way, and the rest is told afresh.
    pub fn for_companion(&self) -> Self {
        Self { nodes: self.nodes, axes: self.axes.clone(), ..Self::default() }
    }

    /// As [`Self::for_companion`], with the axis that the data turned out to have where it was left to the file.
    pub fn for_companion_of(&self, data: &ReadAs) -> Self {
        let was_open = self.nodes == Some(Nodes::Auto) || (self.axes.is_none() && data.nodes == Some(Nodes::Columns));
        Self { nodes: if was_open { data.nodes } else { self.nodes }, ..self.for_companion() }
    }

    /// The numbers among `missing_values`, which apply to every format.
    pub fn missing_numbers(&self) -> impl Iterator<Item = f64> {
        self.missing_values.iter().flatten().filter_map(|code| code.trim().parse().ok())
    }

    pub fn nodes_in_columns(&self) -> bool {
        self.nodes == Some(Nodes::Columns)
    }
}

/// The axis of a file that holds the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Nodes {
    /// One row a node.
    Rows,
    /// One column a node.
    Columns,
    /// The axis that the format or the names show to hold the nodes, or else the rows.
    Auto,
}

/// How a table holds its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// As a matrix.
    Wide,
    /// One row a cell.
    Long,
}

/// What a cell that the file does not give stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Absent {
    /// A count of 0.
    Zero,
    /// No observation.
    Missing,
}

/// How a file was read. A field that shares its name with a read option can be overruled by that option.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ReadAs {
    /// `csv` (any delimited text), `json`, `biom`, `npy`, `npz`, `mat`, `octave`, `mtx`, `parquet`, `xlsx`, `xlsb`,
    /// `xls`, `ods`, `gct`, `feather`, `spss`, `stata`, `rds`, `rdata`, `10x`, `phy`, or one of those on HDF5: `h5ad`, `biom2`,
    /// `10x-h5`, `loom`, `mat73`, `nwb` and `hdf5`.
    pub format: String,
    /// `gzip`, `bzip2`, `xz`, `zstd`, `zip` or `tar`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compression: Option<String>,
    /// The text's encoding.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// What separates fields. A space stands for runs of spaces and tabs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delimiter: Option<String>,
    /// The decimal mark.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<String>,
    /// Whether a row was taken as names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header: Option<bool>,
    /// Whether a column was taken as names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row_names: Option<bool>,
    /// The first 100 lines, counted from 1, that were passed over as titles, comments or notes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub skipped_lines: Vec<usize>,
    /// The first 100 columns that were left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub ignored_columns: Vec<String>,
    /// Those of `ignored_columns` that describe the rows, and were left out with no option to say so.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub set_aside: Vec<String>,
    /// Whether the table was a matrix, or had one row a cell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    /// The axis that was taken as the nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<Nodes>,
    /// The column of a long table that named the nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_column: Option<String>,
    /// The column of a long table that named the signals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signal_column: Option<String>,
    /// The column of a long table that held the values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_column: Option<String>,
    /// The column that named the trials.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trial_column: Option<String>,
    /// What blank cells, or pairs that a long table left out, were taken for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absent: Option<Absent>,
    /// The sheet of the workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The array, key or archived file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variable: Option<String>,
    /// The order of a 3-D array's axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axes: Option<String>,
    /// The seconds in each bin that spikes were counted in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bin: Option<f64>,
    /// Whether the nodes have names of their own, rather than numbers from 0.
    pub named_nodes: bool,
    /// Whether the signals have names of their own, rather than numbers from 0.
    pub named_signals: bool,
}

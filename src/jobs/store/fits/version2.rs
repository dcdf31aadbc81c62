//! The layout in which fits are stored. A part's header names its matrices, which are dense or sparse.
//!
//! These names are on users' disks. A new field needs a serde default, and a new matrix needs no change here.

use std::{
    borrow::Cow,
    collections::BTreeMap,
    io::{self, Write},
};

use serde::{Deserialize, Serialize};

use super::too_few_matrices;
use crate::{
    jobs::store::{
        codec::{self, Object, Sparse},
        v1,
    },
    request::{Error, Result},
    results::{
        self, RawObject, StoredFit,
        stored::{AllNodes, Dense, GRAPHS, Matrices, Pairs},
    },
};

pub const VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u64,
    /// Only the part with the graphs has it.
    fit: Option<FitHeader>,
    /// In the order of the object's dense matrices, and of its sparse ones.
    matrices: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct FitHeader {
    labels: v1::Labels,
    all_nodes: Option<AllNodesHeader>,
    per_trial: bool,
    groups: Option<Vec<String>>,
    signal_groups: Option<Vec<Option<usize>>>,
    node_attributes: Vec<v1::Column>,
    summary: v1::Summary,
    warnings: Vec<v1::Warning>,
}

#[derive(Serialize, Deserialize)]
struct AllNodesHeader {
    names: Vec<String>,
    places: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Entry {
    /// A dense matrix for each list of the names of its columns.
    Dense { name: String, columns: Vec<Vec<String>> },
    /// For each list, a sparse matrix for each name in it. They hold the same entries above the diagonal.
    Pairs { name: String, values: Vec<Vec<String>> },
}

/// Returns the number of bytes written.
pub fn write(fit: &StoredFit, part: &str, out: &mut dyn Write) -> io::Result<u64> {
    let mut entries = Vec::new();
    let mut dense = Vec::new();
    let mut all_pairs = Vec::new();
    for (name, matrices) in fit.matrices.iter().filter(|(name, _)| results::part_of(name) == part) {
        let name = name.clone();
        entries.push(match matrices {
            Matrices::Dense(matrices) => {
                dense.extend(matrices.iter().map(|matrix| &matrix.values));
                Entry::Dense { name, columns: matrices.iter().map(|matrix| matrix.columns.clone()).collect() }
            }
            Matrices::Pairs(pairs) => {
                all_pairs.extend(pairs);
                let names = |pairs: &Pairs| pairs.values.iter().map(|(name, _)| name.clone()).collect();
                Entry::Pairs { name, values: pairs.iter().map(names).collect() }
            }
        });
    }
    let patterns: Vec<_> = all_pairs.iter().map(|pairs| compress(&pairs.ends, fit.labels.nodes.len())).collect();
    let sparse = all_pairs.iter().zip(&patterns).flat_map(|(pairs, (starts, columns))| {
        pairs.values.iter().map(|(_, values)| Sparse {
            starts: Cow::Borrowed(starts),
            columns: Cow::Borrowed(columns),
            values: Cow::Borrowed(values),
        })
    });
    let header = Header { version: VERSION, fit: (part == GRAPHS).then(|| fit_header(fit)), matrices: entries };
    codec::write_with_sparse(out, &header, &dense, &sparse.collect::<Vec<_>>())
}

fn fit_header(fit: &StoredFit) -> FitHeader {
    FitHeader {
        labels: fit.labels.clone().into(),
        all_nodes: fit.all_nodes.clone().map(|AllNodes { names, places }| AllNodesHeader { names, places }),
        per_trial: fit.per_trial,
        groups: fit.groups.clone(),
        signal_groups: fit.signal_groups.clone(),
        node_attributes: v1::convert(&fit.node_attributes),
        summary: fit.summary.clone().into(),
        warnings: v1::convert(fit.warnings.clone()),
    }
}

/// Where each row starts, and each entry's column.
fn compress(ends: &[[u32; 2]], rows: usize) -> (Vec<usize>, Vec<u32>) {
    let starts = (0..=rows).map(|row| ends.partition_point(|&[low, _]| (low as usize) < row));
    (starts.collect(), ends.iter().map(|&[_, high]| high).collect())
}

fn expand(matrix: &Sparse) -> Vec<[u32; 2]> {
    let rows = (0..).zip(matrix.starts.windows(2)).flat_map(|(row, ends)| std::iter::repeat_n(row, ends[1] - ends[0]));
    rows.zip(matrix.columns.iter()).map(|(low, &high)| [low, high]).collect()
}

pub fn read_graphs(object: Object<RawObject>) -> Result<StoredFit> {
    let header: FitHeader = serde_json::from_str(object.meta.get("fit").map_or("null", |fit| fit.get()))?;
    Ok(StoredFit {
        labels: header.labels.into(),
        all_nodes: header.all_nodes.map(|AllNodesHeader { names, places }| AllNodes { names, places }),
        per_trial: header.per_trial,
        groups: header.groups,
        signal_groups: header.signal_groups,
        node_attributes: v1::convert(header.node_attributes),
        summary: header.summary.into(),
        warnings: v1::convert(header.warnings),
        matrices: read_part(object)?,
    })
}

pub fn read_part(object: Object<RawObject>) -> Result<BTreeMap<String, Matrices>> {
    let header: Header = object.meta.parse(|name| name != "fit").map_err(Error::corrupt)?;
    let mut dense = object.dense.into_iter();
    let mut sparse = object.sparse.into_iter();
    let mut read_dense = |columns| Ok(Dense { values: dense.next().ok_or_else(too_few_matrices)?, columns });
    let mut read_pairs = |names: Vec<String>| {
        let mut pairs = Pairs { ends: Vec::new(), values: Vec::new() };
        for name in names {
            let matrix = sparse.next().ok_or_else(too_few_matrices)?;
            if pairs.values.is_empty() {
                pairs.ends = expand(&matrix);
            }
            pairs.values.push((name, matrix.values.into_owned()));
        }
        Ok(pairs)
    };
    let read = |entry| match entry {
        Entry::Dense { name, columns } => {
            Ok((name, Matrices::Dense(columns.into_iter().map(&mut read_dense).collect::<Result<_>>()?)))
        }
        Entry::Pairs { name, values } => {
            Ok((name, Matrices::Pairs(values.into_iter().map(&mut read_pairs).collect::<Result<_>>()?)))
        }
    };
    header.matrices.into_iter().map(read).collect()
}

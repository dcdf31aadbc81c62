//! How a data set is laid out, as the object `ID.table`: its names and columns, and one dense or sparse matrix.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    Store,
    codec::{self, Object, Sparse},
    v1,
    warnings::ColumnWarning,
};
use crate::{
    formats::read::{Data, ReadAs, Reading, SparseTable},
    jobs::blocking,
    request::{Error, Result},
    solver::Table,
};

pub(in crate::jobs) const TABLE_PART: &str = "table";

#[derive(Serialize, Deserialize)]
struct TableMeta<L = v1::Labels> {
    labels: L,
    read_as: ReadAs,
    warnings: Vec<v1::Warning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sample_columns: Vec<v1::Column>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    node_columns: Vec<v1::Column>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    column_warnings: Vec<ColumnWarning>,
}

impl Store {
    /// Returns the bytes stored.
    pub async fn put_table(&self, id: &str, reading: Arc<Reading>) -> Result<u64> {
        self.write(&format!("{id}.{TABLE_PART}"), move |out| {
            let Reading { table, read_as, warnings, sample_columns, node_columns, column_warnings } = &*reading;
            let meta = TableMeta {
                labels: v1::BorrowedLabels::from(table.labels()),
                read_as: read_as.clone(),
                warnings: v1::convert(warnings.clone()),
                sample_columns: v1::convert(sample_columns),
                node_columns: v1::convert(node_columns),
                column_warnings: v1::convert(column_warnings.clone()),
            };
            match table {
                Data::Dense(table) => codec::write(out, &meta, &[table.values()]),
                Data::Sparse(table) => {
                    let values = Sparse {
                        starts: table.starts().into(),
                        columns: table.signals().into(),
                        values: table.values().into(),
                    };
                    codec::write_with_sparse(out, &meta, &[], &[values])
                }
            }
        })
        .await
    }

    pub async fn table(&self, id: &str) -> Result<Reading> {
        let object = self.decode(id, TABLE_PART).await?;
        blocking(move || reading(object)).await
    }
}

fn reading(Object { meta, mut dense, mut sparse }: Object<TableMeta>) -> Result<Reading> {
    let labels = meta.labels.into();
    let table = match (dense.pop(), sparse.pop()) {
        (Some(values), None) => Table::new(values, labels).map(Data::Dense),
        (None, Some(Sparse { starts, columns, values })) => {
            SparseTable::new(labels, starts.into(), columns.into(), values.into()).map(Data::Sparse)
        }
        _ => return Err(Error::corrupt("a table must have one matrix")),
    };
    Ok(Reading {
        table: table.map_err(Error::corrupt)?,
        read_as: meta.read_as,
        warnings: v1::convert(meta.warnings),
        sample_columns: v1::convert(meta.sample_columns),
        node_columns: v1::convert(meta.node_columns),
        column_warnings: v1::convert(meta.column_warnings),
    })
}

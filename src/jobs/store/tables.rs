//! How a data set is laid out, as the object `ID.table`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Store, codec, v1};
use crate::{
    formats::read::{Limits, ReadAs, Reading},
    jobs::blocking,
    request::{Error, Result},
    solver::Table,
};

pub(in crate::jobs) const TABLE_PART: &str = "table";

#[derive(Serialize, Deserialize)]
struct TableMeta {
    labels: v1::Labels,
    read_as: ReadAs,
    warnings: Vec<v1::Warning>,
}

impl Store {
    /// Returns the bytes stored.
    pub async fn put_table(&self, id: &str, reading: Arc<Reading>) -> Result<u64> {
        self.write(&format!("{id}.{TABLE_PART}"), move |out| {
            let Reading { table, read_as, warnings, .. } = &*reading;
            let table = table.dense(&Limits::default()).map_err(std::io::Error::other)?;
            let meta = TableMeta {
                labels: table.labels().clone().into(),
                read_as: read_as.clone(),
                warnings: v1::convert(warnings.clone()),
            };
            codec::write(out, &meta, &[table.values()])
        })
        .await
    }

    pub async fn table(&self, id: &str) -> Result<Reading> {
        let (TableMeta { labels, read_as, warnings }, mut matrices) = self.decode(id, TABLE_PART).await?;
        let values = matrices.pop().ok_or_else(|| Error::corrupt("a table has no values"))?;
        let table = blocking(move || Table::new(values, labels.into()).map_err(Error::corrupt)).await?;
        Ok(Reading {
            table: table.into(),
            read_as,
            warnings: v1::convert(warnings),
            sample_columns: vec![],
            node_columns: vec![],
        })
    }
}

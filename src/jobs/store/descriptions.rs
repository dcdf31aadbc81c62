//! How a table of `samples` or `node_attributes` is laid out, as the object `ID.table`: a header, and no matrix.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Store, TABLE_PART, codec, v1, warnings::ColumnWarning};
use crate::{
    formats::read::{Attributes, ReadAs},
    request::Result,
};

#[derive(Serialize, Deserialize)]
struct DescriptionsMeta {
    names: Option<Vec<String>>,
    names_heading: Option<String>,
    rows: usize,
    columns: Vec<v1::Column>,
    spellings: Vec<Option<Vec<String>>>,
    read_as: ReadAs,
    warnings: Vec<v1::Warning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    column_warnings: Vec<ColumnWarning>,
}

impl Store {
    /// Returns the bytes stored.
    pub async fn put_descriptions(&self, id: &str, table: Arc<Attributes>) -> Result<u64> {
        self.write(&format!("{id}.{TABLE_PART}"), move |out| {
            let Attributes { names, names_heading, rows, columns, spellings, read_as, warnings, column_warnings } =
                Arc::unwrap_or_clone(table);
            let columns = v1::convert(&columns);
            let warnings = v1::convert(warnings);
            let column_warnings = v1::convert(column_warnings);
            codec::write(
                out,
                &DescriptionsMeta {
                    names,
                    names_heading,
                    rows,
                    columns,
                    spellings,
                    read_as,
                    warnings,
                    column_warnings,
                },
                &[],
            )
        })
        .await
    }

    pub async fn descriptions(&self, id: &str) -> Result<Attributes> {
        let DescriptionsMeta { names, names_heading, rows, columns, spellings, read_as, warnings, column_warnings } =
            self.decode(id, TABLE_PART).await?.meta;
        Ok(Attributes {
            names,
            names_heading,
            rows,
            columns: v1::convert(columns),
            spellings,
            read_as,
            warnings: v1::convert(warnings),
            column_warnings: v1::convert(column_warnings),
        })
    }
}

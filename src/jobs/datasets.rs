//! Reading, listing and deleting data sets.

use super::{
    Dataset, Page, Service,
    db::{DatasetRow, Session, sql},
    lifecycle::{LAST_ID, refuse_if_needed},
    store::TABLE_PART,
};
use crate::formats::read::Data;
use crate::request::{Error, Result, is_id};

pub(super) async fn find(session: &mut Session, owner: &str, id: &str) -> Result<Option<Dataset>> {
    if !is_id(id) {
        return Ok(None);
    }
    let select = sql(format!("{} WHERE id = $1 AND owner = $2", DatasetRow::SELECT)).bind(id).bind(owner);
    select.optional(session).await?.map(DatasetRow::parse).transpose()
}

pub(super) fn not_a_matrix(id: &str) -> Error {
    let detail = format!(
        "Data set `{id}` holds only columns of descriptions. Give it to a job as `samples` or `node_attributes`."
    );
    Error::invalid("not_a_matrix", detail)
}

impl Service {
    pub async fn dataset(&self, owner: &str, id: &str) -> Result<Dataset> {
        find(&mut self.database.read().await?, owner, id).await?.ok_or_else(|| Error::not_found("data set", id))
    }

    pub async fn table(&self, owner: &str, id: &str) -> Result<(Dataset, Data)> {
        let dataset = self.dataset(owner, id).await?;
        if !dataset.description.has_matrix() {
            return Err(not_a_matrix(id));
        }
        match self.store.table(id).await {
            Ok(reading) => Ok((dataset, reading.table)),
            // If it was deleted meanwhile, that is the answer, and not that its file is missing.
            Err(error) => self.dataset(owner, id).await.and(Err(error)),
        }
    }

    pub async fn datasets(&self, owner: &str, cursor: Option<&str>, limit: usize) -> Result<Page<Dataset>> {
        let select = sql(format!("{} WHERE owner = $1 AND id < $2 ORDER BY id DESC LIMIT $3", DatasetRow::SELECT));
        let select = select.bind(owner).bind(cursor.unwrap_or(LAST_ID)).bind(limit as i64 + 1);
        let rows = select.all(&mut self.database.read().await?).await?;
        let datasets = rows.into_iter().map(DatasetRow::parse).collect::<Result<_>>()?;
        Ok(Page::new(datasets, limit, |dataset| &dataset.id))
    }

    /// Jobs that have ended keep their results.
    pub async fn delete_dataset(&self, owner: &str, id: &str) -> Result<()> {
        let mut session = self.database.write().await?;
        find(&mut session, owner, id).await?.ok_or_else(|| Error::not_found("data set", id))?;
        refuse_if_needed(&mut session, "data set", id).await?;
        sql("DELETE FROM glen_datasets WHERE id = $1").bind(id).run(&mut session).await?;
        session.commit().await?;
        self.remove_objects(id, &[TABLE_PART]).await
    }
}

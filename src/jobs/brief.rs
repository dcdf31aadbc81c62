//! Records without their long lists.
//!
//! A job's `allowed_edges` or a data set's `node_names` can take megabytes, and records are read far more often than
//! those are needed. So a record is read from a brief copy of its description, and made whole where it must be.

use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{
    Dataset, Job, Service, blocking,
    db::{Database, JobDescription, parse_dataset_json, sql},
};
use crate::{
    request::{Error, Result},
    results::RawObject,
};

/// A list is long if its JSON takes more than this.
const LONG_BYTES: usize = 1000;
/// The bytes of descriptions that are given their brief copies in one commit.
const BATCH_BYTES: usize = 1 << 20;

/// A job or a data set.
pub(crate) trait Record: Serialize + Send + 'static {
    const TABLE: &str;
    /// What a message calls it.
    const NOUN: &str;

    fn id(&self) -> &str;

    /// The stored size of the whole description, or 0 if this record lacks nothing of it.
    fn whole_bytes(&self) -> u64;

    /// With the long lists of its stored description.
    fn with_lists(self, description: &str) -> Result<Self>
    where
        Self: Sized;
}

impl Record for Job {
    const TABLE: &str = "glen_jobs";
    const NOUN: &str = "job";

    fn id(&self) -> &str {
        &self.id
    }

    fn whole_bytes(&self) -> u64 {
        self.whole_bytes
    }

    fn with_lists(self, description: &str) -> Result<Self> {
        let JobDescription { params, input, .. } = serde_json::from_str(description)?;
        Ok(Self { params, input, whole_bytes: 0, ..self })
    }
}

impl Record for Dataset {
    const TABLE: &str = "glen_datasets";
    const NOUN: &str = "data set";

    fn id(&self) -> &str {
        &self.id
    }

    fn whole_bytes(&self) -> u64 {
        self.whole_bytes
    }

    fn with_lists(self, description: &str) -> Result<Self> {
        Ok(Self { description: parse_dataset_json(description)?, whole_bytes: 0, ..self })
    }
}

impl Service {
    /// The record with its long lists. The caller has the memory for them.
    pub async fn whole<R: Record>(&self, record: R) -> Result<R> {
        if record.whole_bytes() == 0 {
            return Ok(record);
        }
        let select = sql(format!("SELECT description FROM {} WHERE id = $1", R::TABLE)).bind(record.id());
        let description = select.texts(&mut self.database.read().await?).await?.pop();
        let description = description.ok_or_else(|| Error::not_found(R::NOUN, record.id()))?;
        blocking(move || record.with_lists(&description)).await
    }
}

/// The columns `description` and `brief`.
pub(super) struct Descriptions {
    pub whole: String,
    /// Empty if there is no long list.
    pub brief: String,
}

impl Descriptions {
    /// Blocks.
    pub fn new(whole: String) -> Self {
        // A damaged description is reported when its record is read.
        let brief = without_long_lists(&whole, "").ok().filter(|brief| brief.get().len() + LONG_BYTES < whole.len());
        Self { brief: brief.map(|brief| brief.get().to_owned()).unwrap_or_default(), whole }
    }
}

/// `json` is the description, or the object of this `name` in it.
fn without_long_lists(json: &str, name: &str) -> serde_json::Result<Box<RawValue>> {
    let RawObject(mut members) = serde_json::from_str(json)?;
    members.retain(|(member, value)| {
        let may_go = matches!(name, "params" | "read_options") || member == "node_names";
        !(may_go && value.get().starts_with(['[', '{']) && value.get().len() > LONG_BYTES)
    });
    for (member, value) in &mut members {
        if matches!(member.as_str(), "params" | "input" | "read_options") {
            *value = without_long_lists(value.get(), member)?;
        }
    }
    to_raw_value(&RawObject(members))
}

/// Gives the rows of earlier releases their brief copies.
pub(super) async fn fill_in(database: &Database) -> Result<()> {
    for table in [Job::TABLE, Dataset::TABLE] {
        while fill_in_batch(database, table).await? {}
    }
    Ok(())
}

/// Returns whether there may be more.
async fn fill_in_batch(database: &Database, table: &str) -> Result<bool> {
    let mut session = database.write().await?;
    let mut bytes = 0;
    while bytes < BATCH_BYTES {
        let next = sql(format!("SELECT id, description FROM {table} WHERE brief IS NULL ORDER BY id LIMIT 1"));
        let Some((id, description)) = next.optional::<(String, String)>(&mut session).await? else { break };
        bytes += description.len();
        let Descriptions { brief, .. } = blocking(move || Ok(Descriptions::new(description))).await?;
        sql(format!("UPDATE {table} SET brief = $2 WHERE id = $1")).bind(id).bind(brief).run(&mut session).await?;
    }
    session.commit().await.map(|()| bytes >= BATCH_BYTES)
}

//! A repeated request gets what the first one made.

use crate::{
    jobs::db::{Session, sql},
    request::{Error, Fields, Result},
};

/// A client's name for a request, and a digest of what the request said.
pub(crate) struct Idempotency {
    key: String,
    fingerprint: String,
}

impl Idempotency {
    pub fn new(key: String, fields: &Fields) -> Self {
        Self { key, fingerprint: fields.fingerprint() }
    }
}

/// Who asks, and under which `Idempotency-Key`.
#[derive(Clone, Copy)]
pub(super) struct Sender<'a> {
    pub owner: &'a str,
    pub idempotency: Option<&'a Idempotency>,
}

impl Sender<'_> {
    pub fn key(&self) -> Option<&str> {
        self.idempotency.map(|idempotency| idempotency.key.as_str())
    }

    pub fn fingerprint(&self) -> Option<&str> {
        self.idempotency.map(|idempotency| idempotency.fingerprint.as_str())
    }

    /// The id that an earlier request with this key made in `table`.
    pub async fn earlier(&self, session: &mut Session, table: &str) -> Result<Option<String>> {
        let Some(Idempotency { key, fingerprint }) = self.idempotency else { return Ok(None) };
        let select = sql(format!("SELECT id, fingerprint FROM {table} WHERE owner = $1 AND idempotency_key = $2"));
        match select.bind(self.owner).bind(key).optional::<(String, String)>(session).await? {
            Some((id, earlier)) if earlier != *fingerprint => {
                let detail = format!(
                    "This Idempotency-Key was used for `{id}`, with other data or parameters. Give each request its own key."
                );
                Err(Error::invalid("idempotency_key_reused", detail))
            }
            row => Ok(row.map(|(id, _)| id)),
        }
    }
}

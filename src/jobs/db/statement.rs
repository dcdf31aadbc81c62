//! One way to run plain SQL on either database.

use std::borrow::Cow;

use futures_util::TryFutureExt;
use sqlx::{Arguments, AssertSqlSafe, FromRow, Postgres, Sqlite, postgres::PgRow, sqlite::SqliteRow};

use super::{
    postgres::with_timeout,
    session::{Connection, Session},
};
use crate::request::{Error, Result};

/// A statement with `$1`, `$2`, ... for its values. The text is always ours: users' text is only ever bound.
pub(in crate::jobs) fn sql(text: impl Into<Cow<'static, str>>) -> Statement {
    Statement { text: text.into(), values: Vec::new() }
}

pub(in crate::jobs) struct Statement {
    text: Cow<'static, str>,
    values: Vec<Value>,
}

pub(in crate::jobs) enum Value {
    Text(Option<String>),
    Integer(i64),
}

impl From<Option<&str>> for Value {
    fn from(text: Option<&str>) -> Self {
        Self::Text(text.map(str::to_owned))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Some(text).into()
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(Some(text))
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

/// Awaits `$call` with `$query` made by `sqlx::$make`, for whichever database the session is on.
macro_rules! on_either {
    ($statement:ident, $session:ident, $make:ident, |$query:ident, $connection:ident| $call:expr) => {
        match $session.connection() {
            Connection::Sqlite($connection) => {
                let $query = sqlx::$make(AssertSqlSafe($statement.text), arguments::<Sqlite>($statement.values)?);
                $call.await?
            }
            Connection::Postgres($connection) => {
                let $query = sqlx::$make(AssertSqlSafe($statement.text), arguments::<Postgres>($statement.values)?);
                with_timeout($call).await?
            }
        }
    };
}

fn arguments<DB: sqlx::Database>(values: Vec<Value>) -> Result<DB::Arguments>
where
    for<'q> Option<String>: sqlx::Encode<'q, DB> + sqlx::Type<DB>,
    for<'q> i64: sqlx::Encode<'q, DB> + sqlx::Type<DB>,
{
    let mut arguments = DB::Arguments::default();
    for value in values {
        match value {
            Value::Text(text) => arguments.add(text),
            Value::Integer(number) => arguments.add(number),
        }
        .map_err(Error::internal)?;
    }
    Ok(arguments)
}

/// What a row of either database can be read as.
pub(in crate::jobs) trait Row:
    for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin
{
}

impl<T: for<'r> FromRow<'r, SqliteRow> + for<'r> FromRow<'r, PgRow> + Send + Unpin> Row for T {}

impl Statement {
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    /// Returns the number of rows changed.
    pub async fn run(self, session: &mut Session) -> Result<u64> {
        Ok(on_either!(self, session, query_with, |query, connection| query
            .execute(connection)
            .map_ok(|done| done.rows_affected())))
    }

    pub async fn all<T: Row>(self, session: &mut Session) -> Result<Vec<T>> {
        Ok(on_either!(self, session, query_as_with, |query, connection| query.fetch_all(connection)))
    }

    pub async fn optional<T: Row>(self, session: &mut Session) -> Result<Option<T>> {
        Ok(self.all(session).await?.pop())
    }

    /// The one BIGINT that the statement gives, or 0 if it gives NULL or no row.
    pub async fn number(self, session: &mut Session) -> Result<i64> {
        Ok(self.optional::<(Option<i64>,)>(session).await?.and_then(|(number,)| number).unwrap_or(0))
    }

    /// A column of text.
    pub async fn texts(self, session: &mut Session) -> Result<Vec<String>> {
        Ok(self.all::<(String,)>(session).await?.into_iter().map(|(text,)| text).collect())
    }
}
